//! Checks whom a call to the built-in bank would pay, before it is made.

use orderless_ledger::{ClientId, Format, Json, abi::LEDGERS_ORG};

use crate::{Error, names::Names};

impl Names<'_> {
    /// A warning, if the payee has never been seen. The ledger must be a bank.
    pub async fn check_payee(&self, function: &str, arguments: &Json) -> Result<Option<String>, Error> {
        let arguments = self.respell(function, arguments.clone()).await?;
        let ids = self.written_ids(function, &arguments).await?;
        // The contract says best what is wrong with any other arguments.
        let Some(payee) = ids.first().and_then(|id| id.text.parse::<ClientId>().ok()) else {
            return Ok(None);
        };
        // So it does of a ledger's account.
        let is_ledger =
            payee.org() == LEDGERS_ORG && self.context.shared.network().current().format > Format::FIRST;
        if is_ledger {
            return Ok(None);
        }
        self.check_org(&payee).await?;

        let id = payee.to_string();
        let mut alike = self.in_wallet(vec![id.clone()]).await?.concat();
        if alike.contains(&payee) || payee == *self.asker || self.holds_money(&id).await? {
            return Ok(None);
        }
        alike.extend(self.in_network(&[id]).await?.concat());
        if alike.contains(&payee) {
            return Ok(None);
        }
        let hint = alike.first().map(|other| format!("; {other:?} is another client")).unwrap_or_default();
        let is_private = self.context.shared.network().current().is_private(&self.context.ledger.name);
        let money = if is_private { "" } else { " and holds no money" };
        Ok(Some(format!("{payee} has never been seen: it has made no call{money}, so check the name{hint}")))
    }

    /// The bank of format 1 would take the money.
    async fn check_org(&self, payee: &ClientId) -> Result<(), Error> {
        let shared = &self.context.shared;
        let is_member = || shared.network().current().member_named(payee.org()).is_some();
        if !is_member() {
            shared.refresh(self.context.deadline).await?;
        }
        if is_member() {
            return Ok(());
        }
        let network = shared.network();
        let orgs: Vec<&str> = network.current().members.iter().map(|member| member.name.as_str()).collect();
        let message = format!(
            "{payee} cannot be paid: there is no organisation {:?}; the organisations are {}",
            payee.org(),
            orgs.join(", ")
        );
        Err(Error::refused("unknown_org", message))
    }
}
