# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Runs /tests/NAME.sh for each argument, in an empty directory and a mount namespace of its own,
# with no module of ours loaded.

loaded() { cut -d' ' -f1 /proc/modules; }
drivers=$(loaded)

for name; do
    echo "test $name" >/dev/kmsg
    mkdir "/tmp/$name" && cd "/tmp/$name" || exit
    timeout -s KILL 600 unshare -m sh -eu -c ". /lib.sh; . /assert.sh; . /tests/$name.sh" \
        >"/out/$name.log" 2>&1
    status=$?
    for module in $(loaded); do
        echo "$drivers" | grep -qx "$module" || rmmod "$module" >>"/out/$name.log" 2>&1 || status=1
    done
    echo $status >"/out/$name.status"
    cd / && rm -r "/tmp/$name"
done
