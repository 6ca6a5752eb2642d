//! Opening a lot's sealed bids after its seal, a pile at a time.
//!
//! Each trustee sends its partial decryption of the pile in an ordered call. Every organisation checks the proofs, so no
//! number of liars can open a bid to another amount. Only each bidder's latest bid is opened.

use std::cmp::Reverse;

use orderless_keying::TrusteeTerms;
use orderless_sdk::prelude::*;
use orderless_secrecy::{Ciphertext, Decryption, PartialDecryption, Share, Trustees, envelope};

use crate::{
    error::Error,
    limits::{ENVELOPES_PER_PILE, MAX_AMOUNT},
    market::{Market, Opening, node_org},
    record::Record,
    sealing::{ciphertext_of, keys_of},
};

/// A bidder's sealed bid that counts.
#[data]
pub struct Envelope {
    pub bidder: ClientId,
    /// The bidder's own clock.
    pub time: Time,
    pub sealed: Blob,
}

/// The sealed bids that are opened next.
#[data]
pub struct Pile {
    pub lot: String,
    /// The number of their key.
    pub key: u64,
    pub trustees: TrusteeTerms,
    /// The last bidder of the pile before.
    pub after: Option<ClientId>,
    pub envelopes: Vec<Envelope>,
}

/// A pile without the envelopes whose proofs fail, which only a weak quorum lets in.
struct Checked<'a> {
    keys: Trustees,
    context: String,
    envelopes: Vec<&'a Envelope>,
    ciphertexts: [Vec<Ciphertext>; 1],
}

impl Pile {
    /// One trustee's part. The pile must come from its own node.
    pub fn decrypt(&self, share: &Share) -> orderless_secrecy::Result<Blob> {
        Ok(Blob(self.checked().decryption().decrypt(share)?.to_bytes()))
    }

    fn checked(&self) -> Checked<'_> {
        let keys = keys_of(&self.trustees);
        let sound = self.envelopes.iter().filter_map(|envelope| {
            Some((envelope, ciphertext_of(&keys, &self.lot, &envelope.bidder, &envelope.sealed)?))
        });
        let (envelopes, ciphertexts) = sound.unzip();
        Checked {
            keys,
            context: format!("orderless sealed lot 1|{}", self.lot),
            envelopes,
            ciphertexts: [ciphertexts],
        }
    }
}

impl Checked<'_> {
    fn decryption(&self) -> Decryption<'_> {
        Decryption::new(&self.context, &self.keys, &self.ciphertexts)
    }
}

impl Market {
    pub(crate) fn pile(&self, context: &impl ReadsCrdts, record: &Record, opening: &Opening) -> Option<Pile> {
        let book = self.book(record);
        let latest = book.envelopes.iter(context, opening.after.clone()).filter_map(|(bidder, register)| {
            let latest = register.values(context).pop()?;
            Some(Envelope { bidder, time: latest.time, sealed: latest.value })
        });
        Some(Pile {
            lot: record.lot.clone(),
            key: record.key?,
            trustees: self.trustees_of(context, record)?,
            after: opening.after.clone(),
            envelopes: latest.take(ENVELOPES_PER_PILE).collect(),
        })
    }

    /// Returns why the part is false, if it is. A refusal would leave no record of that.
    pub(crate) fn take_part(
        &self,
        ordered: &mut Ordered,
        lot: &str,
        after: Option<ClientId>,
        part: Blob,
    ) -> Result<Option<String>, Error> {
        let org = node_org(ordered)?;
        let mut record = self.record(ordered, lot)?;
        let mut opening = self.openings.get(ordered, lot).ok_or(Error::OutOfTurn)?;
        ensure!(opening.after == after && opening.awaits(&org), Error::OutOfTurn);
        let pile = self.pile(ordered, &record, &opening).ok_or(Error::OutOfTurn)?;
        let checked = pile.checked();
        let decryption = checked.decryption();
        let own = match check_part(&decryption, &pile.trustees, &org, &part) {
            Ok(own) => own,
            Err(flaw) => {
                opening.liars.push(org);
                self.openings.insert(ordered, lot, &opening);
                return Ok(Some(flaw));
            }
        };
        self.wait_anew(ordered, lot);
        if opening.parts.len() + 1 < pile.trustees.threshold as usize {
            opening.parts.push((org, part));
            self.openings.insert(ordered, lot, &opening);
            return Ok(None);
        }

        let earlier =
            opening.parts.drain(..).map(|(_, part)| decryption.check(&part).expect("it passed before"));
        let parts: Vec<PartialDecryption> = earlier.chain([own]).collect();
        let plaintexts = decryption.combine(&parts).expect("a threshold of trustees made them");
        for (sealed, plaintext) in checked.envelopes.iter().zip(&plaintexts[0]) {
            self.note_content(
                ordered,
                &record,
                sealed,
                Money::from_cents(envelope::number(plaintext).into()),
            );
        }
        opening.after = pile.envelopes.last().map(|envelope| envelope.bidder.clone());
        let has_more = opening.after.is_some()
            && self.book(&record).envelopes.iter(ordered, opening.after.clone()).next().is_some();
        if has_more {
            self.openings.insert(ordered, lot, &opening);
            return Ok(None);
        }
        self.openings.remove(ordered, lot);
        let certificate = record.result_scope();
        self.decide(ordered, &mut record, certificate);
        self.certify(ordered, &record);
        Ok(None)
    }

    /// A bid below the start or above its lock is void.
    fn note_content(&self, ordered: &Ordered, record: &Record, envelope: &Envelope, amount: Money) {
        let book = self.book(record);
        book.contents.insert(ordered, &envelope.bidder, &amount);
        let is_allowed = (record.terms.start..=MAX_AMOUNT).contains(&amount);
        if is_allowed && book.is_covered(ordered, record, &envelope.bidder, amount) {
            book.opened.insert(
                ordered,
                (Reverse(amount), envelope.bidder.clone()),
                &(envelope.time, envelope.sealed.clone()),
            );
        }
    }
}

impl Opening {
    /// Whether it would take a part from this organisation.
    pub fn awaits(&self, org: &str) -> bool {
        self.parts.iter().map(|(author, _)| author).chain(&self.liars).all(|heard| heard != org)
    }
}

fn check_part(
    decryption: &Decryption<'_>,
    trustees: &TrusteeTerms,
    org: &str,
    part: &[u8],
) -> Result<PartialDecryption, String> {
    // All organisations sign this text, so it is none that another release of the library could word differently.
    let part = decryption.check(part).map_err(|_| "its proofs do not hold")?;
    let author = trustees.orgs.get(usize::from(part.trustee()) - 1);
    ensure!(author.is_some_and(|author| author == org), "it is another trustee's");
    Ok(part)
}
