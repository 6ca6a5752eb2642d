//! An election's file.
