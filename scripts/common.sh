# shellcheck shell=bash
# What the scripts share: errors, and installing packages. Source it from the repository's root.

# Anything in here can be made again, and nothing that is installed needs it.
# shellcheck disable=SC2034
orderless_cache=${XDG_CACHE_HOME:-$HOME/.cache}/orderless

fail() {
    printf 'error: %s\n' "$*" >&2
    return 1
}

# Installs Debian packages, or says what to install where that is not possible.
install_packages() {
    local as_root=()
    if ! command -v apt-get >/dev/null; then
        fail "this needs what Debian calls: $*.
Install the same with your package manager and run this again. For the C++ compiler and libclang:
  Fedora: sudo dnf install gcc-c++ clang-devel
  Arch:   sudo pacman -S base-devel clang
  macOS:  xcode-select --install
If libclang is in an unusual place, set LIBCLANG_PATH to its folder."
        return
    fi
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null || fail "as root, run: apt-get install $*" || return
        as_root=(sudo)
    fi
    echo "Installing $*" >&2
    # One unreachable source fails the update although the others may have what we need.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2 ||
        fail "could not install $*; install them yourself and run this again"
}

# Prints the first of the package managers for conda-forge that is on the path.
conda_manager() {
    local manager
    for manager in micromamba mamba conda; do
        if command -v "$manager" >/dev/null; then
            echo "$manager"
            return
        fi
    done
    return 1
}

# Installs conda-forge's packages $2.. into the new folder $1, whatever channels the user has configured.
conda_create() {
    "$(conda_manager)" create --yes --quiet --prefix "$1" --override-channels --channel conda-forge "${@:2}" \
        </dev/null >&2
}

# Prints the version of the crate $1 in Cargo.lock.
locked_version() {
    sed -n "/^name = \"$1\"\$/{n;s/^version = \"\(.*\)\"/\1/p;}" Cargo.lock
}

# Prints a line for each package that a build on this machine can use: the folder of its source.
source_folders() {
    local metadata
    metadata=$(cargo metadata --locked --format-version 1 --filter-platform host-tuple) || return
    grep -o '"manifest_path":"[^"]*"' <<<"$metadata" | sed 's|^"manifest_path":"||; s|/Cargo.toml"$||'
}

target_folder() {
    cargo metadata --format-version 1 --no-deps | sed 's/.*"target_directory":"\([^"]*\)".*/\1/'
}
