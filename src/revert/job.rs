//! What a revert learns as it goes: its tables, and the records that it has to leave alone.

use super::conflict::Conflict;
use super::request::Request;
use super::table::Table;
use crate::config::state;
use crate::log::stored::Stored;
use crate::past::access::{self, Extent};
use crate::past::effect::Key;
use crate::past::subject::{Subject, describe_record};
use crate::pg::prelude::*;
use ledger::past::image::Image;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use uuid::Uuid;

pub struct Job<'a> {
    pub request: &'a Request<'a>,
    tables: RefCell<Vec<Rc<Table>>>,
    by_id: RefCell<HashMap<Uuid, usize>>,
    /// The causes, by table and record.
    conflicts: RefCell<Vec<HashMap<Key, Rc<str>>>>,
    pub conflict_count: Cell<usize>,
    /// By `seq`: the fields that have been written since, which is no conflict if a trigger sets them.
    pub doubts: RefCell<HashMap<i64, Vec<usize>>>,
    memory_used: Cell<usize>,
    /// The chunk in hand ends inside a transaction.
    pub is_mid_transaction: Cell<bool>,
    /// This pass writes, and a slower one follows if the server refuses.
    pub is_optimistic: Cell<bool>,
}

impl<'a> Job<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        let (tables, by_id, conflicts, conflict_count, doubts, memory_used, is_mid_transaction) =
            Default::default();
        Self {
            request,
            tables,
            by_id,
            conflicts,
            conflict_count,
            doubts,
            memory_used,
            is_mid_transaction,
            is_optimistic: Cell::default(),
        }
    }

    pub fn table(&self, index: usize) -> Rc<Table> {
        self.tables.borrow()[index].clone()
    }

    pub fn tables(&self) -> Vec<Rc<Table>> {
        self.tables.borrow().clone()
    }

    pub fn known_table(&self, entry: Stored) -> Option<Rc<Table>> {
        Some(self.table(*self.by_id.borrow().get(&entry.table_id()?)?))
    }

    pub fn table_of(&self, entry: Stored) -> Rc<Table> {
        self.known_table(entry).unwrap_or_else(|| {
            let index = self.tables.borrow().len();
            let table = Rc::new(Table::new(index, self.load(entry), entry, self.request));
            self.by_id.borrow_mut().insert(entry.table_id().unwrap_or_default(), index);
            self.tables.borrow_mut().push(table.clone());
            self.conflicts.borrow_mut().push(HashMap::new());
            table
        })
    }

    fn load(&self, entry: Stored) -> Subject {
        let (id, name) =
            (entry.table_id().unwrap_or_default(), entry.table_name().unwrap_or_default());
        let now = Snapshot::latest();
        let namesake = relation::resolve(name).and_then(|oid| Some((oid, state::read(&now, oid)?)));
        let namesake = namesake.filter(|(oid, state)| state::root(&now, *oid, state.id) == *oid);
        let own = namesake
            .as_ref()
            .filter(|(_, state)| state.id == id)
            .map(|(oid, _)| *oid)
            .or_else(|| state::find(id));
        let heir = namesake.filter(|(_, state)| {
            state.is_on() && entry.is_by_ddl() && entry.op() == Some(Op::Truncate)
        });
        let Some(oid) = own.or(heir.map(|(oid, _)| oid)) else {
            let (name, record) = (text::decode(name), describe_record(entry.record_id()));
            report!(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, "cannot revert {record} of {name}: the table no longer exists")
                .hint("Its values are in audit.history_for(). To get its last rows back, make it again, enable it, and revert the transaction that dropped it.")
                .raise()
        };
        let extent = if self.request.is_for_one_record() { Extent::Record } else { Extent::Table };
        if !transaction::is_read_committed() {
            Subject::read_consistently(oid, "reverting", extent, drop);
        }
        access::require_rights(oid, "reverting", extent);
        let subject = Subject::load_as(oid, own.is_none().then_some(id));
        if !matches!(self.request.scope, super::request::Scope::Entry(..)) {
            crate::citus::require_local(oid, &subject.name);
        }
        subject
    }

    /// Fails, unless conflicts are to be listed.
    pub fn refuse(&self, table: &Table, record: &Key, conflict: Conflict) {
        if !self.request.lists_conflicts() {
            let (record, name) = (describe_record(record.record_id()), &table.subject.name);
            report!(
                ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "cannot revert {record} of {name}: {}",
                conflict.cause
            )
            .hint(conflict.hint)
            .raise();
        }
        self.conflicts.borrow_mut()[table.index].entry(record.clone()).or_insert_with(|| {
            self.conflict_count.set(self.conflict_count.get() + 1);
            conflict.cause.into()
        });
    }

    pub fn conflict(&self, table: usize, record: &Key) -> Option<Rc<str>> {
        (self.conflict_count.get() > 0)
            .then(|| self.conflicts.borrow()[table].get(record).cloned())?
    }

    /// Where a chunk cannot end, it grows. Running out would take the server down, so stop before.
    pub fn spend(&self, image: &Image) {
        self.memory_used.set(self.memory_used.get() + image.size() + 256);
        if self.memory_used.get() > settings::maintenance_memory().max(1 << 30) {
            report!(
                ERRCODE_PROGRAM_LIMIT_EXCEEDED,
                "the transaction is too large to revert at once"
            )
            .detail(
                "Where its tables have triggers, or nothing may be written, it is held in memory.",
            )
            .hint(
                "Raise maintenance_work_mem above 1 GB, or copy the rows back from audit.as_of().",
            )
            .raise();
        }
    }

    pub fn memory_used(&self) -> usize {
        self.memory_used.get()
    }

    pub fn start_chunk(&self) {
        self.memory_used.set(0);
    }
}
