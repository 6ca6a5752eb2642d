//! Ties a folder to one member of one era, and to one running engine.
//!
//! Votes read from the wrong folder, or written by two engines at once, would break agreement.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Read, Write},
};

use sha2::{Digest, Sha256};

use crate::Setup;

/// The folder stays locked until this is dropped.
pub(super) struct Claim(File);

impl Drop for Claim {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is being started shares the descriptor.
        let _ = self.0.unlock();
    }
}

pub(super) fn claim(engine: &str, setup: &Setup) -> io::Result<Claim> {
    let folder = &setup.folder;
    fs::create_dir_all(folder)?;
    let file = File::options().read(true).append(true).create(true).open(folder.join("owner"))?;
    file.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => io::Error::other("another engine is running in it"),
        TryLockError::Error(error) => error,
    })?;
    let mut claim = Claim(file);

    let hash = Sha256::new().chain_update(setup.network).chain_update(setup.members.as_flattened());
    let network: String = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    let owner = format!("{engine}, member {} in era {} of {network}\n", setup.me, setup.era);
    let mut found = String::new();
    claim.0.read_to_string(&mut found)?;
    if found.is_empty() {
        claim.0.write_all(owner.as_bytes())?;
        claim.0.sync_all()?;
        for directory in folder.canonicalize()?.ancestors().take(2) {
            File::open(directory)?.sync_all()?;
        }
    } else if found != owner {
        let found = found.trim_end();
        let owner = owner.trim_end();
        return Err(io::Error::other(format!("it belongs to {found:?}, not to {owner:?}")));
    }
    Ok(claim)
}
