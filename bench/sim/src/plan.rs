//! What a seed decides before the run: the network, which faults may strike, and who is faulty.
//!
//! Each seed turns on its own subset of the faults, since some bugs hide when all strike at once. Organisations that
//! lie, die, lose their data or leave are together never more than the engine tolerates.

use std::{collections::BTreeSet, fmt, iter::repeat_with, time::Duration};

use orderless_ledger::{
    Access, Config, ContractSource, EngineKind, Format, Hash, LedgerConfig, OrgId, ReadPolicy, order::Rule,
    testing::TestNetwork,
};
use orderless_service::GossipConfig;

use crate::{
    dice::Dice,
    polls::{self, Duty, FIRST_ELECTION_SEED, Poll},
    sale::{self, FIRST_SALE_SEED, Sale},
};

/// From here to the first election, the storm has checkpoints too.
pub const FIRST_CHECKPOINT_SEED: u64 = 900_000;

pub const VOTING: &str = "voting";
pub const AUCTION: &str = "auction";
pub const BANK: &str = "bank";
/// The example that pays through the bank.
pub const TICKETS: &str = "tickets";
/// Only the seeds that hold elections have it.
pub const ELECTIONS: &str = "elections";
/// Only the seeds that hold a sale have it. It is private.
pub const MARKET: &str = "market";
/// Only networks with a greedy client have it. Its name sorts before the others'.
pub const BULK: &str = "a-bulk";

/// From this seed on, three of four organisations collude against a poll whose policy is 4 of 4.
pub const FIRST_COLLUSION_SEED: u64 = 3_000_000;

/// What agrees on the lane's log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// A model of a Byzantine engine, safe by construction, whose lying leaders delay, drop and equivocate.
    Model,
    /// The real SABR-Paxos state machine. No organisation lies.
    Sabr,
    /// The real Simplex engine, on commonware's deterministic runtime.
    #[cfg(feature = "simplex")]
    Simplex,
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What a lying organisation does besides following the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lie {
    /// Endorses another write-set than the contract gave.
    Endorsements,
    /// Gives receipts for transactions that it does not keep.
    Receipts,
    /// Serves its chain and its transactions to few peers or none.
    Withholds,
    /// Lists invalid transactions on its chain, and signs headers with others' retired keys.
    Gossip,
    /// Misreports its receive order, the time and the seals, and signs rival chunks.
    Chunks,
    /// Serves a false log to peers that lag.
    Log,
    /// As the engine's leader it delays, drops and equivocates.
    Leader,
    /// Goes back to an old copy of its data, and so forks its chain.
    Rollback,
    /// Runs two nodes with one key.
    Twins,
}

/// What becomes of a faulty organisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Stays,
    Dies,
    RestoredFromBackup,
    RestoredFromPeers,
    Removed,
}

#[derive(Clone, Debug)]
pub struct Victim {
    /// Its index among the first members.
    pub index: usize,
    pub lies: BTreeSet<Lie>,
    pub fate: Fate,
}

/// What can strike any node or link during the storm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    Partition,
    /// Cuts the first node, which is always honest, off from its peers, while clients go on reaching it.
    Isolation,
    Crash,
    FailedWrite,
    Blackout,
    Skew,
    /// Sets the first node's clock wrong by minutes or years, for a moment.
    ClockJump,
}

/// A change that the administrators make during the storm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reform {
    AddOrg,
    RotateKey,
    SetPolicy,
    Revoke,
    UpgradeFormat,
    RetireEpochs,
    MakePrivate,
    /// Pauses the bank or the market for a while.
    Pause,
}

/// The chance of each mishap for a message during the storm, in percent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weather {
    pub loss: u64,
    pub duplication: u64,
    pub delay: u64,
    pub corruption: u64,
}

#[derive(Debug)]
pub struct Plan {
    pub engine: Engine,
    /// No organisation or link has any fault, so the lane may fill in for nobody and a seal may drop nothing.
    pub calm: bool,
    /// A client seals a thousand scopes just before the contests close.
    pub greed: bool,
    /// All organisations but the first lie, so nothing is promised of the lane.
    pub collusion: bool,
    /// The administrators order checkpoints during the storm.
    pub checkpoints: bool,
    pub storm: Duration,
    pub weather: Weather,
    pub hazards: Vec<Hazard>,
    /// The longest pause between two of them, in milliseconds.
    pub respite_ms: u64,
    pub victims: Vec<Victim>,
    pub reforms: Vec<Reform>,
    pub gossip: GossipConfig,
    /// How long each leader of the modelled engine has its turn.
    pub turn: Duration,
    pub polls: Vec<Poll>,
    pub sale: Option<Sale>,
    /// Those whose trustee has the conduct of the sale, or of each poll. They are the victims, if there are any.
    pub faulty_trustees: BTreeSet<OrgId>,
}

impl Plan {
    pub fn draw(engine: Engine, seed: u64, dice: &Dice) -> (Self, Config) {
        if seed >= FIRST_COLLUSION_SEED {
            return Self::with_collusion(engine, dice);
        }
        if seed >= FIRST_SALE_SEED {
            return Self::with_sale(engine, seed, dice);
        }
        if seed >= FIRST_ELECTION_SEED {
            return Self::with_elections(engine, seed, dice);
        }
        let calm = dice.percent(6);
        let mut genesis = genesis(engine, calm, dice);
        // Format 1 does not withstand it.
        let greed = genesis.format > Format::FIRST && dice.percent(6);
        if greed {
            add_ledger(&mut genesis, BULK);
        }
        if genesis.format > Format::FIRST && dice.percent(50) {
            add_ledger(&mut genesis, TICKETS);
        }
        (
            Self {
                greed,
                checkpoints: seed >= FIRST_CHECKPOINT_SEED,
                ..Self::of_faults(engine, calm, &genesis, dice)
            },
            genesis,
        )
    }

    fn with_elections(engine: Engine, seed: u64, dice: &Dice) -> (Self, Config) {
        let (mut plan, genesis) = Self::with_trustees(engine, polls::is_calm(seed), ELECTIONS, dice);
        plan.polls = polls::draw(seed, dice);
        let mut faulty = plan.draw_faulty_trustees(&genesis, dice);
        // The second trustee is sure of a turn at shuffling.
        if plan.polls[0].conduct.fails_in() == Some(Duty::Shuffle) && !faulty.contains(&OrgId(2)) {
            faulty[0] = OrgId(2);
            plan.victims.iter_mut().take(1).for_each(|victim| victim.index = 1);
        }
        plan.faulty_trustees = faulty.into_iter().collect();
        (plan, genesis)
    }

    fn with_sale(engine: Engine, seed: u64, dice: &Dice) -> (Self, Config) {
        let (mut plan, mut genesis) = Self::with_trustees(engine, sale::is_calm(seed), MARKET, dice);
        genesis.access.push(Access { read: ReadPolicy::Private, ..Access::open(MARKET) });
        plan.sale = Some(Sale::draw(seed, dice));
        plan.faulty_trustees = plan.draw_faulty_trustees(&genesis, dice).into_iter().collect();
        if !plan.calm && dice.percent(35) {
            plan.reforms.push(Reform::Pause);
        }
        (plan, genesis)
    }

    fn with_collusion(engine: Engine, dice: &Dice) -> (Self, Config) {
        use Lie::*;
        let fits = |config: &Config| config.format > Format::FIRST && config.members.len() == 4;
        let mut genesis =
            repeat_with(|| genesis(engine, false, dice)).find(fits).expect("it draws without end");
        genesis.ledgers.iter_mut().for_each(|ledger| ledger.quorum = 4);
        let liar = |index| {
            let mut lies: BTreeSet<_> =
                dice.some(30, [Endorsements, Receipts, Withholds, Chunks, Log, Leader]);
            lies.insert(Gossip);
            Victim { index, lies, fate: Fate::Stays }
        };
        let victims = (1..4).map(liar).collect();
        let plan = Self::of_faults(engine, false, &genesis, dice);
        (Self { collusion: true, victims, reforms: Vec::new(), ..plan }, genesis)
    }

    /// Trustees need format 2, and tolerate fewer than a third of the members being faulty on any engine.
    fn with_trustees(engine: Engine, calm: bool, ledger: &str, dice: &Dice) -> (Self, Config) {
        let sizes = if calm { 4..=4 } else { 4..=7 };
        let fits = |config: &Config| config.format > Format::FIRST && sizes.contains(&config.members.len());
        let mut genesis =
            repeat_with(|| genesis(engine, calm, dice)).find(fits).expect("it draws without end");
        add_ledger(&mut genesis, ledger);
        let mut plan = Self::of_faults(engine, calm, &genesis, dice);
        plan.storm = if calm { Duration::ZERO } else { plan.storm * dice.pick(&[1, 2, 4]) };
        plan.victims.truncate((genesis.members.len() - 1) / 3);
        (plan, genesis)
    }

    fn draw_faulty_trustees(&self, genesis: &Config, dice: &Dice) -> Vec<OrgId> {
        let mut faulty: Vec<_> = self.victims.iter().map(|victim| victim.index).collect();
        if faulty.is_empty() {
            faulty.push(1 + dice.below(genesis.members.len() - 1));
        }
        faulty.into_iter().map(|index| OrgId(index as u16 + 1)).collect()
    }

    fn of_faults(engine: Engine, calm: bool, genesis: &Config, dice: &Dice) -> Self {
        let on = if calm { 0 } else { 50 };
        let rate = |most| if dice.percent(on) { dice.within(1..=most) } else { 0 };
        Self {
            engine,
            calm,
            greed: false,
            collusion: false,
            checkpoints: false,
            storm: dice.millis(3000..=12_000),
            weather: Weather { loss: rate(20), duplication: rate(10), delay: rate(20), corruption: rate(8) },
            hazards: {
                use Hazard::*;
                dice.some(
                    on,
                    [Partition, Partition, Isolation, Crash, FailedWrite, Blackout, Skew, ClockJump],
                )
            },
            respite_ms: dice.pick(&[800, 1800, 5000]),
            victims: if calm { Vec::new() } else { victims(genesis, dice) },
            reforms: if calm { Vec::new() } else { reforms(genesis, dice) },
            gossip: if calm { GossipConfig::default() } else { gossip(dice) },
            turn: dice.millis(100..=1200),
            polls: Vec::new(),
            sale: None,
            faulty_trustees: BTreeSet::new(),
        }
    }

    pub fn has_trustees(&self) -> bool {
        !self.polls.is_empty() || self.sale.is_some()
    }

    pub fn victim(&self, org: OrgId) -> Option<&Victim> {
        self.victims.iter().find(|victim| victim.index + 1 == usize::from(org.0))
    }

    pub fn is_honest(&self, org: OrgId) -> bool {
        self.victim(org).is_none_or(|victim| victim.lies.is_empty())
    }
}

fn add_ledger(genesis: &mut Config, name: &str) {
    let contract = ContractSource::Builtin(name.into());
    genesis.ledgers.push(LedgerConfig { name: name.into(), contract, ..genesis.ledgers[0].clone() });
}

fn reforms(genesis: &Config, dice: &Dice) -> Vec<Reform> {
    let mut reforms: Vec<_> = dice.some(
        16,
        [
            Reform::AddOrg,
            Reform::RotateKey,
            Reform::SetPolicy,
            Reform::Revoke,
            Reform::RetireEpochs,
            Reform::MakePrivate,
        ],
    );
    if genesis.format < Format::LATEST && dice.percent(80) {
        reforms.push(Reform::UpgradeFormat);
    }
    reforms
}

/// Slow gossip leaves more for a seal to fetch.
fn gossip(dice: &Dice) -> GossipConfig {
    GossipConfig {
        interval_ms: dice.pick(&[100, 1000, 3000]),
        fanout: dice.pick(&[1, 3]),
        anti_entropy_ms: dice.pick(&[1000, 2500]),
    }
}

fn genesis(engine: Engine, calm: bool, dice: &Dice) -> Config {
    let (kind, members) = match engine {
        Engine::Sabr => (EngineKind::Sabr, dice.pick(&[3, 3, 3, 3, 3, 3, 4, 5])),
        _ => (EngineKind::Simplex, dice.pick(&[4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 7])),
    };
    let mut config = TestNetwork::genesis(members, 1, &[VOTING, AUCTION, BANK].map(String::from));
    config.nonce = Hash(std::array::from_fn(|_| dice.any() as u8));
    config.engine = kind;
    if dice.percent(20) {
        config.format = Format::FIRST;
    }
    config.rule = if dice.percent(70) { Rule::RankedPairs } else { dice.pick(&Rule::ALL[1..]) };
    if !calm {
        config.grace_ms = dice.pick(&[200, 800, Config::GRACE_MS]);
        config.seal_grace_ms = dice.pick(&[100, 1000, Config::SEAL_GRACE_MS]);
    }
    let quorum = dice.pick(&[config.faults() + 1, config.one_honest(), config.most()]);
    for ledger in &mut config.ledgers {
        ledger.quorum = quorum as u16;
        ledger.allow_weak_quorum = false;
    }
    config
}

/// The first organisation is spared, since it certifies the ledgers' owner.
fn victims(config: &Config, dice: &Dice) -> Vec<Victim> {
    use {Fate::*, Lie::*};
    let members = config.members.len();
    let chosen = dice.shuffled((1..members).collect()).into_iter().take(members - config.most());
    let victims = dice.some::<_, Vec<_>>(85, chosen).into_iter().map(|index| {
        if config.faults() > 0 && dice.percent(60) {
            let lies = [Endorsements, Receipts, Withholds, Gossip, Chunks, Log, Leader, Rollback, Twins];
            Victim {
                index,
                lies: dice.some(45, lies),
                fate: dice.pick(&[Stays, Stays, Stays, Stays, Dies, Removed]),
            }
        } else {
            let fate = dice.pick(&[Dies, RestoredFromBackup, RestoredFromPeers, Removed]);
            Victim { index, lies: BTreeSet::new(), fate }
        }
    });
    let mut victims: Vec<_> = victims.collect();
    // After a second removal the policy could ask for more members than are left.
    victims.iter_mut().filter(|victim| victim.fate == Removed).skip(1).for_each(|victim| victim.fate = Dies);
    victims
}
