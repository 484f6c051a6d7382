# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The manual's examples with the prompt `guest#` print what it says, each on a freshly loaded module.
source scripts/lib/common.sh
source tests/e2e/manual/common.sh

cat >"$SCRATCH/all.sh" <<'END'
. /lib.sh
for id; do
    load size=256M && sh -c "$(cat "/examples/$id.sh")" >"/out/$id.actual" 2>&1
    unload
done
END

guest_new 6.12
guest_add_module
guest_add_module samples
guest_add "$EXAMPLES" /examples
mapfile -t ids < <(examples guest)
guest_run "$SCRATCH/all.sh" "${ids[@]}"
compare_examples guest "$GUEST/out"
