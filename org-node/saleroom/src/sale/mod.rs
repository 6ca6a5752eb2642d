//! A sale: a spreadsheet with a row for each lot, listed in one go.
//!
//! [`SaleFile::read`] knows no network. [`crate::Saleroom::preview_sale`] adds which lots the market has already, and
//! [`crate::Saleroom::list_sale`] lists the others, if no row has a fault.

mod cells;
mod columns;
mod fields;
mod file;
mod listing;
mod reading;
mod report;
mod row;

pub use fields::Field;
pub use file::{MAX_LOTS, SaleFile};
pub use listing::Listed;
pub use orderless_office::definition::time::Zone;
pub use reading::Reading;
pub use report::{Column, Fault, Report, ShownLot};

#[cfg(test)]
mod tests;
