//! An entry's `extra`: its tenants, its row's parent, and its part in a revert.

use super::plan::Plan;
use super::tenant::Tenants;
use crate::pg::jsonb::{self};
use crate::pg::prelude::*;
use ledger::entry::PARENT_MEMBERS;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::BuildHasher;
use uuid::Uuid;

#[derive(Default)]
pub(super) struct Extra<'a> {
    pub tenants: Option<&'a Tenants>,
    /// The row, and for an UPDATE its earlier version.
    pub rows: [Option<(&'a Plan, Row<'a>)>; 2],
    /// The command that wrote the row, and its record id.
    pub written_by: Option<(u32, &'a [u8])>,
    /// The names of the columns that are dropped.
    pub dropped: Option<Item<'a>>,
}

impl Extra<'_> {
    #[inline]
    pub fn build(self, plan: &Plan) -> Option<JsonbBuf> {
        let listed = self.tenants.and_then(Tenants::listed);
        (listed.is_some() || plan.parent.is_some() || self.dropped.is_some() || IS_REVERTING.get())
            .then(|| self.object(plan, listed))?
    }

    fn object(self, plan: &Plan, listed: Option<JsonbBuf>) -> Option<JsonbBuf> {
        let [parent, former] = self
            .rows
            .map(|version| version.and_then(|(plan, row)| plan.parent.as_ref()?.id_in(row)));
        let former = former.filter(|former| Some(former) != parent.as_ref());
        let undone = self.written_by.filter(|_| IS_REVERTING.get()).map(|(command, id)| {
            UNDONE.with_borrow(|undone| {
                undone.get(&undone.hasher().hash_one((command, plan.table_id, id))).copied()
            })
        });
        let seq = undone.flatten().and_then(|seq| JsonbBuf::write(|slot| slot.integer(seq)).ok());
        let members = [
            (&b"tenants"[..], listed.as_ref().map(JsonbBuf::root)),
            (PARENT_MEMBERS[0], parent.as_deref().map(Item::Text)),
            (PARENT_MEMBERS[1], former.as_deref().map(Item::Text)),
            (b"dropped", self.dropped),
            (b"reverts", seq.as_ref().map(JsonbBuf::root)),
            (b"in_revert", (undone == Some(None)).then_some(Item::Bool(true))),
        ];
        let mut members =
            members.into_iter().filter_map(|(name, value)| Some((name, value?))).peekable();
        members.peek()?;
        Some(jsonb::object(members).unwrap_or_else(|error| error.raise()))
    }
}

thread_local! {
    static IS_REVERTING: Cell<bool> = const { Cell::new(false) };
    /// The `seq` that a write undoes, by a hash of its command, table and record.
    static UNDONE: RefCell<HashMap<u64, i64>> = RefCell::default();
}

pub(super) fn is_reverting() -> bool {
    IS_REVERTING.get()
}

/// While it lives, each entry says that it undoes another, or that it comes of such a write.
pub struct Reverting {
    /// A trigger may run a revert of its own.
    outer: (bool, HashMap<u64, i64>),
}

impl Reverting {
    pub fn begin() -> Self {
        Self { outer: (IS_REVERTING.replace(true), UNDONE.take()) }
    }

    /// For a row that this command is about to write.
    pub fn expect(&self, command: u32, table_id: Uuid, record_id: Option<&[u8]>, seq: i64) {
        UNDONE.with_borrow_mut(|undone| {
            undone.insert(
                undone.hasher().hash_one((command, table_id, record_id.unwrap_or_default())),
                seq,
            )
        });
    }

    /// Once the writes so far have their entries.
    pub fn forget(&self) {
        UNDONE.with_borrow_mut(HashMap::clear);
    }
}

impl Drop for Reverting {
    fn drop(&mut self) {
        IS_REVERTING.set(self.outer.0);
        UNDONE.set(std::mem::take(&mut self.outer.1));
    }
}
