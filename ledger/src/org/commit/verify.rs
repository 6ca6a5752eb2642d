//! Verifying transactions with the certificates that an organisation knows.

use std::cell::RefCell;

use orderless_abi::{Hash, Refusal};

use crate::{
    format::crypto::Checking,
    org::membership::admission::Membership,
    store::StoreError,
    types::{
        bundle::Bundle,
        verify::{Checked, Verifier},
    },
};

/// Checks bundles, each for its ledger, with one batch of signatures.
pub(crate) fn verify_bundles(
    membership: &Membership,
    bundles: Vec<(&str, Bundle)>,
    checking: Checking,
) -> Result<Vec<Result<Vec<Checked>, Refusal>>, StoreError> {
    let network = membership.network();
    let failure = RefCell::new(None);
    let known = |id: &Hash| {
        membership.certificates.get(id).unwrap_or_else(|error| {
            failure.replace(Some(error));
            None
        })
    };
    let mut verifier = Verifier::new(&network, &known);
    let mut counts = Vec::with_capacity(bundles.len());
    for (ledger, bundle) in bundles {
        let count = bundle.len();
        counts.push(match verifier.add(ledger, bundle) {
            Ok(()) => Ok(count),
            Err(cause) => Err(Refusal::new("malformed", cause.to_string())),
        });
    }
    let (checked, certificates) = verifier.finish(checking);
    if let Some(error) = failure.take() {
        return Err(error);
    }
    membership.certificates.remember(certificates);
    let mut checked = checked.into_iter();
    Ok(counts.into_iter().map(|count| Ok(checked.by_ref().take(count?).collect())).collect())
}
