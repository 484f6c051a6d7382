# shellcheck shell=dash
# modules: tests/modules
# A million objects pass between CPUs and interrupts while the console looks on. Then all memory is back.

figure() { echo "$log" | sed -n "s/.* $1=\([0-9]*\).*/\1/p"; }

load size=64M
at_boot=$(cat "$SMM/buddyinfo")
forget_log
(insmod /modules/api_stress.ko objects=1000000 || touch refused; touch finished) &
until [ -e finished ]; do
    sleep 2
    same "$(ask shrink drain check | tail -n 1)" ok
    cat "$SMM/slabinfo" "$SMM/vmallocinfo" >/dev/null
done
[ ! -e refused ] || fail "the module did not load"
rmmod api_stress

log=$(module_log)
echo "$log"
contains "$log" 'api_stress: passed'
lacks "$log" 'shadowmm: shadow_'
[ "$(figure by_threads)" -ge 1000000 ] || fail "too few objects"
[ "$(figure by_timers)" -ge 100 ] || fail "too few objects in interrupts"
[ "$(figure cross_frees)" -ge 10000 ] || fail "too few frees on another CPU"

ask shrink drain >/dev/null
same "$(ask check)" ok
same "$(cat "$SMM/vmallocinfo")" ""
same "$(cat "$SMM/buddyinfo")" "$at_boot"
