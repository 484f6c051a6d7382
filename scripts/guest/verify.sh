# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# verify.sh SEED PAGE_REQUESTS OBJECT_REQUESTS: prints Linux's answers to that workload.
set -eu

uname -r >/out/release

cd /sys/devices/system/node
if [ ! -e node1 ]; then
    echo "This kernel has found no second node: it needs NUMA and ACPI memory hotplug" >&2
    exit 2
fi
insmod /modules/shadowmm_verify.ko nodes="$(echo node[1-9] | sed 's/node//g; s/ /,/g')" || {
    dmesg | grep shadowmm_verify: | tail -n 1 >&2
    exit 2
}
verify-linux "$@"
rmmod shadowmm_verify
