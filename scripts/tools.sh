# shellcheck shell=bash
# Sourced by the other scripts: fetches pinned tools into .tools, a Python virtual environment.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
tools=$root/.tools

# fetch NAME==VERSION...: installs those that are not there yet.
fetch() {
    local package missing=()
    for package in "$@"; do
        [ -e "$tools/fetched/$package" ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Fetching ${missing[*]} into $tools" >&2
    if [ ! -x "$tools/bin/pip" ] && ! python3 -m venv "$tools" >&2; then
        echo "This needs Python 3 with its venv module (on Debian, the package python3-venv)." >&2
        exit 2
    fi
    "$tools/bin/python" -m pip install --quiet --disable-pip-version-check "${missing[@]}" </dev/null >&2 || exit 2
    mkdir -p "$tools/fetched"
    for package in "${missing[@]}"; do
        rm -f "$tools/fetched/${package%%==*}=="*
        touch "$tools/fetched/$package"
    done
}

# munu looks in .tools/bin before it looks on PATH.
fetch_z3() {
    fetch z3-solver==5.5.0.0
}

# Whether PATH has z3 4.12 or later. A wrapper script would slow every start, so it does not count.
has_suitable_z3() {
    local z3 major minor
    z3=$(command -v z3) || return 1
    [ "$(head -c 2 "$z3")" != '#!' ] || return 1
    read -r major minor < <("$z3" --version | sed -n 's/^Z3 version \([0-9]*\)\.\([0-9]*\).*/\1 \2/p') || return 1
    ((major > 4 || major == 4 && minor >= 12))
}
