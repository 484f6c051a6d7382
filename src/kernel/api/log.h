/* SPDX-License-Identifier: GPL-2.0 */
/* How a refused call is reported. */
#ifndef SHADOWMM_LOG_H
#define SHADOWMM_LOG_H

#ifdef __cplusplus
extern "C" {
#endif

void smm_api_log(const char *call, const char *complaint);
/* The name of the function at `caller`; never an address. */
void smm_api_name_caller(unsigned long caller, char *name, unsigned long room);

#ifdef __cplusplus
}
#endif

#endif
