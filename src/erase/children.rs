//! The records that refer to others by a foreign key, or once did.

use super::family::Family;
use super::keying::Record;
use super::live::Finder;
use super::requests::archived_through;
use super::search::Searcher;
use super::utf8;
use crate::citus;
use crate::past::events;
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::erasure::{Holding, Source};
use ledger::table::life::Identity;
use std::collections::{BTreeMap, BTreeSet};
use uuid::Uuid;

/// A foreign key to one of a family's tables.
#[derive(Clone)]
pub struct Key {
    child: Child,
    columns: Vec<String>,
    pub parent_columns: Vec<Identity>,
}

#[derive(Clone)]
enum Child {
    Present(Oid),
    /// The table's id, and the entry that dropped the key.
    Former(Uuid, i64),
}

pub fn keys_to(family: &Family) -> Vec<Key> {
    let (now, mut keys) = (Snapshot::latest(), Vec::new());
    let mut add =
        |child, columns: &[String], parent: &ledger::table::life::Life, names: &[String], seq| {
            let [columns, names] = [columns, names]
                .map(|names| names.iter().map(|name| utf8::name(name)).collect::<Vec<_>>());
            keys.extend(parent.identities(&names, seq).map(|parent_columns| Key {
                child,
                columns,
                parent_columns,
            }));
        };
    let members = family.table.into_iter().flat_map(catalog::members);
    for key in members.flat_map(|member| references::to(&now, member)) {
        add(
            Child::Present(key.table),
            &key.columns,
            &family.lives[0],
            &key.parent_columns,
            i64::MAX,
        );
    }
    for (table, seq, key) in events::dropped_references() {
        for parent in
            family.lives.iter().filter(|life| life.names.contains(&utf8::name(&key.parent)))
        {
            add(Child::Former(table, seq), &key.columns, parent, &key.parent_columns, seq);
        }
    }
    keys
}

impl Key {
    pub fn family(&self) -> Family {
        let family = match self.child {
            Child::Present(table) => Family::of(table),
            Child::Former(id, _) => Family::with_id(id),
        };
        family
            .table
            .inspect(|&table| citus::require_local(table, &utf8::stored_name(family.name())));
        family
    }
}

/// What children would refer to.
#[derive(Clone, Default)]
pub struct Parents {
    /// Each with the `seq` at which its record gave them up.
    pub values: BTreeMap<Vec<String>, i64>,
    pub sources: Vec<Source>,
    /// There may have been others, which the log does not show.
    pub has_unknown: bool,
}

impl Parents {
    /// Adds all the values that the record has had in the columns that the key refers to.
    pub fn add(&mut self, searcher: &Searcher, record: &Record, key: &Key, has_archives: bool) {
        let columns = &key.parent_columns;
        let seen: Vec<_> = columns.iter().filter_map(|column| record.values.get(column)).collect();
        let times: BTreeSet<_> = seen.iter().flat_map(|values| values.keys()).collect();
        for &time in times.iter().filter(|_| seen.len() == columns.len()) {
            let then = seen.iter().filter_map(|values| {
                values.range(..=time).next_back().or(values.first_key_value())
            });
            let until =
                self.values.entry(then.map(|(_, value)| value.clone()).collect()).or_default();
            *until = if Some(&time) == times.last() { i64::MAX } else { time.0.max(*until) };
        }
        self.has_unknown |= searcher
            .family
            .lives
            .iter()
            .any(|life| columns.iter().any(|column| life.has_hidden(column)));
        if has_archives {
            self.sources.extend(searcher.sources(record, columns));
        }
    }
}

#[derive(Default)]
pub struct Children {
    /// By keying and record id.
    pub records: BTreeSet<(usize, String)>,
    /// By `seq` and keying: entries that have no record id.
    pub entries: Vec<(i64, usize)>,
    /// For each of the family's tables.
    pub holdings: Vec<Holding>,
}

pub fn find(searcher: &Searcher, key: &Key, parents: &Parents) -> Children {
    let family = searcher.family;
    let columns = match key.child {
        Child::Present(_) => family.lives[0].identities(&key.columns, i64::MAX),
        Child::Former(id, seq) => family
            .lives
            .iter()
            .find(|life| life.id == id)
            .and_then(|life| life.identities(&key.columns, seq)),
    };
    let Some(columns) = columns else { return Children::default() };
    if parents.has_unknown
        || family.lives.iter().any(|life| columns.iter().any(|column| life.has_hidden(column)))
    {
        require_no_removals(family);
    }
    let holding = |life| Holding {
        names: family.names_of(life),
        table_id: life.id,
        columns: columns.iter().map(|column| life.names_of(column)).collect(),
        values: parents.values.clone().into_iter().collect(),
        sources: parents.sources.clone(),
        ..Holding::default()
    };
    let mut children =
        Children { holdings: family.lives.iter().map(holding).collect(), ..Children::default() };
    for (seq, keying, id) in
        children.holdings.iter().flat_map(|holding| searcher.holding(holding, i64::MIN, i64::MAX))
    {
        match id {
            Some(id) => _ = children.records.insert((keying, id)),
            None => children.entries.push((seq, keying)),
        }
    }
    // A row that is older than the log has no entry with its foreign key.
    let today = &searcher.keyings[0];
    let [by, wanted] = [&columns, &today.key]
        .map(|columns| columns.iter().map(|column| &column.name).collect::<Vec<_>>());
    if let Some(finder) = family
        .table
        .filter(|_| !wanted.is_empty())
        .and_then(|table| Finder::new(table, &by, &wanted))
    {
        let rows = parents
            .values
            .iter()
            .filter(|(_, until)| **until == i64::MAX)
            .flat_map(|(values, _)| finder.rows(values));
        let keys = rows.filter_map(|row| row.into_iter().collect::<Option<Vec<_>>>());
        children.records.extend(keys.map(|values| (0, today.record_id(&values))));
    }
    children
}

/// For where only the rows that are still there can tell whose they are.
fn require_no_removals(family: &Family) {
    const ANY: &str = "SELECT seq FROM audit.audit_log
        WHERE table_name = ANY ($1) AND op IN ('DELETE', 'TRUNCATE') AND old_values IS NOT NULL LIMIT 1";
    let audited = family.lives.iter().filter(|life| !life.id.is_nil());
    let names: Vec<_> =
        audited.flat_map(|life| &life.names).map(|name| utf8::stored_name(name)).collect();
    if !names.is_empty()
        && (archived_through() > 0 || spi::number(ANY, &[Field::Strs(&names)]).is_some())
    {
        family
            .doubt("its foreign key is hidden or leads to a table that is not audited, so nothing tells whose its deleted rows were")
            .hint("Erase without children, and then call audit.erase() for each of them, or audit.erase_matching().")
            .raise();
    }
}
