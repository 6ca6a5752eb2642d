//! The keys of sealed lots. Lots that are listed while a key is being made share it, so only one is made at a time.

use orderless_keying::KeyMaking;
use orderless_sdk::{WritesAgreed, prelude::*};

use crate::{error::Error, limits::MAX_LIVE_KEYS, market::Market};

impl Market {
    /// The number of the key for one more lot.
    pub(crate) fn take_key(&self, ordered: &Ordered) -> u64 {
        let latest = self.keys_begun.get(ordered).unwrap_or(0);
        if let Some(users) = self.key_users.get(ordered, latest)
            && (!self.trustees.contains(ordered, latest)
                || self.key_users.iter(ordered, None).count() >= MAX_LIVE_KEYS)
        {
            self.key_users.insert(ordered, latest, &(users + 1));
            return latest;
        }
        let key = latest + 1;
        self.keys_begun.set(ordered, &key);
        self.key_users.insert(ordered, key, &1);
        self.key_making.insert(
            ordered,
            key,
            &KeyMaking::begin(ordered, "orderless market", &key.to_string(), None),
        );
        key
    }

    /// After the last lot of a key, the trustees erase their shares.
    pub(crate) fn return_key(&self, context: &impl WritesAgreed, key: u64) {
        match self.key_users.get(context, key) {
            Some(users) if users > 1 => self.key_users.insert(context, key, &(users - 1)),
            _ => {
                self.key_users.remove(context, key);
                self.key_making.remove(context, key);
                self.trustees.remove(context, key);
            }
        }
    }

    /// Does nothing once the key is made.
    pub(crate) fn change_keying(
        &self,
        ordered: &Ordered,
        key: u64,
        work: impl FnOnce(&mut KeyMaking) -> Result<(), orderless_keying::Error>,
    ) -> Result<(), Refusal> {
        let mut making = self.key_making.get(ordered, key).ok_or(Error::OutOfTurn)?;
        if self.trustees.contains(ordered, key) {
            return Ok(());
        }
        work(&mut making)?;
        self.key_making.insert(ordered, key, &making);
        if let Some(trustees) = making.trustees() {
            self.trustees.insert(ordered, key, &trustees);
        }
        Ok(())
    }
}
