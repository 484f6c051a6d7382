/* SPDX-License-Identifier: GPL-2.0 */
/* The tests check that dkms.conf, debian/changelog and the scripts say the same. */
#ifndef SHADOWMM_VERSION_H
#define SHADOWMM_VERSION_H

#define SMM_VERSION "0.1.0"
#define SMM_LINUX_FOLLOWED "6.12.121"

#endif
