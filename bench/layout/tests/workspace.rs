//! The rules of the layout, applied to this workspace.

use std::{env, path::Path};

use anyhow::Result;
use orderless_layout::{Modules, circles, packages, upward_dependencies};

/// Crates that still have circles. `ORDERLESS_ALL_CIRCLES=1` checks them too.
const SKIPPED: &[&str] =
    &["ledger", "bench/sim", "org-node/clients/rust", "org-node/node", "org-node/engines/simplex"];

#[test]
fn no_dependency_points_up() -> Result<()> {
    let upward = upward_dependencies(&packages()?)?;
    assert!(upward.is_empty(), "{}", upward.join("\n"));
    Ok(())
}

#[test]
fn no_modules_need_each_other() -> Result<()> {
    let checks_all = env::var_os("ORDERLESS_ALL_CIRCLES").is_some();
    let mut report = String::new();
    for package in packages()? {
        if !checks_all && SKIPPED.iter().any(|folder| package.folder == Path::new(folder)) {
            continue;
        }
        for root in &package.roots {
            for circle in circles(&Modules::read(root)?) {
                report += &format!("\n{} has {circle}", package.folder.display());
            }
        }
    }
    assert!(report.is_empty(), "{report}");
    Ok(())
}
