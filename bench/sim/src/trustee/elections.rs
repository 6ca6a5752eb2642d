//! A faulty trustee of elections. The real one does the work, and this drops or alters what that sends.

use std::{cell::RefCell, collections::BTreeMap, rc::Rc, sync::Arc};

use orderless_client::Error;
use orderless_elections::{
    ElectionResult,
    secret::{Counting, Duties, piece_name},
};
use orderless_ledger::{Blob, Json};
use orderless_secrecy::{Keying, Step, group::Proof};
use orderless_trustee::{Node, RunningNode};
use serde_json::{Value, json};

use super::tampering::{INDEX, POINT, bytes_of, deal_bad_share, place, spoil_envelope, swap_points};
use crate::{
    host::Host,
    plan::ELECTIONS,
    polls::{Conduct, Duty},
};

/// A message of keying starts with its kind and its attempt.
const HEADER: usize = 5;
const COIN_PART: usize = INDEX + POINT + 2 * Proof::LENGTH;

pub struct Deviant {
    host: Rc<Host>,
    node: Arc<RunningNode>,
    /// By election, the piece that the real trustee believes it has published. These elections need only one.
    kept_back: RefCell<BTreeMap<&'static str, Vec<u8>>>,
}

impl Deviant {
    pub fn new(host: Rc<Host>, node: Arc<RunningNode>) -> Self {
        Self { host, node, kept_back: RefCell::default() }
    }

    /// What the real trustee is told. The lies that need no work of its own are made here, before anyone else's turn.
    pub async fn duties(&self, arguments: Value) -> Result<Json, Error> {
        let (election, conduct) = self.conduct(&arguments);
        let mut duties = self.true_duties(election).await?;
        match (conduct, &duties.counting) {
            (Conduct::FalseComplaint, None) => self.spoil_own_shares(&mut duties.keying),
            (Conduct::Falsifies(Duty::Shuffle), Some(counting)) => self.approve_all(election, counting).await,
            (Conduct::Falsifies(Duty::Attest), Some(counting)) => {
                self.attest_falsely(election, counting).await
            }
            _ => {}
        }
        Ok(json!(duties).into())
    }

    pub async fn call(&self, function: &str, mut arguments: Value) -> Result<(), Error> {
        let (election, conduct) = self.conduct(&arguments);
        let duties = self.true_duties(election).await?;
        let is_shuffled = duties.counting.as_ref().is_some_and(Counting::is_shuffled);
        let mut bytes = bytes_of(&arguments[if function == "put_piece" { "piece" } else { "message" }]);
        let duty = match function {
            "make_key" => [Duty::Join, Duty::Commit, Duty::Reveal].get(usize::from(bytes[0]) - 1).copied(),
            "attest" => Some(Duty::Attest),
            "hurry" => None,
            _ if is_shuffled => Some(Duty::Decrypt),
            _ => Some(Duty::Shuffle),
        };
        let duty = duty.unwrap_or(Duty::Confirm);
        match conduct {
            Conduct::SilentFrom(first) if duty >= first => {
                self.note(conduct, function);
                return Ok(());
            }
            Conduct::Correct => self.note(conduct, function),
            Conduct::HurriesEarly if function == "make_key" => {
                self.note(conduct, function);
                self.send(election, "hurry", json!({})).await?;
            }
            _ if conduct.fails_in() != Some(duty) => {}
            _ if function == "make_key" => {
                self.note(conduct, function);
                self.falsify_message(conduct, &duties.keying, &mut bytes);
                arguments["message"] = json!(Blob(bytes));
            }
            _ if function == "put_piece" => {
                self.kept_back.borrow_mut().insert(election, bytes);
                return Ok(());
            }
            _ if function.starts_with("offer") => {
                arguments["pieces"] = self.false_pieces(election, conduct, &duties).await?;
                self.note(conduct, function);
            }
            _ => {}
        }
        self.send(election, function, arguments).await
    }

    fn conduct(&self, arguments: &Value) -> (&'static str, Conduct) {
        let polls = &self.host.machine.world.plan.polls;
        let poll = polls.iter().find(|poll| arguments["election"] == poll.name).expect("the plan has it");
        (poll.name, poll.conduct)
    }

    fn note(&self, conduct: Conduct, function: &str) {
        self.host.machine.world.note(conduct.name(), format_args!("{} in {function}", self.host.name()));
    }

    async fn true_duties(&self, election: &str) -> Result<Duties, Error> {
        let duties = self.node.query(ELECTIONS, "duties", json!({ "election": election })).await?;
        Ok(duties.parse().expect("the contract keeps to its schema"))
    }

    async fn send(&self, election: &str, function: &str, mut arguments: Value) -> Result<(), Error> {
        arguments["election"] = json!(election);
        self.node.call(ELECTIONS, function, arguments).await
    }

    fn falsify_message(&self, conduct: Conduct, record: &[u8], message: &mut [u8]) {
        match conduct {
            Conduct::BadShare => deal_bad_share(message, record, &self.host.name()),
            Conduct::Falsifies(Duty::Commit) => message[HEADER] ^= 1,
            Conduct::Falsifies(Duty::Confirm) => message[HEADER + POINT] ^= 1,
            Conduct::Falsifies(_) => swap_points(&mut message[HEADER..]),
            _ => {}
        }
    }

    /// Makes the real trustee believe that every dealer has cheated it.
    fn spoil_own_shares(&self, record: &mut Blob) {
        let is_confirming =
            Keying::from_checked_bytes(record).is_ok_and(|keying| keying.step() == Step::Confirm);
        let Some((own, trustees)) = place(record, &self.host.name()).filter(|_| is_confirming) else {
            return;
        };
        for call in self.host.machine.world.history.borrow().calls.values() {
            let message = bytes_of(&call.body.arguments.parse::<Value>().unwrap_or_default()["message"]);
            if message.first() == Some(&(Duty::Reveal as u8))
                && let Some(start) = record.windows(message.len()).position(|part| part == message)
            {
                spoil_envelope(&mut record.0[start..start + message.len()], own, trustees);
            }
        }
    }

    async fn false_pieces(&self, election: &str, conduct: Conduct, duties: &Duties) -> Result<Value, Error> {
        let nothing_yet = || Error::Unavailable("it has nothing to offer yet".into());
        let mut piece = self.kept_back.borrow_mut().remove(election).ok_or_else(nothing_yet)?;
        match conduct {
            Conduct::Falsifies(Duty::Shuffle) => swap_points(&mut piece),
            Conduct::Falsifies(_) => piece.copy_within(INDEX..INDEX + POINT, COIN_PART + INDEX),
            Conduct::CopiesDecryption => {
                let first = duties.counting.as_ref().and_then(|counting| counting.decryptions.first());
                return Ok(json!(first.ok_or_else(nothing_yet)?.pieces));
            }
            _ => return Ok(json!([piece_name(&piece)])),
        }
        self.send(election, "put_piece", json!({ "piece": Blob::from(&piece[..]) })).await?;
        Ok(json!([piece_name(&piece)]))
    }

    /// Its own shuffle too, which has its approval already.
    async fn approve_all(&self, election: &str, counting: &Counting) {
        for candidate in &counting.candidates {
            let approval = json!({ "position": counting.shuffles.len(), "author": candidate.org });
            self.send(election, "approve_shuffle", approval).await.ok();
        }
    }

    /// Says it twice, in case that counts as two.
    async fn attest_falsely(&self, election: &str, counting: &Counting) {
        if counting.attested.contains_key(&self.host.name()) {
            return;
        }
        let result = ElectionResult { election: election.into(), r#final: true, ..ElectionResult::default() };
        for _ in 0..2 {
            if self.send(election, "attest", json!({ "result": json!(result).to_string() })).await.is_err() {
                return;
            }
            self.note(Conduct::Falsifies(Duty::Attest), "attest");
        }
    }
}
