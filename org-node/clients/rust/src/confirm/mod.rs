//! Holding what one organisation's chain shows against the others, so that it can invent nothing.
//!
//! A block's signature shows only that its own organisation says so. `verdicts` gets other organisations' receipts for
//! its entries, and `callers` checks what no receipt covers. Who may not read a ledger's blocks gets no receipts, and
//! compares the events themselves, in `private`. None of this finds what an organisation leaves out.

mod callers;
mod events;
mod final_set;
mod private;
mod verdicts;

use futures::{future::try_join_all, try_join};
use orderless_ledger::{ChainEntry, OrgId, TxId, Verdict, wire::Content};

pub(crate) use self::events::Confirmed;
use crate::{
    Client, Error,
    limits::{CONFIRMED_AT_ONCE, CONFIRMING},
    peer::Peer,
    shared::Context,
};

/// An entry of a block that [`Client::explore`] has checked.
type Shown<'a> = (ChainEntry, &'a Content);

impl Client {
    /// The verdicts that enough organisations give on entries of one's chain, none of them a rejection. `Late` is given
    /// only once it is final, and `Accepted` can still turn into it. It fails unless all entries are confirmed.
    #[doc(hidden)]
    pub async fn confirm(
        &self,
        org: &str,
        ledger: &str,
        entries: &[(ChainEntry, &Content)],
    ) -> Result<Vec<Verdict>, Error> {
        let source = self.shared.peer_named(org).await?;
        self.shared.context(ledger).await?.confirm(&source, entries).await
    }

    /// Those of a sealed scope's transactions that enough organisations say are not in its final set.
    #[doc(hidden)]
    pub async fn left_out(&self, ledger: &str, scope: &str, ids: &[TxId]) -> Result<Vec<TxId>, Error> {
        let mut left_out = Vec::new();
        for ids in ids.chunks(CONFIRMED_AT_ONCE) {
            left_out.extend(self.shared.context(ledger).await?.left_out(scope, ids).await?);
        }
        Ok(left_out)
    }
}

impl Context {
    async fn confirm(&self, source: &Peer, entries: &[Shown<'_>]) -> Result<Vec<Verdict>, Error> {
        let context = self.for_confirming();
        let parts: Vec<_> =
            entries.chunks(CONFIRMED_AT_ONCE).map(|part| context.confirm_part(source.id(), part)).collect();
        let verdicts = try_join_all(parts).await.map_err(|error| unconfirmed(source, error))?;
        Ok(verdicts.concat())
    }

    async fn confirm_part(&self, source: OrgId, entries: &[Shown<'_>]) -> Result<Vec<Verdict>, Error> {
        let (verdicts, (), ()) = try_join!(
            self.verdicts(source, entries),
            self.check_signers(source, entries),
            self.check_ordered_callers(source, entries),
        )?;
        // With a quorum of one, no other organisation has been asked about an accepted transaction.
        let is_sole_backer = self.quorum(self.shared.network().current()) == 1 && self.vouchers() > 1;
        let is_unbacked =
            |verdict| verdict == Verdict::Late || (is_sole_backer && verdict == Verdict::Accepted);
        let unbacked = entries.iter().zip(&verdicts).filter(|(_, verdict)| is_unbacked(**verdict));
        let unbacked = unbacked.map(|((entry, _), _)| entry.id).collect();
        self.check_signatures(source, unbacked).await?;
        Ok(verdicts)
    }

    fn for_confirming(&self) -> Self {
        Self { deadline: self.shared.deadline().min(self.env().now() + CONFIRMING), ..self.clone() }
    }

    fn vouchers(&self) -> usize {
        self.shared.network().current().vouchers()
    }
}

fn unconfirmed(source: &Peer, error: Error) -> Error {
    let Error::Unavailable(cause) = error else { return error };
    Error::Unavailable(format!("what the chain of {} shows is not confirmed: {cause}", source.member().name))
}
