# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # SYSTEM is for the rest of this library
# Tools that have to be installed. What can simply be unpacked comes through archive.sh.

# The release of Debian that this system is, such as bookworm. Empty on any other distribution.
SYSTEM=''
! grep -qsxE 'ID="?debian"?' /etc/os-release || SYSTEM=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)

as_root() {
    if in_tree; then
        # The tree belongs to its user, so a pretence is enough.
        FAKEROOTDONTTRYCHOWN=1 fakeroot -- "$@"
    elif ((UID == 0)); then
        "$@"
    else
        have sudo || die "there is no sudo; run this as root: $*"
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
    have apt-get || die "please install this with your package manager, and run again: ${things[*]}"
    say "Installing packages: ${packages[*]}"
    locked "$CACHE/install" install_packages "${packages[@]}" </dev/null >&2
}

install_packages() {
    as_root apt-get -qq update || say "Could not refresh every package list; going on"
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -y -o DPkg::Lock::Timeout=300 \
        install --no-install-recommends "$@" || die "could not install $*"
}
