# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# No two files of the module's shims need each other's symbols, however indirectly.
source scripts/lib/common.sh

module=$(build_module "$(kernel 6.12)")
cd "${module%/*}" || exit
objects=()
for file in src/kernel/{,*/}*.{c,cpp}; do
    objects+=("${file%.*}.o")
done
# Weak symbols are inline functions, of which every object has a copy.
nm -A "${objects[@]}" | sed 's/:/ /' | awk '
    $(NF - 1) ~ /^[TDBR]$/ { home[$NF] = $1 }
    $(NF - 1) == "U" { wants[$1 " " $NF] }
    END { for (want in wants) { split(want, w, " "); if (w[2] in home) print w[1], home[w[2]] } }
' >"$SCRATCH/needs"
grep -q 'module.o src/kernel/host/region.o' "$SCRATCH/needs" || die "the symbols were not read"
tsort "$SCRATCH/needs"
