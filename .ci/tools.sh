# Shared by the CI scripts, which run from the repository root.
# shellcheck shell=bash

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Installs those of the named Debian packages that are missing.
need_packages() {
    local missing=() package sudo=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    # Scripts run side by side, and apt takes one at a time.
    local apt=("${sudo[@]}" flock /var/lib/apt env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    [[ -v ACMATCH_APT_IS_UPDATED ]] || "${apt[@]}" update
    export ACMATCH_APT_IS_UPDATED=1
    "${apt[@]}" install -y --no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}" >/dev/null
}

# Activates the virtual environment in target/venv, making it on first use.
python_env() {
    if [[ ! -x target/venv/bin/pip ]]; then
        python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
        python3 -m venv target/venv
    fi
    # shellcheck source=/dev/null
    source target/venv/bin/activate
}
