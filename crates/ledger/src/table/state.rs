//! A table's identity and options, as its triggers carry them.

use super::options::{Options, is_default};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub id: Uuid,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mode: Mode,
    #[serde(default, skip_serializing_if = "is_default")]
    pub options: Options,
    /// An owner has attached an audited table to this one. Whatever is detached then stays
    /// audited, or attaching and detaching would be a way to end auditing.
    #[serde(default, skip_serializing_if = "is_default")]
    pub keeps_leavers: bool,
    /// Whether the options take in the secrets that nobody has named. Those of 0.1.0 do not.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_screened: bool,
}

#[derive(Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    #[default]
    On,
    Off,
    /// By `disable_schema`, so `enable_schema` brings it back.
    OffWithSchema,
}

impl State {
    pub fn is_on(&self) -> bool {
        self.mode == Mode::On
    }

    pub fn argument(&self) -> String {
        serde_json::to_string(self).expect("options have string keys")
    }
}
