# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Debian packages: tools are installed, everything else is only unpacked into the cache.

is_debian() { grep -qsx 'ID=debian' /etc/os-release; }

as_root() {
    if ((UID == 0)); then
        "$@"
    else
        command -v sudo >/dev/null || die "there is no sudo; run this as root: $*"
        sudo "$@"
    fi
}

# have THING: a command or a <header>.
have() {
    case $1 in
    '<'*) g++ -E -x c++ - <<<"#if !__has_include($1)"$'\n#error\n#endif' &>/dev/null ;;
    *) command -v "$1" >/dev/null ;;
    esac
}

# need THING[:PACKAGE]...: installs the Debian package of each THING that is missing.
need() {
    local want things=() packages=()
    for want; do
        have "${want%:*}" || things+=("${want%:*}") packages+=("${want#*:}")
    done
    ((${#packages[@]})) || return 0
    is_debian || die "please install: ${things[*]} (on Debian: ${packages[*]})"
    say "Installing Debian packages: ${packages[*]}"
    locked "$CACHE/apt" install_packages "${packages[@]}" </dev/null >&2
}

install_packages() {
    as_root apt-get -qq update || say "Could not refresh every package list; going on"
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -y -o DPkg::Lock::Timeout=300 \
        install --no-install-recommends "$@" || die "could not install $*"
}

# Downloads go by package lists of our own if the system's are missing or out of date.
# Refreshing those takes no root, and changes nothing outside the cache.
apt_tool() {
    local own=()
    [[ ! -e $CACHE/apt/refreshed ]] ||
        own=(-o "Dir::State::Lists=$CACHE/apt/lists" -o "Dir::Cache=$CACHE/apt")
    "$1" "${own[@]}" -o "APT::Sandbox::User=$(id -un)" "${@:2}"
}

refresh_lists() {
    say "Fetching Debian's package lists"
    mkdir -p "$CACHE/apt/lists/partial"
    touch "$CACHE/apt/refreshed"
    locked "$CACHE/apt" apt_tool apt-get -qq update >&2
}

# with_fresh_lists COMMAND...: old lists name kernels that have left the archive. If COMMAND fails
# after finding that out, it gets a second try with the new ones.
with_fresh_lists() {
    local status
    touch "$SCRATCH/first-try"
    set +e
    (set -e && "$@")
    status=$?
    set -e
    [[ $status != 0 && $CACHE/apt/refreshed -nt $SCRATCH/first-try ]] || return "$status"
    say "Trying again with the new package lists"
    "$@"
}

# package_field PACKAGE FIELD: from the version that apt would install.
package_field() {
    local record
    is_debian || die "$1 comes from Debian's archive, and this system is not Debian"
    if ! record=$(apt_tool apt-cache show --no-all-versions "$1" 2>/dev/null) || [[ ! $record ]]; then
        refresh_lists
        record=$(apt_tool apt-cache show --no-all-versions "$1") || die "apt has no package $1"
    fi
    sed -n "s/^$2: //p" <<<"$record"
}

# dependency PACKAGE PATTERN: the name of the dependency that matches.
dependency() {
    package_field "$1" Depends | tr ',|' '\n' | awk -v want="$2" '$1 ~ want && !seen++ { print $1 }'
}

# download DIR PACKAGE...: apt checks each file's hash, so a partial one is never used.
download() (
    mkdir -p "$1"
    cd "$1" || exit
    shift
    say "Downloading $*"
    apt_tool apt-get -q download "$@" >&2 && return
    refresh_lists
    apt_tool apt-get -q download "$@" >&2 || die "could not download $*; please run this again"
)

# unpack_package PACKAGE DIR: its files, with none of its scripts run and no service started.
unpack_package() {
    download "$2/debs" "$1"
    dpkg -x "$2/debs/$1"_*.deb "$2"
    rm -r "$2/debs"
}

# unpacked PACKAGE: prints a directory that holds the package's files.
unpacked() {
    cached "$CACHE/packages/$1" unpack_package "$1"
    echo "$CACHE/packages/$1"
}
