# shellcheck shell=bash
# Makes this machine ready to build Orderless. Source it from the repository's root: it installs what is missing,
# gets RocksDB once per machine, and exports the variables that make cargo use that copy.

source scripts/common.sh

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

# Prints the version of the RocksDB in the folder $1, if its name or the headers beside it tell.
rocksdb_version_in() {
    local library header=$1/../include/rocksdb/version.h
    library=$(realpath "$1/librocksdb.so" 2>/dev/null) || true
    if [ -z "${ROCKSDB_STATIC+set}" ] && [[ $library =~ \.so\.([0-9]+\.[0-9]+\.[0-9]+)$ ]]; then
        echo "${BASH_REMATCH[1]}"
    elif [ -f "$header" ]; then
        awk '/^#define ROCKSDB_(MAJOR|MINOR|PATCH) / { printf "%s%s", dot, $3; dot = "." }' "$header"
    fi
}

# The bindings are generated from the headers of version $1. Calling another version through them is unsound.
use_own_rocksdb() {
    local found
    compgen -G "$ROCKSDB_LIB_DIR/librocksdb.*" >/dev/null ||
        fail "ROCKSDB_LIB_DIR names $ROCKSDB_LIB_DIR, which holds no librocksdb" || return
    found=$(rocksdb_version_in "$ROCKSDB_LIB_DIR")
    [ "${found:-$1}" = "$1" ] ||
        fail "ROCKSDB_LIB_DIR holds RocksDB $found, and Orderless needs exactly $1; unset it to get that one" || return
    # Cargo runs the linker in other folders.
    [[ $ROCKSDB_LIB_DIR == /* ]] || ROCKSDB_LIB_DIR=$PWD/$ROCKSDB_LIB_DIR
    export ROCKSDB_LIB_DIR
}

use_rocksdb() {
    local crate_version version folder
    # Such as 0.19.0+11.8.1, where the second part is RocksDB's own.
    crate_version=$(locked_version librocksdb-sys)
    [[ $crate_version == *+* ]] || fail "Cargo.lock names no version of RocksDB" || return
    version=${crate_version#*+}
    if [ -n "${ROCKSDB_LIB_DIR:-}" ]; then
        use_own_rocksdb "$version"
        return
    fi
    folder=$orderless_cache/librocksdb-sys-$crate_version
    [ -f "$folder/librocksdb.a" ] || scripts/rocksdb/get "$version" "$folder" || return
    export ROCKSDB_LIB_DIR=$folder ROCKSDB_STATIC=1
}

install_build_tools && use_rocksdb
