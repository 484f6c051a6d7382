# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The region never comes out of the host's CMA, which belongs to its devices.
# alone: most of the guest is CMA
# arguments: cma=640M

cma_kib() { awk -v key="$1:" '$1 == key { print $2 }' /proc/meminfo; }

[ "$(cma_kib CmaTotal)" -gt 0 ] || skip "this kernel has no cma= area"

# Only the CMA area has a range this large.
load_refused size=512M "no contiguous range that large"

before=$(cma_kib CmaFree)
load size=64M
same "$(ask check)" ok
# What is migrated out of the region may land in CMA, but that is little.
[ $((before - $(cma_kib CmaFree))) -lt 32768 ] || fail "the region lies in CMA"
