//! The signature floor: the CPU of one signature, and of one batched verification per organisation.
//!
//! It calls the signature libraries straight, so that it stays the same yardstick whatever the ledger does. The
//! ledger's own check is timed beside it.

use std::{thread, time::Instant};

use cpu_time::ThreadTime;
use ed25519_dalek::{Signer, SigningKey};
use ed25519_zebra::batch::Verifier;
use orderless_ledger::{Checking, Hash, PublicKey, Signature, SignatureBatch};
use serde::{Deserialize, Serialize};

/// A batch of the size that a loaded node sees.
const BATCH: usize = 256;
/// The median of these is taken, so that one disturbed round does not count.
const ROUNDS: usize = 5;

/// Each is for one signature.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Floor {
    pub sign_us: f64,
    /// In a batch whose keys all differ.
    pub verify_us: f64,
    /// In a batch under one issuer's key.
    pub certificate_us: f64,
    /// By the ledger's own check, in a batch of keys that it has seen before.
    pub ledger_verify_us: f64,
}

struct Signed {
    key: [u8; 32],
    digest: Hash,
    signature: [u8; 64],
}

impl Floor {
    pub fn measure() -> Self {
        // They are the same each time, so that the ledger's check knows them.
        let keys = Vec::from_iter((0..BATCH).map(|number| SigningKey::from_bytes(&[number as u8; 32])));
        let certificates = sign(std::iter::repeat_n(&keys[0], BATCH));
        verify_as_ledger(&sign(&keys));
        let rounds: [Self; ROUNDS] = std::array::from_fn(|_| {
            let (calls, sign_us) = timed(|| sign(&keys));
            Self {
                sign_us,
                verify_us: timed(|| verify(&calls)).1,
                certificate_us: timed(|| verify(&certificates)).1,
                ledger_verify_us: timed(|| verify_as_ledger(&calls)).1,
            }
        });
        Self::from_each(|part| {
            let mut times = rounds.each_ref().map(part);
            times.sort_by(f64::total_cmp);
            times[ROUNDS / 2]
        })
    }

    /// The mean of two, in which `other` has this share.
    pub fn blend(self, other: Self, share: f64) -> Self {
        Self::from_each(|part| part(&self) * (1.0 - share) + part(&other) * share)
    }

    fn from_each(figure: impl Fn(fn(&Self) -> f64) -> f64) -> Self {
        Self {
            sign_us: figure(|floor| floor.sign_us),
            verify_us: figure(|floor| floor.verify_us),
            certificate_us: figure(|floor| floor.certificate_us),
            ledger_verify_us: figure(|floor| floor.ledger_verify_us),
        }
    }

    pub fn per_transaction_us(&self, orgs: usize) -> f64 {
        self.sign_us + orgs as f64 * self.verify_us
    }

    /// The same with the ledger's own check.
    pub fn by_ledger_us(&self, orgs: usize) -> f64 {
        self.sign_us + orgs as f64 * self.ledger_verify_us
    }
}

/// How many times the signatures two threads check than one. Virtual cores that share a real one fall short of 2.
pub fn gain_of_two_cores() -> f64 {
    /// About a tenth of a second.
    const BATCHES: usize = 30;
    let batch = sign(std::iter::repeat_n(&SigningKey::from_bytes(&[1; 32]), BATCH));
    let seconds = |threads: usize| {
        let start = Instant::now();
        thread::scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|| (0..BATCHES).for_each(|_| verify(&batch)));
            }
        });
        start.elapsed().as_secs_f64()
    };
    2.0 * seconds(1) / seconds(2)
}

/// Also returns the CPU for each signature of a batch.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ThreadTime::now();
    let result = work();
    (result, start.elapsed().as_secs_f64() * 1e6 / BATCH as f64)
}

fn sign<'a>(keys: impl IntoIterator<Item = &'a SigningKey>) -> Vec<Signed> {
    let signed = keys.into_iter().map(|key| {
        let mut digest = Hash([0; 32]);
        fastrand::fill(&mut digest.0);
        Signed { key: key.verifying_key().to_bytes(), digest, signature: key.sign(&digest.0).to_bytes() }
    });
    signed.collect()
}

fn verify(batch: &[Signed]) {
    let mut verifier = Verifier::new();
    for Signed { key, digest, signature } in batch {
        let key = ed25519_zebra::VerificationKeyBytes::from(*key);
        verifier.queue((key, ed25519_zebra::Signature::from_bytes(signature), &digest.0));
    }
    verifier.verify(rand::rng()).expect("our own signatures verify");
}

fn verify_as_ledger(batch: &[Signed]) {
    let mut signatures = SignatureBatch::default();
    for Signed { key, digest, signature } in batch {
        signatures.push(&PublicKey(Hash(*key)), digest, &Signature(*signature));
    }
    let verdicts = signatures.verify(Checking::Batched(rand::random()));
    assert!(verdicts.iter().all(|good| *good), "our own signatures verify");
}
