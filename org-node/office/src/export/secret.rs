//! The recount of a secret election: its key, ballots, shuffles and partial decryptions in turn. Belenios's archive is
//! made on the way.

use std::{collections::BTreeMap, fs, sync::Arc};

use orderless_elections::{
    ElectionResult, Fate, RollLine,
    limits::MAX_PIECES,
    secret::{Census, Keys, Opened, Opening, PIECE_BYTES, Part},
};
use orderless_ledger::{Hash, Timestamp};
use orderless_link::files::MAX_DOCUMENT_BYTES;
use orderless_secrecy::{Archive, Ciphertext, Keying, Mixer, Outcome, Tally};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{
    AUTHORS_FILE, Authors, BALLOTS_FILE, Export, Invalid, KEYING_FILE, TERMS_FILE, blt, decryption_file,
    encrypted::{Added, credentials},
    file_stem,
    folder::{Derived, unusable},
    papers::{Recounted, circumstances, compare},
    shuffle_file,
};
use crate::on_all_cores;

pub(super) const MAX_OFFER_BYTES: u64 = (MAX_PIECES * PIECE_BYTES).next_multiple_of(1 << 20) as u64;
const MICROSECONDS: u64 = 1_000_000;

/// A recount that has got past the ballots.
struct Count<'a> {
    export: &'a Export,
    keys: Arc<Keys>,
    archive: Archive<Derived>,
    archive_name: String,
}

impl Export {
    pub(super) fn recount_secret(
        &self,
        terms_text: &str,
        roll: Vec<RollLine>,
        certified: &ElectionResult,
    ) -> Result<Recounted, Invalid> {
        let keys =
            Arc::new(Keys::of(terms_text).map_err(|refusal| Invalid::file(TERMS_FILE, refusal.message))?);
        let trustees = self.trustees_json(&keys)?;
        let authors = self.authors()?;
        let archive_name = format!("{}.bel", file_stem(&keys.terms.election));
        let opened_at = Timestamp::from(keys.terms.opened_at).0 / MICROSECONDS;
        let archive = Archive::start(
            self.derived(&archive_name)?,
            &keys.setup,
            &trustees,
            credentials(&roll),
            opened_at,
        );
        let mut archive = archive.map_err(|cause| unusable(&archive_name, &cause))?;

        let Added { tally, stubs, mut fates } = self.add_up(&keys, &roll, &mut archive)?;
        let census = Census::take(roll, stubs);
        let spoiled = fates.iter().filter(|(_, fate)| **fate == Fate::Spoiled);
        let mut spoiled: Vec<Hash> = spoiled.map(|(tracker, _)| *tracker).collect();
        spoiled.sort_unstable();
        let result = |opened: Option<&Opened>| {
            let result = keys.result(&census, &spoiled, opened, circumstances(certified));
            result.map_err(|refusal| Invalid::file(BALLOTS_FILE, refusal.message))
        };
        // Other ballots would otherwise be blamed on the first shuffle.
        if result(None)?.ballots_sha256 != certified.ballots_sha256 {
            return Err(Invalid::file(BALLOTS_FILE, "its ballots are not the certified ones"));
        }

        let mut count = Count { export: self, keys: keys.clone(), archive, archive_name };
        let opened = if keys.has_least_turnout(census.opening_voters(&spoiled)) {
            Some(count.open(&tally, authors)?)
        } else if authors.shuffles.is_empty() && authors.decryptions.is_empty() {
            fates.values_mut().filter(|fate| **fate == Fate::Counted).for_each(|fate| *fate = Fate::Withheld);
            None
        } else {
            return Err(Invalid::file(AUTHORS_FILE, "trustees began to count, though too few had voted"));
        };
        compare(&result(opened.as_ref())?, certified)?;
        count.archive.finish().map_err(|cause| unusable(&count.archive_name, &cause))?.finish()?;
        Ok(Recounted { fates, blt_files: opened.map(|opened| blt_files(&keys, &opened)).unwrap_or_default() })
    }

    /// The trustees as Belenios has them, if their messages give the key of the terms.
    fn trustees_json(&self, keys: &Keys) -> Result<String, Invalid> {
        let unfit = |cause| Invalid::file(KEYING_FILE, cause);
        let record = self.bytes(KEYING_FILE, MAX_DOCUMENT_BYTES)?;
        let keying = Keying::from_bytes(&record).map_err(unfit)?;
        let context: Value = serde_json::from_str(keying.context()).unwrap_or_default();
        let fits = context[1] == keys.terms.election
            && Hash(Sha256::digest(&record).into()) == keys.holders().record_sha256
            && keying.names() == keys.holders().orgs
            && keying.trustees().map_err(unfit)? == keys.trustees;
        if !fits {
            return Err(Invalid::file(KEYING_FILE, "it does not give the trustees and the key of the terms"));
        }
        keying.json().map_err(unfit)
    }

    pub(super) fn authors(&self) -> Result<Authors, Invalid> {
        serde_json::from_str(&self.text(AUTHORS_FILE)?).map_err(|cause| Invalid::file(AUTHORS_FILE, cause))
    }

    /// Keeps only these of the partial decryptions, by their numbers in order, and numbers them again.
    fn keep_decryptions(&self, authors: Authors, kept: &[usize]) -> Result<(), Invalid> {
        let mut decryptions = Vec::new();
        for (number, org) in (1..).zip(authors.decryptions) {
            let name = decryption_file(number);
            let moved = if kept.contains(&number) {
                decryptions.push(org);
                fs::rename(self.folder.join(&name), self.folder.join(decryption_file(decryptions.len())))
            } else {
                fs::remove_file(self.folder.join(&name))
            };
            moved.map_err(|cause| unusable(&name, &cause))?;
        }
        self.derive(
            AUTHORS_FILE,
            &format!("{:#}\n", json!(Authors { shuffles: authors.shuffles, decryptions })),
        )
    }
}

impl Count<'_> {
    fn open(&mut self, tally: &Tally, authors: Authors) -> Result<Opened, Invalid> {
        self.record(|archive| archive.tally(tally))?;
        let shuffled = self.shuffles(tally, &authors.shuffles)?;
        let opening = Opening::new(self.keys.clone(), tally, &shuffled);
        let opening = opening.map_err(|cause| Invalid::file(BALLOTS_FILE, cause))?;
        let parts = self.decryptions(&opening, authors)?;
        for Part { tally, .. } in &parts {
            self.record(|archive| archive.partial_decryption(tally.trustee(), &tally.json()))?;
        }
        let opened = opening.combine(&parts).map_err(|cause| Invalid::file(AUTHORS_FILE, cause))?;
        self.record(|archive| archive.result(&opened.outcomes))?;
        Ok(opened)
    }

    /// Returns the last one's output.
    fn shuffles(&mut self, tally: &Tally, authors: &[String]) -> Result<Vec<Vec<Ciphertext>>, Invalid> {
        let mut lists = tally.rankings();
        let needed = if lists.is_empty() { 0 } else { self.keys.holders().threshold as usize };
        let indices = self.indices(authors)?;
        if indices.len() != needed {
            return Err(Invalid::file(
                AUTHORS_FILE,
                format!("it takes {needed} shuffles, not {}", indices.len()),
            ));
        }
        let election = &self.keys.election;
        let mixer = Mixer::new(election.fingerprint(), election.key(), lists.first().map_or(0, Vec::len));
        let mixer = mixer.map_err(|cause| Invalid::file(BALLOTS_FILE, cause))?;
        for (name, index) in (1..).map(shuffle_file).zip(indices) {
            let shuffle = mixer.check(&lists, &self.export.bytes(&name, MAX_OFFER_BYTES)?);
            let shuffle = shuffle.map_err(|cause| Invalid::file(&name, cause))?;
            self.record(|archive| archive.shuffle(index, &shuffle.json()))?;
            lists = shuffle.into_lists();
        }
        Ok(lists)
    }

    /// A threshold of them.
    fn decryptions(&self, opening: &Opening, authors: Authors) -> Result<Vec<Part>, Invalid> {
        let export = self.export;
        let threshold = self.keys.holders().threshold as usize;
        self.indices(&authors.decryptions)?;
        let check = |&(number, org): &(usize, &String)| {
            let name = decryption_file(number);
            let part = opening.check(org, &export.bytes(&name, MAX_OFFER_BYTES)?);
            part.map(|part| (number, part)).map_err(|cause| Invalid::file(&name, cause))
        };
        let numbered: Vec<(usize, &String)> = (1..).zip(&authors.decryptions).collect();
        let checked =
            on_all_cores(&numbered, |some| some.iter().map(check).collect::<Vec<_>>()).into_iter().flatten();
        let valid: Vec<(usize, Part)> = if export.is_new {
            checked.flatten().take(threshold).collect()
        } else {
            checked.collect::<Result<_, _>>()?
        };
        if valid.len() != threshold {
            let cause = format!("it takes {threshold} valid partial decryptions, not {}", valid.len());
            return Err(Invalid::file(AUTHORS_FILE, cause));
        }
        let (numbers, parts): (Vec<usize>, Vec<Part>) = valid.into_iter().unzip();
        if export.is_new {
            export.keep_decryptions(authors, &numbers)?;
        }
        Ok(parts)
    }

    /// Each one's index as a trustee. None may be there twice.
    fn indices(&self, orgs: &[String]) -> Result<Vec<u16>, Invalid> {
        let mut indices = Vec::new();
        for org in orgs {
            let found = (1..).zip(&self.keys.holders().orgs).find(|(_, trustee)| *trustee == org);
            match found.filter(|(index, _)| !indices.contains(index)) {
                Some((index, _)) => indices.push(index),
                None => {
                    return Err(Invalid::file(
                        AUTHORS_FILE,
                        format!("{org:?} is no trustee, or is there twice"),
                    ));
                }
            }
        }
        Ok(indices)
    }

    fn record(
        &mut self,
        write: impl FnOnce(&mut Archive<Derived>) -> std::io::Result<()>,
    ) -> Result<(), Invalid> {
        write(&mut self.archive).map_err(|cause| unusable(&self.archive_name, &cause))
    }
}

/// Those of the ranked questions. No other question's ballots are ever decrypted.
fn blt_files(keys: &Keys, opened: &Opened) -> BTreeMap<String, String> {
    let questions = keys.terms.draft.questions.iter().zip(keys.election.shapes());
    let mut files = BTreeMap::new();
    for (number, ((question, shape), outcome)) in (1..).zip(questions.zip(&opened.outcomes)) {
        let Outcome::Ranks(ranks) = outcome else { continue };
        let mut piles = blt::Piles::new();
        for ranking in ranks.iter().filter_map(|ranks| shape.ranking(ranks)) {
            *piles.entry(ranking).or_default() += 1;
        }
        files.insert(blt::name(number), blt::text(question, &piles));
    }
    files
}
