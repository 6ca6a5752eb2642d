//! The proposal file, which travels between administrators and gathers their approvals.

use std::{path::Path, time::Duration};

use anyhow::{Context as _, Result, bail, ensure};
use orderless_client::{Client, Identity};
use orderless_ledger::{
    Amendment, Blob, Change, ContractSource, Epoch, GOVERNANCE, Network, NetworkId, SecretKey, TxId,
    module_hash,
};
use orderless_link::files::{self, Access};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{change, consequences, review::Review};
use crate::{
    call::with_lookup_advice,
    context::{Context, member_named, names},
    output::table,
    text,
};

/// The `format` of a proposal file.
const PROPOSAL_VERSION: u8 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proposal {
    format: u8,
    network: NetworkId,
    amendment: Amendment,
    /// The WebAssembly module that the change names, if any.
    module: Blob,
}

impl Proposal {
    /// A change to the network's latest configuration, if it would apply.
    pub fn new(network: &Network, change: Change, module: Blob) -> Result<Self> {
        let amendment = Amendment::propose(network.id(), network.current(), change);
        amendment.preview(network.id(), network.current())?;
        Ok(Self { format: PROPOSAL_VERSION, network: *network.id(), amendment, module })
    }

    pub fn load(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u64,
        }
        let text = text::read(path)?;
        let not_ours = || format!("{} is not a proposal from `orderless admin propose`", path.display());
        let Versioned { format } = serde_json::from_str(&text).with_context(not_ours)?;
        ensure!(
            format == u64::from(PROPOSAL_VERSION),
            "{} is of format {format}, and this release reads format {PROPOSAL_VERSION}; upgrade Orderless",
            path.display()
        );
        serde_json::from_str(&text).with_context(not_ours)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        Ok(files::replace(path, (serde_json::to_string_pretty(self)? + "\n").as_bytes(), Access::Public)?)
    }

    pub fn change(&self) -> &Change {
        &self.amendment.change
    }

    pub fn network(&self) -> &NetworkId {
        &self.network
    }

    pub fn module(&self) -> &Blob {
        &self.module
    }

    /// Whether it amends an epoch that this copy of the network file does not have yet.
    pub fn is_ahead_of(&self, network: &Network) -> bool {
        self.network == *network.id() && self.amendment.epoch > network.current().epoch
    }

    /// The epoch that it amends.
    pub fn epoch(&self) -> Epoch {
        self.amendment.epoch
    }

    /// Takes in the approvals of another copy.
    pub fn add_approvals_in(&mut self, path: &Path) -> Result<()> {
        let other = Self::load(path)?;
        let is_same = other.amendment.id(&other.network) == self.amendment.id(&self.network);
        ensure!(is_same, "{} is another proposal; submit one at a time", path.display());
        let approvals = &mut self.amendment.approvals;
        approvals.extend(other.amendment.approvals);
        approvals.sort_by_key(|approval| approval.org);
        approvals.dedup_by_key(|approval| approval.org);
        Ok(())
    }

    /// Checks that it could be applied to the network as it is now, given enough approvals.
    fn check(&self, network: &Network) -> Result<()> {
        let id = network.id();
        ensure!(self.network == *id, "the proposal is for network {}, not for this one", self.network);
        let applied = network.amendments().get(self.amendment.epoch as usize);
        if applied.is_some_and(|applied| applied.id(id) == self.amendment.id(id)) {
            bail!("the proposal has been applied already, and started epoch {}", self.amendment.epoch + 1);
        }
        self.amendment.preview(id, network.current()).context("the proposal does not apply")?;
        self.check_module()
    }

    /// Checks that the module in it is the one that administrators would be signing for.
    pub fn check_module(&self) -> Result<()> {
        let has_its_module = match self.change().contract() {
            Some(ContractSource::Wasm(hash)) => module_hash(&self.network, &self.module) == *hash,
            _ => self.module.is_empty(),
        };
        ensure!(
            has_its_module,
            "the proposal's module is not the one that its change names; propose it again"
        );
        Ok(())
    }

    pub fn approve(&mut self, network: &Network, org: &str, key: &SecretKey) -> Result<()> {
        self.check(network)?;
        let member = member_named(network.current(), org)?;
        ensure!(
            member.admin_key == key.public(),
            "that is not the key of {org}'s administrator; give it with --key"
        );
        self.amendment.approve(network.id(), member.id, key);
        Ok(())
    }

    /// What its contract would change, if it brings in one.
    pub async fn review(
        &self,
        context: &Context,
        network: &Network,
        patience: Duration,
    ) -> Result<Option<Review>> {
        self.check(network)?;
        Ok(Review::of(context, network, self.change(), &self.module, patience).await)
    }

    /// What it would change and who has approved, as JSON and for people.
    pub fn describe(&self, network: &Network, review: Option<&Review>) -> Result<(Value, String)> {
        self.check(network)?;
        let (amendment, config) = (&self.amendment, network.current());
        let approvers = amendment.approvers(network.id(), config).context("the proposal has been altered")?;
        let (approved, waiting): (Vec<_>, Vec<_>) =
            config.members.iter().partition(|member| approvers.contains(&member.id));
        let (id, ready) = (amendment.id(network.id()), amendment.apply(network.id(), config).is_ok());
        let restored = match &amendment.change {
            Change::Restore { name } => Some(name),
            _ => None,
        };
        let mut json = json!({
            "id": id,
            "epoch": amendment.epoch,
            "change": amendment.change,
            "approved": approved.iter().map(|member| &member.name).collect::<Vec<_>>(),
            "needed": if restored.is_some() { 1 } else { config.most() },
            "ready": ready,
        });
        let state = if review.is_some_and(|review| review.check().is_err()) {
            "its contract would be refused".into()
        } else if let Some(org) = restored {
            if ready { "ready for `orderless restore --approval`".into() } else { format!("needs {org}") }
        } else if ready {
            "ready to submit".into()
        } else {
            format!("needs {} more of {}", config.most() - approved.len(), names(waiting))
        };
        let mut text = table([
            vec!["Change".into(), change::describe(&amendment.change)],
            vec!["Proposal".into(), format!("{id}, to epoch {}", amendment.epoch)],
            vec![
                "Approved by".into(),
                if approved.is_empty() { "nobody yet".into() } else { names(approved) },
            ],
            vec!["State".into(), state],
        ]);
        let warnings = consequences::of(&amendment.change, config);
        for warning in &warnings {
            text += &format!("\nWarning: {warning}.");
        }
        if !warnings.is_empty() {
            json["warnings"] = json!(warnings);
        }
        if let Some(review) = review {
            json["review"] = json!(review);
            text += &format!("\n\n{}", review.text());
        }
        Ok((json, text))
    }

    /// Checks that it could be applied to the network as it is now, with the approvals that it has.
    pub fn check_ready(&self, network: &Network) -> Result<()> {
        self.check(network)?;
        let approved = self.amendment.apply(network.id(), network.current());
        approved.map(drop).context("the proposal is not approved (see `orderless admin approve`)")
    }

    /// Has the lane apply it. Afterwards the client's network is the amended one.
    pub async fn submit(&self, client: &Client, sender: &Identity) -> Result<TxId> {
        self.check_ready(&client.network())?;
        let committed = client.amend(sender, &self.amendment, self.module.clone()).await;
        Ok(committed.map_err(|error| with_lookup_advice(GOVERNANCE, error))?.id())
    }
}
