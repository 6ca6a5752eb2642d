//! Opening an organisation from its store, and putting its jobs together.

use std::sync::{Arc, Mutex};

use super::{
    commit::{chains::OwnChains, endorse::Endorser, pieces::write_staged},
    contracts::cache::{ContractCache, Runtime},
    explore::Explorer,
    fault::Fault,
    keys::{Keyring, Keys},
    lane::state::OrderedLane,
    membership::{
        admission::Membership,
        governance::{Governance, with_stored_amendments},
    },
    replication::state::Replication,
};
use crate::{
    format::crypto::PublicKey,
    store::{
        Archive, STORE_VERSION, Store, View,
        history::undo_unfinished_join,
        migrations::{load_owner, migrate, save_owner},
        reading::Records,
        records::Owner,
        staging::StagingStore,
        tables::LANE,
    },
    types::{config::OrgId, lane::state::Lane, network::Network},
};

/// What an [`Organisation`] is opened from.
#[derive(Clone)]
pub struct Setup {
    /// The network. The store remembers the amendments that the lane has run, so this may be older.
    pub network: Network,
    /// Which member this is.
    pub org: OrgId,
    /// Its node keys, old and new. It signs with the one that the configuration names.
    pub keys: Keyring,
    /// Its store, which may be empty.
    pub store: Arc<dyn Store>,
    /// Its contracts.
    pub runtime: Arc<dyn Runtime>,
}

/// The protocol state of one member.
pub struct Organisation {
    pub(super) owner: Owner,
    pub(super) store: Arc<dyn Store>,
    pub(super) membership: Arc<Membership>,
    pub(super) contracts: Arc<ContractCache>,
    pub(super) endorser: Endorser,
    pub(super) chains: Arc<OwnChains>,
    pub(super) replication: Replication,
    pub(super) lane: OrderedLane,
    pub(super) explorer: Explorer,
    /// Held while it prunes.
    pub(super) pruning: Mutex<()>,
}

impl Organisation {
    /// Opens a store, or claims an empty one. That of an earlier release is migrated. Data of another member or
    /// network, or of a later release, is refused untouched.
    pub fn open(setup: Setup) -> Result<Self, Fault> {
        let Setup { network, org, keys, store, runtime } = setup;
        let owner = check_owner(&*store, &network, Some(org))?;
        migrate(&*store)?;
        undo_unfinished_join(&*store)?;
        let network = with_stored_amendments(&*store, network)?;
        let owner = match owner {
            Some(owner) => owner,
            None => claim(&*store, &network, org)?,
        };
        let keys = Keys::open(owner, keys, &network)?;
        Self::assemble(owner, store, network, keys, runtime)
    }

    /// Hands a stopped node's store, a backup or an empty one, to the incarnation that `network` now names.
    ///
    /// A store never takes a new incarnation by itself: an old copy that did so would fork the new chain.
    pub fn reincarnate(store: &dyn Store, network: &Network, org: OrgId) -> Result<(), Fault> {
        check_owner(store, network, Some(org))?;
        migrate(store)?;
        claim(store, &with_stored_amendments(store, network.clone())?, org).map(drop)
    }

    pub(super) fn assemble(
        owner: Owner,
        store: Arc<dyn Store>,
        network: Network,
        keys: Keys,
        runtime: Arc<dyn Runtime>,
    ) -> Result<Self, Fault> {
        let staging = Arc::new(StagingStore::open(store)?);
        let store: Arc<dyn Store> = staging.clone();
        let genesis = network.config(0).expect("a network has a first configuration");
        let lane = store.load(&LANE.key())?.unwrap_or_else(|| Lane::new(genesis));
        let governance = Governance::load(&*store, network, lane.epoch)?;
        let contracts = Arc::new(ContractCache::new(runtime));
        for ledger in &governance.config.ledgers {
            contracts.get(&*store, governance.config.format, &ledger.contract)?;
        }
        let keys = Arc::new(keys);
        let membership = Arc::new(Membership::new(owner, store.clone(), governance));
        let chains = Arc::new(OwnChains::open(owner, staging, membership.clone(), keys.clone())?);
        write_staged(&chains)?;
        let endorser = Endorser {
            owner,
            store: store.clone(),
            keys: keys.clone(),
            membership: membership.clone(),
            contracts: contracts.clone(),
            debts: Default::default(),
        };
        let replication =
            Replication::new(owner, store.clone(), keys.clone(), membership.clone(), chains.clone());
        let lane = OrderedLane::open(
            owner,
            store.clone(),
            keys,
            membership.clone(),
            contracts.clone(),
            chains.clone(),
            lane,
        )?;
        let explorer = Explorer::new(owner, store.clone(), membership.clone());
        Ok(Self {
            owner,
            store,
            membership,
            contracts,
            endorser,
            chains,
            replication,
            lane,
            explorer,
            pruning: Mutex::default(),
        })
    }

    /// Gives it the archive to prune into, and to answer for archived scopes from. Only the first counts.
    pub fn set_archive(&self, archive: Arc<dyn Archive>) {
        self.contracts.set_archive(archive);
    }

    /// Which member this is.
    pub fn id(&self) -> OrgId {
        self.owner.org
    }

    /// The incarnation that its store belongs to.
    pub fn incarnation(&self) -> u32 {
        self.owner.incarnation
    }

    /// The node key that signs its blocks.
    pub fn public_key(&self) -> PublicKey {
        self.chains.signer().key.public()
    }

    /// The height of each of its chains that is not empty.
    pub fn heights(&self) -> Vec<(String, u64)> {
        self.chains.heights()
    }

    /// The epochs that it knows, and whom it lets in.
    pub fn membership(&self) -> &Membership {
        &self.membership
    }

    /// Its dealings with its peers' sets and chains.
    pub fn replication(&self) -> &Replication {
        &self.replication
    }

    /// Its part in the ordered lane.
    pub fn lane(&self) -> &OrderedLane {
        &self.lane
    }
}

/// The owner of a store that is not empty, which must be of this network, and be `org` if that is given.
pub(super) fn check_owner(
    view: &dyn View,
    network: &Network,
    org: Option<OrgId>,
) -> Result<Option<Owner>, Fault> {
    let Some(owner) = load_owner(view)? else { return Ok(None) };
    if owner.network != *network.id() || org.is_some_and(|org| org != owner.org) {
        return Err(Fault::OtherOwner { network: owner.network, org: owner.org });
    }
    Ok(Some(owner))
}

/// Claims a store for the member's incarnation in the latest configuration.
fn claim(store: &dyn Store, network: &Network, org: OrgId) -> Result<Owner, Fault> {
    let incarnation = network.current().member(org).ok_or(Fault::NoKey(org))?.incarnation;
    let owner = Owner { version: STORE_VERSION, network: *network.id(), org, incarnation };
    save_owner(store, owner)?;
    Ok(owner)
}
