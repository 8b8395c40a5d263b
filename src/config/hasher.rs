//! The record id of a row whose key is hidden.

use crate::pg::prelude::*;
use hmac::{Hmac, Mac};
use ledger::entry::HASHED;
use sha2::Sha256;
use std::ops::ControlFlow;

pub struct Hasher(Hmac<Sha256>);

impl Hasher {
    /// `None` in a database that has not been updated from 0.1.0.
    pub fn load() -> Option<Self> {
        Self::last().0
    }

    /// For finding entries, which would miss those that were hashed with another key.
    pub fn load_to_search() -> Option<Self> {
        let (hasher, is_lost) = Self::last();
        if is_lost {
            report!(
                ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "this database lacks the secret that its hidden keys were hashed with"
            )
            .detail("It was restored from a dump by a role that may only read the log.")
            .hint("Restore a dump that was made with the right configure.")
            .raise();
        }
        hasher
    }

    fn last() -> (Option<Self>, bool) {
        let (mut last, mut is_lost) = (None, false);
        if let Some(table) = relation::find(extension::SCHEMA, "spine_secret") {
            Relation::open(table, Lock::BriefAccessShare).scan(&Snapshot::latest(), |row| {
                is_lost = row.get(0).is_none();
                row.get(0).inspect(|key| last = Hmac::new_from_slice(key.bytes()).ok());
                ControlFlow::Continue(())
            });
        }
        (last.map(Self), is_lost)
    }

    pub fn conceal(&self, id: &mut Vec<u8>) {
        let hash = self.0.clone().chain_update(&id).finalize().into_bytes();
        *id = format!("{HASHED}{:.32x}", hash).into();
    }
}
