//! The texts that name records.

use super::condition::array;
use super::database::Database;
use super::libpq::Rows;
use anyhow::Result;
use ledger::table::change::Shape;

fn triples(rows: Rows) -> Vec<[String; 3]> {
    rows.iter().map(|row| [0, 1, 2].map(|column| row.text(column).unwrap_or_default())).collect()
}

pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Each column's name and text, as a list of VALUES over row `t`.
fn pairs(columns: &[&String]) -> String {
    let pair = |(index, name): (usize, &&String)| {
        format!("(($2::text[])[{}], t.{}::text)", index + 1, quoted(name))
    };
    Vec::from_iter(columns.iter().enumerate().map(pair)).join(", ")
}

impl Database {
    /// A record id, a column and its last logged text.
    pub fn logged_texts(
        &self,
        names: &[String],
        table: uuid::Uuid,
        record_ids: &[String],
        columns: &[&String],
    ) -> Result<Vec<[String; 3]>> {
        const LAST: &str = "SELECT DISTINCT ON (record_id, name) record_id, name, CASE WHEN new_values ? name THEN new_values ELSE old_values END ->> name
            FROM audit.audit_log, unnest($4::text[]) name
            WHERE record_id = ANY ($3::text[]) AND table_name = ANY ($1::text[]) AND table_id = $2 AND (new_values ? name OR old_values ? name)
            ORDER BY record_id, name, at DESC, seq DESC";
        self.by_index(|| {
            self.query(LAST, &[array(names), table.to_string(), array(record_ids), array(columns)])
        })
        .map(triples)
    }

    /// The same from the table itself; nothing if the role may not read it.
    pub fn stored_texts(
        &self,
        shape: &Shape,
        key: &str,
        record_ids: &[&String],
        columns: &[&String],
    ) -> Result<Vec<[String; 3]>> {
        if record_ids.is_empty() || shape.options.hides(key) {
            return Ok(Vec::new());
        }
        self.read_texts(
            shape,
            key,
            columns,
            &format!("t.{} = ANY ($1)", quoted(key)),
            &array(record_ids),
        )
    }

    /// Of the first rows in which one of the columns contains the text, and of those in which it is all.
    pub fn stored_matches(
        &self,
        shape: &Shape,
        columns: &[&String],
        text: &str,
        patience: std::time::Duration,
    ) -> Result<Option<Vec<[String; 3]>>> {
        let [key] = &shape.key[..] else { return Ok(None) };
        let test = format!(
            "EXISTS (SELECT FROM (VALUES {}) own (name, text) WHERE strpos(lower(own.text), lower($1)) > 0)",
            pairs(columns)
        );
        self.run("SAVEPOINT matches")?;
        self.run(&format!("SET LOCAL statement_timeout = {}", patience.as_millis().max(1)))?;
        let found = self.read_texts(shape, key, columns, &test, text);
        self.execute("ROLLBACK TO matches; RELEASE matches")?;
        Ok(found.ok().filter(|_| !shape.options.hides(key)))
    }

    fn read_texts(
        &self,
        shape: &Shape,
        key: &str,
        columns: &[&String],
        test: &str,
        parameter: &str,
    ) -> Result<Vec<[String; 3]>> {
        // The name comes from the log, so it is looked up rather than trusted.
        let Some(table) = self.find_table(&shape.table)? else { return Ok(Vec::new()) };
        let sql = format!(
            "SELECT t.{}::text, own.* FROM (SELECT * FROM {} t WHERE {test} LIMIT 200) t, LATERAL (VALUES {}) own",
            quoted(key),
            table.name,
            pairs(columns)
        );
        Ok(self.attempt(&sql, &[parameter, &array(columns)])?.map(triples).unwrap_or_default())
    }

    /// Those that the role may read, by their names.
    pub fn readable_tables(&self) -> Result<Vec<String>> {
        const READABLE: &str = "SELECT DISTINCT format('%I.%I', nspname, relname) FROM pg_trigger t
            JOIN pg_class c ON c.oid = tgrelid JOIN pg_namespace n ON n.oid = relnamespace
            WHERE tgname = 'zz_audit_spine_before' AND NOT relispartition AND has_table_privilege(c.oid, 'SELECT')";
        Ok(self.run(READABLE)?.iter().filter_map(|row| row.text(0)).collect())
    }
}
