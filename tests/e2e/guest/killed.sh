# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A writer is killed in a long command, and the module is unloaded while its daemons have work.

stolen() { awk '/^pgsteal_(kswapd|direct)/ { sum += $2 } END { print sum }' "$SMM/vmstat"; }

load size=16M
# Far more reading than the test has time for, if the kill did not stop it.
{
    echo 'file endless pages=4000000'
    yes 'touch endless' | head -n 10000
    echo 'alloc never'
} >long.smm
cat long.smm >"$SMM/ctl" &
writer=$!
await_kswapd
kill -KILL $writer
wait $writer && fail "the writer was not killed"
[ "$(stolen)" -gt 0 ] || fail "the command had not begun"
lacks "$(cat "$SMM/ctl")" never
same "$(ask check)" ok

# The daemons are threads of the default machine, and boot or rmmod may find them at work.
unload
for ending in 'ask boot' :; do
    load size=16M
    ask 'file cache pages=3000 dirty=3000' 'set min_free_kbytes=8000' >/dev/null
    ask 'alloc a order=8 gfp=GFP_NOWAIT' >/dev/null
    $ending
    unload
    same "$(daemons)" ""
done
