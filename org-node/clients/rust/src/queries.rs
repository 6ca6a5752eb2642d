//! Asking a ledger's contract.

use orderless_ledger::{
    ClientId, Json, Refusal, TxId,
    limits::{MAX_BATCH, MAX_BODY_BYTES},
    wire::Query,
};

use crate::{Client, Error, client::check_size, queue::Reply, rounds::query, shared::Context};

impl Client {
    /// Runs a query on one organisation, as `client`. It sees what this client and its clones have written, unless
    /// no organisation in reach catches up with that. On a private ledger `client` must be the session.
    pub async fn query(
        &self,
        client: &ClientId,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> Result<Json, Error> {
        let (context, query) = self.question(client, ledger, function, arguments).await?;
        let queues = self.queues(&context);
        queues.queries.admit(&context)?;
        let (reply, answer) = Reply::channel();
        queues.queries.push(&context, query::Job { query, reply });
        answer.await
    }

    /// Like [`Self::query`], on an organisation that has recorded these transactions or calls.
    pub async fn query_after(
        &self,
        after: &[TxId],
        client: &ClientId,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> Result<Json, Error> {
        if after.len() > MAX_BATCH {
            return Err(Error::refused(
                Refusal::TOO_LARGE,
                format!("a query waits for at most {MAX_BATCH} ids"),
            ));
        }
        let (context, query) = self.question(client, ledger, function, arguments).await?;
        context.answer_alone(query, None, after).await
    }

    /// Like [`Self::query`], on the organisation with this name and no other.
    pub async fn query_org(
        &self,
        org: &str,
        client: &ClientId,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> Result<Json, Error> {
        let org = self.shared.peer_named(org).await?.id();
        let (context, query) = self.question(client, ledger, function, arguments).await?;
        context.answer_alone(query, Some(org), &[]).await
    }

    /// Like [`Self::query`], but only an answer that f+1 organisations give is accepted.
    pub async fn query_agreed(
        &self,
        client: &ClientId,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> Result<Json, Error> {
        let (context, query) = self.question(client, ledger, function, arguments).await?;
        context.answer_agreed(query).await
    }

    async fn question(
        &self,
        client: &ClientId,
        ledger: &str,
        function: &str,
        arguments: Json,
    ) -> Result<(Context, Query), Error> {
        let context = self.shared.context(ledger).await?;
        self.network().current().ledger(ledger)?;
        check_size("query", function.len() + arguments.0.len(), MAX_BODY_BYTES)?;
        let arguments = self.names(&context, client).respell(function, arguments).await?;
        Ok((context, Query { client: client.clone(), function: function.into(), arguments }))
    }
}
