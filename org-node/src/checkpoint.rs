//! `orderless checkpoint`: ordering a checkpoint, and seeing who has signed it.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context as _, Result, bail, ensure};
use futures::future::join_all;
use orderless_client::Client;
use orderless_ledger::{
    Archiving, CheckpointCertificate, CheckpointOrder, Config, Format, GOVERNANCE, Network, NetworkId,
    Timestamp,
    wire::{Request, Response},
};
use orderless_link::files::{self, Access, UnknownVersion, read_key};
use orderless_node::ADMIN_KEY_FILE;
use orderless_saleroom::is_market;
use orderless_sdk::Time;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{
    call::with_lookup_advice,
    consortium::network_in,
    context::{Context, Link, Patience, member_named, names, now},
    output::{counted, explain, table},
    text, trustees,
};

const ORDER_VERSION: u8 = 1;
const POLL_INTERVAL: Duration = Duration::from_millis(100);
const DAY_MICROS: u64 = 24 * 60 * 60 * 1_000_000;

#[derive(clap::Subcommand)]
pub enum Checkpoints {
    /// Order a checkpoint, with the administrators' keys that are in the folder
    Make {
        /// Also archive this ledger's sealed scopes, so that nodes can prune them. It cannot be undone
        #[arg(long, value_name = "LEDGER")]
        archive: Vec<String>,
        /// Archive only the scopes that were sealed at least this many days ago
        #[arg(long, value_name = "DAYS", default_value = "30", requires = "archive")]
        older_than: u16,
        /// Write the order to a file for the other administrators, in place of submitting it
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
        #[command(flatten)]
        patience: Patience,
    },
    /// Add an administrator's approval to an order's file, with no node running
    Approve {
        /// The file
        file: PathBuf,
        /// The organisation that approves
        #[arg(long)]
        org: String,
        /// Its administrator's key [default: admin.key in the organisation's folder]
        #[arg(long, value_name = "FILE")]
        key: Option<PathBuf>,
        /// The network file [default: the one in the folder]
        #[arg(long, value_name = "FILE")]
        network: Option<PathBuf>,
    },
    /// Submit an order that has its approvals
    Submit {
        /// The file
        file: PathBuf,
        #[command(flatten)]
        patience: Patience,
    },
    /// Show each organisation's latest checkpoint, and whether it is certified
    Status {
        #[command(flatten)]
        patience: Patience,
    },
}

impl Checkpoints {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Make { archive, older_than, out, patience } => {
                let link = context.connect_to_govern(patience.options()).await?;
                let network = link.client.network();
                let order = propose(context, &link.client, archive, older_than).await?;
                match out {
                    Some(out) => {
                        ensure!(!out.exists(), "{} exists already; choose another name", out.display());
                        write_order(context, &network, order, &out)
                    }
                    None => submit(context, &link, &order, &patience).await,
                }
            }
            Self::Approve { file, org, key, network } => {
                let network = network_in(context, network.as_deref())?;
                let mut order = read_order(&network, &file)?;
                let member = member_named(network.current(), &org)?;
                let path = key.unwrap_or_else(|| context.org_file(&org, ADMIN_KEY_FILE));
                let key = read_key(&path)?;
                ensure!(
                    key.public() == member.admin_key,
                    "{} is not the administrator's key of {org}",
                    path.display()
                );
                order.approve(network.id(), member.id, &key);
                write_order(context, &network, order, &file)
            }
            Self::Submit { file, patience } => {
                let link = context.connect_to_govern(patience.options()).await?;
                submit(context, &link, &read_order(&link.client.network(), &file)?, &patience).await
            }
            Self::Status { patience } => {
                let link = context.connect_to_govern(patience.options()).await?;
                Survey::take(&link.client).await?.report(context, link.client.network().current())
            }
        }
    }
}

/// An order as administrators pass it around.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct OrderFile {
    format: u8,
    network: NetworkId,
    order: CheckpointOrder,
}

fn read_order(network: &Network, path: &Path) -> Result<CheckpointOrder> {
    let no_order =
        || format!("{} is not an order that `orderless checkpoint make --out` wrote", path.display());
    let json: Value = serde_json::from_str(&text::read(path)?).with_context(no_order)?;
    if let Some(found) = json["format"].as_u64().filter(|format| *format != u64::from(ORDER_VERSION)) {
        bail!("{}: {}", path.display(), UnknownVersion { found, known: ORDER_VERSION });
    }
    let file: OrderFile = serde_json::from_value(json).with_context(no_order)?;
    ensure!(file.network == *network.id(), "{} is an order for another network", path.display());
    for archiving in &file.order.archive {
        network.current().ledger(&archiving.ledger)?;
    }
    Ok(file.order)
}

fn write_order(context: &Context, network: &Network, order: CheckpointOrder, path: &Path) -> Result<()> {
    let has = order.approvers(network.id(), network.current()).len();
    let needs = order.needs(network.current());
    let mut lines = vec![format!("{} orders checkpoint {}.", path.display(), order.number)];
    lines.extend(order.archive.iter().map(|Archiving { ledger, sealed_before }| {
        let sealed_before = Time::from(*sealed_before);
        format!("It archives for good the scopes of {ledger} that were sealed before {sealed_before}.")
    }));
    lines.push(if has < needs {
        format!("It has {has} of the {needs} approvals that it needs. Next: `orderless checkpoint approve`.")
    } else {
        "It has the approvals that it needs. Next: `orderless checkpoint submit`.".into()
    });
    let facts = json!({"number": order.number, "archive": order.archive, "approvals": has, "needs": needs});
    let file = OrderFile { format: ORDER_VERSION, network: *network.id(), order };
    files::replace(path, (serde_json::to_string_pretty(&file)? + "\n").as_bytes(), Access::Public)?;
    context.output.report(facts, lines.join("\n"))
}

async fn propose(
    context: &Context,
    client: &Client,
    mut ledgers: Vec<String>,
    days: u16,
) -> Result<CheckpointOrder> {
    let network = client.network();
    let config = network.current();
    ensure!(
        config.format > Format::FIRST,
        "checkpoints need format 2; run `orderless admin apply upgrade` first"
    );
    ledgers.sort();
    ledgers.dedup();
    for ledger in &ledgers {
        config.ledger(ledger)?;
    }
    let sealed_before = Timestamp(now().0.saturating_sub(u64::from(days) * DAY_MICROS));
    let archive = ledgers.into_iter().map(|ledger| Archiving { ledger, sealed_before }).collect();
    let latest = Survey::take(client).await?.certified.map_or(0, |certified| certified.number);
    let mut order = CheckpointOrder { number: latest + 1, archive, approvals: Vec::new() };
    for member in context.members_with(config, ADMIN_KEY_FILE) {
        order.approve(network.id(), member.id, &read_key(&context.org_file(&member.name, ADMIN_KEY_FILE))?);
    }
    Ok(order)
}

/// Refuses while a ledger still needs what would be archived. Then it tells each market which bids to stop listing.
async fn prepare_ledgers(link: &Link, archive: &[Archiving]) -> Result<()> {
    for Archiving { ledger, sealed_before } in archive {
        let undecided =
            trustees::undecided(&link.client, &link.session, ledger, (*sealed_before).into()).await?;
        ensure!(
            undecided.is_empty(),
            "{undecided:?} of {ledger} must first be decided and settled, since archiving could void them or lock their \
             money for good; wait for that, cancel them, or give a greater --older-than"
        );
    }
    let network = link.client.network();
    for Archiving { ledger, sealed_before } in archive {
        if is_market(network.current(), ledger) {
            let before = Time::from(*sealed_before);
            let shelved =
                link.client.call(&link.session, ledger, "shelve", json!({"before": before}).into()).await;
            shelved.with_context(|| {
                format!(
                    "nothing is archived, since the lots of {ledger} are not shelved; its owner does that with \
                     `orderless call {ledger} shelve before={before}`, and then the same order file can be submitted"
                )
            })?;
        }
    }
    Ok(())
}

async fn submit(context: &Context, link: &Link, order: &CheckpointOrder, patience: &Patience) -> Result<()> {
    let network = link.client.network();
    let config = network.current();
    let has = order.approvers(network.id(), config).len();
    let needs = order.needs(config);
    ensure!(
        has >= needs,
        "the order has {has} of the {needs} approvals that it needs; `orderless checkpoint make --out FILE` writes one \
         to pass around, and `orderless checkpoint approve` adds to it"
    );
    prepare_ledgers(link, &order.archive).await?;
    let ordered = link.client.order_checkpoint(&link.session, order).await;
    let result: Value = ordered.map_err(|error| with_lookup_advice(GOVERNANCE, error))?.result().parse()?;
    let number = result["checkpoint"].as_u64().context("the outcome names no checkpoint")?;

    // Each node cuts it after that block, which takes a while if the state is large.
    let deadline = Instant::now() + patience.options().timeout;
    loop {
        let survey = Survey::take(&link.client).await?;
        let is_cutting = |org: &OrgCheckpoint| org.error.is_none() && org.checkpoint < Some(number);
        let is_certified = survey.certified.as_ref().is_some_and(|certified| certified.number >= number);
        if is_certified && (!survey.orgs.iter().any(is_cutting) || Instant::now() >= deadline) {
            return survey.report(context, config);
        }
        ensure!(
            Instant::now() < deadline,
            "checkpoint {number} is ordered, and too few have signed it yet; `orderless checkpoint status` shows when they have"
        );
        tokio::time::sleep(POLL_INTERVAL).await;
    }
}

/// What the organisations say of their checkpoints.
#[derive(Serialize)]
struct Survey {
    /// The latest from which a member could start.
    certified: Option<Certified>,
    orgs: Vec<OrgCheckpoint>,
}

#[derive(Serialize)]
struct Certified {
    number: u64,
    time: Time,
    bytes: u64,
    digest: String,
    signers: Vec<String>,
}

#[derive(Default, Serialize)]
struct OrgCheckpoint {
    name: String,
    checkpoint: Option<u64>,
    digest: Option<String>,
    /// The checkpoint before which its store holds no history.
    pruned: Option<u64>,
    error: Option<String>,
}

impl Survey {
    async fn take(client: &Client) -> Result<Self> {
        let network = client.network();
        let config = network.current();
        let request = Request::Checkpoint;
        let answers = join_all(config.members.iter().map(|member| client.ask(&member.name, &request))).await;
        let mut words = Vec::new();
        let mut orgs = Vec::new();
        for (member, answer) in config.members.iter().zip(answers) {
            let mut org = OrgCheckpoint { name: member.name.clone(), ..OrgCheckpoint::default() };
            match answer {
                Ok(Response::Checkpoint { latest, pruned, .. }) => {
                    org.checkpoint = latest.as_ref().map(|signed| signed.checkpoint.number);
                    org.digest =
                        latest.as_ref().map(|signed| signed.checkpoint.digest(network.id()).to_string());
                    org.pruned = (pruned > 0).then_some(pruned);
                    words.extend(latest.map(|signed| (member.id, signed)));
                }
                Ok(_) => org.error = Some("its answer does not fit the request".into()),
                Err(error) => org.error = Some(explain(&error.into())),
            }
            orgs.push(org);
        }
        ensure!(orgs.iter().any(|org| org.error.is_none()), "none of {} answers", names(&config.members));
        let certified = CheckpointCertificate::gather(words).into_iter().find_map(|certificate| {
            let signers = certificate.signers(network.id(), config);
            let checkpoint = certificate.checkpoint;
            (signers.len() >= config.checkpoint_vouchers()).then(|| Certified {
                number: checkpoint.number,
                time: checkpoint.time.into(),
                bytes: checkpoint.bytes,
                digest: checkpoint.digest(network.id()).to_string(),
                signers: signers
                    .into_iter()
                    .filter_map(|org| Some(config.member(org)?.name.clone()))
                    .collect(),
            })
        });
        Ok(Self { certified, orgs })
    }

    fn report(&self, context: &Context, config: &Config) -> Result<()> {
        let shown = |number: Option<u64>| number.map_or("none".into(), |number| number.to_string());
        let mut rows = vec![["ORG", "CHECKPOINT", "PRUNED AT", "DIGEST"].map(String::from).to_vec()];
        rows.extend(self.orgs.iter().map(|org| match &org.error {
            Some(error) => vec![org.name.clone(), format!("down: {error}")],
            None => {
                let digest = format!("{:.16}", org.digest.as_deref().unwrap_or_default());
                vec![org.name.clone(), shown(org.checkpoint), shown(org.pruned), digest]
            }
        }));
        let verdict = match &self.certified {
            Some(Certified { number, time, bytes, signers, .. }) => format!(
                "Checkpoint {number} of {time} is certified by {} of {}. A new member fetches its {} kB.",
                signers.len(),
                counted(config.members.len(), "organisation"),
                bytes.div_ceil(1000)
            ),
            None => "No checkpoint is certified.".into(),
        };
        context.output.report(json!(self), format!("{}\n\n{verdict}", table(rows)))
    }
}
