//! Keeps a service's folder usable when root works in it: what root creates there goes to the folder's owner.
//!
//! That owner can rename and link things meanwhile. So no link is followed, and an entry is given away only through
//! the open folder that holds it.

use std::{
    ffi::OsStr,
    fs::{self, File, Metadata},
    io,
    os::unix::{
        ffi::OsStrExt,
        fs::{MetadataExt, fchown},
    },
    path::Path,
};

use rustix::{
    fs::{AtFlags, Dir, FileType, Mode, OFlags, openat, statat},
    process::geteuid,
};

const ROOT: u32 = 0;
/// The permission that makes a folder everyone's, as `/tmp` is.
const WRITABLE_BY_ALL: u32 = 0o002;

/// The user that a file or folder belongs to, if root is at work and that user is another.
pub(super) fn other_user(path: &Path) -> Option<u32> {
    let metadata = is_root().then(|| fs::metadata(path).ok())??;
    is_one_users(&metadata).then(|| metadata.uid())
}

fn is_root() -> bool {
    geteuid().is_root()
}

fn is_one_users(metadata: &Metadata) -> bool {
    metadata.uid() != ROOT && metadata.mode() & WRITABLE_BY_ALL == 0
}

/// Gives what root owns at and under `name` to the owner of `folder`.
pub(super) fn hand_over(folder: &Path, name: &OsStr) -> io::Result<()> {
    if other_user(folder).is_none() {
        return Ok(());
    }
    let folder = File::open(folder)?;
    let owner = folder.metadata()?;
    if is_one_users(&owner) { give_tree(&folder, name, &owner) } else { Ok(()) }
}

fn give_tree(folder: &File, name: &OsStr, owner: &Metadata) -> io::Result<()> {
    let kind = FileType::from_raw_mode(statat(folder, name, AtFlags::SYMLINK_NOFOLLOW)?.st_mode);
    if !matches!(kind, FileType::RegularFile | FileType::Directory) {
        return Ok(());
    }
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let entry = File::from(openat(folder, name, flags, Mode::empty())?);
    let metadata = entry.metadata()?;
    let has_another_name = !metadata.is_dir() && metadata.nlink() > 1;
    if metadata.uid() != ROOT || has_another_name {
        return Ok(());
    }
    if metadata.is_dir() {
        for inner in Dir::read_from(&entry)? {
            let inner = inner?;
            let name = OsStr::from_bytes(inner.file_name().to_bytes());
            if name != "." && name != ".." {
                give_tree(&entry, name, owner)?;
            }
        }
    }
    give(&entry, owner)
}

/// Gives a file or folder that root has just made the owner of `model`.
pub(super) fn copy_owner(model: &Path, made: &File) -> io::Result<()> {
    if other_user(model).is_some() { give(made, &fs::metadata(model)?) } else { Ok(()) }
}

/// A folder of root's may hold a service's file. What replaces that file keeps its owner, and if it is public its
/// permissions too, whatever root's umask.
pub(super) fn succeed(folder: &Path, former: &Path, made: &File, is_public: bool) -> io::Result<()> {
    if !is_root() || fs::metadata(folder)?.mode() & WRITABLE_BY_ALL != 0 {
        return Ok(());
    }
    let Some(former) = fs::symlink_metadata(former).ok().filter(Metadata::is_file) else { return Ok(()) };
    if is_public {
        made.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(former.mode() & 0o777))?;
    }
    if former.uid() == ROOT { Ok(()) } else { give(made, &former) }
}

fn give(file: &File, owner: &Metadata) -> io::Result<()> {
    fchown(file, Some(owner.uid()), Some(owner.gid()))
}
