//! Finds records by the values that their entries hold: children by a foreign key, and a record
//! by a key that it once had.

use super::trail::Trail;
use crate::columns::{Entry, NEW_VALUES, OLD_VALUES, UNCHANGED};
use crate::entry::{Logged, REDACTED};
use crate::json::{self, Json};
use crate::table::options::Names;
use crate::text::from_bytes;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use uuid::Uuid;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Holding {
    pub table_id: Uuid,
    pub names: Names,
    /// Each column by all its names.
    pub columns: Vec<Names>,
    /// Their values as text, each with the last transaction in which they meant the same record.
    pub values: Vec<(Vec<String>, i64)>,
    /// Rows whose pruned entries have further values.
    pub sources: Vec<Source>,
    /// The columns are the key, so a single one's value is a record id too.
    pub is_key: bool,
    pub sequel: Option<Sequel>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Source {
    pub table_id: Uuid,
    pub names: Names,
    pub trail: Trail,
    /// As the row's own table has named them.
    pub columns: Vec<Names>,
    /// Its record ids are those of the records to find.
    pub has_same_key: bool,
}

/// `audit.erase` for each record that is found in an archive.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sequel {
    pub table: String,
    pub columns: Option<Names>,
    pub has_children: bool,
    /// Its entries under its other keys have been found already.
    pub is_traced: bool,
}

pub(super) fn is_of_table(entry: &Entry, table_id: &Uuid, names: &Names) -> bool {
    let has_name = |own| names.contains(&*from_bytes(own));
    entry
        .table_id()
        .map_or_else(|| entry.table_name().is_some_and(has_name), |own| own == *table_id)
}

/// Before the change and after it.
fn values_in(entry: &Entry, columns: &[Names]) -> [Option<Vec<String>>; 2] {
    [OLD_VALUES, NEW_VALUES].map(|side| {
        let value = |names: &Names| {
            let mut objects = [side, UNCHANGED].into_iter().filter_map(|column| entry.json(column));
            let value = objects
                .find_map(|object| names.iter().find_map(|name| object.get(name.as_bytes())))?;
            (value != Json::NULL)
                .then(|| from_bytes(&json::plain(value.0)).into_owned())
                .filter(|text| text != REDACTED)
        };
        columns.iter().map(value).collect::<Option<Vec<_>>>().filter(|values| !values.is_empty())
    })
}

impl Source {
    /// As `Holding::values`, from one of the row's entries.
    pub fn values_in(&self, entry: &Entry) -> impl Iterator<Item = (Vec<String>, i64)> + use<> {
        let [old, new] = values_in(entry, &self.columns);
        new.map(|new| (new, i64::MAX)).into_iter().chain(old.map(|old| (old, entry.seq())))
    }
}

impl Holding {
    /// The test for an entry. Of two limits for the same values, the first counts.
    pub fn matcher(&self) -> impl Fn(&Entry) -> bool + use<> {
        let values = BTreeMap::from_iter(self.values.iter().rev().cloned());
        let (table_id, names, columns) = (self.table_id, self.names.clone(), self.columns.clone());
        move |entry| {
            let holds = |own: &Vec<String>| {
                values.get(own).is_some_and(|&until| entry.is_imported() || entry.tx() <= until)
            };
            is_of_table(entry, &table_id, &names)
                && values_in(entry, &columns).iter().flatten().any(holds)
        }
    }
}
