/* SPDX-License-Identifier: GPL-2.0 */
/* What lies between KUnit, whose headers are C only, and the cases, which are C++. */
#ifndef SHADOWMM_KUNIT_GLUE_H
#define SHADOWMM_KUNIT_GLUE_H

#ifdef __cplusplus
extern "C" {
#endif

struct smm_case {
	const char *suite;
	const char *name;
	void (*run)(void);
};

/* Fails the running case, which goes on. Any thread of the case may call this. */
void smm_test_fail(const char *file, int line, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Zeroed, page-aligned memory that lasts until the case ends. Without any, the case ends now. */
void *smm_test_memory(unsigned long bytes);

/* Runs `work` once on every online CPU, all at the same time, and waits. */
void smm_test_on_each_cpu(void (*work)(void *context, unsigned int cpu), void *context);
unsigned int smm_test_cpus(void);

/* Runs `work` in a hard interrupt, and waits. */
void smm_test_in_interrupt(void (*work)(void *context), void *context);

#ifdef __cplusplus
}
#endif

#endif
