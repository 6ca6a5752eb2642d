//! `orderless demo`: four organisations count an election and an auction, lose one of them, and agree.
//!
//! Everything shown is read back from the nodes and checked against what was sent.

mod secret;

use std::{
    collections::BTreeMap,
    net::TcpListener,
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{Result, bail, ensure};
use futures::{StreamExt, TryStreamExt, stream};
use orderless_client::{Committed, Identity, Options, converged};
use orderless_ledger::{Fate, Json, Member, Network, Proven};
use orderless_node::Plan;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::{Value, json};

use crate::{
    context::{Context, Link},
    init,
    output::{Output, outline, progress_bar, table},
    processes::Processes,
    receipt::{self, ProofFile},
    signals::Stop,
    status::await_agreement,
};

const ORGS: usize = 4;
const CHOICES: [&str; 4] = ["Alder", "Birch", "Cedar", "Damson"];
/// Drawing from this favours some choices.
const LEANINGS: [usize; 10] = [0, 0, 0, 1, 1, 1, 1, 2, 2, 3];
const BIDDERS: usize = 20;
/// One voter in this many also places a bid.
const VOTERS_PER_BID: usize = 4;
const CALLS_IN_FLIGHT: usize = 1024;
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub struct Demo {
    /// How many voters
    #[arg(long, default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(100..=1_000_000))]
    voters: u32,
    /// Keep the network and the proofs in --dir, in place of a temporary folder
    #[arg(long)]
    keep: bool,
}

/// The generated calls, and what they must add up to.
struct Script {
    calls: Vec<Step>,
    counts: BTreeMap<&'static str, u64>,
    highest_cents: u64,
}

struct Step {
    caller: Identity,
    ledger: &'static str,
    function: &'static str,
    arguments: Value,
}

struct Stage<'a> {
    output: &'a Output,
    dir: &'a Path,
    link: Link,
    nodes: &'a mut Processes,
}

impl Demo {
    pub async fn run(self, context: &Context) -> Result<()> {
        let mut stop = Stop::listen()?;
        let scratch = tempfile::Builder::new().prefix("orderless-demo-").tempdir()?;
        let dir = if self.keep { &context.dir } else { scratch.path() };
        init::create(dir, &Plan::at(free_addresses()?))?;
        let link = Link::open(dir, None, Options { timeout: PATIENCE, ..Options::default() })?;
        let mut nodes = Processes::default();
        let stage = Stage { output: &context.output, dir, link, nodes: &mut nodes };
        let result = tokio::select! {
            result = stage.play(self.voters as usize) => result,
            () = stop.requested() => Err(anyhow::anyhow!("the demo was interrupted")),
        };
        nodes.stop().await;
        let next = "To try it yourself, run `orderless dev`.";
        let kept = if self.keep {
            format!("The network and the proofs are in {}. ", dir.display())
        } else {
            String::new()
        };
        context.output.report(result?, format!("\n{kept}{next}"))
    }
}

/// Free ports, so that the demo can run beside `orderless dev`. They lie below those that the system hands out,
/// or the killed node could find its own taken.
fn free_addresses() -> Result<Vec<String>> {
    let first: u16 = rand::random_range(10_000..19_000);
    let addresses = (first..first + 1000).map(|port| format!("127.0.0.1:{port}"));
    let free: Vec<_> = addresses.filter(|address| TcpListener::bind(address).is_ok()).take(ORGS).collect();
    ensure!(free.len() == ORGS, "cannot listen on loopback");
    Ok(free)
}

impl Script {
    fn generate(link: &Link, members: &[&Member], voters: usize) -> Result<Self> {
        let mut people = Vec::new();
        for (first, member) in members.iter().enumerate() {
            let names = (first..voters).step_by(members.len()).map(|number| format!("voter{number}"));
            people.extend(link.home.enrol(&member.name, names)?);
        }
        let mut random = StdRng::seed_from_u64(1);
        let mut calls = Vec::new();
        let mut bids = [0; BIDDERS];
        let mut counts = BTreeMap::from(CHOICES.map(|choice| (choice, 0)));
        for (index, voter) in people.iter().enumerate() {
            let choice = CHOICES[LEANINGS[random.random_range(0..LEANINGS.len())]];
            *counts.entry(choice).or_default() += 1;
            let arguments = json!({"election": "mayor", "choice": choice});
            calls.push(Step { caller: voter.clone(), ledger: "voting", function: "vote", arguments });
            if index % VOTERS_PER_BID == 0 {
                let bidder = random.random_range(0..BIDDERS);
                let cents = random.random_range(1..=500);
                bids[bidder] += cents;
                let caller = people[bidder * people.len() / BIDDERS].clone();
                let arguments = json!({"auction": "clock", "increase": money(cents)});
                calls.push(Step { caller, ledger: "auction", function: "bid", arguments });
            }
        }
        Ok(Self { calls, counts, highest_cents: bids.into_iter().max().unwrap_or(0) })
    }
}

fn money(cents: u64) -> String {
    format!("{}.{:02}", cents / 100, cents % 100)
}

impl Stage<'_> {
    async fn play(self, voters: usize) -> Result<Value> {
        let network = self.link.client.network();
        let members: Vec<&Member> = network.current().members.iter().collect();
        // The client prefers the first organisations, so it is one that it is using that dies.
        let victim = members[1];

        self.output.heading("1. Four organisations start, each a process with its own keys and store")?;
        self.nodes.start(self.dir, &members, &self.link.client).await?;
        let rows = self.nodes.running().iter();
        self.show(table(
            rows.map(|node| vec![node.org.clone(), node.address.clone(), format!("process {}", node.pid)]),
        ))?;

        self.output.heading("2. The ordered lane opens an election and an auction")?;
        self.order("voting", "create", json!({"election": "mayor", "choices": CHOICES})).await?;
        self.order("auction", "create", json!({"auction": "clock"})).await?;
        let script = Script::generate(&self.link, &members, voters)?;
        self.show(format!("{voters} voters are enrolled, and choose among {}", CHOICES.join(", ")))?;

        self.output.heading("3. Ballots and bids commit without consensus, each signed by 2 of the 4")?;
        let (before, after) = script.calls.split_at(script.calls.len() / 2);
        let ballot = self.send(before).await?;

        self.output.heading(&format!("4. {} is killed with SIGKILL, and the others go on", victim.name))?;
        self.nodes.kill(&victim.name).await?;
        self.send(after).await?;

        self.output.heading(&format!("5. {} comes back and catches up, with no new traffic", victim.name))?;
        self.nodes.start(self.dir, &[victim], &self.link.client).await?;
        let orgs = self.compare(&members, &script).await?;

        self.output.heading("6. The ordered lane closes the election")?;
        self.order("voting", "close", json!({"election": "mayor"})).await?;
        let certificate = self.link.client.result_certificate("voting", "mayor", &[ballot.id()]).await?;
        ProofFile::check(&self.dir.join("ballot.json"))?.write(&ballot.proof())?;
        ProofFile::check(&self.dir.join("result.json"))?.write(&certificate)?;
        self.show("The result is final. Its certificate and one ballot's receipt are saved to files")?;

        self.output
            .heading("7. A secret election: the nodes make a key together, and each ballot is encrypted")?;
        let elections = self.link.elections();
        self.show(secret::open_and_vote(&elections, PATIENCE).await?)?;

        self.output.heading(&format!(
            "8. {} is killed again, and the other three decrypt only the sums",
            victim.name
        ))?;
        self.nodes.kill(&victim.name).await?;
        let export = self.dir.join("export");
        self.show(secret::close_and_export(&elections, PATIENCE, &export).await?)?;

        self.output.heading("9. With every node stopped, the files are checked against the network file")?;
        self.nodes.stop().await;
        let result = self.verify(&network, &script)?;
        let (secret, text) = secret::verify(&export, &network)?;
        self.show(text)?;
        Ok(
            json!({"converged": true, "calls": script.calls.len(), "orgs": orgs, "result": result, "secret": secret, "valid": true}),
        )
    }

    fn show(&self, text: impl AsRef<str>) -> Result<()> {
        self.output.say(format_args!("   {}", text.as_ref().replace('\n', "\n   ")))
    }

    async fn order(&self, ledger: &str, function: &str, arguments: Value) -> Result<Committed> {
        Ok(self.link.client.call(&self.link.session, ledger, function, Json::of(&arguments)?).await?)
    }

    /// Returns the first call's receipts.
    async fn send(&self, steps: &[Step]) -> Result<Committed> {
        let progress = progress_bar(steps.len(), "calls");
        let started = Instant::now();
        let call = async |Step { caller, ledger, function, arguments }: &Step| {
            let committed = self.link.client.call(caller, ledger, function, Json::of(arguments)?).await?;
            progress.inc(1);
            anyhow::Ok(committed)
        };
        let first = call(&steps[0]).await?;
        let rest = stream::iter(&steps[1..]).map(Ok);
        rest.try_for_each_concurrent(CALLS_IN_FLIGHT, async |step| call(step).await.map(drop)).await?;
        progress.finish_and_clear();
        self.show(format!("{} calls committed in {:.1?}", steps.len(), started.elapsed()))?;
        Ok(first)
    }

    /// Asks each organisation for its own results.
    async fn compare(&self, members: &[&Member], script: &Script) -> Result<Vec<Value>> {
        let Link { client, session, .. } = &self.link;
        ensure!(
            converged(&await_agreement(client, PATIENCE).await),
            "the organisations did not come to agree"
        );
        let titles = [""].into_iter().chain(CHOICES).chain(["highest bid", "by"]);
        let mut rows = vec![titles.map(String::from).collect()];
        let mut answers = Vec::new();
        for Member { name, .. } in members {
            let ask = async |ledger, function, arguments: Value| -> Result<Value> {
                Ok(client
                    .query_org(name, session.client(), ledger, function, Json::of(&arguments)?)
                    .await?
                    .parse()?)
            };
            let tally = ask("voting", "tally", json!({"election": "mayor"})).await?;
            let highest = ask("auction", "highest", json!({"auction": "clock"})).await?;
            let is_right =
                tally["counts"] == json!(script.counts) && highest["amount"] == money(script.highest_cents);
            ensure!(is_right, "{name} has {tally} and {highest}, which is not what was sent");
            let counts = CHOICES.iter().map(|choice| &tally["counts"][choice]);
            let cells = counts.chain([&highest["amount"], &highest["bidders"]]).map(outline);
            rows.push([name.clone()].into_iter().chain(cells).collect());
            answers.push(json!({"name": name, "tally": tally, "highest": highest}));
        }
        self.show(format!("{}\nAll four agree, with each other and with what was sent", table(rows)))?;
        Ok(answers)
    }

    /// Returns the certified result.
    fn verify(&self, network: &Network, script: &Script) -> Result<Value> {
        let ballot = receipt::verify(&self.dir.join("ballot.json"), network)?.1.proven;
        let (_, certificate) = receipt::verify(&self.dir.join("result.json"), network)?;
        ensure!(
            certificate.fates == [(ballot.id, Fate::Counted)],
            "the certificate does not count the ballot"
        );
        let sealed = certificate.proven;
        let (Some(voter), Ok(result)) = (&ballot.client, &sealed.result) else {
            bail!("the proofs show no result")
        };
        let result: Value = result.parse()?;
        ensure!(
            result["counts"] == json!(script.counts),
            "the certified result {result} is not what was sent"
        );
        let valid = |proven: &Proven| format!("valid, signed by {}", proven.signers.join(" and "));
        let counts = outline(&result["counts"]).replace('\n', ", ");
        self.show(table([
            vec!["Receipt".into(), format!("{}: the ballot of {voter} was committed", valid(&ballot))],
            vec!["Certificate".into(), format!("{}: that ballot was counted", valid(&sealed))],
            vec!["Final result".into(), counts],
        ]))?;
        Ok(result)
    }
}
