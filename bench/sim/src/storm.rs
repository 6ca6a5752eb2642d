//! The faults that strike for a while, and the changes of membership that are made in the midst of them.

use std::{rc::Rc, sync::Arc, time::Duration};

use futures::future::{OptionFuture, join, join3};
use orderless_ledger::{
    Access, Amendment, Blob, Change, CheckpointOrder, Epoch, Format, Member, OrgId, Organisation, ReadPolicy,
    Revocation, Timestamp,
    testing::{MemberKeys, key},
};

use crate::{
    clients::Cast,
    cluster::Cluster,
    disk::{Cut, Disk},
    history::Action,
    host::Host,
    links::FIRST_CLIENT,
    plan::{AUCTION, BANK, ELECTIONS, Fate, Hazard, Lie, MARKET, Reform, VOTING, Victim},
    world::{MAX_SKEW, World},
};

/// Ends when the faults have stopped and all changes are made. Liars go on lying, and clocks stay a little wrong.
pub async fn run(cluster: &Rc<Cluster>, cast: &Cast) {
    let world = &cluster.world;
    for host in cluster.hosts() {
        world.executor.spawn(roll_back(cluster.clone(), host));
    }
    join3(rage(cluster), administer(cluster, cast), order_checkpoints(world, cast)).await;
}

async fn rage(cluster: &Rc<Cluster>) {
    let world = &cluster.world;
    let dice = &world.dice;
    let plan = &world.plan;
    let end = world.clock.now() + plan.storm;
    world.links.borrow_mut().weather = plan.weather;
    while world.clock.now() < end {
        if dice.percent(25) {
            world.links.borrow_mut().twin_sides = dice.any();
        }
        if !plan.hazards.is_empty() {
            strike(cluster, dice.pick(&plan.hazards), &dice.pick(&cluster.hosts()));
        }
        world.clock.sleep(dice.millis(50..=plan.respite_ms)).await;
    }
    world.trace("the storm is over");
    world.storm_ended.set(Some(world.clock.now()));
    let mut links = world.links.borrow_mut();
    (links.weather, links.cut) = Default::default();
    for host in cluster.hosts() {
        host.disk.borrow().arm(None);
        if Duration::from_micros(host.machine.skew_micros.get().unsigned_abs()) > MAX_SKEW {
            host.machine.skew_micros.set(0);
        }
    }
}

fn strike(cluster: &Rc<Cluster>, hazard: Hazard, host: &Rc<Host>) {
    let world = &cluster.world;
    let dice = &world.dice;
    match hazard {
        Hazard::Partition => partition(cluster, host),
        Hazard::Isolation => {
            let hosts = cluster.hosts();
            let (first, peers): (Vec<_>, Vec<_>) = hosts.iter().partition(|host| host.org == OrgId(1));
            let links = peers.iter().flat_map(|peer| {
                [
                    (first[0].machine.address, peer.machine.address),
                    (peer.machine.address, first[0].machine.address),
                ]
            });
            world.links.borrow_mut().cut = links.collect();
            world.note("fault: partition", "org1 from its peers");
        }
        Hazard::Crash => cluster.crash(host, "fault: crash"),
        Hazard::FailedWrite => host.disk.borrow().arm(Some(dice.pick(&[Cut::BeforeSync, Cut::AfterSync]))),
        Hazard::Blackout if dice.percent(25) => {
            cluster.hosts().iter().for_each(|host| cluster.crash(host, "fault: crash of all at once"));
        }
        Hazard::Blackout => {}
        Hazard::Skew => {
            let most = MAX_SKEW.as_micros() as u64;
            host.machine.skew_micros.set(dice.within(0..=2 * most) as i64 - most as i64);
            world.note(
                "fault: clock set wrong",
                format_args!("{} {} us", host.name(), host.machine.skew_micros.get()),
            );
        }
        // Format 1 does not withstand it.
        Hazard::ClockJump if world.config().format == Format::FIRST => {}
        Hazard::ClockJump => jump_clock(cluster),
    }
}

fn jump_clock(cluster: &Cluster) {
    const MINUTE: i64 = 60_000_000;
    let world = &cluster.world;
    let first = cluster.hosts().into_iter().find(|host| host.org == OrgId(1)).expect("it never leaves");
    let jump = world.dice.pick(&[20 * MINUTE, -20 * MINUTE, 1000 * 24 * 60 * MINUTE]);
    world.note("fault: clock jumps", format_args!("org1 {jump} us"));
    first.machine.skew_micros.set(jump);
    let moment = world.clock.sleep(world.dice.millis(100..=2000));
    world.executor.spawn(async move {
        moment.await;
        first.machine.skew_micros.set(0);
    });
}

/// Replaces the last partition. Clients are cut off with some of the nodes, or reach them all.
fn partition(cluster: &Cluster, host: &Host) {
    let world = &cluster.world;
    let dice = &world.dice;
    let hosts = cluster.hosts().len();
    let clients = if dice.percent(50) { Cast::SIZE } else { 0 };
    let all: Vec<_> = (0..hosts).chain(FIRST_CLIENT..FIRST_CLIENT + clients).collect();
    let share = dice.pick(&[0, 40]);
    let (inside, outside): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|address| *address == host.machine.address || dice.percent(share));
    let outward = inside.iter().flat_map(|inner| outside.iter().map(move |outer| (*inner, *outer)));
    let inward = outward.clone().map(|(inner, outer)| (outer, inner));
    let (what, cut) = match dice.below(6) {
        0 => ("partitions healed", Default::default()),
        1 => ("fault: one-way partition", outward.collect()),
        2 => ("fault: one-way partition", inward.collect()),
        3 => ("fault: one-way partition", dice.some(50, outward.chain(inward))),
        _ => ("fault: partition", outward.chain(inward).collect()),
    };
    world.note(what, format_args!("{inside:?} from {outside:?}"));
    world.links.borrow_mut().cut = cut;
}

async fn a_while(world: &World, parts: u64) {
    world.clock.sleep(world.dice.millis(0..=world.plan.storm.as_millis() as u64 / parts)).await;
}

fn replace_disk(cluster: &Cluster, host: &Host, disk: Disk) {
    cluster.stop(host);
    host.disk.replace(Arc::new(disk));
    host.folders.take();
}

async fn roll_back(cluster: Rc<Cluster>, host: Rc<Host>) {
    let world = &cluster.world;
    if host.lies.contains(&Lie::Rollback) {
        a_while(world, 2).await;
        let copy = host.disk.borrow().durable();
        a_while(world, 2).await;
        world.note("lie: chain forked from an old copy", host.name());
        replace_disk(&cluster, &host, copy);
        cluster.start(&host);
    }
}

/// One change after another, since each names the epoch that it amends.
async fn administer(cluster: &Rc<Cluster>, cast: &Cast) {
    let world = &cluster.world;
    let plan = &world.plan;
    let steps = plan.victims.iter().map(Ok).chain(plan.reforms.iter().copied().map(Err));
    let steps = world.dice.shuffled(steps.collect());
    for step in &steps {
        a_while(world, steps.len() as u64).await;
        match *step {
            Ok(victim) => befall(cluster, cast, victim).await,
            Err(reform) => make(cluster, cast, reform).await,
        }
    }
}

async fn befall(cluster: &Rc<Cluster>, cast: &Cast, victim: &Victim) {
    let world = &cluster.world;
    let mut hosts = cluster.hosts();
    hosts.retain(|host| usize::from(host.org.0) == victim.index + 1);
    let host = &hosts[0];
    let name = hosts[0].name();
    let switch_off = || {
        for host in &hosts {
            host.switched_off.set(true);
            cluster.stop(host);
        }
    };
    match victim.fate {
        Fate::Stays => {}
        Fate::Dies => {
            world.note("fault: dead for good", name);
            switch_off();
        }
        Fate::Removed => {
            if world.dice.percent(50) {
                switch_off();
            }
            amend(world, cast, "change: organisation removed", Change::RemoveOrg { name }).await;
        }
        Fate::RestoredFromBackup | Fate::RestoredFromPeers => {
            let (what, disk) = match victim.fate {
                Fate::RestoredFromBackup => ("change: restored from a backup", host.disk.borrow().durable()),
                _ => ("change: restored from peers", Disk::default()),
            };
            a_while(world, 3).await;
            switch_off();
            amend(world, cast, what, Change::Restore { name }).await;
            Organisation::reincarnate(&disk, &world.network(), host.org).expect("the store is its own");
            replace_disk(cluster, host, disk);
            if victim.fate == Fate::RestoredFromPeers {
                host.shares.take();
            }
            host.network_file.replace(world.network());
            host.switched_off.set(false);
            cluster.start(host);
        }
    }
}

async fn make(cluster: &Rc<Cluster>, cast: &Cast, reform: Reform) {
    let world = &cluster.world;
    let config = world.config();
    match reform {
        Reform::AddOrg => {
            let index = config.members.len() + config.retired.len();
            let Member { name, address, key, admin_key, issuer_key, .. } =
                MemberKeys::of(index).member(index);
            let change = Change::AddOrg { name, address, key, admin_key, issuer_key };
            // With another member dead, the new epoch may need the newcomer before anyone gets an answer.
            let start = async {
                epoch_after(world, config.epoch).await;
                cluster.add_host(index);
            };
            join(amend(world, cast, "change: organisation added", change), start).await;
        }
        Reform::RotateKey => {
            let member = world.dice.pick(&config.members);
            let new = key("rotated");
            for host in cluster.hosts().iter().filter(|host| host.org == member.id) {
                host.keys.borrow_mut().push(new.clone());
            }
            let name = member.name;
            let key = Some(new.public());
            let change = Change::UpdateOrg { name, address: None, key, admin_key: None, issuer_key: None };
            amend(world, cast, "change: key rotated", change).await;
        }
        Reform::SetPolicy => {
            let genesis = world.network().config(0).expect("there is a first epoch").clone();
            let quorum = world.dice.within(genesis.faults() as u64 + 1..=genesis.most() as u64) as u16;
            let change = Change::SetPolicy { ledger: BANK.into(), quorum, allow_weak_quorum: false };
            amend(world, cast, "change: policy set", change).await;
        }
        Reform::UpgradeFormat => {
            let change = Change::UpgradeFormat { format: config.format.next() };
            amend(world, cast, "change: format upgraded", change).await;
        }
        Reform::RetireEpochs | Reform::MakePrivate if config.format == Format::FIRST => {}
        Reform::MakePrivate => {
            let ledger = if world.plan.polls.is_empty() {
                world.dice.pick(&[VOTING, AUCTION, BANK])
            } else {
                ELECTIONS
            };
            let access = Access { read: ReadPolicy::Private, ..Access::open(ledger) };
            amend(world, cast, "change: ledger made private", Change::SetAccess(access)).await;
        }
        Reform::RetireEpochs => {
            let deposit = Action::Deposit { account: cast.lasting().id(), amount: 1 };
            let stored = cast.admin.prepare(&deposit, cast.admin.tick()).await;
            Box::pin(make(cluster, cast, Reform::SetPolicy)).await;
            let retire =
                amend(world, cast, "change: epochs retired", Change::RetireEpochs { through: config.epoch });
            let submit = async {
                world.clock.sleep(world.dice.millis(0..=1500)).await;
                OptionFuture::from(stored.as_ref().map(|(stored, _)| cast.admin.submit(stored))).await
            };
            join(retire, submit).await;
        }
        Reform::Pause => pause(world, cast, world.dice.pick(&[BANK, BANK, MARKET]), a_while(world, 1)).await,
        Reform::Revoke => {
            let client = cast.revocable().id();
            let revocation =
                Revocation::sign(&world.id, &MemberKeys::of(0).admin, client, Timestamp(u64::MAX));
            let admin = &cast.admin;
            let revoke =
                async || admin.note("revoke", admin.client.revoke(&admin.identity, &revocation).await);
            admin.insist("revoke", revoke).await;
            world.note("change: client revoked", revocation.client);
        }
    }
}

/// Two, at any moment of the seals and amendments. One may be refused, as in format 1 or during a retirement.
async fn order_checkpoints(world: &World, cast: &Cast) {
    if !world.plan.checkpoints {
        return;
    }
    let admin = &cast.admin;
    let mut number = 1;
    for _ in 0..2 {
        a_while(world, 2).await;
        let mut order = CheckpointOrder { number, archive: Vec::new(), approvals: Vec::new() };
        for member in &world.config().members {
            order.approve(&world.id, member.id, &MemberKeys::of(usize::from(member.id.0) - 1).admin);
        }
        let submit =
            async || admin.note("checkpoint", admin.client.order_checkpoint(&admin.identity, &order).await);
        if admin.persist(submit).await.is_ok() {
            world.note("change: checkpoint", number);
            number += 1;
        }
    }
}

pub async fn pause(world: &World, cast: &Cast, ledger: &str, meanwhile: impl Future) {
    amend(world, cast, "change: ledger paused", Change::Pause { ledger: ledger.into() }).await;
    meanwhile.await;
    amend(world, cast, "change: ledger resumed", Change::Resume { ledger: ledger.into() }).await;
}

async fn amend(world: &World, cast: &Cast, what: &'static str, change: Change) {
    let config = world.config();
    let admin = &cast.admin;
    let approvers = config.members.iter().filter(|member| match &change {
        Change::Restore { name } => member.name == *name,
        _ => true,
    });
    let mut amendment = Amendment::propose(&world.id, &config, change.clone());
    for member in approvers.take(config.most()) {
        amendment.approve(&world.id, member.id, &MemberKeys::of(usize::from(member.id.0) - 1).admin);
    }
    world.trace(format_args!("proposing {change:?}"));
    let submit =
        async || admin.note(what, admin.client.amend(&admin.identity, &amendment, Blob::default()).await);
    admin.insist(what, submit).await;
    // The client can have its receipts before the world has seen an honest node run the block.
    epoch_after(world, config.epoch).await;
    world.note(what, format_args!("epoch {}", config.epoch + 1));
}

async fn epoch_after(world: &World, epoch: Epoch) {
    while world.config().epoch == epoch {
        world.clock.sleep(world.dice.millis(1..=10)).await;
    }
}
