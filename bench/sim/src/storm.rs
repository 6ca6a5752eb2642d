//! The faults that strike for a while, and the changes of membership that are made in the midst of them.

use std::{rc::Rc, sync::Arc};

use futures::future::join;
use orderless_ledger::{
    Amendment, Blob, CallBody, Change, Member, OrgId, Organisation, Revocation, Timestamp,
    testing::{MemberKeys, key},
};

use crate::{
    clients::Cast,
    disk::{Cut, Disk},
    network::FIRST_CLIENT,
    node::Host,
    plan::{BANK, Fate, Hazard, Lie, Reform, Victim},
    world::World,
};

/// Ends when the faults have stopped and all changes are made. Liars go on lying, and clocks stay wrong.
pub async fn run(world: &Rc<World>, cast: &Cast) {
    for host in world.hosts() {
        world.clock.spawn(roll_back(world.clone(), host));
    }
    join(rage(world), administer(world, cast)).await;
}

async fn rage(world: &Rc<World>) {
    let (dice, plan) = (&world.dice, &world.plan);
    let end = world.clock.now() + plan.storm;
    world.links.borrow_mut().weather = plan.weather;
    while world.clock.now() < end {
        if dice.percent(25) {
            world.links.borrow_mut().twin_sides = dice.any();
        }
        if !plan.hazards.is_empty() {
            strike(world, dice.pick(&plan.hazards), &dice.pick(&world.hosts()));
        }
        world.clock.sleep(dice.millis(50..=plan.respite_ms)).await;
    }
    world.trace("the storm is over");
    world.storm_ended.set(Some(world.clock.now()));
    let mut links = world.links.borrow_mut();
    (links.weather, links.cut) = Default::default();
    world.hosts().iter().for_each(|host| host.disk.borrow().arm(None));
}

fn strike(world: &Rc<World>, hazard: Hazard, host: &Rc<Host>) {
    let dice = &world.dice;
    match hazard {
        Hazard::Partition => partition(world, host),
        Hazard::Isolation => {
            let hosts = world.hosts();
            let (first, peers): (Vec<_>, Vec<_>) = hosts.iter().partition(|host| host.org == OrgId(1));
            let links = peers
                .iter()
                .flat_map(|peer| [(first[0].address, peer.address), (peer.address, first[0].address)]);
            world.links.borrow_mut().cut = links.collect();
            world.note("fault: partition", "org1 from its peers");
        }
        Hazard::Crash => host.crash(world, "fault: crash"),
        Hazard::FailedWrite => host.disk.borrow().arm(Some(dice.pick(&[Cut::BeforeSync, Cut::AfterSync]))),
        Hazard::Blackout if dice.percent(25) => {
            world.hosts().iter().for_each(|host| host.crash(world, "fault: crash of all at once"));
        }
        Hazard::Blackout => {}
        Hazard::Skew => {
            host.skew_micros.set(dice.within(0..=8_000_000) as i64 - 4_000_000);
            world.note(
                "fault: clock set wrong",
                format_args!("{} {} us", host.name(), host.skew_micros.get()),
            );
        }
    }
}

/// Replaces the last partition. Clients are cut off with some of the nodes, or reach them all.
fn partition(world: &World, host: &Host) {
    let (dice, hosts) = (&world.dice, world.hosts().len());
    let clients = if dice.percent(50) { Cast::SIZE } else { 0 };
    let all: Vec<_> = (0..hosts).chain(FIRST_CLIENT..FIRST_CLIENT + clients).collect();
    let share = dice.pick(&[0, 40]);
    let (inside, outside): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|address| *address == host.address || dice.percent(share));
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

fn replace_disk(host: &Host, disk: Disk) {
    host.stop();
    host.disk.replace(Arc::new(disk));
    host.folders.take();
}

async fn roll_back(world: Rc<World>, host: Rc<Host>) {
    if host.lies.contains(&Lie::Rollback) {
        a_while(&world, 2).await;
        let copy = host.disk.borrow().durable();
        a_while(&world, 2).await;
        world.note("lie: chain forked from an old copy", host.name());
        replace_disk(&host, copy);
        host.start(&world);
    }
}

/// One change after another, since each names the epoch that it amends.
async fn administer(world: &Rc<World>, cast: &Cast) {
    let plan = &world.plan;
    let steps = plan.victims.iter().map(Ok).chain(plan.reforms.iter().copied().map(Err));
    let steps = world.dice.shuffled(steps.collect());
    for step in &steps {
        a_while(world, steps.len() as u64).await;
        match *step {
            Ok(victim) => befall(world, cast, victim).await,
            Err(reform) => make(world, cast, reform).await,
        }
    }
}

async fn befall(world: &Rc<World>, cast: &Cast, victim: &Victim) {
    let mut hosts = world.hosts();
    hosts.retain(|host| usize::from(host.org.0) == victim.index + 1);
    let (host, name) = (&hosts[0], hosts[0].name());
    let switch_off = || {
        for host in &hosts {
            host.switched_off.set(true);
            host.stop();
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
            replace_disk(host, disk);
            host.network_file.replace(world.network());
            host.switched_off.set(false);
            host.start(world);
        }
    }
}

async fn make(world: &Rc<World>, cast: &Cast, reform: Reform) {
    let config = world.config();
    match reform {
        Reform::AddOrg => {
            let index = config.members.len() + config.retired.len();
            let Member { name, address, key, admin_key, issuer_key, .. } =
                MemberKeys::of(index).member(index);
            let change = Change::AddOrg { name, address, key, admin_key, issuer_key };
            amend(world, cast, "change: organisation added", change).await;
            world.add_host(index);
        }
        Reform::RotateKey => {
            let (member, new) = (world.dice.pick(&config.members), key("rotated"));
            for host in world.hosts().iter().filter(|host| host.org == member.id) {
                host.keys.borrow_mut().node.push(new.clone());
                host.node().inspect(|node| node.org.add_key(new.clone()));
            }
            let (name, key) = (member.name, Some(new.public()));
            let change = Change::UpdateOrg { name, address: None, key, admin_key: None, issuer_key: None };
            amend(world, cast, "change: key rotated", change).await;
        }
        Reform::SetPolicy => {
            let genesis = world.network().config(0).expect("there is a first epoch").clone();
            let quorum = world.dice.within(genesis.faults() as u64 + 1..=genesis.most() as u64) as u16;
            let change = Change::SetPolicy { ledger: BANK.into(), quorum, allow_weak_quorum: false };
            amend(world, cast, "change: policy set", change).await;
        }
        Reform::Revoke => {
            let client = cast.revocable().credential.client().clone();
            let revocation =
                Revocation::sign(&world.id, &MemberKeys::of(0).admin, client, Timestamp(u64::MAX));
            let admin = &cast.admin;
            admin.insist(CallBody::revoke(&admin.credential, admin.tick(), &revocation)).await;
            world.note("change: client revoked", revocation.client);
        }
    }
}

async fn amend(world: &World, cast: &Cast, what: &'static str, change: Change) {
    let (config, admin) = (world.config(), &cast.admin);
    let approvers = config.members.iter().filter(|member| match &change {
        Change::Restore { name } => member.name == *name,
        _ => true,
    });
    let mut amendment = Amendment::propose(&world.id, &config, change.clone());
    for member in approvers.take(config.most()) {
        amendment.approve(&world.id, member.id, &MemberKeys::of(usize::from(member.id.0) - 1).admin);
    }
    world.trace(format_args!("proposing {change:?}"));
    admin.insist(CallBody::amend(&admin.credential, admin.tick(), &amendment, Blob::default())).await;
    world.note(what, format_args!("epoch {}", config.epoch + 1));
}
