//! Ids for tables that start a history. An id comes from the table's name, so that the same migrations
//! give the same schema dump everywhere, unless another table has or had that id.

use crate::config::state;
use crate::log::lookup;
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use sha2::{Digest, Sha256};
use std::cell::OnceCell;
use std::collections::HashSet;
use uuid::Uuid;

/// A name that has been used more often than this is no migration's.
const GENERATIONS: u8 = 16;

/// The ids in triggers, read at most once for a command. After a schema-only restore, no entry has them.
#[derive(Default)]
pub struct Identities(OnceCell<HashSet<Uuid>>);

impl Identities {
    pub fn fresh(&self, table: &Table) -> Uuid {
        let name = table.qualified_name();
        let by_name = (0..GENERATIONS).map(|generation| {
            let hash = Sha256::new().chain_update([generation]).chain_update(&name).finalize();
            uuid::Builder::from_custom_bytes(*hash.first_chunk().expect("32 bytes")).into_uuid()
        });
        let live = self.0.get_or_init(|| {
            crate::log::reset::part_from_template();
            state::all_ids()
        });
        let mut free = by_name.filter(|id| !live.contains(id) && !is_in_log(id));
        free.next().unwrap_or_else(state::random_id)
    }
}

fn is_in_log(id: &Uuid) -> bool {
    const PRUNED: &str = "SELECT FROM audit.spine_structures WHERE table_id = $1 LIMIT 1";
    let mut is_found = false;
    roles::as_superuser(|| {
        Snapshot::latest().activate(|| {
            lookup::structures(id, |_| is_found = true);
            is_found || spi::one(PRUNED, &[Field::Uuid(id)], |_| ()).is_some()
        })
    })
}
