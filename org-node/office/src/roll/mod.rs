//! Loading and changing a roll.
