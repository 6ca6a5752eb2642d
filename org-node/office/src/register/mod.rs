//! An organisation's voters, with their names and links.
