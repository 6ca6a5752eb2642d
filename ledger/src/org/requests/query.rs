//! Reading a ledger: its schema, and its contract's queries.

use std::collections::HashSet;

use orderless_abi::{
    ClientId, FunctionKind, FunctionSchema, Hash, Invocation, Json, Refusal, Timestamp, TxId,
};

use crate::{
    format::{
        encoding::encoded_size,
        limits::{FETCH_READ_BYTES, MAX_CLIENTS_ASKED, REPLY_BYTES},
    },
    org::{contracts::frame::Runner, fault::Fault, organisation::Organisation},
    store::{StoreError, View, chains::Chains, clients::clients_like, memo::Memo},
    types::wire::{Query, Response},
};

impl Organisation {
    pub(super) fn schema(&self, ledger: &str) -> Result<Response, Fault> {
        let config = self.membership.config();
        let ledger = match config.ledger(ledger) {
            Ok(ledger) => ledger,
            Err(refusal) => return Ok(Response::Refused(refusal)),
        };
        let contract = self.contracts.get(&*self.store, config.format, &ledger.contract)?;
        Ok(Response::Schema { contract_version: ledger.contract_version, schema: contract.schema().clone() })
    }

    /// Answers all queries from one snapshot.
    pub(super) fn query(
        &self,
        ledger: &str,
        queries: Vec<Query>,
        caught_up: bool,
        now: Timestamp,
    ) -> Result<Response, Fault> {
        let config = self.membership.config();
        let ledger = match config.ledger(ledger) {
            Ok(ledger) => ledger,
            Err(refusal) => return Ok(Response::Refused(refusal)),
        };
        let snapshot = self.store.snapshot();
        let view = &Memo::new(&*snapshot);
        let program = self.contracts.program(view, config.format, ledger)?;
        let program = program.beside_the_lane(view, &self.membership.network())?;
        let runner = Runner { contracts: &self.contracts, config: &config, call: None };
        let mut results = Vec::with_capacity(queries.len());
        let mut size = 0;
        for Query { client, function, arguments } in queries {
            let invocation = Invocation {
                kind: FunctionKind::Query,
                function,
                arguments,
                client,
                client_key: Hash::default(),
                owner: ledger.owner.clone(),
                time: now,
            };
            let result = if size >= 2 * REPLY_BYTES {
                Err(Refusal::new(Query::AGAIN, "the answer is full; ask again"))
            } else if invocation.function == Query::CLIENTS {
                known_clients(view, &invocation.arguments)?
            } else {
                runner.run(&program, view, &invocation)?.map(|done| done.write_set.output)
            };
            size += encoded_size(&result);
            results.push(result);
        }
        Ok(Response::Answers { version: view.head(&ledger.name)?.version, caught_up, results })
    }

    /// Those of the transactions that the contract wants these queries' clients to attach.
    pub(super) fn attachments(
        &self,
        ledger: &str,
        mut queries: Vec<Query>,
        mut ids: Vec<TxId>,
        now: Timestamp,
    ) -> Result<Response, Fault> {
        let schema = match self.schema(ledger)? {
            Response::Schema { schema, .. } => schema,
            refused => return Ok(refused),
        };
        // Another ledger's word does not count, or its author could have this one hand over any transaction.
        let attached = schema.functions.iter().flat_map(FunctionSchema::attach_queries);
        let own: HashSet<String> =
            attached.filter(|query| query.ledger.is_none()).map(|query| query.function).collect();
        queries.retain(|query| own.contains(&query.function));
        let results = match self.query(ledger, queries, true, now)? {
            Response::Answers { results, .. } => results,
            refused => return Ok(refused),
        };
        let lists = results.iter().flatten().filter_map(|list| list.parse::<Vec<TxId>>().ok());
        let listed: HashSet<TxId> = lists.flatten().collect();
        ids.retain(|id| listed.contains(id));
        Ok(Response::Bundle(self.replication.fetch(ledger, &ids, true, FETCH_READ_BYTES)?))
    }
}

/// The answer to [`Query::CLIENTS`].
fn known_clients(view: &dyn View, arguments: &Json) -> Result<Result<Json, Refusal>, StoreError> {
    let Some(ids) = arguments.parse::<Vec<ClientId>>().ok().filter(|ids| ids.len() <= MAX_CLIENTS_ASKED)
    else {
        let message = format!("{} takes a list of up to {MAX_CLIENTS_ASKED} clients", Query::CLIENTS);
        return Ok(Err(Refusal::new(Refusal::BAD_ARGUMENTS, message)));
    };
    let lists = ids.iter().map(|id| clients_like(view, id.as_str())).collect::<Result<Vec<_>, _>>()?;
    Ok(Ok(Json::of(&lists).expect("it has only lists of text")))
}
