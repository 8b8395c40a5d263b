//! Writes the entries about a table itself.

use crate::log::entry::Entry;
use crate::pg::prelude::*;
use crate::pg::references;
use crate::{encode, log};
use ledger::table::change::{Change, Reference, Shape};
use ledger::table::options::{Names, Options};
use serde_json::json;

use std::collections::BTreeMap;
use uuid::Uuid;

pub fn shape(at: &Snapshot, oid: Oid, options: &Options) -> Option<Shape> {
    let columns = catalog::columns(at, oid).into_iter();
    let reference = |key: references::ForeignKey| {
        Some(Reference {
            parent: catalog::table(at, key.parent)?.qualified_name(),
            columns: key.columns,
            parent_columns: key.parent_columns,
        })
    };
    Some(Shape {
        table: catalog::table(at, oid)?.qualified_name(),
        columns: columns
            .map(|column| (column.name.clone(), catalog::type_name(at, &column)))
            .collect(),
        key: options.key_in_effect(catalog::key(at, oid)),
        options: options.clone(),
        references: references::from(at, oid).into_iter().filter_map(reference).collect(),
    })
}

/// For people, the values show the columns, and `more`.
pub fn log_ddl(
    change: &Change,
    command: &str,
    table_id: &Uuid,
    more: [serde_json::Map<String, serde_json::Value>; 2],
) {
    let summary = |shape: &Option<Shape>, mut values: serde_json::Map<_, _>| {
        let Shape { table, columns, key, .. } = shape.as_ref()?;
        let columns: BTreeMap<_, _> = columns.iter().cloned().collect();
        values.extend(
            [("table", json!(table)), ("columns", json!(columns)), ("key", json!(key))]
                .map(|(name, value)| (name.into(), value)),
        );
        Some(encode::to_jsonb(&values))
    };
    let [old, new] = more;
    log_with(
        change,
        Op::Ddl,
        command,
        table_id,
        [summary(&change.before, old), summary(&change.after, new)],
    );
}

/// For people, the values show the options.
pub fn log_admin(change: &Change, action: &str, table_id: &Uuid) {
    let summary = |shape: &Shape| {
        encode::to_jsonb(&Options {
            absent: Names::new(),
            vacated: Names::new(),
            guessed: Names::new(),
            revealed: Names::new(),
            left_out: Names::new(),
            tenant_by_keys: None,
            vacancies: BTreeMap::new(),
            ..shape.options.clone()
        })
    };
    log_with(
        change,
        Op::Admin,
        action,
        table_id,
        [&change.before, &change.after].map(|shape| shape.as_ref().map(summary)),
    );
}

pub fn log_with(
    change: &Change,
    op: Op,
    action: &str,
    table_id: &Uuid,
    values: [Option<JsonbBuf>; 2],
) {
    let name =
        change.after.as_ref().or(change.before.as_ref()).map(|shape| text::encode(&shape.table));
    let [old_values, new_values] =
        values.each_ref().map(|json| json.as_ref().map(JsonbBuf::as_jsonb));
    // Readers load every structure of a table, and partitions come and go by the thousand.
    let structure = (op != Op::Ddl || !change.is_void()).then(|| encode::to_jsonb(change));
    log::append(&Entry {
        op,
        action: Some(action.as_bytes()),
        table_name: name.as_deref(),
        table_id: Some(table_id),
        old_values,
        new_values,
        structure: structure.as_ref().map(JsonbBuf::as_jsonb),
        ..Entry::default()
    });
}

/// Whether no row has been written since a migration began to replace the table's key.
pub fn follows_at_once(root: Oid, table_id: &Uuid) -> bool {
    /// Of all tables' entries. A table that has lacked its key for longer is not in a migration.
    const MOST_BETWEEN: i64 = 500_000;
    const WRITTEN: &str = "SELECT seq FROM audit.audit_log WHERE seq > $1 AND table_id = $2
        AND op NOT IN ('DDL', 'ADMIN') AND (extra ? 'dropped') IS NOT TRUE ORDER BY seq LIMIT 1";
    let key = |shape: &Option<Shape>| shape.as_ref().map(|shape| shape.key.clone());
    let look = || {
        let mut last = (0, None);
        log::lookup::structures(table_id, |entry| {
            if entry.seq() > last.0 {
                last = (entry.seq(), entry.structure().map(JsonbBuf::from));
            }
        });
        let previous = last.1.and_then(|json| encode::from_jsonb::<Change>(json.as_jsonb()).ok());
        previous.is_some_and(|it| {
            it.follows_at_once || it.before.is_some() && key(&it.before) != key(&it.after)
        }) && log::numbers::next() - last.0 < MOST_BETWEEN
            && spi::number(WRITTEN, &[Field::Int(last.0), Field::Uuid(table_id)]).is_none()
    };
    // Under a weaker lock a writer may have an entry that cannot be seen yet.
    log::flush();
    Lock::AccessExclusive.is_held(root)
        && !crate::citus::is_distributed(root)
        && Snapshot::latest().activate(|| roles::as_superuser(look))
}
