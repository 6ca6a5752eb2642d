//! Whole secret elections, through the crate's public face, and against `belenios-tool`.

mod archives;
mod ballots;
mod held;
mod theirs;
mod tool;
mod trustees;
mod vectors;
