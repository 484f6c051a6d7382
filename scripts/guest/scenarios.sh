# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# For each argument ID:MIB, plays /scenarios/ID.smm on a fresh region of that size.
# shellcheck source=scripts/guest/lib.sh
. /lib.sh

for job; do
    id=${job%:*}
    # The default machine is the program's, however large a later one needs the region to be.
    load "size=${job#*:}M" machine_size=256M || exit 2
    play "/scenarios/$id.smm" >"/out/$id.replies"
    cat $SMM/status >"/out/$id.status"
    unload || exit 2
done
