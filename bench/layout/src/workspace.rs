//! The workspace's packages as Cargo sees them, and the order of their folders.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

/// From the bottom up.
const LAYERS: [&str; 4] = ["ledger", "contracts", "org-node", "bench"];

/// A member of the workspace. Folders are relative to the workspace's.
pub struct Package {
    pub name: String,
    pub folder: PathBuf,
    /// The root files of its library and its commands.
    pub roots: Vec<PathBuf>,
    pub dependencies: Vec<Dependency>,
}

/// Another member that a package depends on.
pub struct Dependency {
    pub name: String,
    pub folder: PathBuf,
    pub is_for_tests: bool,
}

#[derive(Deserialize)]
struct Metadata {
    workspace_root: PathBuf,
    packages: Vec<Manifest>,
}

#[derive(Deserialize)]
struct Manifest {
    name: String,
    manifest_path: PathBuf,
    targets: Vec<Target>,
    dependencies: Vec<Requirement>,
}

#[derive(Deserialize)]
struct Target {
    kind: Vec<String>,
    src_path: PathBuf,
}

#[derive(Deserialize)]
struct Requirement {
    name: String,
    kind: Option<String>,
    path: Option<PathBuf>,
}

/// The members of the workspace that the current folder is in.
pub fn packages() -> Result<Vec<Package>> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--format-version", "1", "--no-deps"])
        .output()
        .context("cannot run `cargo metadata`")?;
    ensure!(output.status.success(), "`cargo metadata` failed: {}", String::from_utf8_lossy(&output.stderr));
    let metadata: Metadata = serde_json::from_slice(&output.stdout)?;
    metadata.packages.into_iter().map(|manifest| manifest.into_package(&metadata.workspace_root)).collect()
}

impl Manifest {
    fn into_package(self, workspace: &Path) -> Result<Package> {
        let folder = self.manifest_path.parent().context("a manifest is in no folder")?;
        let is_shipped = |target: &Target| !matches!(&*target.kind[0], "test" | "example" | "bench");
        let dependencies = self.dependencies.into_iter().filter_map(|Requirement { name, kind, path }| {
            let folder = path?.strip_prefix(workspace).ok()?.into();
            Some(Dependency { name, folder, is_for_tests: kind.as_deref() == Some("dev") })
        });
        Ok(Package {
            name: self.name,
            folder: folder.strip_prefix(workspace)?.into(),
            roots: self.targets.into_iter().filter(is_shipped).map(|target| target.src_path).collect(),
            dependencies: dependencies.collect(),
        })
    }
}

/// A sentence for each dependency on a higher folder.
pub fn upward_dependencies(packages: &[Package]) -> Result<Vec<String>> {
    let mut found = Vec::new();
    for package in packages {
        let own = layer(&package.folder)?;
        for dependency in &package.dependencies {
            if layer(&dependency.folder)? > own {
                found.push(format!(
                    "{} depends on {}",
                    package.folder.display(),
                    dependency.folder.display()
                ));
            }
        }
    }
    Ok(found)
}

fn layer(folder: &Path) -> Result<usize> {
    let place = LAYERS.iter().position(|layer| folder.starts_with(layer));
    place.with_context(|| format!("{} is in none of the folders {LAYERS:?}", folder.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(folder: &str, dependency: &str) -> Result<Vec<String>> {
        let dependencies =
            vec![Dependency { name: String::new(), folder: dependency.into(), is_for_tests: false }];
        upward_dependencies(&[Package {
            name: String::new(),
            folder: folder.into(),
            roots: Vec::new(),
            dependencies,
        }])
    }

    #[test]
    fn a_dependency_may_point_down_or_sideways() {
        assert!(check("bench/sim", "ledger").unwrap().is_empty());
        assert!(check("ledger", "ledger/abi").unwrap().is_empty());
        assert_eq!(check("ledger/abi", "contracts/sdk").unwrap(), ["ledger/abi depends on contracts/sdk"]);
        assert!(check("tools", "ledger").is_err());
    }
}
