# Sourced by scripts/run and scripts/test: the system libraries, then the virtual environment in .venv.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
qt_and_opengl=(
    libegl1 libgl1 libgl1-mesa-dri libglib2.0-0 libdbus-1-3 libfontconfig1 fonts-dejavu-core libxrender1
    libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0
)

say() { printf '%s\n' "$*" >&2; }

is_installed() {
    # Newer releases provide some libraries under a name that ends in t64.
    [[ $(dpkg-query -W -f '${Status}\n' "$1" "$1t64" 2>/dev/null) == *"ok installed"* ]]
}

# Installs those of the given packages that are missing, on Debian and Ubuntu.
install_system_packages() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
    local package missing=() as_root=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    say "Installing system packages: ${missing[*]}"
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 || say "Could not refresh the package lists."
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
        say "That failed. If Shepard does not start, run as root: apt-get install ${missing[*]}"
}

find_python() {
    local name
    for name in ${PYTHON:-python3 python3.13 python3.12 python3.11 python}; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            printf '%s' "$name"
            return
        fi
    done
    say "Shepard needs Python 3.11 or newer; install it, or name it in the variable PYTHON."
    return 1
}

# Installs the package with the given extras, such as "[test]", unless pyproject.toml is as it was then.
install_package() {
    local extras=$1 python wanted stamp=$venv/installed${1//[^a-z]/-}
    wanted="$root $(cksum <"$root/pyproject.toml")"
    [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || return 0
    if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        python=$(find_python)
        "$python" -c 'import ensurepip' 2>/dev/null || install_system_packages "$python-venv"
        say "Creating a virtual environment in $venv"
        "$python" -m venv --clear "$venv"
    fi
    say "Installing Shepard and its Python libraries (about 1.5 GB); this takes a minute or two."
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root$extras" >&2
    printf '%s' "$wanted" >"$stamp"
}
