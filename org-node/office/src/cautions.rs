//! The warnings about a secret election that need the network or the roll.

use orderless_elections::{Draft, Election, KeyStatus, RollLine};

use crate::{
    Elections, Result,
    definition::Warning,
    weights::{self, Weights},
};

impl Elections {
    /// What will keep a draft from opening on this network.
    pub fn network_warning(&self, draft: &Draft) -> Option<Warning> {
        let organisations = self.client().network().current().members.len();
        if draft.secret && organisations < 2 {
            let message = "secret ballots need two organisations or more, and this network has one, so the election \
                           cannot open; set `secret` to false";
            return Some(Warning::new("secret", message));
        }
        let threshold = draft.secrecy?.threshold? as usize;
        let message =
            format!("the network has only {organisations} organisations, so the election cannot open");
        (threshold > organisations).then(|| Warning::new("secrecy.threshold", message))
    }

    /// What an officer should know before opening it. A private ledger shows the roll only to officers and auditors.
    pub async fn warnings(&self, election: &Election) -> Result<Vec<Warning>> {
        let mut warnings = Vec::from_iter(self.network_warning(&election.draft));
        if election.draft.secret {
            let telling = weights::warning(&self.weights(election).await?);
            warnings.extend(telling.map(|message| Warning::new("roll", message)));
        }
        Ok(warnings)
    }

    /// Those of all organisations' parts of the roll.
    pub(crate) async fn weights(&self, Election { election, roll, .. }: &Election) -> Result<Weights> {
        if roll.weight == roll.voters {
            return Ok((roll.voters > 0).then_some((1, roll.voters)).into_iter().collect());
        }
        let mut weights = Weights::new();
        let count = |RollLine { entry, .. }: RollLine| {
            if entry.status == KeyStatus::OnRoll {
                *weights.entry(entry.weight).or_default() += 1;
            }
            Ok(())
        };
        self.list(None, election, "roll", count).await?;
        Ok(weights)
    }
}
