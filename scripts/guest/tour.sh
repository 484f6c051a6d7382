# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Types /tour.smm into ctl a line at a time, showing each command and its reply.
# shellcheck source=scripts/guest/lib.sh
. /lib.sh

echo "\$ insmod shadowmm.ko size=$1M    # on Linux $(uname -r)"
load "size=$1M" && cd $SMM || exit 2
echo "\$ cd $SMM"

while IFS= read -r line; do
    case $line in
    '# SPDX'*) ;;
    '' | '#'*) echo "$line" ;;
    *)
        echo "\$ echo '$line' > ctl; cat ctl"
        echo "$line" >&3 2>/dev/null
        cat ctl
        ;;
    esac
done </tour.smm 3>ctl
read -r _ status <status
[ "$status" = 0 ] || exit "$status"

echo
echo "# Free blocks of order 0 to 10: the shadow's, and the real kernel's."
for file in $SMM/buddyinfo /proc/buddyinfo; do
    echo "\$ cat $file"
    cat "$file"
done
cd / && unload
