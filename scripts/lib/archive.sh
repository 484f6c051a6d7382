# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Packages from any release of Debian, unpacked into the cache. Each ARCHIVE, such as bookworm or
# trixie-arm64, has package lists of its own there, so this takes no root and changes nothing else.

NEWEST_DEBIAN=trixie

# system_mirror SUITE: where this system gets that suite of Debian's, if it does.
system_mirror() {
    local only
    have apt-get || return 0
    # The origin is known only once the lists have been fetched.
    for only in 'Origin: Debian' --no-release-info; do
        # shellcheck disable=SC2016 # apt's own field
        apt-get indextargets --format '$(REPO_URI)' "Release: $1" 'Component: main' "$only" \
            2>/dev/null | sed -n '1s|/$||p' | grep . && return
    done
    return 0
}

# debian_sources RELEASE: lines for a sources.list.
debian_sources() {
    local main security key='[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]'
    main=${SHADOWMM_MIRROR:-$(system_mirror "$SYSTEM")}
    [[ $main ]] || die "apt's sources name no Debian mirror; set SHADOWMM_MIRROR to one"
    [[ ${SHADOWMM_MIRROR:-} ]] || security=$(system_mirror "$SYSTEM-security")
    echo "deb $key $main $1 main"
    echo "deb $key ${security:-${main%/}-security} $1-security main"
    [[ $1 != "$NEWEST_DEBIAN" ]] || echo "deb $key $main $1-backports main"
}

# archive_apt ARCHIVE TOOL ARGUMENT...
archive_apt() {
    local state=$CACHE/archives/$1 architecture=amd64
    [[ $1 != *-* ]] || architecture=${1#*-}
    "$2" -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=/dev/null \
        -o Dir::Etc::Preferences=/dev/null -o "Dir::Etc::PreferencesParts=$state/none" \
        -o "Dir::State::Lists=$state/lists" -o Dir::State::Status=/dev/null -o "Dir::Cache=$state" \
        -o Dir::Cache::pkgcache=packages.bin -o Acquire::Languages=none \
        -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture" \
        -o "APT::Sandbox::User=$(id -un)" "${@:3}"
}

# refresh_lists ARCHIVE: without a network, the old lists stay.
refresh_lists() {
    local state=$CACHE/archives/$1
    say "Fetching Debian's package lists for $1"
    mkdir -p "$state"/{lists/partial,none}
    debian_sources "${1%-*}" >"$state/sources.list"
    touch "$SCRATCH/refreshed"
    if locked "$state" archive_apt "$1" apt-get -qq --error-on=any update >&2; then
        touch "$state/fetched"
    else
        [[ -e $state/fetched ]] || die "could not fetch the package lists for $1"
        say "Could not refresh them; going on with the old ones"
    fi
}

refresh_lists_daily() {
    [[ $(find "$CACHE/archives/$1/fetched" -mtime 0 2>/dev/null) ]] || refresh_lists "$1"
}

# ask_archive ARCHIVE QUERY...: apt-cache.
ask_archive() {
    [[ -e $CACHE/archives/$1/fetched ]] || refresh_lists "$1"
    archive_apt "$1" apt-cache "${@:2}"
}

# with_fresh_lists COMMAND...: old lists name kernels that have left the archive. If COMMAND fails
# after finding that out, it gets a second try with the new ones.
with_fresh_lists() {
    local status
    rm -f "$SCRATCH/refreshed"
    set +e
    (set -e && "$@")
    status=$?
    set -e
    [[ $status != 0 && -e $SCRATCH/refreshed ]] || return "$status"
    say "Trying again with the new package lists"
    "$@"
}

# dependencies ARCHIVE PACKAGE PATTERN: the names of those that match.
dependencies() {
    ask_archive "$1" show --no-all-versions "$2" | sed -n 's/^Depends: //p' | tr ',|' '\n' |
        awk -v want="$3" '$1 ~ want { print $1 }'
}

# download ARCHIVE DIR PACKAGE...: apt checks each file's hash, so a partial one is never used.
download() (
    local archive=$1
    mkdir -p "$2"
    cd "$2" || exit
    shift 2
    [[ -e $CACHE/archives/$archive/fetched ]] || refresh_lists "$archive"
    say "Downloading $*"
    archive_apt "$archive" apt-get -q download "$@" >&2 && return
    refresh_lists "$archive"
    archive_apt "$archive" apt-get -q download "$@" >&2 || die "could not download $*; please run this again"
)

# unpack_package ARCHIVE PACKAGE DIR: its files, with none of its scripts run and no service started.
unpack_package() {
    download "$1" "$3/debs" "$2"
    dpkg -x "$3/debs/$2"_*.deb "$3"
    rm -r "$3/debs"
}

# unpacked PACKAGE [ARCHIVE]: prints a directory that holds the package's files.
unpacked() {
    local archive=${2:-$SYSTEM}
    cached "$CACHE/packages/$archive/$1" unpack_package "$archive" "$1"
    echo "$CACHE/packages/$archive/$1"
}
