//! The caller's query, with its columns in a fixed order and in the log's types.

use crate::pg::prelude::*;
use crate::pg::spi::Statement;
use ledger::import::COLUMNS;

pub struct Given<'a> {
    values: [Option<Value<'a>>; COLUMNS.len()],
}

impl<'a> Given<'a> {
    fn new(row: Row<'a>) -> Self {
        let is_given = |value: &Value| match value.type_oid() {
            types::JSONBOID => value.jsonb().root() != Item::Null,
            types::TEXTOID => !value.bytes().is_empty(),
            _ => true,
        };
        Self { values: std::array::from_fn(|position| row.get(position).filter(is_given)) }
    }

    /// Empty text and JSON's null count as NULL.
    #[inline(always)]
    pub fn get(&self, name: &str) -> Option<Value<'a>> {
        self.values[COLUMNS.iter().position(|(own, _)| *own == name).expect("one of the columns")]
    }

    #[inline(always)]
    pub fn text(&self, name: &str) -> Option<&'a [u8]> {
        self.get(name).map(Value::bytes)
    }

    pub fn number(&self, name: &str) -> Option<i64> {
        self.get(name).map(Value::int)
    }

    pub fn json(&self, name: &str) -> Option<Jsonb<'a>> {
        self.get(name).map(Value::jsonb)
    }
}

/// It runs with the caller's rights and settings.
pub fn read(query: &str, mut visit: impl FnMut(Given)) {
    let query = query.trim_end_matches(|char: char| char == ';' || char.is_whitespace());
    let from = format!("FROM ({query}\n) imported");
    let given = Statement::new(&format!("SELECT * {from}"), Vec::new()).columns();
    check_names(&given);
    let columns = COLUMNS.map(|(name, wanted)| match given.iter().find(|(own, _)| own == name) {
        Some((_, own_type)) => conversion(&format!("imported.{name}"), *own_type, wanted),
        None => format!("NULL::pg_catalog.{wanted}"),
    });
    Statement::new(&format!("SELECT {} {from}", columns.join(", ")), Vec::new())
        .read(&[], |row| visit(Given::new(row)));
}

fn conversion(column: &str, own: Oid, wanted: &str) -> String {
    match (&Type::of(own).class, wanted) {
        (_, "text") | (Class::Moment, "timestamptz") => format!("{column}::pg_catalog.{wanted}"),
        (_, "inet") if own == types::INETOID => column.into(),
        (class, "jsonb") if own == types::JSONBOID || !matches!(class, Class::Text) => match own {
            types::JSONBOID => column.into(),
            _ => format!("pg_catalog.to_jsonb({column})"),
        },
        // Before 16, xid8 reads any text as 0.
        (_, "xid8") => format!(
            "NULLIF({column}::pg_catalog.text, \
             '')::pg_catalog.numeric::pg_catalog.text::pg_catalog.xid8"
        ),
        _ => format!("NULLIF({column}::pg_catalog.text, '')::pg_catalog.{wanted}"),
    }
}

fn check_names(given: &[(String, Oid)]) {
    let names = || given.iter().map(|(name, _)| name.as_str());
    let hint = || {
        format!(
            "The columns are {}. The first three are required.",
            COLUMNS.map(|(name, _)| name).join(", ")
        )
    };
    let mut assigned = Vec::new();
    for name in names() {
        let quoted = text::quote_name(name);
        if names().filter(|other| *other == name).count() > 1 {
            report!(ERRCODE_DUPLICATE_COLUMN, "the query has two columns named {quoted}")
                .hint(hint())
                .raise();
        } else if COLUMNS.iter().any(|(own, _)| *own == name) {
        } else if ledger::columns::ALL.iter().any(|(own, _)| *own == name) {
            assigned.push(name);
        } else {
            report!(ERRCODE_UNDEFINED_COLUMN, "the log has no column {quoted}")
                .hint(hint())
                .raise();
        }
    }
    if let Some((name, _)) = COLUMNS[..3].iter().find(|(name, _)| !names().any(|own| own == *name))
    {
        report!(ERRCODE_UNDEFINED_COLUMN, "the query has no column {name}").hint(hint()).raise();
    }
    if !assigned.is_empty() {
        report!("the log gives imported entries its own {}", assigned.join(", "))
            .hint("To keep the old values, put them into metadata.")
            .notice();
    }
}
