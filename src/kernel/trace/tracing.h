/* SPDX-License-Identifier: GPL-2.0 */
/* The module's tracepoints. */
#ifndef SHADOWMM_TRACING_H
#define SHADOWMM_TRACING_H

struct smm_machine;

/* From now on they fire for this machine, or for none. */
void smm_trace_follow(struct smm_machine *next);

#endif
