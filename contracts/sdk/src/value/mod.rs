//! Values that contracts take and return.

mod money;
mod names;
mod page;
mod time;
mod total;

pub use money::{Money, MoneyError};
pub use names::Names;
pub(crate) use names::quoted;
pub use page::Page;
pub use time::{Time, TimeError};
pub use total::Total;
