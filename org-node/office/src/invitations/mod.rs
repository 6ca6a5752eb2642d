//! Bringing each voter their link.
