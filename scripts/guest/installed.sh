# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Tries the module that DKMS installed, and then what docs/guide/install.md says of lockdown.
# shellcheck source=scripts/guest/lib.sh
. /lib.sh
set -eu

# forbidden COMMAND: the shell command must fail with EPERM.
forbidden() { sh -c "$1" 2>&1 | grep 'Operation not permitted'; }

modprobe shadowmm size=64M
play /tour.smm >/out/replies
grep -qx 'exit 0' $SMM/status
grep -q 'pfn=' /out/replies
modprobe -r shadowmm
[ ! -e $SMM ]
echo "Linux $(uname -r): loaded, toured and removed"

modprobe shadowmm size=64M
mount -t securityfs security /sys/kernel/security
echo integrity >/sys/kernel/security/lockdown
forbidden "cat $SMM/ctl"
forbidden "echo 'alloc a' >$SMM/ctl"
grep Normal $SMM/buddyinfo
modprobe -r shadowmm
if modprobe shadowmm; then
    echo "A locked-down kernel took a module whose key it does not know" >&2
    exit 1
fi
dmesg | grep Lockdown:
