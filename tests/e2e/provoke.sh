#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# provoke.sh KERNEL DIR CAUSE...: makes Debian's kernel run short of memory in a guest, for each cause
# that scripts/guest/provoke.sh knows, and leaves what it logged in DIR/CAUSE.log.
# shellcheck disable=SC2034 # the GUEST_ variables are read in guest.sh
# shellcheck source=scripts/lib/common.sh
source "$(dirname "$(readlink -f "$0")")/../../scripts/lib/common.sh"

(($# >= 3)) || die "give a kernel, a directory for the logs, and the causes"
settle_for "$1" "$@"
kernel=$1 logs=$2
shift 2

# They use nothing of shadowmm.ko, so that need not be built.
add_modules() {
    local tree dir=tests/modules/provoke
    tree=$(build_dir "$GUEST_KERNEL")
    link_sources "$tree" "$dir"
    locked "$tree" kbuild "$GUEST_KERNEL" "$tree/$dir"
    guest_add "$tree/$dir/provoke.ko" /modules/
    guest_add "$tree/$dir/leaky.ko" /modules/
}

add_small_node() {
    GUEST_QEMU+=(-object "memory-backend-ram,id=large,size=$((GUEST_MEMORY - 64))M"
        -object "memory-backend-ram,id=small,size=64M"
        -numa "node,memdev=large,cpus=0" -numa "node,memdev=small")
}

guest_new "$kernel"
GUEST_CPUS=1 GUEST_MEMORY=384 GUEST_APPEND=init_on_alloc=0
[[ " $* " != *" cpuset "* ]] || add_small_node
[[ " $* " != *" cma "* ]] || GUEST_APPEND+=" cma=8M"
add_modules
guest_run "$ROOT/scripts/guest/provoke.sh" "$@"
mkdir -p "$logs"
cp "$GUEST"/out/*.log "$logs"
