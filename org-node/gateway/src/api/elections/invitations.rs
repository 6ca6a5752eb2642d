//! An election's invitations.

use crate::openapi::Api;

pub(crate) fn routes(_api: &mut Api) {}
