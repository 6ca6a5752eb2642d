//! Gathering an export from the organisations. None is trusted: what one gives must have the certified hash.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::Path,
};

use orderless_elections::{
    Ballot, ElectionResult, RollLine, Terms,
    secret::{Duties, Keys, Offer, StubLine, piece_name},
};
use orderless_ledger::{Blob, Hash, Proof};
use orderless_link::files::FileError;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;
use sha2::{Digest, Sha256};

use super::{
    AUTHORS_FILE, Authors, BALLOTS_FILE, CERTIFICATE_FILE, Export, KEYING_FILE, NETWORK_FILE, ROLL_FILE,
    TERMS_CERTIFICATE_FILE, TERMS_FILE, decryption_file, shuffle_file,
};
use crate::{Elections, Error, Result, ledger::misfit, life::certified};

/// What one ranking takes in one trustee's shuffle and partial decryption.
const BYTES_PER_RANKING: u64 = 320;
const BYTES_PER_KEY: u64 = 64;

impl Elections {
    /// Writes the export of an election whose result is final. Verifying it adds the files that follow from these.
    pub async fn export(&self, election: &str, folder: &Path) -> Result<Export> {
        let (certificate, result) = self.count_of(election).await?;
        let notice = self.notice(election).await?;
        let terms = notice.terms.ok_or_else(|| misfit("the election has no terms"))?;
        let export = Export::create(folder, election)?;
        export.put(NETWORK_FILE, self.client().network().to_json())?;
        export.put(CERTIFICATE_FILE, certificate.to_json())?;
        export.put(TERMS_FILE, &terms)?;

        let fingerprint = Terms::fingerprint(&terms);
        let hashed_ballot = |ballot: &Ballot| match notice.secret {
            true => line(&StubLine { voter: ballot.voter, stub: ballot.stub(fingerprint) }),
            false => line(ballot),
        };
        let roll = folder.join(ROLL_FILE);
        let ballots = folder.join(BALLOTS_FILE);
        futures::try_join!(
            self.save_listing(election, "roll", &roll, result.roll_sha256, |row: &RollLine| line(row)),
            self.save_listing(election, "ballots", &ballots, result.ballots_sha256, hashed_ballot),
        )?;
        if notice.secret {
            self.save_trustees_work(election, &export).await?;
        }
        Ok(export)
    }

    /// About how many bytes a recount reads, if the election is secret. Its result must be final.
    pub async fn evidence_bytes(&self, election: &str) -> Result<Option<u64>> {
        let (_, ElectionResult { figures, roll, .. }) = self.count_of(election).await?;
        let notice = self.notice(election).await?;
        let Some(terms) = notice.terms.filter(|_| notice.secret) else { return Ok(None) };
        let keys = Keys::of(&terms).map_err(misfit)?;
        let ranked = keys.election.shapes().iter().filter(|shape| shape.is_ranked()).count() as u64;
        let each = keys.election.ballot_length() as u64
            + ranked * u64::from(keys.holders().threshold) * BYTES_PER_RANKING;
        Ok(Some(
            (figures.voted + figures.struck) * each + (roll.voters + roll.late_changes()) * BYTES_PER_KEY,
        ))
    }

    async fn count_of(&self, election: &str) -> Result<(Proof, ElectionResult)> {
        if self.election(election).await?.cancelled.is_some() {
            return Err(Error::refused(
                "cancelled",
                format!("{election:?} was cancelled, so it has no count"),
            ));
        }
        let certificate = self.certificate(election).await?;
        let result = certified(&certificate)?;
        Ok((certificate, result))
    }

    /// Whoever answers first, and in case that one lags or lies, each in turn.
    fn sources(&self) -> Vec<Option<String>> {
        let network = self.client().network();
        let members = network.current().members.iter().map(|member| Some(member.name.clone()));
        [None].into_iter().chain(members).collect()
    }

    /// `hashed` gives what a row adds to the certified hash.
    async fn save_listing<T: Serialize + DeserializeOwned>(
        &self,
        election: &str,
        function: &str,
        path: &Path,
        certified: Option<Hash>,
        hashed: impl Fn(&T) -> Vec<u8>,
    ) -> Result<()> {
        let mut failure = misfit(format!("no organisation gives the certified {function}"));
        for org in self.sources() {
            let mut file = BufWriter::new(File::create(path).map_err(FileError::io("create", path))?);
            let mut hasher = Sha256::new();
            let take = |row: T| {
                hasher.update(hashed(&row));
                Ok(file.write_all(&line(&row)).map_err(FileError::io("write", path))?)
            };
            let listed = self.list(org.as_deref(), election, function, take).await;
            match listed {
                Ok(()) if Some(Hash(hasher.finalize().into())) == certified => {
                    return Ok(file.flush().map_err(FileError::io("write", path))?);
                }
                Err(error @ Error::Storage(_)) => return Err(error),
                Err(error @ Error::Ledger(orderless_client::Error::Refused(_))) if org.is_none() => {
                    failure = error
                }
                Ok(()) | Err(_) => {}
            }
        }
        Err(failure)
    }

    async fn save_trustees_work(&self, election: &str, export: &Export) -> Result<()> {
        let certificate = self.terms_certificate(election).await?;
        export.put(
            TERMS_CERTIFICATE_FILE,
            certificate.ok_or_else(|| misfit("the terms have no certificate"))?.to_json(),
        )?;
        let Duties { keying, counting, .. } =
            self.query_agreed("duties", json!({"election": election})).await?;
        export.put(KEYING_FILE, keying.0)?;
        let counting = counting.ok_or_else(|| misfit("the election has no count"))?;
        let mut authors = Authors::default();
        for offer in counting.shuffles {
            let missing = || misfit(format!("no organisation gives the shuffle of {}", offer.org));
            let bytes = self.offered(election, &offer).await.ok_or_else(missing)?;
            authors.shuffles.push(offer.org);
            export.put(&shuffle_file(authors.shuffles.len()), bytes)?;
        }
        for offer in counting.decryptions {
            // A trustee can name pieces that it never sent.
            let Some(bytes) = self.offered(election, &offer).await else { continue };
            authors.decryptions.push(offer.org);
            export.put(&decryption_file(authors.decryptions.len()), bytes)?;
        }
        Ok(export.put(AUTHORS_FILE, format!("{:#}\n", json!(authors)))?)
    }

    async fn offered(&self, election: &str, offer: &Offer) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        for &name in &offer.pieces {
            bytes.extend(self.piece(election, name).await?);
        }
        Some(bytes)
    }

    async fn piece(&self, election: &str, name: Hash) -> Option<Vec<u8>> {
        for org in self.sources() {
            let arguments = json!({"election": election, "name": name});
            let piece = self.query_any::<Option<Blob>>(org.as_deref(), "piece", arguments).await;
            if let Some(piece) = piece.ok().flatten().filter(|piece| piece_name(piece) == name) {
                return Some(piece.0);
            }
        }
        None
    }
}

fn line(row: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(row).expect("it has only text keys");
    line.push(b'\n');
    line
}
