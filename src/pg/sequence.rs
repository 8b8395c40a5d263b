//! Reads and moves a sequence that counts up by one.
//!
//! `nextval` would make it the session's last used sequence, and the application's `lastval()`
//! would then return our number. So numbers are taken with `setval`, by one session at a time.

use super::advisory::Mutex;
use super::memory::Memory;
use super::relation::{Lock, Relation};
use super::row::Row;
use super::{Oid, error, global, roles, unguarded as server};
use pgrx::pg_sys;

#[derive(Clone, Copy, PartialEq)]
pub struct Position {
    /// What `nextval` would give.
    pub next: i64,
    /// `move_to` leaves this false, unlike `nextval` and a plain `setval`.
    pub is_called: bool,
}

/// No other session that comes through here reads or moves the sequence while this lives.
pub struct Sequence {
    relation: Relation,
    _mutex: Mutex,
}

impl Sequence {
    /// `None` if it has been dropped.
    pub fn lock(oid: Oid, lock: Lock) -> Option<Self> {
        let relation = Relation::try_open(oid, lock)?;
        assert_eq!(relation.class().relkind as u8, pg_sys::RELKIND_SEQUENCE);
        Some(Self { relation, _mutex: Mutex::lock(oid) })
    }

    pub fn position(&self) -> Position {
        let sequence = self.relation.0;
        let mut only_row = pg_sys::ItemPointerData { ip_posid: 1, ..Default::default() };
        // SAFETY: a sequence reads like a table with one row, which is copied before its slot goes.
        unsafe {
            let fetch = (*(*sequence).rd_tableam).tuple_fetch_row_version.expect("a table method");
            let slot = error::guard(|| {
                let slot = server::table_slot_create(sequence, std::ptr::null_mut());
                fetch(sequence, &mut only_row, &raw mut pg_sys::SnapshotAnyData, slot);
                slot
            });
            let row = Row::of_slot(slot, Memory::current());
            let (last, is_called) = (row.at(0).int(), row.at(2).bool());
            pg_sys::ExecDropSingleTupleTableSlot(slot);
            Position { next: last.saturating_add(is_called.into()), is_called }
        }
    }

    /// `setval(next, false)`, whatever the caller's rights, and even if the transaction has been
    /// made read-only since it wrote. No rollback undoes it.
    pub fn move_to(&self, next: i64) {
        // SAFETY: the function takes a sequence, a number and a flag. The closure owns nothing.
        let set = || unsafe {
            let sequence = (*self.relation.0).rd_id.into();
            error::guard(|| {
                let (set, none) = (server::setval3_oid, Oid::INVALID);
                server::DirectFunctionCall3Coll(set, none, sequence, next.into(), false.into())
            })
        };
        // SAFETY: a plain flag.
        unsafe {
            global::with(&raw mut pg_sys::XactReadOnly, false, || {
                roles::with_owners_rights(self.relation.class().relowner, set)
            })
        };
    }
}
