//! The tables that an old log is about.

use super::record::{self, Members, excerpt, is_number, is_same_name, quoted};
use crate::db::{Database, FoundTable};
use crate::render::output;
use anyhow::{Result, bail};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(serde::Deserialize)]
struct Column {
    name: String,
    /// `I` for integers, `N` for other numbers, `B` for booleans and `J` for JSON.
    category: char,
    is_key: bool,
    is_excluded: bool,
    is_redacted: bool,
    /// Whether the user has been told that it got text.
    #[serde(skip)]
    is_mentioned: Cell<bool>,
}

/// None, if there is no such table.
#[derive(Default)]
pub struct Columns(Vec<Column>);

impl Columns {
    fn find(&self, name: &str) -> Option<&Column> {
        let exact = self.0.iter().find(|own| own.name == name);
        exact.or_else(|| self.0.iter().find(|own| is_same_name(&own.name, name)))
    }

    /// The table's own: a secret must be known as such however a header spells it.
    pub fn spelling<'a>(&'a self, name: &'a str) -> &'a str {
        self.find(name).map_or(name, |own| &own.name)
    }

    /// As a captured value of that column would look, if the text allows it.
    pub fn json_of(&self, name: &str, text: &str) -> Result<String> {
        let Some(column) = self.find(name) else { return Ok(quoted(text)) };
        let is_digits =
            |text: &str| text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
        let is_one_of = |words: [&str; 4]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        let whole = text.strip_suffix(".0").unwrap_or(text);
        Ok(match column.category {
            'I' if is_digits(whole) && is_number(whole) => whole.into(),
            'N' if is_number(text) => text.into(),
            'J' if serde_json::from_str::<&RawValue>(text).is_ok() => text.into(),
            'B' if is_one_of(["t", "true", "1", "yes"]) => "true".into(),
            'B' if is_one_of(["f", "false", "0", "no"]) => "false".into(),
            'I' if !is_digits(whole)
                && (is_number(text) || column.is_key && is_number(&text.replace(',', "."))) =>
            {
                bail!(
                    "{} is no whole number, as {name} needs\nExport the column without formatting.",
                    excerpt(text)
                )
            }
            'I' | 'N' | 'B'
                if !column.is_excluded
                    && !column.is_redacted
                    && !column.is_mentioned.replace(true) =>
            {
                output::tell(&format!(
                    "{name} has values that do not fit its type, \
                     such as {}. They are kept as text.",
                    excerpt(text)
                ));
                quoted(text)
            }
            _ => quoted(text),
        })
    }

    /// Whatever the values have of the table's key.
    pub fn key_in(&self, values: &str) -> String {
        let members = Members::parse(values).map(|members| members.0).unwrap_or_default();
        let is_key = |(name, _): &(Cow<str>, &str)| self.find(name).is_some_and(|own| own.is_key);
        let mut key: Vec<_> = members.into_iter().filter(is_key).collect();
        key.sort();
        key.iter().map(|(_, json)| json.trim_matches('"')).collect::<Vec<_>>().join(",")
    }

    /// For showing. The server hides them again, by their former names too.
    pub fn without_secrets(&self, json: &str) -> String {
        let Ok(members) = Members::parse(json) else { return json.into() };
        record::object(members.0.into_iter().filter_map(|(name, value)| match self.find(&name) {
            Some(own) if own.is_excluded => None,
            Some(own) if own.is_redacted && value != "null" => Some((name, "\"[redacted]\"")),
            _ => Some((name, value)),
        }))
    }
}

pub struct Tables<'a> {
    database: &'a Database,
    /// The rows of `audit.status`, by table.
    options: HashMap<String, String>,
    columns: HashMap<String, Rc<Columns>>,
    models: HashMap<String, String>,
}

impl<'a> Tables<'a> {
    pub fn new(database: &'a Database) -> Result<Self> {
        let options = database.options_by_table()?;
        Ok(Self { database, options, columns: HashMap::new(), models: HashMap::new() })
    }

    pub fn columns(&mut self, table: Option<&str>) -> Result<Rc<Columns>> {
        const MOST_MENTIONED: usize = 50;
        let Some(table) = table else { return Ok(Rc::default()) };
        if let Some(known) = self.columns.get(table) {
            return Ok(known.clone());
        }
        let found = self.find(table)?;
        let options = found.as_ref().and_then(|found| self.options.get(&found.name));
        if options.is_none() && self.columns.len() < MOST_MENTIONED {
            output::tell(&match found {
                Some(_) => format!("{table} is not audited, so none of its columns is hidden."),
                None => format!(
                    "No table is named {table}, so its entries get no key and hide nothing, unless an audited one was.\n\
                     If it has another name here, give --rename-table {table}=TABLE."
                ),
            });
        }
        let read = |found| self.database.columns_of(&found, options.map(String::as_str));
        let columns = Rc::new(Columns(found.map(read).transpose()?.unwrap_or_default()));
        self.columns.insert(table.into(), columns.clone());
        Ok(columns)
    }

    fn find(&self, table: &str) -> Result<Option<FoundTable>> {
        self.database.confined(|| self.database.find_table(table))
    }

    /// The table that Rails would give a model, if that exists; else the model's own name.
    pub fn of_model(&mut self, model: &str) -> Result<String> {
        if let Some(table) = self.models.get(model) {
            return Ok(table.clone());
        }
        let mut found = None;
        for table in plurals(&snake_case(model)) {
            if found.is_none() && self.find(&table)?.is_some() {
                found = Some(table);
            }
        }
        Ok(self.models.entry(model.into()).or_insert(found.unwrap_or(model.into())).clone())
    }
}

fn snake_case(model: &str) -> String {
    let chars: Vec<_> = model.replace("::", "_").chars().collect();
    let mut name = String::new();
    for (index, char) in chars.iter().enumerate() {
        let before =
            index.checked_sub(1).map(|before| chars[before]).filter(|before| *before != '_');
        let starts_word = chars.get(index + 1).is_some_and(|next| next.is_lowercase());
        if char.is_uppercase() && before.is_some_and(|before| !before.is_uppercase() || starts_word)
        {
            name.push('_');
        }
        name.extend(char.to_lowercase());
    }
    name
}

fn plurals(name: &str) -> impl Iterator<Item = String> {
    let endings = [
        ("", "s"),
        ("", "es"),
        ("y", "ies"),
        ("person", "people"),
        ("child", "children"),
        ("", ""),
    ];
    endings
        .into_iter()
        .filter_map(move |(one, many)| Some(format!("{}{many}", name.strip_suffix(one)?)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn models_are_spelled_as_their_tables() {
        for (model, table) in
            [("LineItem", "line_item"), ("APIKey", "api_key"), ("Admin::User", "admin_user")]
        {
            assert_eq!(super::snake_case(model), table);
        }
    }
}
