# Sourced by the other scripts: installs what is missing, and builds the checkout into .venv.
# shellcheck shell=bash
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
python=${PYTHON:-python3}

# need DEBIAN_PACKAGES MACOS_ADVICE CHECK...: install the packages unless the check passes.
need() {
    local packages=$1 advice=$2
    shift 2
    "$@" >/dev/null 2>&1 && return
    if ! command -v apt-get >/dev/null; then
        echo "Missing: $packages. On macOS: $advice" >&2
        exit 2
    fi
    echo "Installing $packages" >&2
    local admin=()
    [ "$(id -u)" = 0 ] || admin=(sudo)
    [ -n "${lists_fetched:-}" ] || "${admin[@]}" apt-get update -qq >&2
    lists_fetched=1
    # shellcheck disable=SC2086
    "${admin[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $packages >&2
}

# build [EXTRAS]: install the checkout, unless this very source is installed already.
build() {
    need g++ "xcode-select --install" command -v c++
    need "python3 python3-venv python3-dev" "brew install python" "$python" -c \
        'import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")'
    [ -x "$venv/bin/pip" ] || "$python" -m venv "$venv"
    local stamp=$venv/installed${1:-} source
    source=$(cd "$root" && find pyproject.toml setup.py fastcore prolog pybridge -type f \
        \( -name '*.py' -o -name '*.pxd' -o -name '*.pl' -o -name '*.toml' -o -name '*.html' \) \
        -exec cksum {} + | sort | cksum)
    if [ "$(cat "$stamp" 2>/dev/null)" != "$source" ]; then
        echo "Building dualcount into .venv; this takes a few minutes" >&2
        rm -rf "$root"/build/lib.* "$venv"/installed*
        "$venv/bin/pip" install --quiet --disable-pip-version-check "$root${1:-}" >&2
        echo "$source" | tee "$venv/installed" >"$stamp"
    fi
}
