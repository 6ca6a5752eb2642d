# shellcheck shell=bash
# Makes this machine ready to build Orderless. Source it from the repository's root: it installs what
# is missing, compiles RocksDB once per machine, and exports the variables that make cargo use that copy.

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

has_libclang() {
    [ -z "${LIBCLANG_PATH:-}" ] || return 0
    # On Debian the bare library is not enough: bindgen also needs the headers that come with this package.
    if command -v dpkg-query >/dev/null; then
        dpkg-query --show --showformat '${Status}\n' 'libclang-*dev' 2>/dev/null | grep 'ok installed' >/dev/null &&
            compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null
        return
    fi
    local pattern
    for pattern in '/usr/lib*/libclang.so*' '/usr/local/lib/libclang.*' '/usr/lib*/llvm*/lib*/libclang.so*' \
        '/Library/Developer/CommandLineTools/usr/lib/libclang.dylib' \
        '/Applications/Xcode.app/Contents/Developer/Toolchains/*/usr/lib/libclang.dylib'; do
        if compgen -G "$pattern" >/dev/null; then return 0; fi
    done
    return 1
}

install_build_tools() {
    command -v cargo >/dev/null || PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    command -v cargo >/dev/null || fail "Rust is missing; install it from https://rustup.rs and run this again" || return
    local missing=()
    command -v "${CXX:-c++}" >/dev/null || missing+=(g++)
    has_libclang || missing+=(libclang-dev)
    [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}"
}

# Compiles RocksDB into the folder $1. The library gets its name last, so it is there whole or not at all.
compile_rocksdb() (
    folder=$1
    mkdir -p "$folder" || exit
    if command -v flock >/dev/null; then
        exec 9>"$folder.lock"
        flock --nonblock 9 || { echo "Waiting for another run that is compiling RocksDB" >&2 && flock 9; } || exit
        [ ! -f "$folder/librocksdb.a" ] || exit 0
    fi
    echo "Compiling RocksDB. This takes about 18 minutes on two cores, once per machine." >&2
    echo "It is kept in $folder" >&2
    scratch=$(mktemp -d "$folder.build.XXXXXX") || exit
    trap 'rm -rf "$scratch"' EXIT
    ROCKSDB_COMPILE=1 CARGO_TARGET_DIR=$scratch CARGO_BUILD_BUILD_DIR=$scratch \
        cargo build --locked --release --package librocksdb-sys >&2 || exit
    library=$(find "$scratch" -name librocksdb.a -path '*/out/*' | head -n 1)
    [ -n "$library" ] || fail "cargo built RocksDB but left no librocksdb.a" || exit
    sync
    mv "$library" "$folder/librocksdb.a"
)

use_cached_rocksdb() {
    local version folder
    # Whoever has their own build of the version in Cargo.lock can name its folder.
    [ -z "${ROCKSDB_LIB_DIR:-}" ] || return 0
    version=$(sed -n '/^name = "librocksdb-sys"/{n;s/^version = "\([^"]*\)".*/\1/p;}' Cargo.lock)
    [ -n "$version" ] || return 0
    folder=${XDG_CACHE_HOME:-$HOME/.cache}/orderless/librocksdb-sys-$version
    [ -f "$folder/librocksdb.a" ] || compile_rocksdb "$folder" || return
    export ROCKSDB_LIB_DIR=$folder ROCKSDB_STATIC=1
}

install_build_tools && use_cached_rocksdb
