//! Keeps the removal of an organisation from ending a secret election unnoticed.

use anyhow::{Context as _, Result, ensure};
use orderless_elections::secret::Progress;

use crate::{
    context::Link,
    output::note,
    trustees::{self, listed},
};

#[derive(clap::Args)]
pub struct Void {
    /// Accept that removing an organisation cancels this secret election. It can be repeated
    #[arg(long = "void", value_name = "ELECTION")]
    elections: Vec<String>,
}

impl Void {
    /// Refuses if too few would be left to decrypt an election that it does not name.
    pub async fn check(&self, link: &Link, removed: &str) -> Result<()> {
        let network = link.client.network();
        let stays = |org: &String| org != removed && network.current().member_named(org).is_some();
        let is_lost = |Progress { trustees, threshold, decrypted, .. }: &Progress| {
            let holders = trustees.iter().filter(|org| stays(org) || decrypted.contains(org));
            threshold.is_some_and(|threshold| holders.count() < threshold as usize)
        };
        let running = trustees::running(&link.client, &link.session).await;
        let running =
            running.with_context(|| format!("cannot tell which secret elections need {removed}"))?;
        let lost = running.iter().filter(|(_, progress)| is_lost(progress)).map(|(name, _)| name);
        let (voided, unnamed): (Vec<_>, Vec<_>) =
            lost.partition(|name| self.elections.contains(&name.election));
        ensure!(
            unnamed.is_empty(),
            "without {removed}, too few trustees are left to decrypt the ballots of {}. Wait for the result, or have \
             each cancelled with `--void ELECTION`",
            listed(unnamed.iter().copied())
        );
        if !voided.is_empty() {
            note(format_args!("warning: removing {removed} cancels {}", listed(voided)));
        }
        Ok(())
    }
}
