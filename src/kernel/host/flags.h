/* SPDX-License-Identifier: GPL-2.0 */
/* The host's flags in the core's bits, and back. */
#ifndef SHADOWMM_FLAGS_H
#define SHADOWMM_FLAGS_H

#include <linux/build_bug.h>
#include <linux/gfp.h>
#include <linux/slab.h>

#include "kernel/host/flag_bits.h"
#include "kernel/host/versions.h"

#define SMM_BITS(host) ((__force unsigned int)(host))
#define SMM_ANY(host, name, bit) | SMM_BITS(host)
#define SMM_IN_PLACE(host, name, bit) | (SMM_BITS(host) & (1U << (bit)))
#define SMM_OUT_OF_PLACE(host, name, bit) | (SMM_BITS(host) ^ (1U << (bit)))
#define SMM_MOVED(host, name, bit) | (flags & SMM_BITS(host) & ~(1U << (bit)) ? 1U << (bit) : 0)
#define SMM_TO_HOST(host, name, bit) | (flags & (1U << (bit)) ? SMM_BITS(host) : 0)
#define SMM_ASSERT_ONE_BIT(host, name, bit) \
	static_assert(SMM_BITS(host) && !(SMM_BITS(host) & (SMM_BITS(host) - 1)), #host);

SMM_GFP_FLAGS(SMM_ASSERT_ONE_BIT)

/*
 * Where the host's bits lie as the core's do, as from 6.1 to 7.3, this takes no instruction.
 * It leaves the bits that the core does not have, such as those that steer the host's
 * debugging aids. The C++ drops them once it is off its fast path.
 */
static __always_inline unsigned int smm_core_gfp(gfp_t gfp)
{
	unsigned int flags = SMM_BITS(gfp);

	return (flags & ~(0 SMM_GFP_FLAGS(SMM_OUT_OF_PLACE))) SMM_GFP_FLAGS(SMM_MOVED);
}

static inline unsigned int smm_host_gfp(unsigned int flags)
{
	return 0 SMM_GFP_FLAGS(SMM_TO_HOST);
}

static inline unsigned int smm_core_slab_flags(slab_flags_t slab_flags)
{
	unsigned int flags = SMM_BITS(slab_flags);

	return (flags & (0 SMM_SLAB_FLAGS(SMM_IN_PLACE))) SMM_SLAB_FLAGS(SMM_MOVED);
}

/* A user of SLAB_PANIC gets NULL, like any other: the shadow never stops the host. */
static inline unsigned int smm_unsupported_slab_flags(slab_flags_t flags)
{
	return SMM_BITS(flags) & ~(SMM_BITS(SLAB_PANIC | SLAB_NOLEAKTRACE) SMM_SLAB_FLAGS(SMM_ANY));
}

#endif
