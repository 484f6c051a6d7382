# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# modules: samples
# Only root may open a file, and none shows a kernel address or what the region held before.

# The second load finds the memory that the first has written to.
load size=16M
ask 'vmalloc v size=15M' 'vwrite v' >/dev/null
unload
load size=16M
seq 200 | sed 's/.*/kmalloc k& size=64K\npeek k& offset=8192 size=4096 value=0 => same/' >"$SMM/ctl"
same "$(grep -c ^same "$SMM/ctl")" 200
ask boot

for file in "$SMM"/*; do
    case $(stat -c %u:%a "$file") in
    0:400 | 0:600) ;;
    *) fail "$file is not root's alone" ;;
    esac
done

insmod /modules/shadow_sample.ko
ask 'narrate all' 'cache c size=40 flags=SLAB_RED_ZONE|SLAB_POISON|SLAB_STORE_USER' \
    'object o cache=c' 'where o' 'slabs c' 'slabs sample_note' 'pointer p o' 'poke o offset=40' \
    'free o => error' 'free o' 'kfree p => error' 'vmalloc v size=8K' 'vpage v' 'free v' \
    'alloc a order=10 gfp=GFP_ATOMIC|__GFP_DMA' 'anon hog pages=5000' >seen
cat "$SMM"/* >>seen
contains "$(cat seen)" 'Killed process'
same "$(grep -Ei 'ffff[0-9a-f]{12}|18446[0-9]{15}' seen || true)" ""
