//! An entry's old and new values, by the table's columns and without what the tool did not record.

use super::dialect::Dialect;
use super::record::{self, Members};
use super::tables::{Column, Table};
use super::yaml::UNKNOWN;
use crate::render::output;
use anyhow::{Result, ensure};
use jiff::tz::TimeZone;
use std::collections::BTreeSet;

pub struct Values<'a> {
    /// `FIELD` or `TABLE.FIELD`, and its column. An empty one drops the field.
    pub renames: &'a [(String, String)],
    /// That of a column without a zone.
    pub zone: TimeZone,
    /// The columns that the user has been told of.
    pub mentioned: BTreeSet<String>,
}

impl Values<'_> {
    /// `None` if it can stay as it is. `is_change`: it is the new side of an update.
    pub fn convert(
        &mut self,
        object: &str,
        table: &Table,
        dialect: Dialect,
        is_change: bool,
    ) -> Result<Option<String>> {
        if self.renames.is_empty() && !dialect.concerns(object) || !object.starts_with('{') {
            return Ok(None);
        }
        let (table_name, no_column) =
            (table.name.as_deref().unwrap_or_default(), Column::default());
        let (members, mut converted) = (Members::parse(object)?.0, Vec::new());
        for (field, json) in &members {
            let is_meant = |given: &str| {
                let table = given.strip_suffix(&**field).and_then(|rest| rest.strip_suffix('.'));
                given == field
                    || table.is_some_and(|table| {
                        table == table_name || table.strip_prefix("public.") == Some(table_name)
                    })
            };
            let renamed =
                self.renames.iter().find(|(given, _)| is_meant(given)).map(|(_, column)| &**column);
            let name = renamed.unwrap_or(field);
            let mut column = table.find(name);
            ensure!(
                column.is_some() || renamed.is_none_or(|name| name.is_empty() || name == field),
                "{table_name} has no column {name}, which is to stand for {field}\nCorrect it after --rename-column."
            );
            if let Dialect::Django { .. } = dialect {
                column = column.or_else(|| table.find(&format!("{name}_id")));
                // Nothing links a field to its db_column, which may be a hidden one.
                ensure!(
                    column.or(renamed.map(|_| &no_column)).is_some() || !table.has_secrets(),
                    "{table_name} has no column for the field {field}\n\
                     Name it with --rename-column {table_name}.{field}=COLUMN, or drop the field with an empty COLUMN."
                );
            }
            match dialect.convert(json, column.unwrap_or(&no_column), &self.zone) {
                _ if name.is_empty() => {}
                Some(json) => converted.push((column.map_or(name, |own| &own.name), json)),
                None => {
                    if is_change {
                        converted.push((column.map_or(name, |own| &own.name), UNKNOWN.into()));
                    }
                    if self.mentioned.len() < 50
                        && self.mentioned.insert(format!("{table_name}.{name}"))
                    {
                        output::tell(&format!(
                            "The old log does not tell some values of {table_name}.{name}. Those stay unknown."
                        ));
                    }
                }
            }
        }
        Ok(Some(record::object(converted)))
    }
}
