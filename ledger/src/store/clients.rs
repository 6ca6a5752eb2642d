//! The clients that have made a call, by their folded names.

use orderless_abi::ClientId;
use orderless_spelling::{fold, tidy};

use super::{
    backend::{StoreError, View},
    overlay::Overlay,
    reading::Records,
    tables::CLIENTS,
};
use crate::format::limits::MAX_LOOKALIKES;

pub(crate) fn note_client(store: &mut Overlay<'_>, client: &ClientId) {
    store.put(CLIENTS.with(&fold(client.as_str())).with(client), &());
}

/// Some of the known clients whose ids fold as this one does. It comes first itself, and then its tidy form.
pub(crate) fn clients_like(view: &dyn View, id: &str) -> Result<Vec<ClientId>, StoreError> {
    let alike = CLIENTS.with(&fold(id));
    let mut found = Vec::new();
    for client in [id, &tidy(id)].into_iter().filter_map(|spelling| spelling.parse::<ClientId>().ok()) {
        if !found.contains(&client) && view.has(&alike.clone().with(&client))? {
            found.push(client);
        }
    }
    for ((client,), ()) in view.page(&alike.range(), MAX_LOOKALIKES)? {
        if !found.contains(&client) {
            found.push(client);
        }
    }
    Ok(found)
}
