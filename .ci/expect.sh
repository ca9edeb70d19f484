# Comparing outputs, for the scripts that use acmatch as its users do.
# shellcheck shell=bash

# A folder outside the checkout, which goes when the script ends.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# expect NAME OUTPUT COMMAND...: the command must succeed, and print exactly this.
expect() {
    local name=$1 wanted=$2 printed
    shift 2
    if printed=$("$@") && diff <(printf '%s\n' "$wanted") <(printf '%s\n' "$printed"); then
        echo "ok: $name"
    else
        echo "FAILED: $name" >&2
        exit 1
    fi
}

# block LANGUAGE PAGE: the code in that language on a Markdown page.
block() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/d;p}" "$2"; }

# snapshot FOLDER: makes it a repository of the files as they are now, which works for a shallow or
# edited checkout too.
snapshot() {
    mkdir "$1"
    git ls-files -z --cached --others --exclude-standard |
        tar --create --null --ignore-failed-read --files-from=- | tar --extract -C "$1"
    git -C "$1" init --quiet
    git -C "$1" add --all
    git -C "$1" -c user.name=CI -c user.email= commit --quiet --message Snapshot
}

# A word list, a text, and the start, end and word of each match.
words=$scratch/words text=$scratch/text
printf 'he\nshe\r\n\nhers\n猫' >"$words"
printf 'ushers 猫\n' >"$text"
# shellcheck disable=SC2034
matches=$'1\t4\tshe\n2\t4\the\n2\t6\thers\n7\t10\t猫'
