//! Getting voters their links: invitations and reminders by mail, a lost link again, and letters to print.
//!
//! In the order to read it: `desk` is what an officer can do; `mailing` decides who is due a mail; `courier` and `smtp`
//! hand it over; `outbox` sees to it that none goes twice.

mod compose;
mod courier;
mod desk;
mod letters;
mod lost;
mod mailing;
mod outbox;
mod progress;
mod settings;
mod smtp;
mod words;

pub use compose::Text;
pub use desk::{Desk, Sample};
pub use lost::LostLinks;
pub use mailing::{Mailing, Order, Round};
pub use outbox::{LOST_LINK_PERIOD, LOST_LINKS_EACH};
pub use progress::{Fate, LetterParts, Progress, Run, RunState, Tally, Trouble};
pub use settings::{MailSettings, is_local_url};
