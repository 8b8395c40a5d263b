//! What the table itself knows of a record.

use super::utf8;
use crate::encode::key::{self, Form};
use crate::encode::literal;
use crate::past::subject::Column;
use crate::pg::jsonb::Writer;
use crate::pg::prelude::*;
use crate::pg::spi::Statement;

/// Finds rows by some columns, and gives others. Names and values are UTF-8, spelled as in the log.
pub struct Finder {
    owner: Oid,
    statement: Statement,
    by: Vec<Column>,
    wanted: Vec<Column>,
}

fn as_literal((logged, column): (&String, &Column)) -> Vec<u8> {
    let logged = utf8::stored(logged);
    let json = matches!(column.data_type.class, Class::Array(_) | Class::Composite)
        .then(|| input::try_jsonb(&logged));
    json.flatten()
        .and_then(|json| literal::from_json(json.root(), &column.data_type))
        .unwrap_or(logged)
}

impl Finder {
    pub fn new(table: Oid, by: &[&String], wanted: &[&String]) -> Option<Self> {
        let (stored, table) =
            (catalog::columns(&Snapshot::latest(), table), catalog::require_table(table));
        let column = |name: &&String| {
            let stored =
                stored.iter().find(|column| column.name == utf8::stored_name(name))?.clone();
            Some(Column { data_type: Type::of(stored.type_oid), stored })
        };
        let [by, wanted] =
            [by, wanted].map(|names| names.iter().map(column).collect::<Option<Vec<_>>>());
        let (by, wanted) = (by.filter(|by| !by.is_empty())?, wanted?);
        let conditions: Vec<_> = by
            .iter()
            .zip(1..)
            .map(|(column, number)| column.equals(&column.quoted_name(), &format!("${}", number)))
            .collect();
        let list: Vec<_> = wanted.iter().map(Column::quoted_name).collect();
        let sql = format!(
            "SELECT {} FROM {} WHERE {}",
            list.join(", "),
            table.qualified_name(),
            conditions.join(" AND ")
        );
        let types = by.iter().map(|column| column.data_type.base).collect();
        Some(Self {
            owner: table.owner,
            statement: roles::as_owner(table.owner, || Statement::new(&sql, types)),
            by,
            wanted,
        })
    }

    /// None if the columns' types refuse the values.
    pub fn rows(&self, values: &[String]) -> Vec<Vec<Option<String>>> {
        let (values, mut rows): (Vec<_>, _) =
            (values.iter().zip(&self.by).map(as_literal).collect(), Vec::new());
        let parameters: Vec<_> = self
            .by
            .iter()
            .zip(&values)
            .map(|(column, text)| Field::Literal(column.data_type.base, text))
            .collect();
        let read = |row: Row| {
            let text = |(value, column): (_, &Column)| {
                let mut text = Vec::new();
                let form = key::record_id(
                    &mut text,
                    &mut Writer::default(),
                    [(value, &*column.data_type)].into_iter(),
                );
                (form.ok()? != Form::Missing).then(|| utf8::text(&text))
            };
            rows.push(row.iter().zip(&self.wanted).map(text).collect());
        };
        match transaction::attempt(true, || {
            roles::as_owner(self.owner, || self.statement.read(&parameters, read))
        }) {
            Err(failure) if !failure.is(error::ERRCODE_DATA_EXCEPTION) => failure.raise(),
            _ => rows,
        }
    }
}
