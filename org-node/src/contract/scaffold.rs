//! `orderless contract new`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context as _, Result, ensure};
use orderless_ledger::abi::check_name;
use serde_json::json;

use super::sdk::Sdk;
use crate::context::Context;

/// Rust's keywords, and the crates that a contract's tests must be able to name.
const RESERVED: &str = "abstract alloc as async await become box break const continue core crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut orderless_abi orderless_ledger \
    orderless_macros orderless_order orderless_sdk override priv proc_macro pub ref return self static std struct \
    super test trait true try type typeof unsafe unsized use virtual where while yield";
/// Names that the template needs, or that its author soon will.
const TAKEN_TYPES: &str = "Agreed AgreedMap Blob Call ClientId Context Counter Error Hash Map Max Money Names \
    Option Ordered Page PnCounter PnSum Poll Query ReadsCrdts Refusal Register Result Scoped Scores Seal Set State \
    Status String Sum Time Total TxId Vec Version Versioned";

#[derive(clap::Args)]
pub struct New {
    /// The folder to make; its name is the crate's, and later the ledger's
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// A checkout of Orderless whose SDK to use [default: the one that this command was built from]
    #[arg(long, env = "ORDERLESS_SDK", value_name = "FOLDER")]
    sdk: Option<PathBuf>,
}

impl New {
    pub fn run(self, context: &Context) -> Result<()> {
        let sdk = self.sdk.as_deref().map_or_else(Sdk::of_this_command, Sdk::named)?;
        let name = write(&self.folder, &sdk)?;
        let folder = self.folder.display();
        let text = format!(
            "Created the contract {name} in {folder}. In that folder:\n  \
             cargo test                   runs it on four organisations in memory\n  \
             orderless contract deploy    gives it a ledger on a running `orderless dev`"
        );
        context.output.report(json!({"name": name, "folder": self.folder.to_string_lossy()}), text)
    }
}

/// Writes the crate, and gives its name.
fn write(folder: &Path, sdk: &Sdk) -> Result<String> {
    let name = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
    check_name(&name)?;
    let library = name.replace('-', "_");
    ensure!(
        !RESERVED.split(' ').any(|word| word == library),
        "Rust reserves the name {name}; choose another"
    );
    let is_free = fs::read_dir(folder).map_or(!folder.exists(), |mut entries| entries.next().is_none());
    ensure!(is_free, "{} exists already; choose another name", folder.display());

    let code = |template: &str| template.replace("$CRATE", &library).replace("$TYPE", &type_name(&library));
    let manifest = include_str!("template/manifest.toml.in").replace("$NAME", &name);
    let manifest = manifest.replace("$PATCHES\n", &sdk.patches()).replace("$SDK", &sdk.dependency());
    let files = [
        ("Cargo.toml", manifest),
        ("src/lib.rs", code(include_str!("template/lib.rs.in"))),
        ("tests/network.rs", code(include_str!("template/test.rs.in"))),
        (".gitignore", "/target/\n/.orderless/\n".into()),
    ];
    for (file, text) in files.into_iter().chain(sdk.lock_file().map(|text| ("Cargo.lock", text))) {
        let path = folder.join(file);
        let written =
            fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| fs::write(&path, text));
        written.with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(name.into())
}

fn type_name(library: &str) -> String {
    let words = library.split('_').filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    if name == "Self" || TAKEN_TYPES.split(' ').any(|taken| taken == name) { name + "Contract" } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_type_is_named_after_the_crate_and_hides_nothing() {
        let names = ["likes", "cold_chain_2_", "counter", "self_"].map(type_name);
        assert_eq!(names, ["Likes", "ColdChain2", "CounterContract", "SelfContract"]);
    }

    #[test]
    fn a_bad_name_or_a_used_folder_is_refused_and_nothing_is_written() {
        let parent = tempfile::tempdir().unwrap();
        fs::write(parent.path().join("notes"), "mine").unwrap();
        fs::create_dir_all(parent.path().join("used/src")).unwrap();
        let cases = [
            ("My App", "lower-case"),
            ("..", "lower-case"),
            ("match", "reserves"),
            ("orderless-sdk", "reserves"),
            ("notes", "exists already"),
            ("used", "exists already"),
        ];
        for (name, cause) in cases {
            let error = write(&parent.path().join(name), &Sdk::Published).unwrap_err().to_string();
            assert!(error.contains(cause), "{name}: {error}");
        }
        assert_eq!(fs::read_dir(parent.path()).unwrap().count(), 2);
    }
}
