//! The course of a run.

use std::{pin::pin, rc::Rc, time::Duration};

use futures::future::{join, join_all, join4, select};
use orderless_service::Stage;
use serde_json::json;

use crate::{
    checks,
    clients::{
        Cast, banking, contest, fund_bidders, hold_election, hold_poll_among_colluders,
        recover_from_fast_clock, sell_lot, ticket_sales,
    },
    cluster::Cluster,
    history::{Action, money},
    plan::{AUCTION, BANK, VOTING},
    sale::Sale,
    storm,
    violation::Violation,
};

pub async fn run(cluster: Rc<Cluster>) {
    let world = &cluster.world;
    let cast = Cast::new(&cluster);
    if world.plan.collusion {
        hold_poll_among_colluders(&cluster, &cast, storm::run(&cluster, &cast)).await;
        // The honest node may have crashed in the storm's last moment.
        while cluster.honest_nodes().is_empty() {
            world.clock.sleep(Duration::from_millis(100)).await;
        }
        return world.finished.set(true);
    }
    if let Some(sale) = &world.plan.sale {
        hold_sale(&cluster, &cast, sale).await;
    } else if world.plan.polls.is_empty() {
        hold_contests(&cluster, &cast).await;
    } else {
        hold_elections(&cluster, &cast).await;
    }

    // With the faults over, both lanes must serve a new call.
    let admin = &cast.admin;
    let user = cast.lasting();
    let (function, deposit) = Action::Deposit { account: user.id(), amount: 1 }.call();
    admin.insist(function, async || admin.call(BANK, function, deposit.clone(), true).await).await;
    user.insist("withdraw", async || user.call(BANK, "withdraw", json!({ "amount": money(1) }), false).await)
        .await;
    if world.dice.percent(10) {
        recover_from_fast_clock(&cast).await;
    }
    rest(&cluster).await;
    checks::ask_client(&cluster, &user.client, &user.id()).await;
    // A liar may have set the lane going again meanwhile.
    rest(&cluster).await;
    world.finished.set(true);
}

async fn hold_contests(cluster: &Rc<Cluster>, cast: &Cast) {
    let world = &cluster.world;
    let contests = world.dice.pick(&[&[VOTING][..], &[AUCTION], &[VOTING], &[AUCTION], &[VOTING, AUCTION]]);
    let activities = join_all(contests.iter().map(|ledger| contest(cluster, cast, ledger))).await;
    let sales = ticket_sales(cluster, cast).await;
    let activities = activities.into_iter().flatten().chain(sales).chain(banking(cluster, cast));
    join(storm::run(cluster, cast), join_all(activities)).await;
}

async fn hold_elections(cluster: &Rc<Cluster>, cast: &Cast) {
    let world = &cluster.world;
    let elections = world.plan.polls.iter().map(|poll| hold_election(cluster, cast, poll));
    join(storm::run(cluster, cast), join_all(elections)).await;
    let_trustees_finish(cluster).await;
}

async fn hold_sale(cluster: &Rc<Cluster>, cast: &Cast, sale: &Sale) {
    fund_bidders(cast).await;
    let lots = join_all(sale.lots.iter().map(|lot| sell_lot(cluster, cast, lot)));
    let spending = if cluster.world.plan.calm { Vec::new() } else { banking(cluster, cast) };
    let pause = async {
        let Some(pause) = &sale.pause else { return };
        let world = &cluster.world;
        world.clock.sleep(pause.start).await;
        storm::pause(world, cast, BANK, async { world.clock.sleep(pause.end - pause.start).await }).await;
    };
    let sale = async {
        join4(storm::run(cluster, cast), lots, join_all(spending), pause).await;
        let_trustees_finish(cluster).await;
    };
    select(pin!(sale), pin!(watch_money(cluster))).await;
}

/// Adds up the money of one honest organisation after another, in the midst of whatever is going on.
async fn watch_money(cluster: &Cluster) {
    let world = &cluster.world;
    loop {
        world.clock.sleep(world.dice.millis(100..=2000)).await;
        let mut nodes = world.dice.shuffled(cluster.honest_nodes()).into_iter();
        let serving = nodes.find(|node| {
            node.service.stage() == Stage::Serving && node.host.disk.borrow().struck().is_none()
        });
        if let Some(Err(Violation { check, detail })) = serving.map(|node| checks::conserves_money(&node)) {
            world.violate(check, detail);
        }
    }
}

async fn let_trustees_finish(cluster: &Cluster) {
    let world = &cluster.world;
    rest(cluster).await;
    // A trustee may be in a call that has to time out first.
    let erased = async {
        while cluster.honest_nodes().iter().any(|node| !node.host.shares.borrow().is_empty()) {
            world.clock.sleep(Duration::from_millis(100)).await;
        }
    };
    world.clock.timeout(Duration::from_secs(65), erased).await;
}

async fn rest(cluster: &Cluster) {
    while checks::unrest(cluster).is_some() {
        cluster.world.clock.sleep(Duration::from_millis(500)).await;
    }
}
