# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The module sees the host's zones as /proc does, and copies them at the scale that fits.
load size=64M

scenario=$(ask 'mirror print=yes')
contains "$scenario" scale=1/1
awk '$1 == "Node" { zone = $4 " node=" $2 + 0 }
    $1 == "present" { present = $2 }
    $1 == "managed" && $2 > 0 {
        print "shape " zone " managed=" $2 " present=" present
        if (boost == 0) print "watermarks " zone " min=" min " low=" low " high=" high
    }
    $1 == "boost" { boost = $2 }
    $1 == "min" { min = $2 }
    $1 == "low" { low = $2 }
    $1 == "high" { high = $2 }
' /proc/zoneinfo >expected
[ -s expected ] || fail "no zone in /proc/zoneinfo"
while read -r line; do contains "$scenario" "$line"; done <expected

# Nothing allocates from DMA, so its counts stand still.
same "$(ask compare | awk '$1 == "Node" { dma = $4 == "DMA" } dma && $1 ~ /^[0-9]+$/ { print $2 }' | xargs)" \
    "$(awk '$4 == "DMA"' /proc/buddyinfo | xargs | cut -d ' ' -f 5-)"

contains "$(ask mirror)" 'scaled down'
same "$(ask check)" ok
same "$(awk '{ print $2, $4 }' "$SMM/buddyinfo")" "$(awk '{ print $2, $4 }' /proc/buddyinfo)"
contains "$(ask 'alloc a order=2 gfp=GFP_ATOMIC')" pfn=
contains "$(ask compare)" unmatched=0

refused 'Cannot allocate memory' 'mirror size=4M\n'
contains "$(cat "$SMM/ctl")" 'however it is scaled'
same "$(ask 'free a' check)" ok
