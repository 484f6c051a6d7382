# SPDX-License-Identifier: GPL-2.0

include $(src)/scripts/Makefile.supported

smm-objects = $(sort $(patsubst $(src)/%,%.o,$(basename $(wildcard $(addprefix $(src)/,$1)))))
# One object for each folder of C++: src/core/page/all.o, and so on.
smm-folders = $(addsuffix all.o,$(sort $(dir $(call smm-objects,$1))))
smm-portable := $(call smm-folders,src/core/*/*.cpp src/core/*/*/*.cpp src/console/*.cpp src/console/*/*.cpp)

ccflags-y := -I$(src)/src
ifneq ($(CONFIG_DEBUG_SPINLOCK)$(CONFIG_DEBUG_LOCK_ALLOC),)
ccflags-y += -DSMM_LOCK_WORDS=9
endif
# See CpuWord.
ifeq ($(CONFIG_X86_64)$(CONFIG_SMP),yy)
ccflags-y += -DSMM_CPU_SEGMENT
endif

obj-m := shadowmm.o
shadowmm-y := $(call smm-objects,src/kernel/*.c src/kernel/*/*.c) shadowmm-cxx.o
shadowmm-cxx := $(smm-portable) $(call smm-objects,src/kernel/*/*.cpp)
smm-bundles := shadowmm-cxx

ifeq ($(SMM_KUNIT),1)
include $(src)/kunit/Kbuild
endif

include $(src)/scripts/Makefile.cxx
