//! The tables that an old log is about.

use super::record::{self, Members, excerpt, is_number, is_same_name, quoted};
use crate::db::Database;
use crate::render::output;
use anyhow::{Result, bail};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::cell::Cell;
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
    /// Whether the user has been told that it got text.
    #[serde(skip)]
    is_mentioned: Cell<bool>,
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

    /// One spelling, however the log was saved.
    fn key_text<'a>(&self, text: &'a str) -> Cow<'a, str> {
        match text.parse::<uuid::Uuid>() {
            Ok(uuid) if self.type_name == "uuid" => uuid.to_string().into(),
            _ => text.strip_suffix(".0").filter(|_| !self.is_text()).unwrap_or(text).into(),
        }
    }

    /// A CSV cell's text. The server reads what stays text as the column's type.
    pub fn json_of(&self, text: &str) -> Result<String> {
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
        } else if (self.is_integer() || is_numeric)
            && text.parse::<f64>().is_err()
            && !self.is_hidden
            && !self.is_mentioned.replace(true)
        {
            output::tell(&format!(
                "{} has values that do not fit its type, such as {}. They are kept as text.",
                self.name,
                excerpt(text)
            ));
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

    /// What tells records apart in a log without ids: as it was given, and in one spelling.
    pub fn keys(&self, record_id: Option<&str>, values: Option<&str>) -> Option<[String; 2]> {
        if let Some(id) = record_id {
            let key: Vec<_> = self.columns.iter().filter(|column| column.is_key).collect();
            return Some([
                id.into(),
                if let [only] = key[..] { only.key_text(id).into() } else { id.into() },
            ]);
        }
        let members = Members::parse(values?).map(|members| members.0).unwrap_or_default();
        let with_column = |(name, json): (Cow<str>, &'_ str)| {
            let column = self.find(&name).filter(|own| own.is_key)?;
            Some((
                &column.name,
                [
                    json.trim_matches('"').to_string(),
                    column.key_text(json.trim_matches('"')).into(),
                ],
            ))
        };
        let mut key: Vec<_> = members.into_iter().filter_map(with_column).collect();
        key.sort();
        Some([0, 1].map(|spelling| {
            Vec::from_iter(key.iter().map(|(_, texts)| &*texts[spelling])).join(",")
        }))
    }

    /// For showing. The server hides more, such as what is under a former name, so those values are left out too.
    pub fn without_secrets(&self, json: &str) -> String {
        let Ok(members) = Members::parse(json) else { return json.into() };
        record::object(members.0.into_iter().filter_map(|(name, value)| match self.find(&name) {
            Some(own) if own.is_excluded => None,
            Some(own) if own.is_hidden && value != "null" => Some((name, "\"[redacted]\"")),
            None if self.has_secrets() && value != "null" => Some((name, "\"...\"")),
            _ => Some((name, value)),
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
