//! Logged JSON in responses. It is passed on as text, so that numbers keep every digit.

use crate::entries;
use anyhow::Result;
use ledger::columns::{self, Kind};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::openapi::schema::{ObjectBuilder, SchemaType, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

#[derive(Clone, Serialize, Deserialize)]
pub struct AnyJson(Box<RawValue>);

#[derive(Serialize)]
pub struct Entry(Box<RawValue>);

impl AnyJson {
    pub fn new(text: String) -> Result<Self> {
        Ok(Self(RawValue::from_string(text)?))
    }
}

impl Entry {
    pub fn new(entry: &columns::Entry) -> Result<Self> {
        Ok(Self(RawValue::from_string(entries::to_json(entry))?))
    }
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
        entries::shown_columns().fold(object, property).into()
    }
}
