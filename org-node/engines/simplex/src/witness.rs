//! A small file that lists the latest votes that this member has sent.
//!
//! commonware takes damage in its journal of votes for a write that a crash cut short, and drops what follows in
//! silence. The member could then vote against a vote that it has forgotten. The witness is written after the
//! journal's sync and before the vote leaves. It is not synced itself: it may list too few votes, never too many.

use std::{
    error::Error,
    fs::File,
    io::{self, Read},
    os::unix::fs::FileExt,
    path::Path,
    sync::{Mutex, PoisonError},
};

use bytes::Bytes;
use commonware_codec::DecodeExt;
use commonware_consensus::{
    Viewable,
    simplex::{
        scheme::ed25519::Scheme,
        types::{Artifact, Vote},
    },
};
use commonware_cryptography::{certificate::Verifier, sha256::Digest};
use commonware_runtime::{ReadOptions, buffer::paged::CacheRef, tokio::Context};
use commonware_storage::journal::segmented::variable::{Config, Journal};

use crate::{
    limits::{BUFFER_BYTES, CACHED_PAGES, PAGE_BYTES},
    sent_votes::{KEPT_VOTES, Votes, decode, encode},
};

/// The journal's partition.
pub const JOURNAL: &str = "votes";
const FILE: &str = "sent";

const NOTARIZE: u8 = 0;
const NULLIFY: u8 = 1;
const FINALIZE: u8 = 2;

pub struct Witness {
    file: File,
    sent: Mutex<Votes>,
}

impl Witness {
    /// Fails if the journal lacks a vote that was sent in a view that is still open.
    pub async fn open(context: Context, folder: &Path, scheme: &Scheme) -> Result<Self, Box<dyn Error>> {
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(folder.join(FILE))?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        if bytes.is_empty() {
            bytes = encode(&Votes::new());
            file.write_all_at(&bytes, 0)?;
            file.sync_all()?;
        }
        let sent = decode(&bytes).ok_or("its list of sent votes is damaged")?;
        let (kept, finalized) = read_journal(context, scheme).await?;
        match sent.difference(&kept).find(|(view, _)| *view > finalized) {
            Some((view, _)) => {
                Err(format!("its journal is damaged, and has lost a vote in view {view}").into())
            }
            None => Ok(Self { file, sent: Mutex::new(sent) }),
        }
    }

    /// Notes a vote that is about to leave.
    pub fn record(&self, message: Bytes) -> io::Result<()> {
        let vote = Vote::<Scheme, Digest>::decode(message).map_err(io::Error::other)?;
        let kind = match vote {
            Vote::Notarize(_) => NOTARIZE,
            Vote::Nullify(_) => NULLIFY,
            Vote::Finalize(_) => FINALIZE,
        };
        let mut sent = self.sent.lock().unwrap_or_else(PoisonError::into_inner);
        sent.insert((vote.view().get(), kind));
        if sent.len() > KEPT_VOTES {
            sent.pop_first();
        }
        self.file.write_all_at(&encode(&sent), 0)
    }
}

/// The member's own votes, and the last view that it knows to be finalised.
async fn read_journal(context: Context, scheme: &Scheme) -> Result<(Votes, u64), Box<dyn Error>> {
    let config = Config {
        partition: JOURNAL.into(),
        compression: None,
        codec_config: scheme.certificate_codec_config(),
        page_cache: CacheRef::new(PAGE_BYTES, CACHED_PAGES),
        write_buffer: BUFFER_BYTES,
    };
    let journal = Journal::<_, Artifact<Scheme, Digest>>::init(context, config).await?;
    let mut replay = journal.replay(0, 0, BUFFER_BYTES, ReadOptions::default()).await?;
    let mut votes = Votes::new();
    let mut finalized = 0;
    while let Some(item) = replay.next().await {
        let (_, _, _, artifact) = item?;
        let view = artifact.view().get();
        let kind = match artifact {
            Artifact::Notarize(_) => NOTARIZE,
            Artifact::Nullify(_) => NULLIFY,
            Artifact::Finalize(_) => FINALIZE,
            Artifact::Finalization(_) => {
                finalized = finalized.max(view);
                continue;
            }
            _ => continue,
        };
        votes.insert((view, kind));
    }
    replay.finish()?.sync_all().await?;
    Ok((votes, finalized))
}
