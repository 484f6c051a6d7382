# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Guest kernels. Each is a directory in the cache that holds
#   vmlinuz    the image
#   build      the tree that modules are built against
#   drivers/   modules that the guest's channel needs, named in the order to load them

# kernel NAME: prints the directory of 6.12 or 6.1 (Debian's), debug (built here) or own.
kernel() {
    case $1 in
    6.12) with_fresh_lists stock_kernel linux-image-6.12-amd64 ;;
    6.1) with_fresh_lists stock_kernel linux-image-amd64 ;;
    debug) debug_kernel ;;
    own) own_kernel ;;
    *) die "no kernel is called '$1'; choose 6.12, 6.1 or debug" ;;
    esac
}

# remembered NAME COMMAND...: what COMMAND printed, asked again only when the package lists change.
remembered() {
    local note=$CACHE/versions/$1 lists
    shift
    for lists in /var/lib/apt/lists "$CACHE/apt/lists"; do
        [[ -s $note && ! $lists -nt $note ]] && continue
        mkdir -p "${note%/*}"
        "$@" >"$note.$BASHPID"
        mv "$note.$BASHPID" "$note"
    done
    cat "$note"
}

stock_kernel() {
    local image
    image=$(remembered "$1" dependency "$1" '^linux-image-')
    cached "$CACHE/kernels/${image#linux-image-}" unpack_stock_kernel "${image#linux-image-}"
    echo "$CACHE/kernels/${image#linux-image-}"
}

unpack_stock_kernel() {
    local release=$1 dir=$2 headers=linux-headers-$1 common kbuild compiler deb
    common=$(dependency "$headers" '^linux-headers-.*-common$')
    kbuild=$(dependency "$headers" '^linux-kbuild-')
    compiler=$(dependency "$headers" 'gcc-[0-9]+' | grep -oE 'gcc-[0-9]+')
    need "$compiler" "${compiler/gcc/g++}" xz:xz-utils '<libelf.h>:libelf-dev'
    download "$dir/debs" "linux-image-$release" "$headers" "$common" "$kbuild"

    say "Unpacking Linux $release into $dir"
    rm -rf "$dir/root" "$dir/image"
    mkdir "$dir/root" "$dir/image"
    for deb in "$dir"/debs/linux-{headers,kbuild}-*.deb; do
        dpkg -x "$deb" "$dir/root"
    done
    sed -i "s|/usr/src/|$dir/root&|" "$dir/root/usr/src/$headers/Makefile"
    # Without vmlinux, kbuild skips BTF and so needs no pahole.
    rm -f "$dir/root/usr/src/$headers/vmlinux"
    ln -sfn "root/usr/src/$headers" "$dir/build"
    unpack_image "$release" "$dir"
}

# unpack_image RELEASE DIR: takes vmlinuz and the drivers from DIR/debs, which then goes.
unpack_image() {
    local release=$1 dir=$2
    dpkg --fsys-tarfile "$dir"/debs/linux-image-*.deb |
        tar -x -C "$dir/image" --wildcards '*/vmlinuz-*' '*/virtio*.ko*'
    cp "$dir/image/boot/vmlinuz-$release" "$dir/vmlinuz"
    collect_drivers "$dir/image" "$dir"
    rm -r "$dir/image" "$dir/debs"
}

# collect_drivers TREE DIR: those of the channel's drivers that are modules under TREE.
collect_drivers() {
    local name file order=0
    mkdir -p "$2/drivers"
    for name in virtio_ring virtio virtio_pci_{legacy,modern}_dev virtio_{pci,console}; do
        file=$(find "$1/" -name "$name.ko*" -print -quit)
        [[ $file ]] || continue
        order=$((order + 1))
        case $file in
        *.ko) cat "$file" ;;
        *.xz) xz -dc "$file" ;;
        *.gz) gzip -dc "$file" ;;
        *.zst) zstd -qdc "$file" ;;
        esac >"$2/drivers/$order-$name.ko"
    done
}

own_kernel() {
    local key
    [[ -r ${KERNEL:-} ]] || die "KERNEL must name a kernel image that you can read"
    [[ -r ${KDIR:-}/include/config/kernel.release ]] || die "KDIR must name that kernel's build tree"
    key=$({ cat "$KERNEL" && realpath "$KDIR"; } | digest)
    cached "$CACHE/kernels/own-$key" adopt_kernel
    echo "$CACHE/kernels/own-$key"
}

adopt_kernel() {
    local modules
    modules=/lib/modules/$(<"$KDIR/include/config/kernel.release")
    [[ -d $modules ]] || modules=$KDIR
    cp "$KERNEL" "$1/vmlinuz"
    ln -sfn "$(realpath "$KDIR")" "$1/build"
    collect_drivers "$modules" "$1"
}

debug_options() { grep -E '^(# )?CONFIG_' "$ROOT/scripts/lib/debug-kernel.config"; }

debug_kernel() {
    local version dir
    version=$(remembered linux-source-6.12 package_field linux-source-6.12 Version)
    dir=$CACHE/kernels/debug-${version//[^[:alnum:].]/-}-$(debug_options | digest)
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
    download "$1" linux-source-6.12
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
