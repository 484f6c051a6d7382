# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A bad line fails its write with a fitting errno, says why, and stops the rest of that write.

load size=64M
ask 'alloc a' >/dev/null
same "$(status exit)" 0

refused 'Invalid argument' 'frobnicate\n'
reply=$(cat "$SMM/ctl")
contains "$reply" 'error - '
contains "$reply" frobnicate
lacks "$reply" ctl:
same "$(status exit):$(status line)" 2:1

refused 'File exists' 'alloc a\n'
refused 'No such file' 'free nobody\n'
cat "$SMM/ctl" >/dev/null

refused 'Bad message' '\nalloc b order=1 => order=2\nalloc never\n'
reply=$(cat "$SMM/ctl")
contains "$reply" "ctl:2: $(status complaint)"
contains "$(status complaint)" order=2
lacks "$reply" never
same "$(status exit):$(status line)" 1:2

refused 'Invalid argument' 'check\n# fine so far\nfrobnicate\nalloc never\n'
reply=$(cat "$SMM/ctl")
contains "$reply" 'ctl:3: stopped'
lacks "$reply" never

# close() cannot report a last line that has no newline, but the replies and the status do.
printf frobnicate >"$SMM/ctl"
contains "$(cat "$SMM/ctl")" 'error - '
same "$(status exit)" 2

# A writer that leaves a description open has not failed, but the status has a warning.
printf 'check\nmachine\nzone Normal size=4M\n' >"$SMM/ctl"
same "$(cat "$SMM/ctl")" ok
same "$(status exit):$(status line)" 0:2
contains "$(status complaint)" 'ends inside this description'
echo cancel >"$SMM/ctl"
same "$(status complaint)" ''

# A writer may go on after a failure, but the tail of a line that was dropped is not a command.
exec 3>"$SMM/ctl"
printf 'frobnicate\n# ' >first
dd if=first status=none >&3 2>/dev/null && fail "ctl accepted a bad command"
printf 'alloc never\nalloc after\n' >&3
exec 3>&-
reply=$(cat "$SMM/ctl")
contains "$reply" 'after pfn='
lacks "$reply" never

refused 'Argument list too long' "alloc $(head -c 100000 /dev/zero | tr '\0' x)\n"
contains "$(cat "$SMM/ctl")" 'error - '

head -c 65536 /bin/busybox >"$SMM/ctl" 2>/dev/null && fail "ctl accepted a binary file"
cat "$SMM/ctl" >/dev/null
same "$(ask check)" ok
