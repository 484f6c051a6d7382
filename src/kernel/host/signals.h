/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A fatal signal ends any long call. But a shell catches Ctrl-C, and runs echo
 * itself, so a command that is written to ctl must heed a caught SIGINT too.
 */
#ifndef SHADOWMM_SIGNALS_H
#define SHADOWMM_SIGNALS_H

#include <linux/types.h>

/* Not if the handler has SA_RESTART: its program expects the write to go on. */
bool smm_ctrl_c_pending(void);

/* While this is on, Ctrl-C counts as fatal for the caller, who holds the console's mutex. */
void smm_heed_ctrl_c(bool heed);

#endif
