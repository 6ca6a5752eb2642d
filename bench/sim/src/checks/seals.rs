//! What a seal promises: one final set, with a certificate, that lacks a receipted transaction only within the
//! stated limits.

use std::{
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use orderless_ledger::{
    Claim, Config, OrgId, Proof, TxId, Verdict, seal_id,
    wire::{Recording, Request, Response},
};

use super::{chains::Holdings, proofs::check_certificate};
use crate::{
    chunk::{Chunk, Note},
    cluster::Cluster,
    history::CONTEST,
    node::Node,
    plan::BANK,
    violation::{Checked, Violation, ensure},
    world::World,
};

pub fn check(cluster: &Cluster, nodes: &[Rc<Node>], agreed: &Holdings) -> Checked {
    let world = &cluster.world;
    let history = world.history.borrow();
    for ledger in history.contests.iter().copied().chain([BANK]) {
        let signed = history.transactions.iter().filter(|(_, signed)| signed.action.ledger() == ledger);
        let (counted, left_out): (Vec<TxId>, Vec<TxId>) =
            signed.map(|(id, _)| *id).partition(|id| agreed.verdicts.get(id) == Some(&Verdict::Accepted));
        let reporters = if ledger == BANK { BTreeSet::new() } else { reporters(world, ledger) };
        left_out.iter().try_for_each(|id| may_be_left_out(cluster, ledger, *id, &reporters))?;
        if ledger != BANK {
            let smuggled = counted.iter().find(|id| history.smuggled.contains(id));
            ensure("closed is closed", smuggled.is_none(), || {
                format!("{smuggled:?} got in after the close")
            })?;
            let certificate = certifies(world, nodes, ledger, &counted, &left_out)?;
            check_certificate(world, agreed, ledger, &certificate)?;
            world.count("seals", 1);
        }
    }
    Ok(())
}

/// The incarnations whose reports were attested in time, as the log shows.
fn reporters(world: &World, ledger: &str) -> BTreeSet<(OrgId, u32)> {
    let history = world.history.borrow();
    let network = world.network();
    let name = (ledger.to_owned(), CONTEST.to_owned());
    let sealed_at = history.sealed_at[ledger];
    let blocks = history.log.range(..=sealed_at).filter(|(position, _)| position.era == sealed_at.era);
    let mut reports = BTreeMap::<OrgId, (u32, BTreeSet<OrgId>)>::new();
    for chunk in blocks.flat_map(|(_, blobs)| blobs).map(|blob| Chunk::read(blob)) {
        for note in chunk.notes {
            match note {
                Note::Report { seal, .. } if seal == name => {
                    reports.entry(chunk.org).or_insert((chunk.incarnation, [chunk.org].into()));
                }
                Note::Attest { seal, org } if seal == name => {
                    reports.entry(org).and_modify(|(_, attesters)| attesters.extend([chunk.org]));
                }
                _ => {}
            }
        }
    }
    let config = (0..).map_while(|epoch| network.config(epoch)).find(|config| config.era == sealed_at.era);
    let needed = config.expect("the era has begun").one_honest();
    reports.retain(|org, (_, attesters)| world.plan.is_honest(*org) && attesters.len() >= needed);
    reports.into_iter().map(|(org, (incarnation, _))| (org, incarnation)).collect()
}

pub fn may_be_left_out(
    cluster: &Cluster,
    ledger: &str,
    id: TxId,
    reporters: &BTreeSet<(OrgId, u32)>,
) -> Checked {
    let world = &cluster.world;
    let history = world.history.borrow();
    let network = world.network();
    let accepting = history.receipts.iter().filter(|receipt| receipt.entry.id == id);
    let accepting = accepting.filter(|receipt| receipt.entry.verdict == Verdict::Accepted);
    let signers: BTreeSet<_> =
        accepting.map(|receipt| (receipt.signed.header.org, receipt.signed.header.incarnation)).collect();
    let lost = |why: &str| format!("{id:?} of {ledger} is not counted, though {signers:?} accepted it {why}");
    ensure("nothing lost", !world.plan.calm || signers.is_empty(), || lost("and nothing failed"))?;
    ensure("nothing lost", signers.is_disjoint(reporters) || world.is_retired(&id), || {
        lost("and one of them reported in time")
    })?;

    // Where no liar is tolerated, a signer that has since lost its data or left cannot count among the faulty.
    let configs: Vec<&Config> =
        (0..).map_while(|epoch| network.config(epoch)).map(|config| &**config).collect();
    let remains = |(org, incarnation): &&(OrgId, u32)| {
        let member = network.current().member(*org).filter(|member| member.incarnation == *incarnation);
        member.is_some() && cluster.hosts().iter().any(|host| host.org == *org && !host.switched_off.get())
    };
    let faultless = configs[0].faults() == 0;
    let orgs: BTreeSet<_> =
        signers.iter().filter(|signer| !faultless || remains(signer)).map(|(org, _)| org).collect();
    ensure("nothing lost", configs.iter().any(|config| orgs.len() < config.certain()), || {
        lost("for certain")
    })?;
    if !history.acknowledged.contains(&id) {
        world.count("accepted by fewer than q, and not counted", usize::from(!signers.is_empty()));
    } else {
        // Outside a seal the check of receipts has shown that no honest signer is left.
        let what = match ledger {
            _ if world.is_retired(&id) => "acknowledged, and late within a retirement's limits",
            BANK => "acknowledged, and lost with every honest signer's disk",
            _ => "acknowledged, and late within a seal's limits",
        };
        world.note(what, format_args!("{id:?}"));
    }
    Ok(())
}

/// The members' receipts make a certificate for exactly the counted transactions.
fn certifies(
    world: &World,
    nodes: &[Rc<Node>],
    ledger: &str,
    counted: &[TxId],
    left_out: &[TxId],
) -> Checked<Proof> {
    let network = world.network();
    let node = world.dice.pick(nodes);
    let failed = |detail: String| Violation { check: "one final set", detail: format!("{ledger}: {detail}") };
    let inclusion = |id: &TxId| match node.answer(Request::Counted {
        ledger: ledger.into(),
        scope: CONTEST.into(),
        id: *id,
    }) {
        Some(Response::Inclusion(inclusion)) => inclusion,
        _ => None,
    };
    let inclusions: Vec<_> = counted.iter().chain(left_out).filter_map(inclusion).collect();
    let id = seal_id(&world.id, ledger, CONTEST);
    let Recording::Executed(outcome) = node.lookup(ledger, id) else { return Err(failed("no seal".into())) };
    let size = outcome.final_set.as_ref().map(|set| set.size as usize);
    if size != Some(counted.len()) || !inclusions.iter().map(|proof| &proof.id).eq(counted) {
        return Err(failed(format!("{counted:?} are accepted, but {size:?} are counted: {inclusions:?}")));
    }
    let receipts = nodes.iter().filter_map(|node| {
        let request = Request::Lookup { ledger: ledger.into(), ids: vec![id], wait: false };
        let Response::Recorded(mut recorded) = node.answer(request)? else { return None };
        Some(recorded.receipts.pop()?.verify(&network).ok()?.pop()?.to_receipt())
    });
    let proof =
        Proof::new(&network, Claim::Sealed { outcome: *outcome, counted: inclusions }, receipts.collect());
    let (_, entry) = proof.entry().map_err(|cause| failed(cause.to_string()))?;
    let anchors = nodes.iter().filter_map(|node| {
        match node.answer(Request::Anchor { ledger: ledger.into(), entry })? {
            Response::Anchor(anchor) => anchor,
            _ => None,
        }
    });
    let proof = proof.with_anchors(&network, anchors.collect());
    proof.verify(&network).map(|_| proof).map_err(|cause| failed(cause.to_string()))
}
