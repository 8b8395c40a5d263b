//! The extension's own records as jsonb.

use crate::pg::jsonb::print;
use crate::pg::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub fn to_jsonb(record: &impl Serialize) -> JsonbBuf {
    input::jsonb(&text::encode(&serde_json::to_string(record).expect("records have string keys")))
}

pub fn from_jsonb<T: DeserializeOwned>(jsonb: Jsonb) -> serde_json::Result<T> {
    let mut json = Vec::new();
    print::json(&mut json, jsonb.root(), print::Numbers::AsStored);
    serde_json::from_str(&text::decode(&json))
}
