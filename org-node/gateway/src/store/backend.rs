//! The two kinds of store.

use std::sync::Arc;

use tokio::time::timeout;

use super::{file::Store, group::blocking, postgres::Postgres};
use crate::{limits::STATUS_TIMEOUT, problem::Problem};

/// Where some tables are.
#[derive(Clone)]
pub(crate) enum Backend {
    File(Arc<Store>),
    Postgres(Postgres),
}

impl Backend {
    pub fn database(&self) -> Option<&Postgres> {
        match self {
            Self::File(_) => None,
            Self::Postgres(database) => Some(database),
        }
    }

    /// Fails unless it can be used now.
    pub async fn check(&self) -> Result<(), Problem> {
        match self.clone() {
            Self::File(store) => blocking(move || store.read(|_| Ok(()))).await,
            Self::Postgres(database) => {
                Ok(timeout(STATUS_TIMEOUT, database.check()).await.map_err(|_| Problem::database())??)
            }
        }
    }

    /// Lets go of a file. It blocks.
    pub fn close(&self) {
        if let Self::File(store) = self {
            store.close();
        }
    }
}
