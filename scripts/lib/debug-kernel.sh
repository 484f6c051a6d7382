# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The kernel with KUnit and the sanitizers, which Debian does not ship. It is built from Debian's 6.12.

debug_options() { grep -E '^(# )?CONFIG_' "$ROOT/scripts/lib/debug-kernel.config"; }

debug_kernel() {
    local dir
    dir=$CACHE/kernels/debug-$SYSTEM-$(debug_options | digest)
    cached "$dir" build_debug_kernel
    echo "$dir"
}

# An interrupted build goes on from where it stopped.
build_debug_kernel() {
    local dir=$1
    need make gcc flex bison bc xz:xz-utils '<libelf.h>:libelf-dev'
    cached "$dir/build" unpack_kernel_source "$dir/debs"
    [[ -e $dir/configured ]] || configure_debug_kernel "$dir"
    step "Building the debug kernel, once: about 15 CPU-minutes" "$dir/build.log" \
        nice make -C "$dir/build" -j"$JOBS" bzImage modules
    cp "$dir/build/arch/x86/boot/bzImage" "$dir/vmlinuz"
}

unpack_kernel_source() {
    download bookworm "$1" linux-source-6.12
    say "Unpacking the kernel's source"
    dpkg --fsys-tarfile "$1"/linux-source-*.deb | tar -xO --wildcards '*/linux-source-*.tar.xz' |
        xz -d -T"$JOBS" | tar -x -C "$2" --strip-components=1 --no-same-owner \
        --exclude='drivers/gpu/drm/amd/include' --exclude='arch/*/boot/dts'
    rm -r "$1"
}

configure_debug_kernel() {
    local tree=$1/build lost
    step "Configuring the debug kernel" "$1/build.log" make -C "$tree" tinyconfig
    debug_options >"$1/options"
    (cd "$tree" && scripts/kconfig/merge_config.sh .config "$1/options") >>"$1/build.log" 2>&1
    lost=$(grep ^CONFIG_ "$1/options" | grep -vxFf "$tree/.config" || true)
    [[ ! $lost ]] || die "the kernel's configuration did not take: ${lost//$'\n'/ }"
    touch "$1/configured"
}
