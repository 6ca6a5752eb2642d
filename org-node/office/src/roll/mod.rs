//! An organisation's part of a roll: loading it from a spreadsheet, changing it, and reading it.
//!
//! A file's way: `columns` finds what is where, `file` reads each row as a person, `plan` decides who is new, and
//! `load` enrols those in a `turn`. One person never gets two links, whatever is killed or runs at the same time.

mod cells;
mod changes;
mod columns;
mod fields;
mod file;
mod links;
mod listing;
mod load;
mod part;
mod person;
mod plan;
mod report;
mod secrecy;
mod sign_in;
#[cfg(test)]
mod tests;
mod turn;

pub use self::{
    changes::{Changed, NewVoter},
    fields::Field,
    file::{Reading, RollFile},
    links::Links,
    listing::{Listed, Listing, Show, Wanted},
    load::Loaded,
    part::Part,
    person::Person,
    report::{Question, Remark, Report},
};
