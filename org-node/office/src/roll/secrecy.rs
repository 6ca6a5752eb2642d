//! What a secret election makes of new voters. It is told before any is enrolled, so a preview shows it too.

use orderless_elections::{Election, limits::MAX_SECRET_WEIGHT};

use super::{person::Person, report::Remark};
use crate::{Elections, Error, Result, weights};

/// Refuses those that the contract would refuse, and otherwise returns any warning.
pub(super) async fn review(
    ledger: &Elections,
    election: &str,
    new: &[(u32, Person)],
) -> Result<Option<Remark>> {
    let found = ledger.election(election).await?;
    if !found.draft.secret || new.is_empty() {
        return Ok(None);
    }
    check_weights(&found, new)?;
    if found.opened_at.is_some() {
        let allowed = ledger.progress(election).await?.changes_allowed;
        let wanted = found.roll.late_changes() + new.len() as u64;
        if wanted > allowed {
            let message = format!(
                "strikes, new links and additions since the opening would come to {wanted}, and this secret election \
                 allows {allowed}; the organisations' operators can allow more with `orderless election allow-changes`"
            );
            return Err(Error::refused("needs_approval", message));
        }
    }
    let mut all = ledger.weights(&found).await?;
    for (_, person) in new {
        *all.entry(person.weight.unwrap_or(1)).or_default() += 1;
    }
    Ok(weights::warning(&all).map(|message| Remark { line: None, code: "telling_weights", message }))
}

fn check_weights(found: &Election, new: &[(u32, Person)]) -> Result<()> {
    let weighted =
        new.iter().find_map(|(_, person)| Some((&person.voter, person.weight.filter(|&one| one != 1)?)));
    let Some((voter, weight)) = weighted else { return Ok(()) };
    let total = found.roll.weight + new.iter().map(|(_, person)| person.weight.unwrap_or(1)).sum::<u64>();
    let (code, cause) = if !found.draft.allows_weights() {
        let cause = "a secret election with a ranked question cannot have weights, since a shuffled ballot has none; \
                     leave the weights out, use another method, or set `secret` to false";
        ("weights_with_ranking", cause.into())
    } else if found.opened_at.is_some() {
        let cause = "a voter who is added to a secret election after it has opened has the weight 1; otherwise a \
                     weight could show how someone voted";
        ("weights_frozen", cause.into())
    } else if total > MAX_SECRET_WEIGHT {
        let cause = format!(
            "the weights of a secret election add up to at most {MAX_SECRET_WEIGHT}, and these to {total}; divide them \
             all by the same number"
        );
        ("too_much_weight", cause)
    } else {
        return Ok(());
    };
    Err(Error::refused(code, format!("{voter:?} has the weight {weight}, but {cause}")))
}
