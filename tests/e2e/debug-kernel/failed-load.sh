# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# modules: tests/modules/fail_init
# A load whose allocation fails leaves nothing behind. A step of 1 tries them all, in some minutes.

STEP=29
FAULT=/sys/module/fail_init/parameters
NO_MACHINE='cannot boot a machine on 4 MiB: the host has no memory'
NO_FILES='cannot create its files'

logged() { module_log | grep -q "$1"; }

# load_failing NTH: the kernel gets over some failures by itself, and then the module must be whole.
load_failing() {
    echo "$1" >$FAULT/nth
    if load size=4M 2>/dev/null; then
        same "$(ask check)" ok
        same "$(ls "$SMM")" "$files"
        unload
    fi
    [ ! -e "$SMM" ] || fail "$SMM was left behind"
    [ -z "$(daemons)" ] || fail "a daemon was left behind"
}

allow_faults
insmod /modules/fail_init.ko nth=1000000
load size=4M
files=$(ls "$SMM")
unload
last=$(cat $FAULT/allocations)

forget_log
for nth in $(seq 1 $STEP "$last"); do
    load_failing "$nth"
done

# The count varies from load to load, so a sample can miss a stage. The files come last.
for nth in $(seq "$last" -1 1); do
    if logged "$NO_MACHINE" && logged "$NO_FILES"; then break; fi
    load_failing "$nth"
done
rmmod fail_init

echo "$(module_log | grep -c 'shadowmm: cannot') loads failed; a load makes $last allocations"
contains "$(module_log)" "$NO_MACHINE"
contains "$(module_log)" "$NO_FILES"
no_leaks
