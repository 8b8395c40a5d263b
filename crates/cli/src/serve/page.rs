//! Fetches the entries that a search has found.

use super::actors::Names;
use super::reader::Reader;
use super::schema;
use crate::database::Database;
use anyhow::Result;
use ledger::columns::{ACTOR, Entry};

/// Visits the entries in the order given, until they have passed `most_bytes`. Gives how many of
/// `seqs` it has dealt with.
pub fn fetch(
    database: &Database,
    seqs: &[i64],
    most_bytes: usize,
    mut visit: impl FnMut(&Entry) -> Result<()>,
) -> Result<usize> {
    // The second condition spares planning for the segments that have none of them.
    let sql = format!(
        "SELECT {}, place FROM unnest($1::bigint[]) WITH ORDINALITY wanted (number, place),
           LATERAL (SELECT * FROM audit.audit_log WHERE seq = number AND seq = ANY ($1) OFFSET 0) found",
        database.entry_columns()
    );
    // Few at a time, since one entry can be very large.
    const AT_ONCE: usize = 25;
    let mut bytes = 0;
    for (index, some) in seqs.chunks(AT_ONCE).enumerate() {
        let list: Vec<_> = some.iter().map(i64::to_string).collect();
        for row in database.query(&sql, &[format!("{{{}}}", list.join(","))])?.iter() {
            database.with_entry(row, |entry| {
                bytes += entry.0.iter().flatten().map(|cell| cell.len()).sum::<usize>();
                visit(entry)
            })??;
            if bytes > most_bytes {
                return Ok(
                    index * AT_ONCE + row.integer(ledger::columns::COUNT).unwrap_or(1) as usize
                );
            }
        }
    }
    Ok(seqs.len())
}

pub struct Page {
    pub entries: Vec<schema::Entry>,
    pub actors: Names,
    /// How many of the wanted entries fit.
    pub taken: usize,
}

/// `actors` are further ones to name.
pub fn read(reader: &Reader, seqs: &[i64], mut actors: Vec<String>) -> Result<Page> {
    let mut entries = Vec::new();
    let taken = fetch(reader.database, seqs, 8 << 20, |entry| {
        actors.extend(entry.0[ACTOR].map(|actor| String::from_utf8_lossy(actor).into()));
        entries.push(schema::Entry::new(entry)?);
        Ok(())
    })?;
    Ok(Page { entries, actors: reader.names_of(actors)?, taken })
}
