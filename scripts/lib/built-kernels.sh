# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Kernels that Debian does not ship, built from its sources:
#   debug        6.12 with KUnit and the sanitizers
#   slab, slob   6.1 with that object allocator in place of SLUB

KERNEL_TOOLS=(make gcc flex bison bc xz:xz-utils '<libelf.h>:libelf-dev')

# kernel_options NAME
kernel_options() { grep -hE '^(# )?CONFIG_' "$ROOT"/scripts/lib/configs/{pc,"$1"}.config; }

# The sanitizers watch all of our modules. In the kernel itself they watch only the files that we
# hand our memory to, since watching all would make an emulated guest three times as slow.
WATCHED_BY_KASAN=(inode file seq_file mutex spinlock spinlock_debug build_utility kthread workqueue
    irq_work smp notifier tracepoint list_debug vsprintf test assert string-stream)

# built_kernel NAME: prints its directory.
built_kernel() {
    local dir
    dir=$CACHE/kernels/$1-$SYSTEM-$({ kernel_options "$1" && echo "${WATCHED_BY_KASAN[*]}"; } | digest)
    cached "$dir" build_kernel "$1"
    echo "$dir"
}

# build_kernel NAME DIR: an interrupted build goes on from where it stopped.
build_kernel() {
    local name=$1 dir=$2 series=6.1 minutes=6 watched
    [[ $name != debug ]] || series=6.12 minutes=15
    need "${KERNEL_TOOLS[@]}"
    cached "$dir/build" unpack_kernel_source "$series" "$dir/debs"
    [[ -e $dir/configured ]] || configure_kernel "$name" "$dir"
    mapfile -t watched < <(printf 'KASAN_SANITIZE_%s.o=y\n' "${WATCHED_BY_KASAN[@]}")
    step "Building the $name kernel, once: about $minutes CPU-minutes" "$dir/build.log" \
        nice make -C "$dir/build" -j"$JOBS" KASAN_SANITIZE=n UBSAN_SANITIZE=n "${watched[@]}" bzImage modules
    cp "$dir/build/arch/x86/boot/bzImage" "$dir/vmlinuz"
}

# unpack_kernel_source SERIES DOWNLOADS DIR
unpack_kernel_source() {
    download bookworm "$2" "linux-source-$1"
    shift
    say "Unpacking the kernel's source"
    dpkg --fsys-tarfile "$1"/linux-source-*.deb | tar -xO --wildcards '*/linux-source-*.tar.xz' |
        xz -d -T"$JOBS" | tar -x -C "$2" --strip-components=1 --no-same-owner \
        --exclude='drivers/gpu/drm/amd/include' --exclude='arch/*/boot/dts'
    rm -r "$1"
}

# configure_kernel NAME DIR
configure_kernel() {
    local name=$1 tree=$2/build lost
    shift
    step "Configuring the $name kernel" "$1/build.log" make -C "$tree" tinyconfig
    kernel_options "$name" >"$1/options"
    (cd "$tree" && scripts/kconfig/merge_config.sh .config "$1/options") >>"$1/build.log" 2>&1
    lost=$(grep ^CONFIG_ "$1/options" | grep -vxFf "$tree/.config" || true)
    [[ ! $lost ]] || die "the kernel's configuration did not take: ${lost//$'\n'/ }"
    touch "$1/configured"
}
