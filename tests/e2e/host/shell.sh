# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# scripts/run --shell gives a root shell in which the module answers.
source scripts/lib/common.sh

# A serial port loses what is typed before it is set up, so this waits for the prompt.
type_commands() {
    for _ in {1..3000}; do
        ! grep -qs 'shadowmm# ' "$SCRATCH/screen" || break
        sleep 0.1
    done
    echo "echo 'alloc a order=2' > ctl; cat ctl; id -u; exit"
}

type_commands | timeout 400 scripts/run --shell | tee "$SCRATCH/screen"
grep -E '^a pfn=[0-9]+ order=2' "$SCRATCH/screen"
grep -x $'0\r' "$SCRATCH/screen"
