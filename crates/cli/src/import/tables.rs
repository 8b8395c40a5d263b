//! The tables that an old log is about.

use super::record::{self, Members, excerpt, is_number, is_same_name, quoted};
use crate::db::Database;
use crate::render::output;
use anyhow::{Result, bail};
use ledger::table::secrets::{Holds, looks_secret};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(serde::Deserialize, Default)]
pub struct Column {
    pub name: String,
    /// Of its elements if it is an array, and under any domain.
    pub type_name: String,
    pub is_array: bool,
    pub is_required: bool,
    is_key: bool,
    is_excluded: bool,
    pub is_hidden: bool,
}

impl Column {
    pub fn is_json(&self) -> bool {
        self.type_name.starts_with("json") && !self.is_array
    }

    pub fn is_text(&self) -> bool {
        ["text", "varchar", "bpchar", "citext"].contains(&&*self.type_name)
    }

    fn is_integer(&self) -> bool {
        ["int2", "int4", "int8"].contains(&&*self.type_name) && !self.is_array
    }

    /// A CSV cell's text. The server reads what stays text as the column's type.
    pub fn json_of(&self, text: &str, is_mysql: bool) -> Result<String> {
        let is_digits =
            |text: &str| text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
        let is_whole = is_digits(text.strip_suffix(".0").unwrap_or(text));
        let is_numeric =
            ["numeric", "float4", "float8"].contains(&&*self.type_name) && !self.is_array;
        if self.is_json() && serde_json::from_str::<&RawValue>(text).is_ok() {
            return Ok(text.into());
        } else if self.is_integer()
            && !is_whole
            && (is_number(text) || self.is_key && is_number(&text.replace(',', ".")))
        {
            bail!(
                "{} is no whole number, as {} needs\nExport the column without formatting.",
                excerpt(text),
                self.name
            );
        } else if (self.is_integer() || is_numeric) && is_number(text) {
            return Ok(text.into());
        } else if self.type_name == "bytea" && is_mysql {
            let as_hex = text.strip_prefix("0x").filter(|digits| hex::decode(digits).is_ok());
            return Ok(quoted(&format!("\\x{}", as_hex.map_or(hex::encode(text), String::from))));
        }
        Ok(quoted(text))
    }
}

/// Empty if there is no such table.
#[derive(Default)]
pub struct Table {
    /// As short as the search path allows.
    pub name: Option<String>,
    pub logged_as: Option<String>,
    columns: Vec<Column>,
}

impl Table {
    pub fn find(&self, name: &str) -> Option<&Column> {
        let exact = self.columns.iter().find(|own| own.name == name);
        exact.or_else(|| self.columns.iter().find(|own| is_same_name(&own.name, name)))
    }

    pub fn has_secrets(&self) -> bool {
        self.columns.iter().any(|column| column.is_hidden)
    }

    /// Whatever the values have of the table's key.
    pub fn key_in(&self, values: &str) -> String {
        let members = Members::parse(values).map(|members| members.0).unwrap_or_default();
        let is_key = |(name, _): &(Cow<str>, &str)| self.find(name).is_some_and(|own| own.is_key);
        let mut key: Vec<_> = members.into_iter().filter(is_key).collect();
        key.sort();
        key.iter().map(|(_, json)| json.trim_matches('"')).collect::<Vec<_>>().join(",")
    }

    /// For showing. Only the server finds every secret, so this leaves out all but the plain values of columns.
    pub fn without_secrets(&self, json: &str, is_row: bool) -> String {
        const UNSHOWN: &str = "\"...\"";
        let Ok(members) = Members::parse(json) else { return UNSHOWN.into() };
        let is_plain = |name: &str, value: &str| {
            !value.trim_start_matches(['"', ' ']).starts_with(['{', '[', '-'])
                && !looks_secret("", name, Holds::Text)
                || is_number(value)
        };
        record::object(members.0.into_iter().filter_map(|(name, value)| {
            match self.find(&name).filter(|_| is_row) {
                Some(own) if own.is_excluded => None,
                _ if value == "null" => Some((name, value)),
                Some(own) if own.is_hidden => Some((name, "\"[redacted]\"")),
                own if (own.is_some() || !self.has_secrets()) && is_plain(&name, value) => {
                    Some((name, value))
                }
                _ => Some((name, UNSHOWN)),
            }
        }))
    }
}

pub struct Tables<'a> {
    database: &'a Database,
    /// The rows of `audit.status`, by table.
    options: HashMap<String, String>,
    known: HashMap<String, Rc<Table>>,
}

impl<'a> Tables<'a> {
    pub fn new(database: &'a Database) -> Result<Self> {
        Ok(Self { database, options: database.options_by_table()?, known: HashMap::new() })
    }

    pub fn named(&mut self, name: &str) -> Result<Rc<Table>> {
        const MOST_REMEMBERED: usize = 10_000;
        if let Some(known) = self.known.get(name) {
            return Ok(known.clone());
        } else if self.known.len().is_multiple_of(MOST_REMEMBERED) {
            self.known.retain(|_, table| table.name.is_some());
        }
        let mut table = Table::default();
        if let Some((found, short_name)) = self.database.imported_table(name)? {
            let options = self.options.get(&found.name);
            if options.is_none() {
                output::tell(&format!(
                    "{name} is not audited, so only what looks like a secret is hidden."
                ));
            }
            table = Table {
                columns: self.database.columns_of(&found, options.map(String::as_str))?,
                name: Some(short_name),
                logged_as: Some(found.name),
            };
        }
        Ok(self.known.entry(name.into()).or_insert(table.into()).clone())
    }

    /// Those of the names that are tables'. It tells the user nothing.
    pub fn existing(&self, names: impl IntoIterator<Item = String>) -> Result<Vec<String>> {
        let found =
            names.into_iter().filter_map(|name| self.database.imported_table(&name).transpose());
        let mut found = found.map(|table| Ok(table?.1)).collect::<Result<Vec<_>>>()?;
        found.dedup();
        Ok(found)
    }
}
