# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Each slab allocation and user copy of a command fails in turn, from open() to close().
# tests/unit/faults_test.cpp does this for every command; here the kernel's side is under test.

# in_turn COMMAND UNDO [STEP]: the shell's builtins do the work, since fail-nth counts for one task.
in_turn() {
    local nth=0 left=0 refusals=0 status
    while [ "$left" = 0 ]; do
        nth=$((nth + ${3:-1})) status=0
        echo $nth >&4
        echo "$1" >"$SMM/ctl" || status=1
        read -r left </proc/self/fail-nth || left=0
        echo 0 >&4 || echo 0 >&4
        [ $status = 0 ] || refusals=$((refusals + 1))
        while read -r _; do :; done <"$SMM/ctl"
        echo "$2" >"$SMM/ctl" || [ $status != 0 ] || fail "'$1' was accepted, and did not run"
        while read -r _; do :; done <"$SMM/ctl"
    done 2>errors 4>/proc/self/fail-nth
    echo "$1: $refusals of $nth refused"
    [ $refusals -gt 0 ] || fail "no allocation of '$1' failed"
    same "$(ask check)" ok
}

allow_faults
load size=16M
ask 'machine cpus=2' 'zone Normal size=8M' boot 'alloc kept' >/dev/null
at_start=$(ask shrink drain >/dev/null && cat "$SMM/meminfo")

in_turn 'alloc x' 'free x'
in_turn 'fill x count=10' 'free x'
in_turn 'cache x size=72 flags=SLAB_NO_MERGE' 'free x'
in_turn 'objects x cache=kmalloc-64 count=10' 'free x'
in_turn 'dentries x count=10' 'free x'
in_turn 'vmalloc x size=16K' 'free x'
in_turn 'anon x pages=4' 'free x'
in_turn 'file x pages=1 dirty=1' 'free x'
in_turn 'swap size=4K' 'swap size=0'
in_turn 'machine' cancel
in_turn 'compare' 'cpu 0'
same "$(ask shrink drain >/dev/null && cat "$SMM/meminfo")" "$at_start"
ask 'free kept'
in_turn boot 'cpu 1' 7

unload
no_leaks
