//! Hides the secrets that nobody has named, and the copies of hidden columns.

use crate::pg::catalog::Column;
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::table::options::{Names, Options};
use ledger::table::secrets::{Holds, is_built_on, is_shadow_of, looks_secret};

fn holds(data_type: &Type) -> Holds {
    match &data_type.class {
        Class::Array(element) => holds(element),
        Class::Text => Holds::Text,
        Class::Integer | Class::Numeric => Holds::Number,
        Class::Bool | Class::Float | Class::Moment => Holds::Fact,
        _ if data_type.is_enum
            || [types::INTERVALOID, types::TIMEOID].contains(&data_type.base) =>
        {
            Holds::Fact
        }
        _ => Holds::Data,
    }
}

/// Whether the column's name and type give it away, in a table of this name.
fn is_suspect(table: &str, column: &Column) -> bool {
    looks_secret(table, &column.name, holds(&Type::of(column.type_oid)))
}

/// `tables` are the audited table and then parts of it. `added` are columns that have just come.
/// `options_of` gives those of another table.
pub fn screen(
    at: &Snapshot,
    tables: &[Oid],
    added: &Names,
    options: &mut Options,
    options_of: impl Fn(Oid) -> Option<Options>,
) {
    let Some(root) = catalog::table(at, tables[0]) else { return };
    let is_secret_of = |oid: Oid, name: &String| {
        let (other, table) = (options_of(oid).unwrap_or_default(), catalog::table(at, oid));
        let column = catalog::columns(at, oid).into_iter().find(|column| column.name == *name);
        let is_suspect =
            table.zip(column).is_some_and(|(table, column)| is_suspect(&table.name, &column));
        other.is_secret(name) || is_suspect && !other.revealed.contains(name)
    };
    options.settle(&catalog::columns(at, root.oid));
    // A partition has no columns of its own.
    for &table in &tables[..if root.is_partitioned() { 1 } else { tables.len() }] {
        let (columns, keys) = (catalog::columns(at, table), references::from(at, table));
        let expressions = references::defaults(at, table);
        options.leave_out(&columns, catalog::key(at, root.oid));
        let is_secret = |column: &&Column, options: &Options| {
            let name = &column.name;
            let reads_secret = |(number, expression): &(i16, references::NodeTree)| {
                *number == column.number
                    && columns.iter().any(|input| {
                        options.is_secret(&input.name) && expression.may_read(input.number)
                    })
            };
            let refers_to_secret = |key: &references::ForeignKey| {
                key.pairs().any(|(own, target)| match key.parent == root.oid {
                    _ if own != name => false,
                    true => options.is_secret(target),
                    false => is_secret_of(key.parent, target),
                })
            };
            let is_copy_of = |secret: &String| {
                let is_flag = matches!(Type::of(column.type_oid).class, Class::Bool);
                options.is_secret(secret)
                    && (is_shadow_of(name, secret)
                        || added.contains(name) && !is_flag && is_built_on(name, secret))
            };
            let is_decided =
                options.is_secret(name) || options.revealed.contains(name) || column.is_virtual;
            !is_decided
                && (is_suspect(&root.name, column)
                    || expressions.iter().any(reads_secret)
                    || keys.iter().any(refers_to_secret)
                    || options.exclude.union(&options.redact).any(is_copy_of))
        };
        // One at a time, since each may have copies of its own.
        while let Some(column) = columns.iter().find(|column| is_secret(column, options)) {
            options.guess(&column.name);
        }
    }
    options.settle(&catalog::columns(at, root.oid));
}
