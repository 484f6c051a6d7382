# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Runs the program, not the module, on each of /scenarios.

cat /proc/self/smaps >/out/smaps
for file in /scenarios/*; do
    shadowmm run "$file" >"/out/${file##*/}.replies" 2>&1
done
exit 0
