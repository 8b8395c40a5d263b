//! Requests and canonical entries are UTF-8 in every database.

use crate::pg::prelude::*;
use crate::pg::utf8::{from_server, to_server};
use ledger::text::{from_bytes, to_bytes};

pub fn text(bytes: &[u8]) -> String {
    from_bytes(&from_server(bytes)).into()
}

pub fn name(name: &str) -> String {
    text(&text::encode(name))
}

/// The reverse of `text`.
pub fn stored(text: &str) -> Vec<u8> {
    to_server(&to_bytes(text)).into()
}

/// The reverse of `name`.
pub fn stored_name(name: &str) -> String {
    text::decode(&stored(name))
}

/// One of the extension's records with all its strings as `name` gives them.
pub fn record<T: serde::Serialize + serde::de::DeserializeOwned>(record: &T) -> T {
    serde_json::from_str(&name(&serde_json::to_string(record).expect("string keys")))
        .expect("written above")
}

pub fn to_jsonb(record: &impl serde::Serialize) -> JsonbBuf {
    input::jsonb(&stored(&serde_json::to_string(record).expect("records have string keys")))
}
