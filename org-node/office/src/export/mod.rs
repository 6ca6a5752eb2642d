//! What a scrutineer is given, and its check.
