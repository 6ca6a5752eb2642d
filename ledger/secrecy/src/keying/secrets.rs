//! A trustee's side of making a key.

use std::fmt;

use curve25519_dalek::scalar::clamp_integer;
use rand_core::CryptoRng;
use zeroize::Zeroizing;

use super::envelope::{self, Envelope};
use super::messages::{Commit, Complaint, Confirm, Join, Kind, Reveal};
use super::record::Keying;
use super::roster::{Roster, coefficients_message, identity, join_statement, key_statement};
use super::signature::Statement;
use super::trustees::Share;
use crate::error::{Error, Result};
use crate::group::{EdwardsPoint, Point, Reader, Scalar};
use crate::stream::{secret_bytes, secret_scalar, secret_scalars, stream};

const VERSION: u8 = 1;

/// A seed, which never changes: store it durably before joining, and there is nothing more to store.
///
/// Keys follow from it with the context, the attempt and the name, and the polynomial with all who joined. So a message
/// that is made again is the same, and each attempt has fresh secrets even under one seed. Whoever has the seed and the
/// public record has the share, so erase the two together.
pub struct Secrets {
    seed: Zeroizing<[u8; 32]>,
}

impl Secrets {
    pub fn new(rng: &mut (impl CryptoRng + ?Sized)) -> Self {
        Self { seed: secret_bytes(rng) }
    }

    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new([&[VERSION][..], &*self.seed].concat())
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        if *reader.array()? != [VERSION] {
            return Err(Error::Invalid("the trustee's secrets are of an unknown version"));
        }
        let seed = Zeroizing::new(*reader.array()?);
        reader.finish()?;
        Ok(Self { seed })
    }

    /// What the trustee `name` has to send now, if anything. `keying` must be the agreed record.
    pub fn message(&self, keying: &Keying, name: &str) -> Result<Option<Vec<u8>>> {
        let Some(kind) = keying.expected().filter(|&kind| keying.message(kind, name).is_none()) else {
            return Ok(None);
        };
        let keys = Keys::derive(self, keying, name);
        if kind == Kind::Join {
            return Ok(Some(keys.join().to_bytes(keying.attempt)));
        }
        if keying.message(Kind::Join, name).is_none() {
            return Ok(None);
        }
        let dealer = Dealer::new(keys, keying, name)?;
        Ok(Some(match kind {
            Kind::Commit => dealer.commit().to_bytes(keying.attempt),
            Kind::Reveal => dealer.reveal(&keying.commits()?).to_bytes(keying.attempt),
            _ => match dealer.collect(&keying.reveals(&dealer.roster)?) {
                Ok(share) => dealer.confirm(&share).to_bytes(keying.attempt),
                Err(cheat) => dealer.complain(cheat).to_bytes(keying.attempt),
            },
        }))
    }

    /// The share of `name`, once all have revealed.
    pub fn share(&self, keying: &Keying, name: &str) -> Result<Share> {
        let dealer = Dealer::new(Keys::derive(self, keying, name), keying, name)?;
        let share = dealer.collect(&keying.reveals(&dealer.roster)?);
        share.map_err(|_| Error::Invalid("a dealer sent this trustee a bad share"))
    }
}

impl fmt::Debug for Secrets {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Secrets").finish_non_exhaustive()
    }
}

/// The secrets of one trustee in one attempt.
pub(super) struct Keys {
    identity: [u8; 32],
    pub signing: Zeroizing<Scalar>,
    pub decryption: Zeroizing<[u8; 32]>,
    dealing: Zeroizing<[u8; 32]>,
}

impl Keys {
    pub fn derive(secrets: &Secrets, keying: &Keying, name: &str) -> Self {
        let identity = identity(&keying.context, keying.attempt, name);
        let derived = |purpose| stream(purpose, &secrets.seed, &identity);
        Self {
            identity,
            signing: secret_scalar(&mut derived("signing key")),
            decryption: Zeroizing::new(clamp_integer(*secret_bytes(&mut derived("decryption key")))),
            dealing: secret_bytes(&mut derived("dealing")),
        }
    }

    fn join(&self) -> Join {
        let verification = Point::new(EdwardsPoint::mul_base(&self.signing));
        let encryption = Point::new(EdwardsPoint::mul_base_clamped(*self.decryption));
        let signature = join_statement(&self.identity, &verification, &encryption).prove(&self.signing);
        Join { verification, encryption, signature }
    }
}

/// A trustee among those who joined.
pub(super) struct Dealer {
    keys: Keys,
    roster: Roster,
    index: u16,
    polynomial: Zeroizing<Vec<Scalar>>,
}

impl Dealer {
    pub fn new(keys: Keys, keying: &Keying, name: &str) -> Result<Self> {
        let index = keying.index(name)?;
        if keying.message(Kind::Join, name) != Some(&keys.join().to_bytes(keying.attempt)) {
            return Err(Error::Invalid("these are not the secrets with which the trustee joined"));
        }
        let roster = keying.roster()?;
        let mut stream = stream("polynomial", &keys.dealing, roster.digest());
        let polynomial = secret_scalars(&mut stream, roster.threshold.into());
        Ok(Self { keys, roster, index, polynomial })
    }

    fn coefficients(&self) -> Vec<Point> {
        Point::batch(&self.polynomial.iter().map(EdwardsPoint::mul_base).collect::<Vec<_>>())
    }

    fn commit(&self) -> Commit {
        let certificate = Statement::signed(&self.roster.certificate_message(self.index));
        Commit {
            hash: self.roster.commitment(self.index, &self.coefficients()),
            certificate_signature: certificate.prove(&self.keys.signing),
        }
    }

    pub fn reveal(&self, commits: &[Commit]) -> Reveal {
        let coefficients = self.coefficients();
        let signing = &self.keys.signing;
        Reveal {
            coefficients_signature: Statement::signed(&coefficients_message(&coefficients)).prove(signing),
            certificates_signature: self.roster.certificates_statement(commits, &coefficients).prove(signing),
            envelopes: (1..=self.roster.size()).map(|receiver| self.envelope(receiver)).collect(),
            coefficients,
        }
    }

    fn envelope(&self, receiver: u16) -> Envelope {
        let mut share = Zeroizing::new(Scalar::ZERO);
        for coefficient in self.polynomial.iter().rev() {
            *share = *share * Scalar::from(receiver) + coefficient;
        }
        let address = self.roster.address(self.index, receiver);
        let mut stream = stream("envelope", &self.keys.dealing, &address);
        envelope::seal(&share, &self.roster.keys(receiver).encryption, &address, &mut stream)
    }

    /// The sum of the shares dealt to this trustee, or the first dealer of a bad one.
    fn collect(&self, reveals: &[Reveal]) -> std::result::Result<Share, u16> {
        let mut secret = Zeroizing::new(Scalar::ZERO);
        for (dealer, reveal) in (1..).zip(reveals) {
            *secret += &*self.roster.open(reveal, dealer, self.index, &self.keys.decryption).ok_or(dealer)?;
        }
        Ok(Share { index: self.index, secret })
    }

    fn confirm(&self, share: &Share) -> Confirm {
        let key = share.verification_key();
        let knowledge = Statement::knows(&key).prove(share.secret());
        Confirm { key, knowledge, signature: key_statement(&key).prove(&self.keys.signing) }
    }

    pub fn complain(&self, dealer: u16) -> Complaint {
        Complaint { dealer, decryption_key: *self.keys.decryption }
    }
}
