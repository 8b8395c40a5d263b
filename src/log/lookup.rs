//! Finds entries straight in each segment's indexes.
//!
//! A query would set up a plan node for every segment, which takes several times as long as the
//! probe itself. A reader who may see only some entries still gets each through a query.

use super::readers;
use super::segments::{self, Segment};
use super::stored::Stored;
use crate::log;
use crate::pg::invalidation::Watch;
use crate::pg::prelude::*;
use crate::pg::scan::{self, Key};
use crate::pg::spi::Statement;
use crate::pg::types::{INT8OID, TIMESTAMPTZOID};
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use uuid::Uuid;

#[derive(Clone, Copy)]
enum Index {
    Seq,
    Record,
    OldRecord,
    Structure,
    Tx,
}

/// In the order of `Index`.
const SUFFIXES: [&str; 5] = ["pkey", "record", "old_record", "structure", "tx"];

struct Indexed {
    segment: Segment,
    indexes: [Option<Oid>; SUFFIXES.len()],
}

impl Indexed {
    /// The segment, and the index if it has a usable one.
    fn open(&self, index: Index) -> Option<(Relation, Option<Relation>)> {
        let table = Relation::try_open(self.segment.oid, Lock::AccessShare)?;
        let index = self.indexes[index as usize]
            .and_then(|oid| Relation::try_open(oid, Lock::BriefAccessShare));
        Some((table, index.filter(Relation::is_valid_index)))
    }

    fn find(&self, at: &Snapshot, index: Index, keys: &[Key], visit: &mut dyn FnMut(Stored)) {
        if let Some((table, index)) = self.open(index) {
            memory::scratch(|_| at.find(&table, index.as_ref(), keys, |row| visit(Stored(row))));
        }
    }
}

/// Oldest first, with all of this transaction's entries stored.
fn segments() -> Rc<[Indexed]> {
    type Known = Option<(Watch, Rc<[Indexed]>)>;
    thread_local!(static KNOWN: RefCell<Known> = const { RefCell::new(None) });
    log::flush();
    let log = extension::log();
    Lock::AccessShare.take(log);
    let known = KNOWN.take().filter(|(watch, _)| !watch.is_stale());
    let (watch, all) = known.unwrap_or_else(|| {
        let mut watch = Watch::default();
        watch.add_relation(log);
        let indexed = |segment: Segment| {
            watch.add_relation(segment.oid);
            Indexed { segment, indexes: SUFFIXES.map(|suffix| segment.index(suffix)) }
        };
        let all = segments::all().into_iter().map(indexed).collect();
        (watch, all)
    });
    KNOWN.set(Some((watch, all.clone())));
    all
}

/// Visits the entries in the order given.
pub fn by_seq(seqs: &[i64], mut visit: impl FnMut(Stored)) {
    const BY_SEQ: &str = "SELECT l.* FROM unnest($1) s, LATERAL (SELECT * FROM \
              audit.audit_log WHERE seq = s OFFSET 0) l";
    if !readers::is_unfiltered() {
        return spi::read(BY_SEQ, &[Field::Ints(seqs)], |row| visit(Stored(row)));
    }
    let (all, at) = (segments(), Snapshot::active());
    for &seq in seqs {
        if let Some(indexed) = all.get(all.partition_point(|it| it.segment.end() <= seq)) {
            indexed.find(&at, Index::Seq, &[("seq", Field::Int(seq))], &mut visit);
        }
    }
}

fn search(searches: &[(Index, &[Key])], mut visit: impl FnMut(Stored)) {
    let (all, at) = (segments(), Snapshot::active());
    let search = |visit: &mut dyn FnMut(Stored)| {
        for indexed in all.iter() {
            searches.iter().for_each(|&(index, keys)| indexed.find(&at, index, keys, visit));
        }
    };
    if readers::is_unfiltered() {
        return search(&mut visit);
    }
    let mut seqs = Vec::new();
    search(&mut |entry| seqs.push(entry.seq()));
    by_seq(&seqs, visit);
}

/// The entries that are logged under this name and record id, in no order.
pub fn logged_as(table_name: &[u8], record_id: &[u8], visit: impl FnMut(Stored)) {
    let keys = [("table_name", Field::Text(table_name)), ("record_id", Field::Text(record_id))];
    search(&[(Index::Record, &keys)], visit);
}

/// The entries that have this record id under one of the names, and those of any table that gave
/// it up, in no order.
pub fn naming(table_names: &[String], record_id: &[u8], visit: impl FnMut(Stored)) {
    let id = Field::Text(record_id);
    let keys: Vec<_> = table_names
        .iter()
        .map(|name| [("table_name", Field::Str(name)), ("record_id", id)])
        .collect();
    let former = [("old_record_id", id)];
    let own = keys.iter().map(|keys| (Index::Record, &keys[..]));
    search(&own.chain([(Index::OldRecord, &former[..])]).collect::<Vec<_>>(), visit);
}

/// The entries about the table itself, in no order.
pub fn structures(table_id: &Uuid, mut visit: impl FnMut(Stored)) {
    search(&[(Index::Structure, &[("table_id", Field::Uuid(table_id))])], |entry| {
        entry.structure().inspect(|_| visit(entry));
    });
}

/// The entries about any table itself, in no order.
pub fn all_structures(mut visit: impl FnMut(Stored)) {
    search(&[(Index::Structure, &[])], |entry| {
        entry.structure().inspect(|_| visit(entry));
    });
}

/// Every entry, in no order and whatever the caller's rights.
pub fn all(mut visit: impl FnMut(Stored)) {
    let at = Snapshot::active();
    for table in segments()
        .iter()
        .filter_map(|indexed| Relation::try_open(indexed.segment.oid, Lock::AccessShare))
    {
        table.scan(&at, |row| {
            visit(Stored(row));
            ControlFlow::Continue(())
        });
    }
}

/// Whether the transaction has an entry from after the moment.
pub fn goes_on_after(tx: i64, moment: i64) -> bool {
    let at = Snapshot::active();
    let is_later_in = |indexed: &Indexed| match indexed.open(Index::Tx)? {
        (table, Some(index)) => {
            let key = [("tx", Field::Int(tx))];
            scan::last_in_index(&table, &index, Some(&at), &key, |row| Stored(row).at() > moment)
        }
        _ => has_entry_after(indexed.segment, tx, moment).then_some(true),
    };
    let all = segments();
    let since = all.iter().rev().take_while(|indexed| tx < indexed.segment.end());
    memory::scratch(|_| since.filter_map(is_later_in).next()).unwrap_or(false)
}

/// By the segment's BRIN index.
fn has_entry_after(segment: Segment, tx: i64, moment: i64) -> bool {
    let sql = format!("SELECT FROM {} WHERE tx = $1 AND at > $2 LIMIT 1", segment.name());
    let mut has_entry = false;
    roles::as_superuser(|| {
        spi::by_brin(|| {
            Statement::new(&sql, vec![INT8OID, TIMESTAMPTZOID])
                .read(&[Field::Int(tx), Field::Timestamp(moment)], |_| has_entry = true)
        })
    });
    has_entry
}
