/* SPDX-License-Identifier: GPL-2.0 */
/* The tests check that dkms.conf and debian/changelog say the same. */
#ifndef SHADOWMM_VERSION_H
#define SHADOWMM_VERSION_H

#define SMM_VERSION "0.1.0"

#endif
