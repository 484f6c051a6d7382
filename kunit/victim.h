/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHADOWMM_KUNIT_VICTIM_H
#define SHADOWMM_KUNIT_VICTIM_H

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Runs `work` in a thread, sends that SIGKILL once `ready` holds, and waits for it to return.
 * False if there is no thread to be had, or `work` returned before the signal.
 */
bool smm_test_kill_when(void (*work)(void *context), bool (*ready)(void *context), void *context);

#ifdef __cplusplus
}
#endif

#endif
