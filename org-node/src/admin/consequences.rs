//! What a change takes away that its own words do not say.

use orderless_ledger::{Change, ClientId, Config, ContractSource, Format};

/// A sentence for each, with its cure. `config` is the one before the change.
pub fn of(change: &Change, config: &Config) -> Vec<String> {
    match change {
        Change::RemoveOrg { name } => of_removal(name, config),
        Change::UpdateOrg { name, issuer_key: Some(_), .. } => vec![format!(
            "no client of {name} can call or read until it has a new certificate. Put the new key in place of \
             issuer.key in each wallet's and gateway's folder, and run `orderless identity renew --all` on each"
        )],
        _ => Vec::new(),
    }
}

fn of_removal(org: &str, config: &Config) -> Vec<String> {
    let mut lost = Vec::new();
    let upgrade = if config.format == Format::FIRST { "`upgrade`, and then " } else { "" };
    for ledger in config.ledgers.iter().filter(|ledger| ledger.owner.org() == org) {
        let is_bank = ledger.contract == ContractSource::Builtin("bank".into());
        let right = if is_bank { "deposit money" } else { "act as its owner" };
        lost.push(format!(
            "{} owns the ledger {1}, so without {org} nobody can {right}. The cure is the change {upgrade}`set-owner \
             {1} NAME@ORG`",
            ledger.owner, ledger.name
        ));
    }
    let all_leave =
        |clients: &[ClientId]| !clients.is_empty() && clients.iter().all(|client| client.org() == org);
    for access in &config.access {
        let ledger = &access.ledger;
        if all_leave(&access.auditors) {
            lost.push(format!(
                "without {org} the ledger {ledger} has no auditor. The cure is the change `set-access`"
            ));
        }
        for restriction in access.restrictions.iter().filter(|restriction| all_leave(&restriction.callers)) {
            lost.push(format!(
                "without {org} nobody may call {:?} on {ledger}. The cure is the change `set-access`",
                restriction.function
            ));
        }
    }
    lost
}
