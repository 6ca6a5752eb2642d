//! A ledger's access in plain words.

use orderless_ledger::{Access, ClientId, ReadPolicy, Restriction};

use crate::output::one_line;

/// All that it sets, in plain words.
pub fn describe(access: &Access) -> String {
    let list = |clients: &[ClientId]| match clients {
        [] => "nobody".into(),
        _ => clients.iter().map(ClientId::as_str).collect::<Vec<_>>().join(", "),
    };
    let mut parts = vec![match access.read {
        ReadPolicy::Open => "open to every client".to_owned(),
        ReadPolicy::Private => "private".to_owned(),
    }];
    if access.read == ReadPolicy::Private || !access.auditors.is_empty() {
        parts.push(format!("audited by {}", list(&access.auditors)));
    }
    for Restriction { function, callers } in &access.restrictions {
        parts.push(format!("with {} only for {}", one_line(function), list(callers)));
    }
    parts.join("; ")
}
