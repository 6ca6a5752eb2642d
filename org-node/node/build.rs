//! Writes the folder of a shared RocksDB into every program, so that it starts without `LD_LIBRARY_PATH`.
//!
//! Cargo gives linker arguments only to the package that asks, so each package that links the node links to this file.

use std::env;

fn main() {
    println!("cargo::rerun-if-env-changed=ROCKSDB_LIB_DIR");
    println!("cargo::rerun-if-env-changed=ROCKSDB_STATIC");
    let is_shared = env::var_os("ROCKSDB_STATIC").is_none();
    let is_unix = env::var_os("CARGO_CFG_UNIX").is_some();
    if is_shared
        && is_unix
        && let Ok(folder) = env::var("ROCKSDB_LIB_DIR")
    {
        // `-Wl,` would split the folder's name at a comma.
        for argument in ["-Xlinker", "-rpath", "-Xlinker", &folder] {
            println!("cargo::rustc-link-arg={argument}");
        }
    }
}
