//! Entries about a table itself. Their `structure` is what lets old entries be read in today's
//! shape, and what tells a reader where the log cannot know.

use super::options::{Options, is_default};
use crate::log::entry::{Entry, Op};
use crate::pg::jsonb::JsonbBuf;
use crate::pg::snapshot::Snapshot;
use crate::pg::{Oid, text};
use crate::{catalog, encode, log};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};
use uuid::Uuid;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    pub table: String,
    /// Names and types, in the table's order.
    pub columns: Vec<(String, String)>,
    pub key: Vec<String>,
    pub options: Options,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Change {
    /// `None` while the table was not audited.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<Shape>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<Shape>,
    #[serde(skip_serializing_if = "is_default")]
    pub renamed: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "is_default")]
    pub dropped: BTreeSet<String>,
    /// Columns whose earlier values cannot be read as today's.
    #[serde(skip_serializing_if = "is_default")]
    pub retyped: BTreeSet<String>,
    /// The key was computed anew, so an earlier record id may be another row's now.
    #[serde(skip_serializing_if = "is_default")]
    pub rekeyed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<Gap>,
    /// From here on the log has an entry for every row.
    #[serde(skip_serializing_if = "is_default")]
    pub complete: bool,
}

/// The table may have changed here, or up to here, without entries.
#[derive(Clone, Serialize, Deserialize)]
pub struct Gap {
    pub kind: GapKind,
    /// Completes "the log cannot know, because".
    pub cause: String,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GapKind {
    /// Capture was off.
    Capture,
    /// Rows came or went, by an act that is itself logged.
    Rows,
    /// The `retyped` columns were rewritten.
    Values,
}

impl Gap {
    pub fn capture(cause: &str) -> Self {
        Self { kind: GapKind::Capture, cause: cause.into() }
    }

    pub fn rows(cause: &str) -> Self {
        Self { kind: GapKind::Rows, cause: cause.into() }
    }
}

impl Shape {
    pub fn of(at: &Snapshot, oid: Oid, options: &Options) -> Option<Self> {
        let table = catalog::table(at, oid)?;
        let columns = catalog::columns(at, oid).into_iter();
        Some(Self {
            table: table.qualified_name(),
            columns: columns
                .map(|column| (column.name.clone(), catalog::type_name(at, &column)))
                .collect(),
            key: options.key_in_effect(at, oid),
            options: options.clone(),
        })
    }

    /// For people: DDL shows the columns, and administration the options.
    fn summary(&self, op: Op) -> JsonbBuf {
        if op == Op::Ddl {
            let columns: BTreeMap<_, _> = self.columns.iter().cloned().collect();
            return encode::to_jsonb(
                &json!({ "table": self.table, "columns": columns, "key": self.key }),
            );
        }
        encode::to_jsonb(&Options { absent: BTreeSet::new(), ..self.options.clone() })
    }
}

impl Change {
    pub fn log(&self, op: Op, action: &str, table_id: &Uuid) {
        self.log_with(
            op,
            action,
            table_id,
            [&self.before, &self.after].map(|shape| shape.as_ref().map(|shape| shape.summary(op))),
        );
    }

    pub fn log_with(
        &self,
        op: Op,
        action: &str,
        table_id: &Uuid,
        [old, new]: [Option<JsonbBuf>; 2],
    ) {
        let name =
            self.after.as_ref().or(self.before.as_ref()).map(|shape| text::encode(&shape.table));
        log::append(&Entry {
            op,
            action: Some(action.as_bytes()),
            table_name: name.as_deref(),
            table_id: Some(table_id),
            old_values: old.as_ref().map(JsonbBuf::as_jsonb),
            new_values: new.as_ref().map(JsonbBuf::as_jsonb),
            structure: Some(encode::to_jsonb(self).as_jsonb()),
            ..Entry::default()
        });
    }
}
