// SPDX-License-Identifier: GPL-2.0
/* What compiled C++ expects of libgcc and libstdc++, which a kernel does not link. */
#include <linux/bitops.h>
#include <linux/bug.h>

int __popcountdi2(u64 bits);
void __cxa_pure_virtual(void);

int __popcountdi2(u64 bits)
{
	return hweight64(bits);
}

void __cxa_pure_virtual(void)
{
	WARN_ONCE(1, "shadowmm: a pure virtual function was called\n");
}
