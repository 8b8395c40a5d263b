//! Logged JSON in responses. It is passed on as text, so that numbers keep every digit.

use crate::render::entries;
use anyhow::Result;
use ledger::columns::{self, Kind};
use ledger::entry::Logged;
use ledger::json::Json;
use ledger::past::diff::{self, Step};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use utoipa::openapi::schema::{ObjectBuilder, SchemaType, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

#[derive(Clone, Serialize, Deserialize)]
pub struct AnyJson(Box<RawValue>);

#[derive(Serialize)]
pub struct Entry(Box<RawValue>);

#[derive(Serialize)]
pub struct Status(pub ledger::past::story::Status);

impl ToSchema for Status {}

impl PartialSchema for Status {
    fn schema() -> RefOr<Schema> {
        let names =
            ["hidden", "partly_hidden", "erased", "later", "ignored", "unknown", "json_null"];
        ObjectBuilder::new().schema_type(Type::String).enum_values(Some(names)).into()
    }
}

impl AnyJson {
    pub fn text(&self) -> &str {
        self.0.get()
    }

    pub fn new(text: String) -> Result<Self> {
        Ok(Self(RawValue::from_string(text)?))
    }
}

impl Entry {
    pub fn new(entry: &columns::Entry, hidden: Vec<Value>) -> Result<Self> {
        let mut json = entries::to_json(entry);
        json.insert_str(
            json.len() - 1,
            &format!(",\"changed\":{},\"hidden\":{}", changed_paths(entry), json!(hidden)),
        );
        Ok(Self(RawValue::from_string(json)?))
    }
}

/// Where the two sides differ, as far as that is worth showing piece by piece.
fn changed_paths(entry: &columns::Entry) -> Value {
    const DEEPEST: usize = 12;
    const MOST_PIECES: usize = 200;
    // An exact text stands for the whole value.
    let has_exact = |field: &[u8]| {
        [entry.before(), entry.after()].iter().flatten().any(|side| side.exact.get(field).is_some())
    };
    let opens = |path: &[Step], _| {
        path.len() <= DEEPEST && !matches!(path, [Step::Key(field)] if has_exact(field))
    };
    let step = |step| match step {
        Step::Key(key) => json!(String::from_utf8_lossy(&key)),
        Step::Index(index) => json!(index),
    };
    diff::of(entry, MOST_PIECES, opens)
        .into_iter()
        .map(|found| found.path.into_iter().map(step).collect::<Value>())
        .collect()
}

impl ToSchema for AnyJson {}

impl PartialSchema for AnyJson {
    fn schema() -> RefOr<Schema> {
        ObjectBuilder::new().schema_type(SchemaType::AnyValue).into()
    }
}

impl ToSchema for Entry {}

impl PartialSchema for Entry {
    fn schema() -> RefOr<Schema> {
        let property = |object: ObjectBuilder, column: usize| {
            let (name, kind) = columns::ALL[column];
            let or_null = |own| SchemaType::from_iter([own, Type::Null]);
            let schema_type = match kind {
                Kind::Json => SchemaType::AnyValue,
                Kind::Integer | Kind::Xid => or_null(Type::Integer),
                Kind::Bool => or_null(Type::Boolean),
                _ => or_null(Type::String),
            };
            object.property(name, ObjectBuilder::new().schema_type(schema_type)).required(name)
        };
        let object = ObjectBuilder::new().description(Some("A row of audit.audit_log."));
        let changed = ObjectBuilder::new().schema_type(SchemaType::AnyValue).description(Some(
            "The paths, as arrays of keys and indexes, at which the values differ.",
        ));
        let hidden = ObjectBuilder::new()
            .schema_type(SchemaType::AnyValue)
            .description(Some("The paths at which \"[redacted]\" stands for a hidden value."));
        entries::shown_columns()
            .fold(object, property)
            .property("changed", changed)
            .required("changed")
            .property("hidden", hidden)
            .required("hidden")
            .into()
    }
}
