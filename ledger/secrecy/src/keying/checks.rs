//! The checks that anybody can make of each message.

use curve25519_dalek::scalar::clamp_integer;

use super::messages::{Commit, Complaint, Confirm, Join, Kind, Reveal, read};
use super::record::Keying;
use super::roster::{coefficients_message, evaluate, identity, join_statement, key_statement};
use super::signature::Statement;
use crate::error::{Error, Result};
use crate::group::{EdwardsPoint, Point, Reader};

impl Keying {
    /// Checks and records a message of any step. The caller vouches that `name` sent it, and may be a trustee.
    ///
    /// A message that is refused changes nothing, nor does one that comes again.
    pub fn receive(&mut self, name: &str, message: &[u8]) -> Result<()> {
        let Some(kind) = self.admit(name, message)? else {
            return Ok(());
        };
        match kind {
            Kind::Join => self.check_join(name, message)?,
            Kind::Commit => self.check_commit(self.index(name)?, message)?,
            Kind::Reveal => self.check_reveal(self.index(name)?, message)?,
            Kind::Confirm => self.check_confirm(self.index(name)?, message)?,
            Kind::Complaint => self.liar = Some(self.judge(name, message)?),
        }
        self.messages.insert((kind, name.to_owned()), message.to_vec());
        Ok(())
    }

    fn check_join(&self, name: &str, message: &[u8]) -> Result<()> {
        let join = read(Reader::new(message), Join::read)?;
        let identity = identity(&self.context, self.attempt, name);
        let statement = join_statement(&identity, &join.verification, &join.encryption);
        statement.check(&join.verification, &join.signature, "the signature of a trustee's keys")
    }

    fn check_commit(&self, index: u16, message: &[u8]) -> Result<()> {
        let roster = self.roster()?;
        let commit = read(Reader::new(message), Commit::read)?;
        let statement = Statement::signed(&roster.certificate_message(index));
        statement.check(
            &roster.keys(index).verification,
            &commit.certificate_signature,
            "a trustee's certificate",
        )
    }

    fn check_reveal(&self, index: u16, message: &[u8]) -> Result<()> {
        let roster = self.roster()?;
        let commits = self.commits()?;
        let reveal =
            read(Reader::new(message), |reader| Reveal::read(reader, roster.threshold, roster.size()))?;
        if roster.commitment(index, &reveal.coefficients) != commits[usize::from(index) - 1].hash {
            return Err(Error::Invalid("the trustee revealed a polynomial to which it had not committed"));
        }
        let signer = &roster.keys(index).verification;
        let statement = Statement::signed(&coefficients_message(&reveal.coefficients));
        statement.check(signer, &reveal.coefficients_signature, "the signature of a polynomial")?;
        let statement = roster.certificates_statement(&commits, &reveal.coefficients);
        statement.check(signer, &reveal.certificates_signature, "the signature of the certificates")
    }

    fn check_confirm(&self, index: u16, message: &[u8]) -> Result<()> {
        let roster = self.roster()?;
        let confirm = read(Reader::new(message), Confirm::read)?;
        let reveals = self.reveals(&roster)?;
        let sum = |power: usize| reveals.iter().map(|reveal| reveal.coefficients[power].edwards()).sum();
        let sums: Vec<EdwardsPoint> = (0..usize::from(roster.threshold)).map(sum).collect();
        if evaluate(&Point::batch(&sums), index) != *confirm.key.edwards() {
            return Err(Error::Invalid("the verification key does not follow from the polynomials"));
        }
        Statement::knows(&confirm.key).check(
            &confirm.key,
            &confirm.knowledge,
            "the proof of holding a share",
        )?;
        let signer = &roster.keys(index).verification;
        key_statement(&confirm.key).check(signer, &confirm.signature, "the signature of a verification key")
    }

    /// The name of the liar.
    pub(super) fn judge(&self, name: &str, message: &[u8]) -> Result<String> {
        let complainer = self.index(name)?;
        let roster = self.roster()?;
        let Complaint { dealer, decryption_key } = read(Reader::new(message), Complaint::read)?;
        if !(1..=roster.size()).contains(&dealer) {
            return Err(Error::Invalid("the complaint is about no trustee"));
        }
        let canonical = clamp_integer(decryption_key) == decryption_key;
        let public = EdwardsPoint::mul_base_clamped(decryption_key);
        if !canonical || public != *roster.keys(complainer).encryption.edwards() {
            return Err(Error::Invalid("the complaint does not disclose the trustee's decryption key"));
        }
        let position = usize::from(dealer) - 1;
        let share = roster.open(&self.reveals(&roster)?[position], dealer, complainer, &decryption_key);
        Ok(if share.is_some() { name } else { self.names()[position] }.to_owned())
    }
}
