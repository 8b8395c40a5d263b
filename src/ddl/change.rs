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

/// For people, DDL shows the columns, and administration the options.
pub fn log(change: &Change, op: Op, action: &str, table_id: &Uuid) {
    let summary = |shape: &Shape| {
        let columns: BTreeMap<_, _> = shape.columns.iter().cloned().collect();
        match op {
            Op::Ddl => encode::to_jsonb(
                &json!({ "table": shape.table, "columns": columns, "key": shape.key }),
            ),
            _ => encode::to_jsonb(&Options {
                absent: Names::new(),
                vacated: Names::new(),
                guessed: Names::new(),
                revealed: Names::new(),
                left_out: Names::new(),
                tenant_by_keys: None,
                vacancies: BTreeMap::new(),
                ..shape.options.clone()
            }),
        }
    };
    log_with(
        change,
        op,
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
    log::append(&Entry {
        op,
        action: Some(action.as_bytes()),
        table_name: name.as_deref(),
        table_id: Some(table_id),
        old_values,
        new_values,
        structure: Some(encode::to_jsonb(change).as_jsonb()),
        ..Entry::default()
    });
}
