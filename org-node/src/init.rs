//! `orderless init`: a new network whose keys are all made in one place.

use std::{collections::BTreeMap, path::Path};

use anyhow::{Result, ensure};
use orderless_client::Home;
use orderless_ledger::{Config, ContractSource, EngineKind, Network};
use orderless_node::{CONFIG_FILE, Charter, Plan, lay_out};
use serde_json::{Value, json};

use crate::{
    access,
    context::{ADMIN, Context},
    order::RuleChoice,
    output::{counted, note, table},
};

const DEFAULT_ORGS: usize = 4;
const DEFAULT_PORT: u16 = 7100;

#[derive(clap::Args)]
pub struct Init {
    #[command(flatten)]
    shape: Shape,
    /// One organisation on each of these hosts, written host or host:port and separated by commas
    #[arg(long, value_delimiter = ',', conflicts_with = "orgs")]
    hosts: Vec<String>,
}

/// The size, ports and terms of a network made here.
#[derive(clap::Args)]
pub struct Shape {
    /// How many organisations [default: 4]
    #[arg(long)]
    orgs: Option<usize>,
    /// The gateway's port; org1 gets the next, and so on [default: 7100]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    port: Option<u16>,
    #[command(flatten)]
    terms: Terms,
}

/// What the founders of a network agree on.
#[derive(clap::Args)]
pub struct Terms {
    /// How many organisations must endorse a call [default: f+1, and at least 2]
    #[arg(long)]
    quorum: Option<u16>,
    /// Accept a quorum that the liars tolerated by the ordered lane could form alone
    #[arg(long)]
    allow_weak_quorum: bool,
    /// What agrees on the ordered lane's log [default: simplex]
    #[arg(long, value_parser = orderless_node::engine_parser())]
    engine: Option<EngineKind>,
    #[command(flatten)]
    rule: RuleChoice,
}

impl Terms {
    pub fn charter(&self) -> Result<Charter> {
        Ok(Charter {
            quorum: self.quorum,
            allow_weak_quorum: self.allow_weak_quorum,
            engine: self.engine.unwrap_or_default(),
            rule: self.rule.chosen()?.unwrap_or_default(),
            ..Charter::default()
        })
    }
}

impl Shape {
    pub fn plan(&self, hosts: &[String]) -> Result<Plan> {
        let port = self.port.unwrap_or(DEFAULT_PORT);
        let plan = match hosts {
            [] => Plan::local(self.orgs.unwrap_or(DEFAULT_ORGS), port)?,
            hosts => Plan::on_hosts(hosts, port)?,
        };
        Ok(Plan { charter: self.terms.charter()?, ..plan })
    }

    /// The first flag that asks for something other than what a network was created with.
    pub fn contradiction(&self, genesis: &Config) -> Result<Option<&'static str>> {
        let Terms { quorum, engine, rule, .. } = &self.terms;
        let listens_after =
            |port: u16| genesis.members[0].address.ends_with(&format!(":{}", u32::from(port) + 1));
        let agreements = [
            ("--orgs", self.orgs.is_none_or(|orgs| orgs == genesis.members.len())),
            ("--port", self.port.is_none_or(listens_after)),
            (
                "--quorum",
                quorum.is_none_or(|quorum| genesis.ledgers.iter().all(|ledger| ledger.quorum == quorum)),
            ),
            ("--engine", engine.is_none_or(|engine| genesis.engine == engine)),
            ("--rule", rule.chosen()?.is_none_or(|rule| rule == genesis.rule)),
        ];
        Ok(agreements.into_iter().find(|(_, agrees)| !agrees).map(|(flag, _)| flag))
    }
}

impl Init {
    pub fn run(self, context: &Context) -> Result<()> {
        let network = create(&context.dir, &self.shape.plan(&self.hosts)?)?;
        let (json, summary) = describe(&network);
        if network.current().engine == EngineKind::Sabr {
            note(
                "warning: sabr tolerates crashes only. One organisation that lies can split the ordered lane.",
            );
        }
        let next = if self.hosts.is_empty() {
            "Start it with `orderless dev`.".into()
        } else {
            format!(
                "Move each organisation's folder to its host, and there run `orderless node --config FOLDER/{CONFIG_FILE}`.\n\
                 The folders hold private keys. To have each organisation make its own, see `orderless consortium`."
            )
        };
        context
            .output
            .report(json, format!("Created a network in {}\n\n{summary}\n\n{next}", context.dir.display()))
    }
}

/// Writes the organisations' folders, the network file and a wallet with the first identity.
pub fn create(dir: &Path, plan: &Plan) -> Result<Network> {
    ensure!(
        !dir.join(orderless_node::NETWORK_FILE).exists(),
        "{} already holds a network; use it, choose another --dir, or delete the folder with its keys and data",
        dir.display()
    );
    let network = lay_out(dir, plan)?;
    Home::open(dir)?.enrol(&network.current().members[0].name, [ADMIN])?;
    Ok(network)
}

/// A network's members and terms, as JSON and for people.
pub fn describe(network: &Network) -> (Value, String) {
    let config = network.current();
    let members =
        table(config.members.iter().map(|member| vec![member.name.clone(), member.address.clone()]));
    let count = config.members.len();
    let policies =
        config.ledgers.iter().map(|ledger| format!("{} ({} of {count})", ledger.name, ledger.quorum));
    let engine = match (config.engine, count - config.most()) {
        (EngineKind::Simplex, 0) => {
            "simplex, which tolerates no fault among fewer than four organisations".into()
        }
        (EngineKind::Simplex, faults) => format!("simplex, which tolerates {}", counted(faults, "liar")),
        (EngineKind::Sabr, faults) => {
            format!("sabr, which tolerates crashes only: {faults} of {count}, and no liar")
        }
    };
    let ledgers = vec!["Ledgers".into(), policies.collect::<Vec<_>>().join(", ")];
    let accesses = config
        .access
        .iter()
        .map(|set| vec![String::new(), format!("{} is {}", set.ledger, access::describe(set))]);
    let terms = table([ledgers].into_iter().chain(accesses).chain(owners(config)).chain([
        vec!["Engine".into(), engine],
        vec!["Rule".into(), config.rule.to_string()],
        vec!["Format".into(), config.format.0.to_string()],
        vec!["Fingerprint".into(), network.id().to_string()],
    ]));
    let json = json!({
        "fingerprint": network.id(),
        "format": config.format,
        "epoch": config.epoch,
        "orgs": config.members,
        "ledgers": config.ledgers,
        "access": config.access,
        "engine": config.engine,
        "rule": config.rule,
    });
    (json, format!("{members}\n\n{terms}"))
}

/// A row for each client that owns ledgers.
fn owners(config: &Config) -> Vec<Vec<String>> {
    let bank = ContractSource::Builtin("bank".into());
    let mut owned: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for ledger in &config.ledgers {
        let right = if ledger.contract == bank { " (and so alone issues its money)" } else { "" };
        owned.entry(ledger.owner.as_str()).or_default().push(format!("{}{right}", ledger.name));
    }
    let row = |(owner, ledgers): (&str, Vec<String>)| {
        vec!["Owner".into(), format!("{owner} owns {}", ledgers.join(", "))]
    };
    owned.into_iter().map(row).collect()
}
