/* SPDX-License-Identifier: GPL-2.0 */
/* Gathers what each TEST() leaves behind into one array. */
SECTIONS {
	.rodata.smm_cases 0 : ALIGN(8) {
		smm_cases_begin = .;
		KEEP(*(.smm_cases))
		smm_cases_end = .;
	}
}
