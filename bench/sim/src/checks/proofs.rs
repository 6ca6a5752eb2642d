//! What a proof shows is true: no single organisation can make one up, and each ballot gets its true fate.

use orderless_ledger::{
    Amendment, Change, Claim, Fate, Format, Network, Outcome, Proof, Verdict, seal_id,
    testing::{MemberKeys, made_up},
};
use serde_json::json;

use super::chains::Holdings;
use crate::{
    history::{Action, CONTEST, History, Signed},
    violation::{Checked, ensure},
    world::World,
};

const CHECK: &str = "proofs are true";

/// Lets one organisation forge a result in each epoch, in one that was approved and never applied, and together with
/// an organisation that was never a member beside it. Of a retired epoch, all of them try.
pub fn check_forgeries(world: &World, agreed: &Holdings) -> Checked {
    let network = world.network();
    let is_seal =
        |id| world.history.borrow().contests.iter().any(|ledger| id == seal_id(&world.id, ledger, CONTEST));
    let Some((_, seal)) = agreed.executions.iter().find(|(id, _)| is_seal(*id)) else { return Ok(()) };
    let outcome = Outcome { result: Ok(json!({ "loser": 999 }).into()), ..seal.outcome.clone() };
    let claim = Claim::Sealed { outcome, counted: Vec::new() };

    let imagined = with_a_member_fewer(&network);
    let configs: Vec<_> = (0..).map_while(|epoch| imagined.config(epoch)).collect();
    let mut signers = Vec::new();
    for config in &configs {
        let forger = world.dice.pick(&config.members).id;
        let first = (usize::from(forger.0) - 1, config.epoch);
        signers.push(vec![first]);
        let has_met =
            |org| configs.iter().any(|config| config.member(org).and(config.member(forger)).is_some());
        let strangers = network.current().members.iter().filter(|member| !has_met(member.id));
        signers.extend(
            strangers.map(|member| vec![first, (usize::from(member.id.0) - 1, network.current().epoch)]),
        );
    }
    for config in configs.iter().take(network.current().retired_epochs as usize) {
        signers
            .push(config.members.iter().map(|member| (usize::from(member.id.0) - 1, config.epoch)).collect());
    }
    for signers in signers {
        let verdict = made_up(&imagined, claim.clone(), &signers).verify(&network);
        ensure(CHECK, verdict.is_err(), || format!("{signers:?} have forged {verdict:?}"))?;
        world.count("lie: result certificate forged", 1);
    }
    Ok(())
}

/// The network after a removal that every administrator has approved, if its policies allow one.
fn with_a_member_fewer(network: &Network) -> Network {
    let config = network.current();
    let name = config.members[config.members.len() - 1].name.clone();
    let mut removal = Amendment::propose(network.id(), config, Change::RemoveOrg { name });
    for member in &config.members {
        removal.approve(network.id(), member.id, &MemberKeys::of(usize::from(member.id.0) - 1).admin);
    }
    let mut imagined = network.clone();
    imagined.amend(removal).ok();
    imagined
}

/// A certificate binds the contest's creator and gives each transaction its fate, or warns that it does neither.
pub fn check_certificate(world: &World, agreed: &Holdings, ledger: &str, certificate: &Proof) -> Checked {
    let history = world.history.borrow();
    let network = world.network();
    let examined = certificate.examine(&network).expect("the check of seals has verified it");
    let era = history.sealed_at[ledger].era;
    let config = (0..).map_while(|epoch| network.config(epoch)).find(|config| config.era == era);
    if config.expect("the era has begun").format == Format::FIRST {
        return ensure(CHECK, examined.warnings.len() >= 2, || format!("{examined:?} promises too much"));
    }
    let creator = examined.terms.as_ref().map(|terms| terms.creator.as_str());
    ensure(CHECK, creator == Some("admin@org1"), || format!("{examined:?} does not bind its creator"))?;
    for (id, fate) in &examined.fates {
        let expected = fate_of(&history, agreed, &history.transactions[id]);
        ensure(CHECK, *fate == expected, || format!("{id:?} is shown as {fate:?}, and is {expected:?}"))?;
        world.count("ballots shown as replaced or spoiled", usize::from(expected != Fate::Counted));
    }
    Ok(())
}

fn fate_of(history: &History, agreed: &Holdings, signed: &Signed) -> Fate {
    let Action::Vote { choice: own } = signed.action else { return Fate::Counted };
    let mut fate = Fate::Counted;
    for (id, other) in &history.transactions {
        let Action::Vote { choice } = other.action else { continue };
        if other.certificate.client != signed.certificate.client
            || agreed.verdicts.get(id) != Some(&Verdict::Accepted)
        {
            continue;
        }
        if other.clock > signed.clock {
            return Fate::Replaced;
        }
        if other.clock == signed.clock && choice != own {
            fate = Fate::Spoiled;
        }
    }
    fate
}
