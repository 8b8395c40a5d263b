//! The records that refer to others by a foreign key, or once did.

use super::family::Family;
use super::live::Finder;
use super::search::{Record, Searcher};
use super::utf8;
use crate::pg::prelude::*;
use crate::pg::references::{self, ForeignKey};
use ledger::erasure::Holding;
use ledger::table::life::Identity;
use std::collections::{BTreeMap, BTreeSet};

/// Values of a parent's columns, each with the `seq` at which it gave them up.
pub type Parents = BTreeMap<Vec<String>, i64>;

pub fn keys_to(family: &Family) -> Vec<ForeignKey> {
    let now = Snapshot::latest();
    let members =
        family.table.into_iter().flat_map(|table| catalog::tree(Snapshot::latest, table, |_| true));
    members.flat_map(|member| references::to(&now, member)).collect()
}

/// Of columns that the table has today.
pub fn identities(family: &Family, names: &[String]) -> Vec<Identity> {
    let life = &family.lives[0];
    let todays: BTreeMap<_, _> =
        life.stretches.last().into_iter().flat_map(|today| life.columns_in(today)).collect();
    names.iter().filter_map(|name| todays.get(&utf8::name(name)).cloned()).collect()
}

/// Adds all the values that the record has had in these columns.
pub fn add_parent(parents: &mut Parents, record: &Record, columns: &[Identity]) {
    let seen: Vec<_> = columns.iter().filter_map(|column| record.values.get(column)).collect();
    let times: BTreeSet<_> = seen.iter().flat_map(|values| values.keys()).collect();
    for &time in times.iter().filter(|_| seen.len() == columns.len()) {
        let then = seen
            .iter()
            .filter_map(|values| values.range(..=time).next_back().or(values.first_key_value()));
        let until = parents.entry(then.map(|(_, value)| value.clone()).collect()).or_default();
        *until = if Some(&time) == times.last() { i64::MAX } else { time.0.max(*until) };
    }
}

pub struct Children {
    /// By keying and record id.
    pub records: BTreeSet<(usize, String)>,
    /// By `seq` and keying: entries that have no record id.
    pub entries: Vec<(i64, usize)>,
    /// For each of the family's tables.
    pub holdings: Vec<Holding>,
}

pub fn find(searcher: &Searcher, key: &ForeignKey, parents: &Parents) -> Children {
    let (family, columns) = (searcher.family, identities(searcher.family, &key.columns));
    let holding = |life| Holding {
        names: family.names_of(life),
        table_id: life.id,
        columns: columns.iter().map(|column| life.names_of(column)).collect(),
        values: parents.clone().into_iter().collect(),
        descend: None,
    };
    let mut children = Children {
        records: BTreeSet::new(),
        entries: Vec::new(),
        holdings: family.lives.iter().map(holding).collect(),
    };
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
    if let Some(finder) = Finder::new(key.table, &by, &wanted).filter(|_| !wanted.is_empty()) {
        let rows = parents
            .iter()
            .filter(|(_, until)| **until == i64::MAX)
            .flat_map(|(values, _)| finder.rows(values));
        let keys = rows.filter_map(|row| row.into_iter().collect::<Option<Vec<_>>>());
        children.records.extend(keys.map(|values| (0, today.record_id(&values))));
    }
    children
}
