//! What goes wrong on purpose during a load: organisations that turn Byzantine, or a nuisance.

use std::time::Duration;

use anyhow::{Result, ensure};
use futures::future::try_join_all;

use super::deployment::Deployment;
use crate::{
    agent::protocol::{Command, Reply},
    settings::{Fault, Settings},
};

impl Deployment {
    /// Does what the settings ask for over so many seconds, and leaves everything in good order.
    pub async fn disturb(&self, settings: &Settings, seconds: f64) -> Result<()> {
        let liars = || self.fronts.iter().rev().take(settings.liars().into());
        let behave = async |fault| {
            let command = Command::Behave(fault);
            try_join_all(liars().map(|front| front.ask(&command))).await
        };
        if let Some(pest) = &self.pest {
            behave(Some(Fault::Rubbish)).await?;
            let pestered = pest.ask(&Command::Pester(Duration::from_secs_f64(seconds))).await?;
            ensure!(matches!(pestered, Reply::Pestered(1..)), "the nuisance sent nothing");
        } else if settings.byzantine > 0 {
            // The time falls into equal parts: none is Byzantine, then one more in each, and at last none again.
            let part = Duration::from_secs_f64(seconds / f64::from(settings.byzantine + 2));
            let mut parts = tokio::time::interval(part);
            parts.tick().await;
            for front in liars() {
                parts.tick().await;
                front.ask(&Command::Behave(Some(settings.fault))).await?;
            }
            parts.tick().await;
        }
        behave(None).await.map(drop)
    }
}
