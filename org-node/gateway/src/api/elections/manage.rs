//! An election's life, from its draft to its export.

use crate::openapi::Api;

pub(crate) fn routes(_api: &mut Api) {}
