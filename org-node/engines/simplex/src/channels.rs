//! The channels on which the parts of the engine talk to their peers.

pub const VOTES: u8 = 0;
pub const CERTIFICATES: u8 = 1;
pub const CERTIFICATE_REQUESTS: u8 = 2;
pub const BLOCK_REQUESTS: u8 = 3;
pub const BLOCKS: u8 = 4;
pub const ANCHOR_REQUESTS: u8 = 5;
pub const ANCHORS: u8 = 6;
