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
        let (table, mut last) = (relation::find(extension::SCHEMA, "spine_secret")?, None);
        Relation::open(table, Lock::BriefAccessShare).scan(&Snapshot::latest(), |row| {
            last = Hmac::new_from_slice(row.at(0).bytes()).ok();
            ControlFlow::Continue(())
        });
        last.map(Self)
    }

    pub fn conceal(&self, id: &mut Vec<u8>) {
        let hash = self.0.clone().chain_update(&id).finalize().into_bytes();
        *id = format!("{HASHED}{:.32x}", hash).into();
    }
}
