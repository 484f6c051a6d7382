# shellcheck shell=dash
# modules: tests/modules
# Right use of every call gives the right answer, logs nothing and leaks nothing.

load size=64M
ask 'machine cpus=2' 'node 0 cpus=0-1' 'zone Normal size=32M' 'node 1' 'zone Normal size=32M' boot
at_boot=$(cat "$SMM/buddyinfo")

forget_log
insmod /modules/api_calls.ko
rmmod api_calls
log=$(module_log)
contains "$log" 'api_calls: passed'
lacks "$log" 'shadowmm: shadow_'

ask shrink drain >/dev/null
same "$(ask check)" ok
same "$(cat "$SMM/buddyinfo")" "$at_boot"
