//! Stands in for `owner` on systems that have no root.

use std::{ffi::OsStr, fs::File, io, path::Path};

pub(super) fn other_user(_: &Path) -> Option<u32> {
    None
}

pub(super) fn hand_over(_: &Path, _: &OsStr) -> io::Result<()> {
    Ok(())
}

pub(super) fn copy_owner(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

pub(super) fn succeed(_: &Path, _: &Path, _: &File, _: bool) -> io::Result<()> {
    Ok(())
}
