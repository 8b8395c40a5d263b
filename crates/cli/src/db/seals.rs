//! The seals, as the database claims them to be.

use super::cursor::Cursor;
use super::database::{Database, NO_PARAMETERS};
use super::libpq::Row;
use anyhow::{Result, anyhow};
use ledger::columns::Entry;
use ledger::seal::{Damaged, Seal};

const SEALS: &str = "SELECT * FROM audit.spine_seals";

fn seal_from(row: Row) -> Result<Seal, Damaged> {
    let [first_index, size, first_seq, last_seq] =
        std::array::from_fn(|column| row.integer(column).unwrap_or(-1));
    let [frontier, nodes] = [4, 5].map(|column| row.bytes(column).unwrap_or_default());
    // A database that has not been updated from 0.1.0 lacks the column.
    let version = (row.width() > 6).then(|| row.integer(6).unwrap_or(-1));
    Seal::from_row(&ledger::seal::Row {
        first_index,
        size,
        first_seq,
        last_seq,
        frontier,
        nodes,
        version,
    })
}

pub fn damaged(Damaged(first, last): Damaged) -> anyhow::Error {
    anyhow!("the seal of entries {first} to {last} is damaged")
}

pub enum Which {
    Last,
    /// The one that would hold this `seq`.
    Holding(i64),
    /// The last that starts before this leaf.
    Before(u64),
}

pub struct Seals<'a>(Cursor<'a>);

impl Seals<'_> {
    pub fn next_seal(&mut self) -> Result<Option<Result<Seal, Damaged>>> {
        Ok(self.0.next_row()?.map(seal_from))
    }
}

impl Database {
    pub fn origin(&self) -> Result<Option<String>> {
        self.text("SELECT min(origin) FROM audit.spine_origin", NO_PARAMETERS)
    }

    /// As the database computes it.
    pub fn unsigned_checkpoint(&self) -> Result<String> {
        if self.is_sql_edition() {
            let origin =
                self.text("SELECT audit.spine_origin_to_be()", NO_PARAMETERS)?.unwrap_or_default();
            let tree = self.find_seal(Which::Last)?.as_ref().map(Seal::tree).unwrap_or_default();
            return Ok(ledger::checkpoint::Checkpoint::new(origin, &tree).to_string());
        }
        Ok(self.text("SELECT audit.checkpoint()", NO_PARAMETERS)?.unwrap_or_default())
    }

    pub fn find_seal(&self, which: Which) -> Result<Option<Seal>> {
        let clause = match which {
            Which::Last => "ORDER BY first_index DESC".into(),
            Which::Holding(seq) => format!("WHERE last_seq >= {seq} ORDER BY last_seq"),
            Which::Before(index) => {
                format!("WHERE first_index < {index} ORDER BY first_index DESC")
            }
        };
        self.run(&format!("{SEALS} {clause} LIMIT 1"))?
            .get(0)
            .map(seal_from)
            .transpose()
            .map_err(damaged)
    }

    pub fn entries_of<T>(&self, seal: &Seal, convert: impl FnMut(&Entry) -> T) -> Result<Vec<T>> {
        let range = [seal.first_seq, seal.last_seq].map(|seq| seq.to_string());
        self.entries("audit.audit_log WHERE seq BETWEEN $1 AND $2 ORDER BY seq", &range, convert)
    }

    /// With about how many entries they cover.
    pub fn all_seals(&self) -> Result<(Seals<'_>, u64)> {
        let sealed =
            self.number("SELECT max(first_index) FROM audit.spine_seals", NO_PARAMETERS)?;
        let seals =
            self.cursor("seals", &format!("{SEALS} ORDER BY first_index"), NO_PARAMETERS)?;
        Ok((Seals(seals), sealed.unwrap_or(0) as u64))
    }

    /// The first of those that end in this range of `seq`.
    pub fn seals_between(&self, after: i64, through: i64, most: usize) -> Result<Vec<Seal>> {
        let rows = self.run(&format!("{SEALS} WHERE last_seq > {after} AND last_seq <= {through} ORDER BY last_seq LIMIT {most}"))?;
        rows.iter().map(|row| seal_from(row).map_err(damaged)).collect()
    }

    /// By the log's own word, which the seals cover.
    pub fn pruned_through(&self) -> Result<i64> {
        const LAST: &str =
            "audit.audit_log WHERE action = 'prune' AND op = 'ADMIN' ORDER BY seq DESC LIMIT 1";
        Ok(self
            .entries(LAST, NO_PARAMETERS, ledger::erasure::pruned_through)?
            .pop()
            .flatten()
            .unwrap_or(0))
    }
}
