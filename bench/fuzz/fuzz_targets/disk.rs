//! The small files that Orderless keeps for itself. Most readers are private, so their source is included.
//!
//! The first byte chooses the file. If its top bit is set, the rest is given the checksums that a writer would give it.

#![no_main]
#![allow(dead_code)]

// The included readers need only one type from each of these.
extern crate self as redb;
extern crate self as rocksdb;

#[path = "../../../org-node/clients/rust/src/clock_file.rs"]
mod clock_file;
#[path = "../../../org-node/database/src/witness.rs"]
mod commits;
#[path = "../../../org-node/src/import/journal.rs"]
mod journal;
#[path = "../../../org-node/node/src/store/manifest.rs"]
mod manifest;
#[path = "../../../org-node/node/src/store/witness.rs"]
mod witness;

#[path = "../../../org-node/gateway/src/tokens"]
mod tokens {
    mod file;
    mod grant;

    use std::path::Path;

    use orderless_ledger::Timestamp;

    use self::{
        file::TokenFile,
        grant::{Grant, Role, hash},
    };

    /// Adds a token if the file opens, and checks that no other is lost.
    pub fn add(dir: &Path, token: &str) -> Option<()> {
        let file = TokenFile::open(dir).ok()?;
        let is_new = |grant: &Grant| !grant.is_for(token);
        let others = file.select(is_new).unwrap().len();
        let grant =
            Grant { hash: hash(token), client: crate::ann(), role: Role::User, expires: Timestamp(2000) };
        file.add(vec![grant]).unwrap();
        let all = TokenFile::open(dir).unwrap().select(|_| true).unwrap().len();
        assert_eq!(all, others + 1);
        Some(())
    }

    pub fn revoke(dir: &Path, token: &str) {
        TokenFile::open(dir).unwrap().revoke(|grant| grant.is_for(token)).unwrap();
    }
}

use std::{
    fs::{self, File},
    io::Write,
    os::unix::fs::OpenOptionsExt,
    path::Path,
    sync::LazyLock,
};

use orderless_client::{Home, shared_wallet};
use orderless_fuzz::seed;
use orderless_ledger::{
    ClientId, Hash, Network, Timestamp,
    store::STORE_VERSION,
    testing::{Contracts, TestNetwork, key},
};
use orderless_link::{checksum, files};
use serde_json::json;
use sha2::{Digest, Sha256};
use stand_ins::*;

use crate::{
    clock_file::{ClockFile, Used},
    journal::{Journal, Signed},
    witness::{Witness, Witnessed},
};

/// What the included sources take from their own crates, and from the databases.
mod stand_ins {
    use std::{fmt::Display, io, path::Path, sync};

    use orderless_ledger::Timestamp;
    use orderless_link::files::FileError;

    pub const STATE_FOLDER: &str = ".";

    pub mod limits {
        /// Few, so that short inputs are rewritten too.
        pub const DEAD_TOKEN_LINES: usize = 2;
    }

    pub mod placement {
        pub const TOKENS_FILE: &str = "tokens.jsonl";
    }

    pub struct LiveFile {
        pub name: String,
    }

    #[derive(Debug, thiserror::Error)]
    #[error("{self:?}")]
    pub enum Error {
        Corrupted(String),
        File(#[from] FileError),
        Io(#[from] io::Error),
        Unavailable(String),
    }

    pub type GatewayError = Error;

    impl Error {
        pub fn invalid(_: &Path, cause: impl Display) -> Self {
            Self::Corrupted(cause.to_string())
        }
    }

    pub fn lock<T>(mutex: &sync::Mutex<T>) -> sync::MutexGuard<'_, T> {
        mutex.lock().unwrap()
    }

    pub fn now() -> Timestamp {
        Timestamp(1000)
    }
}

const WALLET: u8 = 0;
const TOKENS: u8 = 1;
const CLOCK: u8 = 2;
const KEY: u8 = 3;
const JOURNAL: u8 = 4;
const WITNESS: u8 = 5;
const MANIFEST: u8 = 6;
const COMMITS: u8 = 7;
const SUMMED: u8 = 0x80;

const WALLET_FILE: &str = "wallet/identities.jsonl";
/// Where the input for [`COMMITS`] stands in a database's first page.
const COMMITS_OFFSET: usize = 2048;
/// A journal's head, and the head of its first frame.
const JOURNAL_PREFIX_BYTES: usize = 31 + 48;

fn test_network() -> TestNetwork {
    TestNetwork::new(1, 1, Contracts([("bank".into(), orderless_bank::contract())].into()))
}

static NETWORK: LazyLock<Network> = LazyLock::new(|| test_network().network().clone());

fn ann() -> ClientId {
    "ann@org1".parse().unwrap()
}

fn used() -> Used {
    let mut used = Used::default();
    used.add(&ann(), Timestamp(9), Timestamp(5));
    used
}

fn row() -> (Hash, Signed) {
    (Hash([1; 32]), Signed { clock: Timestamp(1), call: Some("call".into()) })
}

fn seeds() -> Vec<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let dir = folder.path();
    let read = |name: &str| fs::read(dir.join(name)).unwrap();
    let with_sum = |name: &str| [read(name), vec![0], read(&format!("{name}.sum"))].concat();
    let unsummed = |name: &str| Vec::from(checksum::text_of(&read(name)).unwrap());

    let test = test_network();
    let lines = ["ann", "Zo\u{eb}", "ann"].map(|name| test.client(name)).map(|client| {
        json!({"format": 1, "certificate": client.certificate, "secret": client.secret}).to_string() + "\n"
    });
    assert_eq!(wallet(dir, lines.concat().as_bytes(), false), Some(2), "wallets are kept otherwise now");
    tokens::add(dir, "first").unwrap();
    tokens::add(dir, "second").unwrap();
    tokens::revoke(dir, "first");
    ClockFile::new(dir.into(), None).keep(&used()).unwrap();
    files::write_key(&dir.join("key"), &key("fuzz")).unwrap();
    Journal::open(&dir.join("journal")).unwrap().record(vec![row()]).unwrap();
    let (journal, frame) = (read("journal"), read("journal").split_off(JOURNAL_PREFIX_BYTES));
    assert_eq!(journal_of(&frame), journal, "journals are kept otherwise now");
    Witness::create(dir, Witnessed { version: STORE_VERSION, sequence: 7 }).unwrap();

    let seeds = [
        (WALLET, read(WALLET_FILE)),
        (WALLET, with_sum(WALLET_FILE)),
        (WALLET | SUMMED, [read(WALLET_FILE), vec![0], unsummed(&format!("{WALLET_FILE}.sum"))].concat()),
        (TOKENS, read("tokens.jsonl")),
        (TOKENS, with_sum("tokens.jsonl")),
        (TOKENS | SUMMED, b"\x000 0".into()),
        (CLOCK, read("clock")),
        (CLOCK | SUMMED, unsummed("clock")),
        (KEY, read("key")),
        (JOURNAL, [&[1], &journal[31..]].concat()),
        (JOURNAL, journal),
        (JOURNAL | SUMMED, frame),
        (WITNESS, format!("orderless-store 1 {:020}\n", 7).into()),
        (WITNESS, read("WITNESS")),
        (WITNESS | SUMMED, unsummed("WITNESS")),
        (MANIFEST, b"crc!\x02\0\x01abcrc!\0\0\x01".into()),
        (COMMITS, [7_u64, !7].map(u64::to_le_bytes).concat()),
    ];
    seeds.map(|(kind, bytes)| [vec![kind], bytes].concat()).into()
}

fn write(path: &Path, bytes: &[u8]) {
    let mut file = File::options().write(true).create_new(true).mode(0o600).open(path).unwrap();
    file.write_all(bytes).unwrap();
}

fn write_line(path: &Path, bytes: &[u8], is_summed: bool) {
    match is_summed {
        true => write(path, checksum::line(&String::from_utf8_lossy(bytes)).as_bytes()),
        false => write(path, bytes),
    }
}

/// What follows a zero byte goes into the file with the log's sum.
fn write_log(path: &Path, bytes: &[u8], is_summed: bool) {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    write(path, parts.next().unwrap());
    if let Some(sum) = parts.next() {
        write_line(&path.with_added_extension("sum"), sum, is_summed);
    }
}

/// A journal of one frame with this body.
fn journal_of(body: &[u8]) -> Vec<u8> {
    let length = body.len() as u64;
    let frame = [&length.to_le_bytes()[..], &(!length).to_le_bytes(), &Sha256::digest(body), body].concat();
    [&[2], checksum::line(&format!("{:020}", frame.len())).as_bytes(), &frame].concat()
}

/// Returns how many identities are whole.
fn wallet(dir: &Path, bytes: &[u8], is_summed: bool) -> Option<usize> {
    let home = Home::create(dir, &NETWORK).unwrap();
    files::create_private_dir(&dir.join("wallet")).unwrap();
    write_log(&dir.join(WALLET_FILE), bytes, is_summed);
    let clients = home.clients().ok()?;
    assert_eq!(Home::open(dir).unwrap().clients().unwrap(), clients);
    home.clients_named("ANN").ok();
    Some(clients.iter().filter_map(|client| home.find(client).ok()).map(Option::unwrap).count())
}

fn tokens(dir: &Path, bytes: &[u8], is_summed: bool) -> Option<()> {
    write_log(&dir.join("tokens.jsonl"), bytes, is_summed);
    tokens::add(dir, "new")
}

fn clock(dir: &Path, bytes: &[u8], is_summed: bool) -> Option<()> {
    write_line(&dir.join("clock"), bytes, is_summed);
    let file = ClockFile::new(dir.into(), None);
    let before = file.read().ok()?.by(&ann());
    file.keep(&used()).unwrap();
    assert_eq!(file.read().unwrap().by(&ann()), before.max(used().by(&ann())));
    Some(())
}

fn journal(dir: &Path, bytes: &[u8], is_summed: bool) -> Option<()> {
    let path = dir.join("journal");
    write(&path, &if is_summed { journal_of(bytes) } else { bytes.into() });
    let mut journal = Journal::open(&path).ok()?;
    journal.record(vec![row()]).unwrap();
    let rows = journal.rows().clone();
    drop(journal);
    assert_eq!(*Journal::open(&path).unwrap().rows(), rows);
    Some(())
}

fn read(dir: &Path, kind: u8, bytes: &[u8], is_summed: bool) -> Option<()> {
    let path = dir.join("file");
    match kind {
        WALLET => wallet(dir, bytes, is_summed).map(drop),
        TOKENS => tokens(dir, bytes, is_summed),
        CLOCK => clock(dir, bytes, is_summed),
        JOURNAL => journal(dir, bytes, is_summed),
        KEY => {
            write(&path, bytes);
            files::read_key(&path).ok().map(drop)
        }
        WITNESS => {
            write_line(&dir.join("WITNESS"), bytes, is_summed);
            let version = Witness::version_at(dir);
            assert_eq!(Some(Witness::read(dir).ok()?.unwrap().version), version);
            Some(())
        }
        MANIFEST => {
            write(&dir.join("CURRENT"), b"file\n");
            write(&dir.join("unlisted.sst"), b"");
            write(&path, bytes);
            manifest::check_end(dir, &[]).ok()
        }
        COMMITS => {
            write(&path, &[&[0; COMMITS_OFFSET], bytes].concat());
            commits::read(&File::open(path).unwrap()).ok().map(drop)
        }
        _ => None,
    }
}

libfuzzer_sys::fuzz_target!(init: seed("disk", seeds()), |bytes: &[u8]| {
    if let Some((first, rest)) = bytes.split_first() {
        read(tempfile::tempdir().unwrap().path(), first & !SUMMED, rest, first & SUMMED != 0);
    }
});
