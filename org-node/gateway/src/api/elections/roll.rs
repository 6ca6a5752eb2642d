//! An election's roll.

use crate::openapi::Api;

pub(crate) fn routes(_api: &mut Api) {}
