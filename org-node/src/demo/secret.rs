//! The demo's secret election. Each step returns what to show.

use std::{path::Path, time::Duration};

use anyhow::{Context as _, Result, bail, ensure};
use futures::future::try_join_all;
use orderless_elections::{Ballot, VoterKey};
use orderless_ledger::Network;
use orderless_office::{
    Elections,
    definition::Definition,
    export::Export,
    link::Code,
    voter::clock_now,
    waiting::{Patience, Waited},
};
use serde_json::{Value, json};

use crate::{context::now, output::outline};

const ELECTION: &str = "treasurer";
/// Each choice, and how many vote for it.
const VOTES: [(&str, usize); 3] = [("Elm", 17), ("Fir", 24), ("Gum", 9)];
const SHOWN_BYTES: usize = 16;

pub async fn open_and_vote(elections: &Elections, patience: Duration) -> Result<String> {
    let question = json!({"id": ELECTION, "method": "plurality", "choices": VOTES.map(|(name, _)| name)});
    let file = json!({"election": ELECTION, "secret": true, "early_close": true, "questions": [question]});
    elections.create(&Definition::read(&file.to_string(), None, now().into())?).await?;
    let marks = (0..).zip(VOTES).flat_map(|(mark, (_, votes))| std::iter::repeat_n(mark, votes));
    let voters: Vec<(VoterKey, u8)> = marks.map(|mark| (Code::generate().key(ELECTION), mark)).collect();
    let mut keys: Vec<_> = voters.iter().map(|(key, _)| key.public()).collect();
    keys.sort_unstable();
    elections.call("enrol", json!({"election": ELECTION, "voters": keys})).await?;
    let Waited::Done(()) = elections.open(ELECTION, Patience::InAll(patience), |_| {}).await? else {
        bail!("the trustees did not make the key")
    };

    let paper = elections.paper(&elections.notice(ELECTION).await?).await?;
    let ballots: Vec<Ballot> =
        voters.iter().map(|(key, mark)| paper.sign(key, clock_now(), &[vec![*mark]])).collect();
    try_join_all(ballots.iter().map(|ballot| elections.cast(ELECTION, ballot))).await?;
    let trustees = paper.terms.trustees.context("the terms name no trustees")?;
    let content = &ballots[0].content;
    let start: String = content.iter().take(SHOWN_BYTES).map(|byte| format!("{byte:02x}")).collect();
    Ok(format!(
        "Decrypting takes any {} of {}\n{} ballots are cast. The nodes hold each as {} bytes like {start}…",
        trustees.threshold,
        trustees.orgs.join(", "),
        ballots.len(),
        content.len()
    ))
}

pub async fn close_and_export(elections: &Elections, patience: Duration, folder: &Path) -> Result<String> {
    let Waited::Done(_) = elections.close(ELECTION, Patience::InAll(patience), |_| {}).await? else {
        bail!("the trustees did not count")
    };
    elections.export(ELECTION, folder).await?.verify(Some(&elections.client().network()))?;
    let decrypted = elections.progress(ELECTION).await?.decrypted;
    Ok(format!(
        "{} decrypted. The encrypted ballots and all proofs are saved to a folder",
        decrypted.join(", ")
    ))
}

/// Also returns the totals.
pub fn verify(folder: &Path, network: &Network) -> Result<(Value, String)> {
    let result = json!(Export::read(folder)?.verify(Some(network))?.result);
    let totals = &result["questions"][ELECTION]["rounds"][0]["totals"];
    let is_right = VOTES.iter().all(|(name, votes)| totals[name] == json!(votes.to_string()));
    ensure!(is_right, "the secret election gives {totals}, which is not what was sent");
    let text =
        format!("Secret count  valid, with every proof checked: {}", outline(totals).replace('\n', ", "));
    Ok((totals.clone(), text))
}
