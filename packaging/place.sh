#!/bin/sh
# Installs or uninstalls the staged files, from one list. install.mk sets the environment.
#
# Usage: place.sh install|uninstall STAGE_FOLDER

set -eu
action=$1 stage=$2

absolute() {
    # Not every shell expands the tilde in `make PREFIX=~/.local`.
    case $1 in \~ | \~/*) set -- "$HOME${1#?}" ;; esac
    realpath --canonicalize-missing --no-symlinks -- "${1:-/}"
}

prefix=$(absolute "$PREFIX") bin=$(absolute "$BINDIR") lib=$(absolute "$LIBDIR")
include=$(absolute "$INCLUDEDIR") data=$(absolute "$DATADIR") man=$(absolute "$MANDIR")
cmake=$lib/cmake/acmatch
major=${VERSION%%.*}

# Puts a backslash before each character that means something to pkg-config, CMake or sed.
escape() { printf '%s\n' "$1" | sed 's/[][ \\"#$&|;()'\'']/\\&/g'; }

# Under ${prefix} where it can be, so that pkg-config can move the tree.
for_pkg_config() {
    case $1 in
    "$prefix"/*) printf '%s\n' "\${prefix}$(escape "${1#"$prefix"}")" ;;
    *) escape "$1" ;;
    esac
}

fill() {
    include_from_lib=$(realpath --canonicalize-missing --no-symlinks --relative-to="$lib" "$include")
    sed -e "s|@VERSION@|$VERSION|g; s|@MAJOR@|$major|g; s|@SYSTEM_LIBS@|$SYSTEM_LIBS|" \
        -e "s|@PREFIX@|$(escape "$(escape "$prefix")")|" \
        -e "s|@LIBDIR@|$(escape "$(for_pkg_config "$lib")")|" \
        -e "s|@INCLUDEDIR@|$(escape "$(for_pkg_config "$include")")|" \
        -e "s|@INCLUDE_FROM_LIB@|$(escape "$(escape "$include_from_lib")")|" "$1"
}

# place KIND SOURCE DESTINATION
place() {
    to=$DESTDIR$3
    echo "$action $to"
    case $action-$1 in
    install-program) install -D -m 755 "$2" "$to" ;;
    install-data) install -D -m 644 "$2" "$to" ;;
    install-template) fill "$2" | install -D -m 644 /dev/stdin "$to" ;;
    install-link) ln -sf "$2" "$to" ;;
    uninstall-*) rm -f "$to" ;;
    esac
}

place data include/acmatch.h "$include/acmatch.h"
place data "$stage/libacmatch.a" "$lib/libacmatch.a"
place program "$stage/libacmatch.so" "$lib/libacmatch.so.$VERSION"
place link "libacmatch.so.$VERSION" "$lib/libacmatch.so.$major"
place link "libacmatch.so.$major" "$lib/libacmatch.so"
place template packaging/acmatch.pc.in "$lib/pkgconfig/acmatch.pc"
place template packaging/acmatch-config.cmake.in "$cmake/acmatch-config.cmake"
place template packaging/acmatch-config-version.cmake.in "$cmake/acmatch-config-version.cmake"
place program "$stage/acmatch" "$bin/acmatch"
place data "$stage/acmatch.1" "$man/man1/acmatch.1"
place data "$stage/acmatch.bash" "$data/bash-completion/completions/acmatch"
place data "$stage/acmatch.zsh" "$data/zsh/site-functions/_acmatch"
place data "$stage/acmatch.fish" "$data/fish/vendor_completions.d/acmatch.fish"

# The other folders are shared with other packages.
if [ "$action" = uninstall ] && [ -d "$DESTDIR$cmake" ]; then
    rmdir --ignore-fail-on-non-empty "$DESTDIR$cmake"
fi
