//! One record: its entries, who set its fields, and its past.

use super::database::Database;
use super::entries::key_parameters;
use super::libpq::{Row, Rows};
use super::tables::FoundTable;
use anyhow::Result;
use ledger::table::change::Change;

/// An entry without its values.
pub struct Link {
    pub seq: i64,
    /// In microseconds since 2000.
    pub at: i64,
    /// An imported entry has none that counts.
    pub tx: Option<i64>,
    pub is_erased: bool,
    pub changes_key: bool,
    pub record_id: Option<Vec<u8>>,
    pub is_on_another_node: bool,
}

pub struct Blame {
    pub field: String,
    pub value: Option<String>,
    pub at: Option<i64>,
    pub actor: Option<String>,
    pub seq: Option<i64>,
}

const LINKS: &str = "
    SELECT seq, at, CASE WHEN source IS NULL THEN tx END, erased, old_record_id IS NOT NULL, record_id,
      NOT EXISTS (SELECT FROM audit.audit_log WHERE seq = l.seq AND id = l.id)";

fn links(rows: Rows) -> Vec<Link> {
    let link = |row: Row| Link {
        seq: row.integer(0).unwrap_or(0),
        at: row.integer(1).unwrap_or(0),
        tx: row.integer(2),
        is_erased: row.is_true(3),
        changes_key: row.is_true(4),
        record_id: row.bytes(5).map(<[u8]>::to_vec),
        is_on_another_node: row.is_true(6),
    };
    rows.iter().map(link).collect()
}

fn before(first: &str, key: &[String]) -> Vec<String> {
    [&[first.into()], key].concat()
}

impl Database {
    /// Oldest first; none if this is no audited table's key.
    pub fn history(&self, table: &FoundTable, key: &[String]) -> Result<Vec<Link>> {
        let sql = format!("{LINKS} FROM audit.history($1::regclass{}) l", key_parameters(key));
        Ok(self.attempt(&sql, &before(&table.oid, key))?.map(links).unwrap_or_default())
    }

    pub fn history_for(&self, entity: &str, record_id: &str) -> Result<Vec<Link>> {
        self.query(&format!("{LINKS} FROM audit.history_for($1, $2) l"), &[entity, record_id])
            .map(links)
    }

    pub fn blame(&self, table: &FoundTable, key: &[String]) -> Result<Vec<Blame>> {
        let sql = format!(
            "SELECT field, value::text, at, actor, seq FROM audit.blame($1::regclass{})",
            key_parameters(key)
        );
        let Ok(rows) = self.attempt(&sql, &before(&table.oid, key))? else { return Ok(Vec::new()) };
        let read = |row: Row| Blame {
            field: row.text(0).unwrap_or_default(),
            value: row.text(1),
            at: row.integer(2),
            actor: row.text(3),
            seq: row.integer(4),
        };
        Ok(rows.iter().map(read).collect())
    }

    /// The row as JSON, if it existed. `None` where `audit.as_of` cannot answer, or not for this role.
    pub fn as_of(
        &self,
        table: &FoundTable,
        key: &[String],
        moment: jiff::Timestamp,
    ) -> Result<Option<Option<String>>> {
        if self.run(include_str!("foreign_casts.sql"))?.len() > 0 {
            return Ok(None);
        }
        let sql = format!(
            "SELECT to_jsonb(past.*)::text FROM audit.as_of(NULL::{}, $1{}) past",
            table.name,
            key_parameters(key)
        );
        let rows = self.attempt(&sql, &before(&moment.to_string(), key))?;
        Ok(rows.ok().map(|rows| rows.get(0).and_then(|row| row.text(0))))
    }

    /// The entries about the table itself: `seq`, time and change. They belong to no tenant, and tell
    /// only of its columns and gaps.
    pub fn changes_of(&self, table: uuid::Uuid) -> Result<Vec<(i64, i64, Change)>> {
        const ALL: &str = "SELECT seq, at, structure::text FROM audit.audit_log WHERE table_id = $1 AND structure IS NOT NULL ORDER BY seq";
        let rows = self.as_login(|| self.by_index(|| self.query(ALL, &[table.to_string()])))?;
        let read = |row: Row| {
            Ok((
                row.integer(0).unwrap_or(0),
                row.integer(1).unwrap_or(0),
                serde_json::from_str(&row.text(2).unwrap_or_default())?,
            ))
        };
        rows.iter().map(read).collect()
    }
}
