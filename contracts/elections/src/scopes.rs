//! The scopes of an election. Its ballots lie in the one of its own name, which has no slash. A secret election has three
//! more.

/// Sealed once the trustees have made the key. Its certificate vouches for the terms.
pub fn terms_scope(election: &str) -> String {
    format!("{election}/terms")
}

/// Holds the trustees' shuffles and partial decryptions.
pub(crate) fn count_scope(election: &str) -> String {
    format!("{election}/count")
}

/// Sealed once the trustees agree on the result. Its certificate carries that.
pub(crate) fn result_scope(election: &str) -> String {
    format!("{election}/result")
}

/// What a seal is of.
pub(crate) enum Sealed {
    Terms,
    Ballots,
    Result,
}

/// The election that a sealed scope belongs to.
pub(crate) fn read_scope(scope: &str) -> (&str, Sealed) {
    match scope.split_once('/') {
        None => (scope, Sealed::Ballots),
        Some((election, "terms")) => (election, Sealed::Terms),
        Some((election, _)) => (election, Sealed::Result),
    }
}
