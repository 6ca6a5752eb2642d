//! From confirmed entries to the columns of a write.

use std::{collections::BTreeMap, time::SystemTime};

use orderless_ledger::{CallBody, Execution, Json, TxId, Verdict, abi::Event, wire::Content};

use crate::{limits::EVENT_NAME_CHARACTERS, values};

pub(crate) struct TransactionRow {
    pub id: String,
    pub kind: &'static str,
    pub status: &'static str,
    pub client: String,
    pub function: String,
    pub scope: Option<String>,
    pub arguments: Option<String>,
    pub result: Option<String>,
    pub refusal: Option<String>,
    pub time: SystemTime,
    pub version: Option<i64>,
}

pub(crate) struct EventRow {
    pub tx: String,
    pub number: i32,
    pub name: String,
    pub data: Option<String>,
    pub addressee: Option<String>,
    pub time: SystemTime,
    pub late: bool,
}

/// What a result has beyond its seal's own row.
pub(crate) struct ResultRow {
    pub tx: String,
    pub terms: Option<String>,
    pub transactions: i64,
}

/// One ledger's.
#[derive(Default)]
pub(crate) struct Rows {
    pub transactions: Vec<TransactionRow>,
    pub events: Vec<EventRow>,
    pub results: Vec<ResultRow>,
    /// Those that may have a row already.
    pub late: Vec<String>,
    /// The scopes of the rows: as they are stored, and as the network has them.
    pub scopes: BTreeMap<String, String>,
}

impl Rows {
    pub fn add(&mut self, id: TxId, verdict: Verdict, content: &Content) {
        let id = id.to_string();
        let late = verdict == Verdict::Late;
        let (row, events) = match content {
            Content::Transaction { client, proposal, write_set, .. } => {
                self.note_scope(&write_set.scope);
                if late {
                    self.late.push(id.clone());
                }
                let row = TransactionRow {
                    id,
                    kind: "transaction",
                    status: if late { "late" } else { "committed" },
                    client: values::text(client.as_str()),
                    function: values::text(&proposal.function),
                    scope: Some(values::text(&write_set.scope)),
                    arguments: values::json(&proposal.arguments),
                    result: values::json(&write_set.output),
                    refusal: None,
                    time: values::time(proposal.clock),
                    version: None,
                };
                (row, write_set.events.as_slice())
            }
            Content::Execution(execution) => {
                self.add_result(&id, execution);
                (executed(id, execution), execution.outcome.contract_events())
            }
            Content::Rejected => return,
        };
        self.add_events(&row, events, late);
        self.transactions.push(row);
    }

    fn note_scope(&mut self, scope: &str) {
        self.scopes.entry(values::text(scope)).or_insert_with(|| scope.into());
    }

    fn add_result(&mut self, id: &str, Execution { outcome, .. }: &Execution) {
        let Some(set) = &outcome.final_set else { return };
        self.note_scope(&set.scope);
        let terms = outcome.terms().and_then(|terms| values::json(&Json::of(&terms).ok()?));
        self.results.push(ResultRow { tx: id.into(), terms, transactions: set.size.into() });
    }

    fn add_events(&mut self, row: &TransactionRow, events: &[Event], late: bool) {
        for (number, event) in (1..).zip(events) {
            let (event, addressee) = event.clone().opened();
            self.events.push(EventRow {
                tx: row.id.clone(),
                number,
                name: values::text(&event.name).chars().take(EVENT_NAME_CHARACTERS).collect(),
                data: values::json(&event.data),
                addressee: addressee.map(|client| values::text(client.as_str())),
                time: row.time,
                late,
            });
        }
    }
}

fn executed(id: String, execution: &Execution) -> TransactionRow {
    let Execution { client, function, arguments, outcome, .. } = execution;
    let kind = match &outcome.final_set {
        Some(_) => "seal",
        None if !execution.is_derived() => "ordered",
        None if function == CallBody::EVENTS => "events",
        None => "nested",
    };
    TransactionRow {
        id,
        kind,
        status: if outcome.result.is_ok() { "executed" } else { "refused" },
        client: values::text(client.as_str()),
        function: values::text(function),
        scope: outcome.final_set.as_ref().map(|set| values::text(&set.scope)),
        arguments: values::json(arguments),
        result: outcome.result.as_ref().ok().and_then(values::json),
        refusal: outcome.result.as_ref().err().map(|refusal| values::text(&refusal.code)),
        time: values::time(outcome.time),
        version: outcome.version.try_into().ok(),
    }
}
