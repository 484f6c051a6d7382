/* SPDX-License-Identifier: GPL-2.0 */
/* Shapes linked C++ like a C object: see Makefile.cxx. */
SECTIONS {
	/* Nothing reads this list of function padding, and GCC 12's points into dropped copies. */
	/DISCARD/ : { *(__patchable_function_entries) }

	/* Or each inline function and vtable would be a section of the loaded module. */
	.text 0 : { *(.text .text._Z*) }
	.text.unlikely 0 : { *(.text.unlikely .text.unlikely._Z*) }
	.rodata 0 : { *(.rodata .rodata._Z*) }

	/* A program's linker does this unasked: see src/core/policy/catalogue.hpp. */
	.rodata.smm_policies 0 : ALIGN(8) {
		__start_smm_policies = .;
		KEEP(*(smm_policies))
		__stop_smm_policies = .;
	}
}
