# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Runs short of memory for each cause that is an argument, and leaves the log in /out/CAUSE.log.
# Linux reports ten kills in five seconds. Each cause makes one, but many-processes may make more,
# so it must be the last of those that kill.
set -eu

# Only what `hog` and `leak` start may be killed.
echo -1000 >/proc/self/oom_score_adj
echo 1 >/proc/sys/vm/overcommit_memory
mkdir /cgroup

expose() { echo 0 >/proc/self/oom_score_adj; }
kills() { sed -n 's/^oom_kill //p' /proc/vmstat; }

# killed COMMAND...
killed() {
    local status=0
    { ("$@") || status=$?; } 2>/tmp/said
    [ $status = 137 ] || { echo "'$*' ended with $status: $(cat /tmp/said)" >&2 && exit 1; }
}

# hog NAME SIZE: becomes busybox-NAME, and holds SIZE until standard output has taken it.
# Busybox answers to any name that starts with its own.
hog() {
    ln -sf /bin/busybox "/tmp/busybox-$1"
    expose
    exec "/tmp/busybox-$1" dd if=/dev/zero bs="$2" count=1
}

hog_in() {
    echo 0 >"$1/cgroup.procs"
    hog job 128M >/dev/null
}

# new_cgroup NAME CONTROLLER
new_cgroup() {
    [ -e /cgroup/cgroup.procs ] || mount -t cgroup2 none /cgroup
    echo "+$2" >/cgroup/cgroup.subtree_control
    mkdir "/cgroup/$1"
}

leak() {
    expose
    exec insmod /modules/leaky.ko "what=$1"
}

# The file has no name, so its memory comes back when the writer dies.
write_for_ever() {
    exec >"$1"
    rm "$1"
    expose
    exec dd if=/dev/zero bs=256K
}

one_process() { killed hog giant 1G >/dev/null; }

many_processes() {
    local before workers=''
    before=$(kills)
    mkfifo /tmp/unread
    while [ "$(kills)" = "$before" ]; do
        hog worker 6M 1<>/tmp/unread &
        workers="$workers $!"
        usleep 50000
    done
    # shellcheck disable=SC2086 # one word for each
    kill $workers 2>/dev/null || true
    # shellcheck disable=SC2086
    wait $workers 2>/dev/null || true
}

tmpfs() {
    mkdir /tmpfs
    mount -t tmpfs -o size=1G none /tmpfs
    killed write_for_ever /tmpfs/file
}

slab_leak() { killed leak objects && rmmod leaky; }
page_leak() { killed leak pages && rmmod leaky; }

huge_pages() {
    awk '$1 == "MemFree:" { print int(($2 - 32768) / 2048) }' /proc/meminfo >/proc/sys/vm/nr_hugepages
    killed hog job 128M >/dev/null
    echo 0 >/proc/sys/vm/nr_hugepages
}

cgroup() {
    new_cgroup capped memory
    echo 8M >/cgroup/capped/memory.max
    killed hog_in /cgroup/capped
}

# It must come before any use of version 2's memory controller.
cgroup_v1() {
    mkdir /cgroup1
    mount -t cgroup -o memory none /cgroup1
    mkdir /cgroup1/capped
    echo 8M >/cgroup1/capped/memory.limit_in_bytes
    killed hog_in /cgroup1/capped
}

cpuset() {
    new_cgroup pinned cpuset
    echo 1 >/cgroup/pinned/cpuset.mems
    killed hog_in /cgroup/pinned
}

sysrq() {
    (expose && touch /tmp/exposed && exec sleep 600) &
    until [ -e /tmp/exposed ]; do usleep 10000; done
    echo f >/proc/sysrq-trigger
    wait $! 2>/dev/null || true
}

in_module() {
    insmod /modules/provoke.ko "cause=$1"
    rmmod provoke
}

# Linux reports one failed allocation in ten seconds, so each starts a timer that the next awaits.
failed_allocation() {
    [ ! "${timer:-}" ] || wait "$timer" || true
    in_module "$1"
    sleep 11 &
    timer=$!
}

dmesg -c >/dev/null
for cause; do
    case $cause in
    one-process) one_process ;;
    many-processes) many_processes ;;
    tmpfs) tmpfs ;;
    slab-leak) slab_leak ;;
    page-leak) page_leak ;;
    huge-pages) huge_pages ;;
    cgroup) cgroup ;;
    cgroup-v1) cgroup_v1 ;;
    cpuset) cpuset ;;
    sysrq) sysrq ;;
    cma) in_module cma ;;
    *) failed_allocation "$cause" ;;
    esac
    dmesg -c >"/out/$cause.log"
done
