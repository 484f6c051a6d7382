# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# modules: tests/modules/fail_init
# A load whose allocation fails leaves nothing behind. A step of 1 tries them all, in some minutes.

allow_faults
insmod /modules/fail_init.ko step=29
echo 'failed-load starts' >/dev/kmsg
while [ "$(cat /sys/module/fail_init/parameters/outlasted)" = N ]; do
    if load size=4M 2>/dev/null; then
        same "$(ask check)" ok
        unload
    fi
    [ ! -e "$SMM" ] || fail "$SMM was left behind"
    ! pidof smm_kswapd0 smm_kcompactd0 || fail "a daemon was left behind"
done
rmmod fail_init

log=$(dmesg | sed -n '/failed-load starts/,$p')
echo "$(echo "$log" | grep -c 'shadowmm: cannot') loads failed"
contains "$log" 'cannot boot a machine on 4 MiB: the host has no memory'
contains "$log" 'cannot create its files'
no_leaks
