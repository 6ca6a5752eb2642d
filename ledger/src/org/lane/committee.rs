//! Which engines this organisation must run.

use super::state::OrderedLane;
use crate::{
    format::crypto::PublicKey,
    store::{reading::Records, tables::LOG},
    types::{
        config::{Config, OrgId},
        wire::LogPosition,
    },
};

/// The members who run the engine of an era, as one of them sees it.
#[derive(Clone, Debug)]
pub struct Committee {
    /// The era.
    pub era: u32,
    /// The members in order, with their node keys.
    pub members: Vec<(OrgId, PublicKey)>,
    /// This organisation's index among them.
    pub me: usize,
    /// Its node key, whose secret is on the keyring.
    pub key: PublicKey,
    /// The height of the last block of this era that it has run.
    pub delivered: u64,
}

impl OrderedLane {
    /// The committee of the lane's era, unless this incarnation is not in it or lacks its key.
    pub fn committee(&self) -> Option<Committee> {
        let (lane, config) = self.lane_and_config()?;
        self.committee_of(&config, lane.position.height)
    }

    /// That of the era before, until the present one has agreed on a block. That engine must run until then: the
    /// others may not have learnt that their era is over, and may be too few to find out without this member.
    pub fn previous_committee(&self) -> Option<Committee> {
        let LogPosition { era, height } = self.position();
        if height > 0 {
            return None;
        }
        // One block can run several amendments, and no engine ever runs for the eras between them.
        let previous = (0..era).rev().find(|&era| self.has_log_of(era))?;
        let network = self.membership.network();
        let mut configs = (0..).map_while(|epoch| network.config(epoch));
        self.committee_of(configs.find(|config| config.era == previous)?, 0)
    }

    /// A store that cannot be read says yes. Its next use stops the organisation.
    fn has_log_of(&self, era: u32) -> bool {
        self.store.has_any(&LOG.with(&era)).unwrap_or(true)
    }

    fn committee_of(&self, config: &Config, delivered: u64) -> Option<Committee> {
        Some(Committee {
            era: config.era,
            members: config.members.iter().map(|member| (member.id, member.key)).collect(),
            me: config.members.iter().position(|member| member.id == self.owner.org)?,
            key: self.keys.key_in(config)?.public(),
            delivered,
        })
    }
}
