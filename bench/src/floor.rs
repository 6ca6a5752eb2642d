//! The least CPU that a transaction can cost: one signature, and one batched verification per organisation.

use cpu_time::ThreadTime;
use orderless_ledger::{Checking, Hash, SecretKey, SignatureBatch};
use serde::{Deserialize, Serialize};

/// A batch of the size that a loaded node sees.
const BATCH: usize = 256;
/// The median of these is taken, so that one disturbed round does not count.
const ROUNDS: usize = 9;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Floor {
    pub sign_us: f64,
    pub verify_us: f64,
}

impl Floor {
    /// Times the ledger's own signing and batch check. The keys differ, as a batch with one key is cheaper.
    pub fn measure() -> Self {
        let mut random = fastrand::Rng::new();
        let mut bytes = || std::array::from_fn::<u8, 32, _>(|_| random.u8(..));
        let keys: Vec<_> = (0..BATCH).map(|_| SecretKey::from_seed(bytes())).collect();
        let public: Vec<_> = keys.iter().map(SecretKey::public).collect();
        let each_us = |start: ThreadTime| start.elapsed().as_secs_f64() * 1e6 / BATCH as f64;
        let mut signing = Vec::new();
        let mut verifying = Vec::new();
        for _ in 0..ROUNDS {
            let digest = Hash(bytes());
            let entropy = bytes();
            let start = ThreadTime::now();
            let signatures: Vec<_> = keys.iter().map(|key| key.sign(&digest)).collect();
            signing.push(each_us(start));

            let start = ThreadTime::now();
            let mut batch = SignatureBatch::default();
            for (key, signature) in public.iter().zip(&signatures) {
                batch.push(key, &digest, signature);
            }
            let verdicts = batch.verify(Checking::Batched(entropy));
            verifying.push(each_us(start));
            assert!(verdicts.iter().all(|good| *good), "our own signatures verify");
        }
        Self { sign_us: median(signing), verify_us: median(verifying) }
    }

    pub fn per_transaction_us(&self, orgs: usize) -> f64 {
        self.sign_us + orgs as f64 * self.verify_us
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
