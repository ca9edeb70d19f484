#!/bin/sh
# Installs or uninstalls the staged files, from one list. install.mk sets the environment.
#
# Usage: place.sh install|uninstall STAGE_FOLDER

set -eu
action=$1 stage=$2

# Only POSIX tools are used, since macOS has no GNU ones.
absolute() (
    # Not every shell expands the tilde in `make PREFIX=~/.local`.
    case $1 in \~ | \~/*) set -- "$HOME${1#?}" ;; /* | '') ;; *) set -- "$(pwd -P)/$1" ;; esac
    IFS=/ path=
    set -f
    for part in $1; do
        case $part in '' | .) ;; ..) path=${path%/*} ;; *) path=$path/$part ;; esac
    done
    printf '%s\n' "${path:-/}"
)

# The way from folder $1 to folder $2.
relative() (
    from=${1%/}/ to=${2%/}/ way=
    while [ "${to#"$from"}" = "$to" ]; do from=${from%/*/}/ way=../$way; done
    way=$way${to#"$from"}
    way=${way%/}
    printf '%s\n' "${way:-.}"
)

prefix=$(absolute "$PREFIX") bin=$(absolute "$BINDIR") lib=$(absolute "$LIBDIR")
include=$(absolute "$INCLUDEDIR") data=$(absolute "$DATADIR") man=$(absolute "$MANDIR")
cmake=$lib/cmake/acmatch hyperscan=$lib/acmatch/hyperscan
major=${VERSION%%.*}
case $SYSTEM in
Darwin) shared=libacmatch.dylib soname=libacmatch.$major.dylib file=libacmatch.$VERSION.dylib ;;
*) shared=libacmatch.so soname=libacmatch.so.$major file=libacmatch.so.$VERSION ;;
esac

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
    include_from_lib=$(relative "$lib" "$include")
    sed -e "s|@VERSION@|$VERSION|g; s|@MAJOR@|$major|g; s|@SYSTEM_LIBS@|$SYSTEM_LIBS|" \
        -e "s|@SHARED_FILE@|$file|; s|@SONAME@|$soname|" \
        -e "s|@PREFIX@|$(escape "$(escape "$prefix")")|" \
        -e "s|@LIBDIR@|$(escape "$(for_pkg_config "$lib")")|" \
        -e "s|@INCLUDEDIR@|$(escape "$(for_pkg_config "$include")")|" \
        -e "s|@INCLUDE_FROM_LIB@|$(escape "$(escape "$include_from_lib")")|" "$1"
}

# place KIND SOURCE DESTINATION
place() {
    to=$DESTDIR$3
    echo "$action $to"
    [ "$action" = uninstall ] || (umask 022 && mkdir -p "${to%/*}/")
    case $action-$1 in
    install-program) install -m 755 "$2" "$to" ;;
    install-data) install -m 644 "$2" "$to" ;;
    install-template) rm -f "$to"; fill "$2" >"$to"; chmod 644 "$to" ;;
    install-link) ln -sf "$2" "$to" ;;
    uninstall-*) rm -f "$to" ;;
    esac
}

place data include/acmatch.h "$include/acmatch.h"
place data include/acmatch.hpp "$include/acmatch.hpp"
place data "$stage/libacmatch.a" "$lib/libacmatch.a"
place program "$stage/$shared" "$lib/$file"
if [ "$action-$SYSTEM" = install-Darwin ]; then
    # A program finds the library by the path that the library gives as its own.
    $INSTALL_NAME_TOOL -id "$lib/$soname" "$DESTDIR$lib/$file"
fi
place link "$file" "$lib/$soname"
place link "$soname" "$lib/$shared"
place template packaging/acmatch.pc.in "$lib/pkgconfig/acmatch.pc"
place template packaging/acmatch-config.cmake.in "$cmake/acmatch-config.cmake"
place template packaging/acmatch-config-version.cmake.in "$cmake/acmatch-config-version.cmake"
place program "$stage/acmatch" "$bin/acmatch"
place data "$stage/acmatch.1" "$man/man1/acmatch.1"
place data "$stage/acmatch.bash" "$data/bash-completion/completions/acmatch"
place data "$stage/acmatch.zsh" "$data/zsh/site-functions/_acmatch"
place data "$stage/acmatch.fish" "$data/fish/vendor_completions.d/acmatch.fish"

# No loader, compiler or pkg-config looks in this folder unless told to, so Hyperscan is not shadowed.
if [ "$SYSTEM" != Darwin ]; then
    place program "$stage/libhs.so.5" "$hyperscan/libhs.so.5"
    place link libhs.so.5 "$hyperscan/libhs.so"
    place template packaging/libhs.pc.in "$hyperscan/pkgconfig/libhs.pc"
    for header in hyperscan/include/hs/*.h; do
        place data "$header" "$hyperscan/${header#hyperscan/}"
    done
fi

# The other folders are shared with other packages.
if [ "$action" = uninstall ]; then
    for own in "$cmake" "$hyperscan/include/hs" "$hyperscan/include" "$hyperscan/pkgconfig" \
        "$hyperscan" "$lib/acmatch"; do
        [ ! -d "$DESTDIR$own" ] || [ -n "$(ls -A "$DESTDIR$own")" ] || rmdir "$DESTDIR$own"
    done
fi
