# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Runs parts, such as those of test-parts.sh, and counts their verdicts.

RESULTS=$SCRATCH/results
LOG=$SCRATCH/log
# As in Automake, a test that ends with this status had nothing to compare. Its last line says why.
SKIPPED=77

pass() { echo "ok   $PART/$1" | tee -a "$RESULTS"; }

# skip NAME REASON
skip() { echo "skip $PART/$1: $2" | tee -a "$RESULTS"; }

# fail NAME [LOG]
fail() {
    if [[ $UNTESTED ]]; then
        skip "$1" "it fails on Linux $UNTESTED, which is newer than the last one tested"
    else
        echo "FAIL $PART/$1" | tee -a "$RESULTS"
    fi
    [[ ! -s ${2:-} ]] || tail -n 100 "$2" | sed 's/^/     | /'
}

# verdict NAME STATUS LOG
verdict() {
    case $2 in
    0) pass "$1" ;;
    "$SKIPPED") skip "$1" "$(tail -n 1 "$3")" ;;
    *) fail "$1" "$3" ;;
    esac
}

# judge NAME COMMAND...
judge() {
    local status=0
    "${@:2}" &>"$LOG" || status=$?
    verdict "$1" "$status" "$LOG"
}

chosen() { [[ $1 == *"$FILTER"* ]]; }

# kernel_of PART: the kernel that it is about, if any.
kernel_of() {
    case $1 in
    [0-9]*.* | latest | debug) echo "$1" ;;
    module | verify) echo "${SHADOWMM_KERNEL:-6.12}" ;;
    esac
}

# The verdicts that come back are counted with ours.
run_part_in_tree() {
    { run_in_tree "$SCRIPT" "$PART/$FILTER" || (($? == 1)); } | sed -uE '/^[0-9]+ passed, /d; /^$/,$d' |
        tee "$SCRATCH/from-tree"
    grep -E '^(ok  |skip|FAIL) ' "$SCRATCH/from-tree" >>"$RESULTS"
}

note_untested_kernel() {
    local release
    release=$(locate_kernel latest)
    is_untested "$release" || return 0
    UNTESTED=$release
    echo "note Linux $release is newer than $LATEST_TESTED, the last one tested; a failure on it does not count"
}

# run_part PART FILTER: a part that breaks off, or finds nothing to run, has failed.
run_part() {
    local before status kernel work=test_$1
    PART=$1 FILTER=$2 UNTESTED=''
    kernel=$(kernel_of "$PART")
    [[ $kernel != "$PART" ]] || work=test_kernel
    if [[ $kernel ]] && ! builds_here "$kernel"; then
        work=run_part_in_tree
    elif [[ $kernel == latest ]]; then
        note_untested_kernel
    fi

    before=$(wc -l <"$RESULTS")
    # Not `( ... ) || fail`, which would turn errexit off inside.
    set +e
    (set -e && "$work")
    status=$?
    set -e
    if ((status)); then
        fail "(did not run to its end)"
    elif (($(wc -l <"$RESULTS") == before)); then
        fail "(no test matches '$FILTER')"
    fi
}

# run_parts PART[/TEXT]...: ends with the count, and fails if a test did.
run_parts() {
    local choice passed failed skipped
    cd "$ROOT" || exit
    : >"$RESULTS"
    for choice; do
        run_part "${choice%%/*}" "$(sed -n 's|^[^/]*/||p' <<<"$choice")"
    done

    passed=$(grep -c ^ok "$RESULTS" || true)
    failed=$(grep -c ^FAIL "$RESULTS" || true)
    skipped=$(grep -c ^skip "$RESULTS" || true)
    ((failed + skipped == 0)) || { echo && grep -E '^(FAIL|skip)' "$RESULTS"; }
    ((skipped == 0)) || echo "$skipped skipped"
    echo "$passed passed, $failed failed"
    ((failed == 0))
}
