//! Where a new contract finds the SDK: the very one that this command was built with, however it was installed.

use std::{
    env,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use orderless_link::files::{MAX_DOCUMENT_BYTES, read_to_string};
use toml::Value;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The SDK, and those of our crates that it depends on.
const CRATES: [&str; 6] = [
    "orderless-sdk",
    "orderless-macros",
    "orderless-abi",
    "orderless-ledger",
    "orderless-order",
    "orderless-spelling",
];

#[derive(Debug, PartialEq)]
pub enum Sdk {
    /// The SDK's folder in a checkout.
    Checkout(PathBuf),
    /// A commit of a repository, and the SDK's folder in cargo's copy of it, which cargo may have cleaned away.
    Git { url: String, commit: String, folder: PathBuf },
    /// The folders of [`CRATES`], unpacked from packages.
    Packages(Vec<PathBuf>),
    /// This version on crates.io.
    Published,
}

impl Sdk {
    pub fn of_this_command() -> Result<Self> {
        let folder = Path::new(orderless_sdk::__private::SOURCE_FOLDER);
        let source = env::current_exe().ok().and_then(|command| installed_from(&command));
        Self::find(folder, source.as_deref()).with_context(|| {
            format!(
                "the SDK that this command was built with is no longer in {}; get a checkout of Orderless \
                 {VERSION} and name it with --sdk",
                folder.display()
            )
        })
    }

    /// The SDK in a checkout, or in a folder of unpacked packages.
    pub fn named(folder: &Path) -> Result<Self> {
        let root = folder.canonicalize().with_context(|| format!("cannot find {}", folder.display()))?;
        let found = Self::at(&root.join("contracts/sdk")).or_else(|| Self::at(&root));
        found.or_else(|| Self::packages_in(&root)).with_context(|| {
            format!(
                "{} is neither a checkout of Orderless nor a folder of its unpacked crates",
                root.display()
            )
        })
    }

    /// From the folder that the SDK was compiled in, and cargo's record of where the command came from.
    fn find(folder: &Path, source: Option<&str>) -> Option<Self> {
        if let Some((url, commit)) = source.and_then(|source| source.strip_prefix("git+")?.rsplit_once('#')) {
            let url = url.split_once('?').map_or(url, |(url, _branch)| url);
            return Some(Self::Git { url: url.into(), commit: commit.into(), folder: folder.into() });
        }
        let registry = folder.parent()?.file_name()?.to_string_lossy();
        if registry.starts_with("index.crates.io-") { Some(Self::Published) } else { Self::at(folder) }
    }

    fn at(folder: &Path) -> Option<Self> {
        let manifest: toml::Table =
            read_to_string(&folder.join("Cargo.toml"), MAX_DOCUMENT_BYTES).ok()?.parse().ok()?;
        let package = manifest.get("package")?;
        if package.get("name")?.as_str()? != CRATES[0] {
            return None;
        }
        // Packaging spells out what a manifest inherits, and drops the paths of its dependencies.
        match package.get("version")? {
            Value::String(_) => Self::packages_in(folder.parent()?),
            _ => Some(Self::Checkout(folder.into())),
        }
    }

    /// A registry's cache and `tar` put the version in a folder's name, and `cargo vendor` does not.
    fn packages_in(parent: &Path) -> Option<Self> {
        let folder_of = |name: &str| {
            let folders = [parent.join(format!("{name}-{VERSION}")), parent.join(name)];
            folders.into_iter().find(|folder| folder.join("Cargo.toml").is_file())
        };
        CRATES.into_iter().map(folder_of).collect::<Option<_>>().map(Self::Packages)
    }

    /// The keys of the dependency in a manifest.
    pub fn dependency(&self) -> String {
        match self {
            Self::Checkout(folder) => path_key(folder),
            Self::Git { url, commit, .. } => {
                format!("git = {}, rev = {}", Value::from(&**url), Value::from(&**commit))
            }
            Self::Packages(_) | Self::Published => format!("version = \"={VERSION}\""),
        }
    }

    /// What the manifest must end with. Packages name each other by version alone.
    pub fn patches(&self) -> String {
        let Self::Packages(folders) = self else { return String::new() };
        let lines =
            CRATES.iter().zip(folders).map(|(name, folder)| format!("{name} = {{ {} }}\n", path_key(folder)));
        format!("\n[patch.crates-io]\n{}", lines.collect::<String>())
    }

    /// The versions that the SDK was tested with, and that cargo has downloaded already. It drops the rest.
    pub fn lock_file(&self) -> Option<String> {
        let (Self::Checkout(folder) | Self::Git { folder, .. }) = self else { return None };
        read_to_string(&folder.join("../../Cargo.lock"), MAX_DOCUMENT_BYTES).ok()
    }
}

fn path_key(folder: &Path) -> String {
    format!("path = {}", Value::from(&*folder.to_string_lossy()))
}

/// The source in the record that `cargo install` keeps beside its `bin` folder.
fn installed_from(command: &Path) -> Option<String> {
    let record = command.canonicalize().ok()?.parent()?.with_file_name(".crates.toml");
    let record: toml::Table = read_to_string(&record, MAX_DOCUMENT_BYTES).ok()?.parse().ok()?;
    let ours = format!("{} {VERSION} (", env!("CARGO_PKG_NAME"));
    let mut packages = record.get("v1")?.as_table()?.keys();
    packages.find_map(|package| package.strip_prefix(&ours)?.strip_suffix(')')).map(Into::into)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn write(path: &Path, text: &str) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    #[test]
    fn a_build_from_a_checkout_points_at_it() {
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
        let sdk = Sdk::of_this_command().unwrap();
        assert_eq!(sdk, Sdk::Checkout(checkout.join("contracts/sdk")));
        assert!(sdk.lock_file().unwrap().contains("orderless-sdk"));
        assert!(matches!(Sdk::named(checkout), Ok(Sdk::Checkout(_))));
        assert!(Sdk::named(&checkout.join("ledger")).is_err());
    }

    #[test]
    fn an_install_from_git_points_at_the_same_commit() {
        let root = tempfile::tempdir().unwrap();
        let record = format!(
            "[v1]\n\"orderless {VERSION} (git+file:///srv/orderless?branch=main#0a1b)\" = [\"orderless\"]\n\
             \"orderless-bench {VERSION} (path+file:///elsewhere)\" = [\"orderless-bench\"]\n"
        );
        write(&root.path().join(".crates.toml"), &record);
        write(&root.path().join("bin/orderless"), "");
        let source = installed_from(&root.path().join("bin/orderless"));
        let sdk = Sdk::find(&root.path().join("cleaned/contracts/sdk"), source.as_deref()).unwrap();
        assert_eq!(sdk.dependency(), r#"git = "file:///srv/orderless", rev = "0a1b""#);
    }

    #[test]
    fn packages_are_patched_in_unless_they_are_published() {
        let root = tempfile::tempdir().unwrap();
        let folder = |name: &str| root.path().join(format!("a \"b\"/{name}-{VERSION}"));
        assert_eq!(Sdk::find(&folder(CRATES[0]), None), None);
        for name in CRATES {
            write(
                &folder(name).join("Cargo.toml"),
                &format!("package = {{ name = {name:?}, version = {VERSION:?} }}"),
            );
        }
        let patches: toml::Table = Sdk::find(&folder(CRATES[0]), None).unwrap().patches().parse().unwrap();
        for name in CRATES {
            assert_eq!(patches["patch"]["crates-io"][name]["path"].as_str(), folder(name).to_str());
        }
        let downloaded = root.path().join("registry/src/index.crates.io-1f/orderless-sdk-0.1.0");
        assert_eq!(Sdk::find(&downloaded, None), Some(Sdk::Published));
    }
}
