//! The files in an organisation's folder.

use std::{
    fs,
    path::{Path, PathBuf},
};

use orderless_ledger::{Network, SecretKey};
use orderless_link::files::{self, Access};

use crate::error::{At, NodeError, Result};

/// The node's configuration.
pub const CONFIG_FILE: &str = "node.toml";
/// The network file.
pub const NETWORK_FILE: &str = "network.json";
/// The node's first key. Those that follow it are `node.2.key`, `node.3.key` and so on.
pub const NODE_KEY_FILE: &str = "node.key";
/// The administrator's key, which the node never reads.
pub const ADMIN_KEY_FILE: &str = "admin.key";
/// The key that certifies clients, which the node never reads.
pub const ISSUER_KEY_FILE: &str = "issuer.key";
/// The organisation's public description.
pub const DESCRIPTION_FILE: &str = "org.json";

/// Reads a file that people may have saved with any editor.
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String> {
    let bytes = files::read(path, limit).at(path)?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|pair| unit(*pair)).collect();
        String::from_utf16(&units).ok()
    };
    let text = match bytes.as_slice() {
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ => str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0')).map(String::from),
    };
    let text = text.ok_or_else(|| NodeError::invalid(path, "its encoding is unknown; save it as UTF-8"))?;
    Ok(text.trim_start_matches('\u{feff}').into())
}

/// Reads a network file, and checks every amendment in it.
pub fn read_network(path: impl AsRef<Path>) -> Result<Network> {
    let path = path.as_ref();
    Network::from_json(&read_text(path, files::MAX_DOCUMENT_BYTES)?)
        .map_err(|cause| NodeError::invalid(path, cause))
}

/// Writes a network file, in place of any that is there.
pub fn write_network(path: impl AsRef<Path>, network: &Network) -> Result<()> {
    Ok(files::replace(path.as_ref(), network.to_json().as_bytes(), Access::Public)?)
}

/// Every node key in a folder, from the oldest to the newest.
pub fn node_keys(folder: &Path) -> Result<Vec<SecretKey>> {
    let mut paths = key_files(folder)?;
    paths.sort();
    if paths.is_empty() {
        // Reading it gives the error that names it.
        paths.push((1, folder.join(NODE_KEY_FILE)));
    }
    paths.into_iter().map(|(_, path)| Ok(files::read_key(&path)?)).collect()
}

/// With their numbers.
pub(crate) fn key_files(folder: &Path) -> Result<Vec<(u32, PathBuf)>> {
    let number = |name: &str| match name {
        NODE_KEY_FILE => Some(1),
        _ => name.strip_prefix("node.")?.strip_suffix(".key")?.parse().ok(),
    };
    let entries = fs::read_dir(folder).at(folder)?.flatten();
    Ok(entries.filter_map(|entry| Some((number(entry.file_name().to_str()?)?, entry.path()))).collect())
}
