# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# However the writes split a scenario, the replies are the same.

{
    printf 'machine cpus=1\nnode 0 cpus=0\nzone Normal size=32M\nboot\n'
    for i in $(seq 40); do
        echo "alloc block$i order=$((i % 4))  # a comment"
    done
    printf 'show buddyinfo\ncheck'
} >scenario

load size=64M
cat scenario >"$SMM/ctl"
cat "$SMM/ctl" >whole
same "$(grep -c pfn= whole)" 40
same "$(tail -n 1 whole)" ok
same "$(cat "$SMM/ctl")" ""

for bytes in 1 7 255 257; do
    dd if=scenario of="$SMM/ctl" bs=$bytes status=none
    dd if="$SMM/ctl" bs=$bytes status=none | cmp whole -
done

# Two writers' half lines stay apart, and replies wait in order until they are read.
exec 3>"$SMM/ctl" 4>"$SMM/ctl"
printf 'alloc le' >&3
printf 'alloc ri' >&4
echo ft >&3
echo ght >&4
exec 3>&- 4>&-
same "$(cut -d' ' -f1 "$SMM/ctl" | xargs)" "left right"

# The half line of a writer that was killed does not run.
sh -c "exec >$SMM/ctl; printf 'alloc cut order=1'; kill -9 \$\$" || true
same "$(cat "$SMM/ctl")" ""
