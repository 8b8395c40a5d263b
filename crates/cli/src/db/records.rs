//! One record: its entries, who set its fields, and its past.

use super::condition::array;
use super::database::Database;
use super::entries::key_parameters;
use super::libpq::{Row, Rows};
use super::tables::FoundTable;
use anyhow::Result;
use ledger::table::change::Change;
use serde_json::value::RawValue;
use std::collections::{BTreeMap, HashMap};

/// An entry without its values.
pub struct Link {
    pub seq: i64,
    /// In microseconds since 2000.
    pub at: i64,
    /// An imported entry has none that counts.
    pub tx: Option<i64>,

    pub changes_key: bool,
    pub record_id: Option<Vec<u8>>,
    pub table_id: Option<uuid::Uuid>,
    pub is_on_another_node: bool,
}

/// A row of an audited table, as JSON.
pub struct TableRow {
    pub values: BTreeMap<String, Box<RawValue>>,
    /// The columns whose null is JSON's own.
    pub json_nulls: Vec<String>,
}

impl TableRow {
    /// What `read` takes.
    fn select(row: &str, json_columns: &[&String]) -> String {
        let is_null =
            |name: &&String| format!("({row}).{}::text = 'null'", super::labels::quoted(name));
        format!(
            "to_jsonb({row})::text, to_jsonb(ARRAY[{}]::boolean[])::text",
            Vec::from_iter(json_columns.iter().map(is_null)).join(", ")
        )
    }

    fn read(row: Row, json_columns: &[&String]) -> Result<Option<Self>> {
        let Some(values) = row.text(0) else { return Ok(None) };
        let are_null: Vec<Option<bool>> = serde_json::from_str(&row.text(1).unwrap_or_default())?;
        let json_nulls =
            json_columns.iter().zip(are_null).filter(|(_, is_null)| *is_null == Some(true));
        Ok(Some(Self {
            values: serde_json::from_str(&values)?,
            json_nulls: json_nulls.map(|(name, _)| name.to_string()).collect(),
        }))
    }
}

pub struct Blame {
    pub field: String,
    pub value: Option<String>,
    pub at: Option<i64>,
    pub actor: Option<String>,
    pub seq: Option<i64>,
}

const LINKS: &str = "
    SELECT seq, at, CASE WHEN source IS NULL THEN tx END, table_id, old_record_id IS NOT NULL, record_id,
      NOT EXISTS (SELECT FROM audit.audit_log WHERE seq = l.seq AND id = l.id)";

fn links(rows: Rows) -> Vec<Link> {
    let link = |row: Row| Link {
        seq: row.integer(0).unwrap_or(0),
        at: row.integer(1).unwrap_or(0),
        tx: row.integer(2),
        table_id: row.bytes(3).and_then(|id| uuid::Uuid::from_slice(id).ok()),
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
        json_columns: &[&String],
    ) -> Result<Option<Option<TableRow>>> {
        let sql = format!(
            "SELECT {} FROM audit.as_of(NULL::{}, $1{}) past",
            TableRow::select("past", json_columns),
            table.name,
            key_parameters(key)
        );
        let rows = self.table_rows(&sql, &before(&moment.to_string(), key))?;
        rows.map(|rows| rows.get(0).map_or(Ok(None), |row| TableRow::read(row, json_columns)))
            .transpose()
    }

    /// By `seq`. None where `audit.versions` cannot answer, or not for this role.
    pub fn versions(
        &self,
        table: &FoundTable,
        key: &[String],
        json_columns: &[&String],
    ) -> Result<HashMap<i64, Option<TableRow>>> {
        let sql = format!(
            "SELECT {}, seq, $1::text FROM audit.versions(NULL::{}{})",
            TableRow::select("version", json_columns),
            table.name,
            key_parameters(key)
        );
        let rows = self.table_rows(&sql, &before("", key))?;
        rows.iter()
            .flat_map(Rows::iter)
            .map(|row| Ok((row.integer(2).unwrap_or(0), TableRow::read(row, json_columns)?)))
            .collect()
    }

    /// The answer says itself which columns are NULL, so the notices are dropped.
    fn table_rows(&self, sql: &str, parameters: &[String]) -> Result<Option<Rows>> {
        if self.run(include_str!("foreign_casts.sql"))?.len() > 0 {
            return Ok(None);
        }
        Ok(super::libpq::keep_notices(|| self.attempt(sql, parameters)).0?.ok())
    }

    /// Those that a key appears in on either side.
    pub fn seqs_under(&self, names: &[String], key: &str) -> Result<Vec<i64>> {
        const UNDER: &str = "SELECT seq FROM audit.audit_log WHERE table_name = ANY ($1::text[]) AND (record_id = $2 OR old_record_id = $2)";
        let rows = self.by_index(|| self.query(UNDER, &[&array(names), key]))?;
        Ok(rows.iter().filter_map(|row| row.integer(0)).collect())
    }

    pub fn is_deleted(&self, names: &[String], table: uuid::Uuid, key: &str) -> Result<bool> {
        const LAST: &str = "SELECT op IN ('DELETE', 'TRUNCATE') FROM (SELECT * FROM audit.audit_log
            WHERE table_name = ANY ($1::text[]) AND table_id = $2 AND record_id = $3 OFFSET 0) own ORDER BY at DESC, seq DESC LIMIT 1";
        self.by_index(|| self.is_true(LAST, &[&array(names), &table.to_string(), key]))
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
