//! The value that a new column has in the rows that were there before it.

use crate::pg::prelude::*;
use crate::pg::settings;
use ledger::table::options::{Names, Options};
use std::collections::BTreeMap;

/// No erasure reaches an entry's structure, so it takes no text. A user's type could turn itself into
/// JSON with the user's own code.
const VALUE: &str =
    "SELECT left(substr(to_json(attmissingval)::text, 2), -1)
     FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
     WHERE attrelid = $1 AND attname = $2::name AND attidentity = '' AND attgenerated = ''
       AND CASE WHEN atthasmissing THEN t.oid < 16384 AND t.typcategory IN ('B', 'N', 'D') ELSE NOT atthasdef AND t.typtype <> 'd' END";

/// Leaves out the hidden columns, and any whose value differs from row to row.
pub fn values(
    before: &Snapshot,
    members: &[Oid],
    added: &Names,
    options: &Options,
) -> BTreeMap<String, Option<String>> {
    let now = Snapshot::latest();
    let stored = members.iter().filter_map(|&member| catalog::table(&now, member));
    let stored: Vec<_> = stored.filter(|table| !table.is_partitioned()).collect();
    // Rewriting a table stores the values in its rows, and the catalog forgets them.
    let is_kept = |table: &catalog::Table| {
        catalog::table(before, table.oid).is_some_and(|former| former.file == table.file)
    };
    let value = |name: &String| {
        let of = |table: &catalog::Table| {
            spi::one(VALUE, &[Field::Oid(table.oid), Field::Str(name)], |row| {
                row.get(0).map(|json| json.string())
            })
        };
        let first = of(stored.first()?)?;
        stored[1..]
            .iter()
            .all(|table| of(table).as_ref() == Some(&first))
            .then(|| (name.clone(), first))
    };
    let names = added.iter().filter(|name| !options.hides(name) && stored.iter().all(is_kept));
    now.activate(|| settings::with_default_formats(|| names.filter_map(value).collect()))
}
