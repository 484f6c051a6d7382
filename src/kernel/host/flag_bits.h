/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The host's name for each flag, the core's name, and the core's bit. C turns
 * these lists into translations, and C++ checks them against the core's enums.
 */
#ifndef SHADOWMM_FLAG_BITS_H
#define SHADOWMM_FLAG_BITS_H

/* clang-format off */
#define SMM_GFP_FLAGS(X)				\
	X(__GFP_DMA,		Dma,		0)	\
	X(__GFP_HIGHMEM,	HighMem,	1)	\
	X(__GFP_DMA32,		Dma32,		2)	\
	X(__GFP_MOVABLE,	Movable,	3)	\
	X(__GFP_RECLAIMABLE,	Reclaimable,	4)	\
	X(__GFP_HIGH,		High,		5)	\
	X(__GFP_IO,		Io,		6)	\
	X(__GFP_FS,		Fs,		7)	\
	X(__GFP_ZERO,		Zero,		8)	\
	X(__GFP_DIRECT_RECLAIM,	DirectReclaim,	10)	\
	X(__GFP_KSWAPD_RECLAIM,	KswapdReclaim,	11)	\
	X(__GFP_WRITE,		Write,		12)	\
	X(__GFP_NOWARN,		NoWarn,		13)	\
	X(__GFP_RETRY_MAYFAIL,	RetryMayFail,	14)	\
	X(__GFP_NOFAIL,		NoFail,		15)	\
	X(__GFP_NORETRY,	NoRetry,	16)	\
	X(__GFP_MEMALLOC,	MemAlloc,	17)	\
	X(__GFP_COMP,		Comp,		18)	\
	X(__GFP_NOMEMALLOC,	NoMemAlloc,	19)	\
	X(__GFP_HARDWALL,	HardWall,	20)	\
	X(__GFP_THISNODE,	ThisNode,	21)	\
	X(__GFP_ACCOUNT,	Account,	22)

#define SMM_SLAB_FLAGS(X)						\
	X(SLAB_HWCACHE_ALIGN,		HwCacheAlign,		0)	\
	X(SLAB_RECLAIM_ACCOUNT,		ReclaimAccount,		1)	\
	X(SLAB_CACHE_DMA,		CacheDma,		2)	\
	X(SLAB_CACHE_DMA32,		CacheDma32,		3)	\
	X(SLAB_ACCOUNT,			Account,		4)	\
	X(SLAB_NO_MERGE,		NoMerge,		5)	\
	X(SLAB_CONSISTENCY_CHECKS,	ConsistencyChecks,	6)	\
	X(SLAB_RED_ZONE,		RedZone,		7)	\
	X(SLAB_POISON,			Poison,			8)	\
	X(SLAB_STORE_USER,		StoreUser,		9)
/* clang-format on */

#endif
