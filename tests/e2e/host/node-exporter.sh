# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Prometheus's node exporter reads the module's views as if they were /proc.
source scripts/lib/common.sh

# Unpacked, not installed: the package would start a service.
exporter=$(unpacked prometheus-node-exporter)/usr/bin/prometheus-node-exporter
views=(buddyinfo zoneinfo vmstat meminfo)

cat >"$SCRATCH/copy.sh" <<'END'
. /lib.sh
load size=256M && echo 'alloc a order=7' >$SMM/ctl || exit
mkdir /out/proc
for view; do cat $SMM/$view >/out/proc/$view; done
END
guest_new 6.12
guest_add_module
guest_run "$SCRATCH/copy.sh" "${views[@]}"
proc=$GUEST/out/proc

: >"$SCRATCH/log" # it is read before the server may have started
timeout 60 "$exporter" --path.procfs="$proc" --web.listen-address=127.0.0.1:0 \
    --collector.disable-defaults "${views[@]/#/--collector.}" --collector.vmstat.fields=. \
    2>"$SCRATCH/log" &
server=$!
for _ in {1..300}; do
    address=$(sed -n 's/.*"Listening on" address=\(127.0.0.1:[1-9][0-9]*\).*/\1/p' "$SCRATCH/log")
    [[ ! $address ]] || break
    sleep 0.1
done
"$(static_busybox)" wget -Y off -q -O "$SCRATCH/metrics" "http://${address:?no port}/metrics" || true
kill "$server"
! grep level=error "$SCRATCH/log" || die "a collector failed"

# expect METRIC VALUE: the sum of the samples whose name and labels match.
expect() {
    local got
    got=$(awk -v metric="^$1" '$1 ~ metric { sum += $2; n++ } END { if (n) printf "%.0f", sum }' \
        "$SCRATCH/metrics")
    [[ $got == "$2" ]] || die "$1 is '$got', not $2"
}

for view in "${views[@]}"; do
    expect "node_scrape_collector_success.collector=\"$view\"" 1
done
free_pages=$(awk '$1 == "nr_free_pages" { print $2 }' "$proc/vmstat")
expect 'node_buddyinfo_blocks.*size="7"' 1
expect 'node_vmstat_nr_free_pages$' "$free_pages"
expect 'node_memory_MemFree_bytes$' $((free_pages * 4096))
expect node_zoneinfo_managed_pages 65536
