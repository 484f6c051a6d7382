# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A scenario gives the same replies however it was typed and saved.

replies_to() {
    printf %b "$1" >"$SMM/ctl"
    same "$(status exit)" 0
    cat "$SMM/ctl"
}

load size=16M
plain=$(replies_to 'machine\nzone DMA32 size=8M\nboot\nalloc a gfp=GFP_KERNEL|__GFP_DMA32\ncheck\n')
contains "$plain" zone=DMA32
for typed in \
    '\0357\0273\0277machine\r\nzone DMA32 size=8MB\r\nboot\r\nalloc a gfp=GFP_KERNEL|__GFP_DMA32\r\ncheck' \
    'Machine\rZONE dma32 SIZE=8mib\rBoot\rAlloc a GFP=gfp_kernel|__gfp_dma32\rCHECK\r' \
    '\tmachine \n\nzone\tDMA32\tsize = 8MiB # low\nboot\nalloc a gfp=GFP_KERNEL | __GFP_DMA32\ncheck '; do
    same "$(replies_to "$typed")" "$plain"
done
