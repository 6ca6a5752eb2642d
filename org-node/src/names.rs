//! Clients' names as people type them.

use orderless_ledger::{ClientId, Config, abi::check_name, spelling::tidy};

/// Takes `name@org` if that is an organisation. Anything else, such as an e-mail address, is a name at `org`.
pub fn whole_id(config: &Config, text: &str, org: &str) -> String {
    match text.rsplit_once('@') {
        Some((_, named)) if config.member_named(&tidy(named)).is_some() => text.into(),
        _ => format!("{text}@{org}"),
    }
}

/// What may be a slip in the name of a new client, given a known one that is like it.
pub fn doubts(client: &ClientId, lookalike: Option<&ClientId>) -> Vec<String> {
    let name = client.name();
    let twin =
        lookalike.map(|other| format!("{name:?} is enrolled as another client than {:?}", other.name()));
    let org = name.rsplit_once('@').map(|(_, org)| org).filter(|org| check_name(org).is_ok());
    let stray =
        org.map(|org| format!("{org:?} is no organisation here, so {name:?} is enrolled as {client}"));
    twin.into_iter().chain(stray).collect()
}
