# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# With enough memory free but none of it in one piece, the load fails with advice that works.
# alone: it leaves the guest fragmented

# Fills memory with layers of data and of inodes, which cannot move, then frees only the data.
mkdir filler
mount -t tmpfs -o size=100%,nr_inodes=0 none filler
for layer in 1 2 3 4; do
    fallocate -l $((160 << 20)) filler/data$layer
    seq -w 6000 | sed "s|^|filler/$layer-|" | xargs touch
done
rm filler/data*

load_refused size=640M "no contiguous range that large; try size="
load "$(advised_size)"
same "$(ask check)" ok
