# shellcheck shell=dash
# modules: samples
# The sample module's memory shows in the views, and while it is loaded the machine stays.

load size=64M
at_boot=$(cat "$SMM/buddyinfo")
insmod /modules/shadow_sample.ko
log=$(last_logged 3)
contains "$log" 'asked kmalloc for 50 bytes and got 64'
contains "$log" 'says hello'
contains "$(cat "$SMM/vmallocinfo")" '0x0000c90000000000-0x0000c90000101000 1052672 '
contains "$(cat "$SMM/vmallocinfo")" ' pages=256 vmalloc N0=256'
same "$(awk '$1 == "sample_note" { print $2 }' "$SMM/slabinfo")" 100

refused 'Device or resource busy' 'boot\n'
contains "$(cat "$SMM/ctl")" 'in use by 1 other module'
rmmod shadowmm 2>/dev/null && fail "shadowmm was unloaded under its user"
same "$(ask check)" ok

rmmod shadow_sample
ask shrink drain >/dev/null
same "$(cat "$SMM/vmallocinfo")" ""
same "$(cat "$SMM/buddyinfo")" "$at_boot"

# A machine with fewer CPUs than the host, and one too small for the sample.
ask 'machine cpus=1' 'zone Normal size=8M' boot
taskset 2 insmod /modules/shadow_sample.ko
rmmod shadow_sample
ask 'machine cpus=1' 'zone Normal size=1M' boot
insmod /modules/shadow_sample.ko 2>/dev/null && fail "1 MiB of vmalloc fitted a machine of 1 MiB"
same "$(ask check boot)" ok
