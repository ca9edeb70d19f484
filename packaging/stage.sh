#!/bin/sh
# Makes the files to install from what cargo built. install.mk sets the environment.
#
# Usage: stage.sh LIBRARY_FOLDER COMMAND HYPERSCAN_LIBRARY STAGE_FOLDER

# The tools and flags are lists of words.
# shellcheck disable=SC2086

set -eu
release=$1 command=$2 hyperscan=$3 stage=$4
new=$stage.new
rm -rf "$new"
mkdir "$new"

link_for_elf() {
    # Cargo's archive exports all of Rust's standard library, which would clash with any other Rust
    # library in the program. This makes one object of what the API needs, with the rest made local.
    roots=$($NM --dynamic --defined-only "$release/libacmatch.so" | sed -n 's/.* acmatch_/-u acmatch_/p')
    $LD -r --gc-sections --force-group-allocation $roots "$release/libacmatch.a" -o "$new/acmatch.o"
    # The linker leaves behind the imports of the code that it dropped, and some of them exist only in
    # newer C libraries. They go, but Rust's function names stay, for profilers.
    $OBJCOPY --wildcard --keep-global-symbol='acmatch_*' --strip-unneeded -K '_ZN*' -K '_R*' \
        --remove-section=.llvmbc --remove-section=.llvmcmd "$new/acmatch.o"
    $AR rcsD "$new/libacmatch.a" "$new/acmatch.o"

    # The SONAME is set here because one set in build.rs would pass to the crates that depend on this.
    $CC -shared -Wl,-soname,"libacmatch.so.${VERSION%%.*}" -Wl,--gc-sections,-z,defs,-z,relro,-z,now,--as-needed \
        $LDFLAGS "$new/acmatch.o" $SYSTEM_LIBS -o "$new/libacmatch.so"
}

case $SYSTEM in
Darwin) cp "$release/libacmatch.a" "$release/libacmatch.dylib" "$new" ;;
*) link_for_elf; cp "$hyperscan" "$new" ;;
esac

cp "$command" "$new/acmatch"
"$command" manual >"$new/acmatch.1"
for shell in bash zsh fish; do
    "$command" completions $shell >"$new/acmatch.$shell"
done

# A stage that is there is whole.
rm -rf "$stage"
mv "$new" "$stage"
