//! What blanking entries leaves behind elsewhere.

use crate::encode;
use crate::log::entry::Entry;
use crate::log::segments;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use ledger::columns::{SOURCE, SOURCE_ID};
use ledger::leaf::{COLUMN, EXTRA_KEY};
use ledger::table::change::{Change, Gap};
use ledger::table::options::Names;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::{BuildHasher, RandomState};
use uuid::Uuid;

/// Planner statistics are never kept for these.
const UNSAMPLED: [&str; 3] = ["actor", "ip", "reason"];

#[derive(Default)]
pub struct Traces {
    /// By the segment's number: the columns that its statistics may have samples of.
    segments: BTreeMap<i64, Names>,
    tables: BTreeMap<Uuid, Keys>,
    hasher: RandomState,
}

/// A table's erased record ids.
#[derive(Default)]
struct Keys {
    name: Vec<u8>,
    /// By their hash: the last `seq`, and whether that entry left a row under the key.
    last: HashMap<u64, (i64, bool)>,
    /// A change of key has lost one of its two ids.
    is_cut: bool,
}

impl Traces {
    /// Before the entry is rewritten.
    pub fn note(&mut self, entry: Stored, fields: &[String]) {
        const UNPRINT: &str =
            "UPDATE audit.spine_imported SET fingerprint = 0 WHERE (source, source_id) = ($1, $2)";
        const FORGET: &str =
            "DELETE FROM audit.spine_imported WHERE (source, source_id) = ($1, $2)";
        let column = |field: &'_ String| {
            field
                .strip_prefix(COLUMN)
                .or(field.starts_with(EXTRA_KEY).then_some("extra"))
                .map(String::from)
        };
        let columns: BTreeSet<_> =
            fields.iter().filter_map(column).filter(|name| !UNSAMPLED.contains(&&**name)).collect();
        let loses = |name: &str| columns.contains(name);
        if let Some((source, id)) = entry.text(SOURCE).zip(entry.text(SOURCE_ID)) {
            if ["source_id", "record_id", "action", "table_name"].into_iter().any(loses) {
                spi::write(
                    if loses("source_id") { FORGET } else { UNPRINT },
                    &[Field::Text(source), Field::Text(id)],
                );
            }
        } else if let Some(table) = entry
            .table_id()
            .filter(|_| entry.changes_a_row() && (loses("record_id") || loses("old_record_id")))
        {
            let keys = self.tables.entry(table).or_default();
            keys.name = entry.table_name().unwrap_or_default().into();
            keys.is_cut |=
                entry.old_record_id().is_some() && loses("record_id") != loses("old_record_id");
            for (id, is_there) in
                [(entry.record_id(), entry.after().is_some()), (entry.old_record_id(), false)]
            {
                if let Some(id) = id {
                    let last = keys.last.entry(self.hasher.hash_one(id)).or_default();
                    *last = (entry.seq(), is_there).max(*last);
                }
            }
        }
        self.segments.entry(entry.seq() / segments::WIDTH).or_default().extend(columns);
    }

    pub fn remove(&self, append: impl Fn(Entry)) {
        const IS_EAGER: &str = "SELECT 1::int8 FROM pg_class WHERE oid = $1 AND 'autovacuum_vacuum_threshold=0' = ANY (reloptions)";
        const SAMPLES: &str = include_str!("delete_samples.sql");
        const EAGER: &str = include_str!("vacuum_eagerly.sql");
        for (segment, columns) in
            segments::all().into_iter().filter_map(|it| Some((it, self.segments.get(&it.number)?)))
        {
            // An ANALYZE beside us would still sample the old versions.
            let (oid, columns) = (Field::Oid(segment.oid), Vec::from_iter(columns.iter().cloned()));
            let is_eager = spi::number(IS_EAGER, &[oid]).is_some();
            if !columns.is_empty() || !is_eager {
                Lock::ShareUpdateExclusive.take(segment.oid);
                roles::as_superuser(|| {
                    spi::write(SAMPLES, &[oid, Field::Strs(&columns)]);
                    (!is_eager).then(|| spi::write(EAGER, &[oid]))
                });
            }
        }
        // The row would otherwise seem to have always been as it is now.
        for (id, keys) in self
            .tables
            .iter()
            .filter(|(_, keys)| keys.is_cut || keys.last.values().any(|last| last.1))
        {
            let gap = Some(Gap::rows("the key of a row that still existed was erased"));
            let structure = encode::to_jsonb(&Change { gap, ..Change::default() });
            append(Entry {
                action: Some(b"erase_key"),
                table_name: Some(&keys.name),
                table_id: Some(id),
                structure: Some(structure.as_jsonb()),
                ..Entry::default()
            });
        }
    }
}
