//! The rules of the layout, applied to this workspace.

use anyhow::Result;
use orderless_layout::{Modules, circles, packages, upward_dependencies};

#[test]
fn no_dependency_points_up() -> Result<()> {
    let upward = upward_dependencies(&packages()?)?;
    assert!(upward.is_empty(), "{}", upward.join("\n"));
    Ok(())
}

#[test]
fn no_modules_need_each_other() -> Result<()> {
    let mut report = String::new();
    for package in packages()? {
        for root in &package.roots {
            for circle in circles(&Modules::read(root)?) {
                report += &format!("\n{} has {circle}", package.folder.display());
            }
        }
    }
    assert!(report.is_empty(), "{report}");
    Ok(())
}
