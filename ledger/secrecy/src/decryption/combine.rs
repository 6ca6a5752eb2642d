use curve25519_dalek::traits::VartimeMultiscalarMul;

use super::partial::PartialDecryption;
use super::statement::Decryption;
use crate::error::{Error, Result};
use crate::group::{Ciphertext, EdwardsPoint, Point, Scalar};

impl Decryption<'_> {
    /// The plaintexts, in the shape of the lists. Any threshold of trustees gives the same, so the first are used.
    pub fn combine(&self, partials: &[PartialDecryption]) -> Result<Vec<Vec<Point>>> {
        if partials.iter().any(|partial| partial.statement != self.digest) {
            return Err(Error::Invalid("a partial decryption is of other ciphertexts"));
        }
        let mut indices: Vec<_> = partials.iter().map(PartialDecryption::trustee).collect();
        indices.sort_unstable();
        if indices.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Error::Invalid("two partial decryptions are of one trustee"));
        }
        let used = partials.get(..self.trustees.threshold().into());
        let used = used.ok_or(Error::Invalid("there are fewer partial decryptions than the threshold"))?;
        let coefficients: Vec<_> = used.iter().map(|partial| lagrange(partial.trustee, used)).collect();
        let open = |(ciphertext, position): (&Ciphertext, usize)| {
            let factors = used.iter().map(|partial| partial.factors[position].edwards());
            ciphertext.beta.edwards() - EdwardsPoint::vartime_multiscalar_mul(&coefficients, factors)
        };
        let mut positions = 0..;
        let lists =
            self.lists.iter().map(|list| list.iter().zip(&mut positions).map(open).collect::<Vec<_>>());
        Ok(lists.map(|list| Point::batch(&list)).collect())
    }
}

/// The weight of one trustee's value in the polynomial's value at zero.
fn lagrange(index: u16, used: &[PartialDecryption]) -> Scalar {
    let others = used.iter().filter(|other| other.trustee != index).map(|other| Scalar::from(other.trustee));
    let denominator: Scalar = others.clone().map(|other| other - Scalar::from(index)).product();
    others.product::<Scalar>() * denominator.invert()
}
