//! What a checkpoint promises, wherever in the storm it fell: a newcomer that starts from it comes to hold what the
//! others hold, and a node that prunes at it loses nothing.

use std::{fmt::Display, rc::Rc, sync::Arc};

use orderless_ledger::{
    Amendment, Change, CheckpointCertificate, GatherStep, Gathering, Hash, Joining, Lack, Network, OrgId,
    Organisation, Origin, Progress, Setup, Submission, TxId, audit_with_archive,
    store::{MemoryStore, Store},
    testing::{MemberKeys, MemoryArchive},
    wire::{Request, Response},
};

use crate::{
    cluster::Cluster,
    host::Host,
    node::Node,
    violation::{Checked, Violation, ensure},
    world::{CHECKING, World},
};

fn failed(cause: impl Display) -> Violation {
    Violation { check: "checkpoints", detail: cause.to_string() }
}

pub fn check(cluster: &Cluster, nodes: &[Rc<Node>]) -> Checked {
    let world = &cluster.world;
    let certificates = CheckpointCertificate::gather(nodes.iter().filter_map(|node| {
        let Some(Response::Checkpoint { latest, .. }) = node.answer(Request::Checkpoint) else { return None };
        Some((node.host.org, latest?))
    }));
    let Some(certificate) = certificates.first() else { return Ok(()) };
    ensure("checkpoints", certificate.signatures.len() == nodes.len(), || {
        format!("they differ: {certificates:?}")
    })?;

    let source = world.dice.pick(nodes);
    let pruned = pruned_copy(world, &source, &certificates)?;
    // One that has not signed, if there is one, so that enough others have.
    let config = world.config();
    let signers = certificate.signers(&world.id, &config);
    let member =
        config.members.iter().min_by_key(|member| signers.contains(&member.id)).expect("there are members");
    let setup = restored(cluster, member.id, &member.name)?;
    let mut joining = Joining::begin(setup.clone(), certificate.clone()).map_err(failed)?;
    while let Some(request) = joining.request() {
        joining.take(ask(world, &pruned, request)?, CHECKING).map_err(failed)?;
    }
    let newcomer = Organisation::open(setup.clone()).map_err(failed)?;
    catch_up(world, &newcomer, &pruned)?;
    let expected = digests(world, source.org())?;
    for (org, what) in [(&pruned, "a node that has pruned"), (&newcomer, "a newcomer")] {
        ensure("checkpoints", digests(world, org)? == expected, || format!("{what} has other digests"))?;
    }
    world.count("checkpoints pruned at and started from", 1);
    audit(setup, &MemoryArchive::default())
}

fn ask(world: &World, org: &Organisation, request: Request) -> Checked<Response> {
    org.answer(request, world.time(), CHECKING).map_err(failed)
}

fn digests(world: &World, org: &Organisation) -> Checked<Vec<Option<Hash>>> {
    match ask(world, org, Request::Status { digests: true })? {
        Response::Status(status) => Ok(status.ledgers.into_iter().map(|ledger| ledger.digest).collect()),
        other => Err(failed(format!("no status: {other:?}"))),
    }
}

fn audit(Setup { network, store, runtime, .. }: Setup, archive: &MemoryArchive) -> Checked {
    let scratch = Arc::new(MemoryStore::default());
    let audited = audit_with_archive(network, store, Some(archive), scratch, runtime, [7; 32]);
    audited.map(drop).map_err(|cause| failed(format!("the audit says: {cause}")))
}

fn setup(world: &World, network: Network, host: &Host, store: Arc<dyn Store>) -> Setup {
    Setup {
        network,
        org: host.org,
        keys: host.keys.borrow().clone().into(),
        store,
        runtime: world.contracts.clone(),
    }
}

fn pruned_copy(world: &World, node: &Node, certificates: &[CheckpointCertificate]) -> Checked<Organisation> {
    let disk = Arc::new(node.host.disk.borrow().durable());
    let setup = setup(world, Network::clone(&world.network()), &node.host, disk);
    let org = Organisation::open(setup.clone()).map_err(failed)?;
    let archive = Arc::new(MemoryArchive::default());
    org.set_archive(archive.clone());
    org.prune(certificates).map_err(failed)?;
    audit(setup, &archive).map(|()| org)
}

/// A member with an empty store, whose network file has one more amendment than the others' lane: its restore.
fn restored(cluster: &Cluster, org: OrgId, name: &str) -> Checked<Setup> {
    let world = &cluster.world;
    let mut network = Network::clone(&world.network());
    let mut amendment =
        Amendment::propose(&world.id, network.current(), Change::Restore { name: name.into() });
    amendment.approve(&world.id, org, &MemberKeys::of(usize::from(org.0) - 1).admin);
    network.amend(amendment).map_err(failed)?;
    let host = cluster.hosts().into_iter().find(|host| host.org == org).expect("each member has a host");
    Ok(setup(world, network, &host, Arc::new(MemoryStore::default())))
}

/// Runs the log before it reconciles, so the lane finds no transaction that the checkpoint or a seal has not brought.
fn catch_up(world: &World, newcomer: &Organisation, peer: &Organisation) -> Checked {
    while newcomer.lane().position() < peer.lane().position() {
        let log = ask(world, peer, Request::Log { after: newcomer.lane().position() })?;
        let Response::Log(blocks) = log else { return Err(failed(format!("no log: {log:?}"))) };
        for block in blocks {
            let execute = || newcomer.lane().execute(&block, CHECKING).map_err(failed);
            if let Progress::Lacking(Lack::Sets(sets)) = execute()? {
                gather(world, newcomer, peer, Gathering::new(sets))?;
            }
            ensure("checkpoints", execute()? == Progress::Done, || "a seal's evidence cannot be had".into())?;
        }
    }
    let replication = newcomer.replication();
    let survey = ask(world, peer, replication.survey_request(peer.id(), peer.id()).map_err(failed)?)?;
    let Response::Survey { roots, .. } = survey else { return Err(failed(format!("no survey: {survey:?}"))) };
    for mut walk in replication.walks(&roots).map_err(failed)? {
        while let Some(request) = walk.request() {
            let Response::Slots(slots) = ask(world, peer, request)? else { return Err(failed("no slots")) };
            let ids = replication.advance(&mut walk, slots).map_err(failed)?.map_err(failed)?;
            fetch(world, newcomer, peer, walk.ledger(), ids)?;
        }
    }
    Ok(())
}

fn gather(world: &World, newcomer: &Organisation, peer: &Organisation, mut gathering: Gathering) -> Checked {
    let mut answer = None;
    loop {
        match newcomer.lane().gather(&mut gathering, answer.take()).map_err(failed)? {
            GatherStep::Ask(request) => answer = Some(ask(world, peer, request)?),
            GatherStep::Fetch(ledgers) => {
                for (ledger, ids) in ledgers {
                    fetch(world, newcomer, peer, &ledger, ids)?;
                }
            }
            GatherStep::Done => return Ok(()),
        }
    }
}

fn fetch(
    world: &World,
    newcomer: &Organisation,
    peer: &Organisation,
    ledger: &str,
    ids: Vec<TxId>,
) -> Checked {
    let answer = ask(world, peer, Request::Fetch { ledger: ledger.into(), ids, certificates: true })?;
    let Response::Bundle(bundle) = answer else { return Err(failed(format!("no bundle: {answer:?}"))) };
    let checked =
        newcomer.verify(vec![(ledger, bundle)], CHECKING).map_err(failed)?.remove(0).map_err(failed)?;
    let submission = Submission { ledger: ledger.into(), checked, origin: Origin::Peer(None) };
    newcomer.commit(vec![submission], world.time()).map(drop).map_err(failed)
}
