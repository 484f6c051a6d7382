# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The prompt, as somebody at a terminal meets it.
# quick: yes
source scripts/lib/common.sh

need tmux
export XDG_STATE_HOME=$SCRATCH/state EDITRC=/dev/null LC_ALL=C.UTF-8
unset NO_COLOR

terminal() { tmux -S "$SCRATCH/tmux-$round" -f /dev/null "$@"; }
press() { terminal send-keys "$@"; }
screen() { terminal capture-pane -p "$@"; }

# eventually WHAT COMMAND...
eventually() {
    for _ in {1..600}; do
        "${@:2}" && return
        sleep 0.1
    done
    screen
    terminal kill-server
    die "waited in vain for: $1"
}

on_screen() { screen | grep -E -- "$1" >/dev/null; }
last_line_is() { [[ $(screen | grep . | tail -n 1) == "$1" ]]; }
sees() { eventually "$1" on_screen "$1"; }
typed() { eventually "$1" last_line_is "$1"; }
ready() { typed 'shadowmm>'; }

# start [VARIABLE=VALUE]
round=0
start() {
    ((++round))
    rm -f "$SCRATCH/status"
    # shellcheck disable=SC2016 # for the inner shell
    terminal new-session -d -x 100 -y 100 env "$@" \
        bash -c 'trap : INT; (echo $BASHPID >"$0.pid" && exec build/shadowmm); echo $? >"$0"' \
        "$SCRATCH/status"
    ready
}

ends_well() { eventually 'exit status 0' grep -qsx 0 "$SCRATCH/status"; }
cpu_ticks() { awk '{ print $14 + $15 }' "/proc/$(<"$SCRATCH/status.pid")/stat"; }
has_worked_since() { (($(cpu_ticks) >= $1 + 5)); }

start
echo 'Tab completes a command, an option and a flag'
press all Tab 'äpfel or' Tab '4 gf' Tab gfp_ato Tab
typed 'shadowmm> alloc äpfel order=4 gfp=GFP_ATOMIC'
press Enter
sees '^äpfel pfn=16384 order=4'

echo 'Tab lists the choices, and Ctrl-C drops the line'
ready
press 'narrate ' Tab
sees '^all +off +on'
typed 'shadowmm> narrate'
press C-c
ready

echo 'Neither an error nor a mismatch ends it'
press aloc Enter
sees "^error - .*'aloc'.*alloc"
ready
press 'check => no' Enter
sees '^expected "no", got "ok"'

echo 'Maps have colour'
ready
press 'map pfn=16384 pages=32' Enter
sees '\|A{16}\.{16}\|'
screen -e | grep '48;5;214mAAAA'

echo 'Live names complete'
ready
press 'free ä' Tab
typed 'shadowmm> free äpfel'
press Enter
ready

echo 'It loads a lesson by name or number, and keeps its machine'
press loa Tab split Tab
typed 'shadowmm> load split-and-merge'
press Enter
sees '^## Question: '
ready
! on_screen '^## (Hint|Answer|Check|Panels):' || die "the lesson gave its answer away"
press 'alloc top order=9 => pfn=0' Enter
sees '^top pfn=0 order=9'
ready
press 'load 99' Enter
sees "^error - unknown lesson or file '99'"
ready
press 'load 5' Enter
sees '^b pfn=.* zone=DMA32'
ready

echo 'It loads a file, and tells its error once'
printf 'check\nfree nobody\n' >"$SCRATCH/bad.smm"
press "load $SCRATCH/ba" Tab Enter
sees 'bad\.smm:2: expected no error'
ready
! on_screen '^error - .*nobody' || die "the error came twice"

echo 'Ctrl-C stops a long command, and the machine stays sound'
press machine Enter
typed ' machine>'
press 'zone Normal size=256G' Enter
sees '^ machine> zone'
typed ' machine>'
press boot Enter
ready
idle=$(cpu_ticks)
press 'fill all' Enter
typed 'shadowmm> fill all'
eventually 'the command to begin' has_worked_since "$idle"
press C-c
sees 'Interrupted'
ready
press 'check # sound' Enter
sees 'check # sound'
ready
screen | grep -A1 'check # sound' | grep -x ok
press help Enter
sees '^  quit '
ready
press C-d
ends_well

echo 'The history lasts, and NO_COLOR is honoured'
start NO_COLOR=1
press Up Up
typed 'shadowmm> check # sound'
press C-u 'show map' Enter
sees '^types:'
ready
[[ $(screen -e) == "$(screen)" ]]
press quit Enter
ends_well

echo 'So does run on a terminal, but a program still gets the reply'
((++round))
terminal new-session -d -x 200 -y 20 "build/shadowmm run - <'$SCRATCH/bad.smm'; echo over; read -r _"
sees '^over$'
(($(screen | grep -c 'error - ') == 1))
on_screen '^-:2: expected no error, got "error - '
press Enter
[[ $(build/shadowmm run "$SCRATCH/bad.smm" 2>/dev/null || true) == $'ok\nerror - '* ]]

echo 'With no terminal it runs a scenario, without colour'
[[ $(build/shadowmm <<<'show map') == "$(build/shadowmm run - <<<'show map')" ]]
[[ $(build/shadowmm <<<'show map') != *$'\e'* ]]
status=0
build/shadowmm <<<'check => no' || status=$?
((status == 1))
