//! `history`, `log` and `tail`.

use crate::database::Database;
use crate::filter::{Condition, Filter};
use crate::{Session, Verdict, entries, search, values};
use anyhow::Result;
use jiff::SignedDuration;
use ledger::columns::{COUNT, SEQ};

#[derive(clap::Args)]
pub struct History {
    /// An audited table
    table: String,
    /// A value for each key column
    #[arg(required = true, allow_negative_numbers = true)]
    key: Vec<String>,
}

#[derive(clap::Args)]
pub struct Log {
    /// Show the newest N entries, oldest first; 0 shows all
    #[arg(short = 'n', long, default_value_t = 50, value_name = "N")]
    limit: u32,
    #[command(flatten)]
    filter: Filter,
}

#[derive(clap::Args)]
pub struct Tail {
    /// Start with the newest N entries
    #[arg(short = 'n', long, default_value_t = 10, value_name = "N")]
    limit: u32,
    /// Start after this entry instead; none is missed
    #[arg(long, value_name = "SEQ", conflicts_with = "limit")]
    after: Option<i64>,
    /// How often to look for new entries
    #[arg(long, default_value = "1s", value_parser = values::age)]
    interval: SignedDuration,
    #[command(flatten)]
    filter: Filter,
}

fn show_all(
    session: &mut Session,
    database: &Database,
    sql: &str,
    parameters: &[String],
) -> Result<Verdict> {
    database.run("BEGIN READ ONLY")?;
    let (mut cursor, mut is_empty) = (database.cursor("entries", sql, parameters)?, true);
    while let Some(row) = cursor.next_row()? {
        database.with_entry(row, |entry| entries::show(&mut session.output, entry))??;
        is_empty = false;
    }
    if is_empty && !session.output.is_json {
        crate::output::tell("No entries.");
    }
    Ok(Verdict::Fine)
}

impl History {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let key: String =
            (0..self.key.len()).map(|index| format!(", ${}::text", index + 2)).collect();
        let sql =
            format!("SELECT {} FROM audit.history($1::regclass{key})", database.entry_columns());
        show_all(session, &database, &sql, &[vec![self.table], self.key].concat())
    }
}

impl Log {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let condition = self.filter.condition(&database)?;
        let all = format!("SELECT {} FROM audit.audit_log", database.entry_columns());
        if self.limit == 0 {
            let sql = format!("{all} WHERE {} ORDER BY seq", condition.sql());
            return show_all(session, &database, &sql, &condition.parameters);
        }
        let seqs: Vec<_> =
            newest(&database, condition, self.limit)?.iter().map(i64::to_string).collect();
        let sql = format!("{all} WHERE seq = ANY ($1) ORDER BY seq");
        show_all(session, &database, &sql, &[format!("{{{}}}", seqs.join(","))])
    }
}

/// By `seq`.
fn newest(database: &Database, condition: Condition, limit: u32) -> Result<Vec<i64>> {
    database.run("BEGIN READ ONLY")?;
    database.confine_search_path()?;
    database.run("SET LOCAL jit = off")?;
    let found = search::positions(database, condition, None, limit as usize)?;
    database.run("COMMIT")?;
    let mut seqs: Vec<_> = found.iter().map(|position| position.seq).collect();
    seqs.sort_unstable();
    Ok(seqs)
}

impl Tail {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        const PAGE: usize = 1000;
        let database = session.connect()?;
        database.run("SET default_transaction_isolation = 'read committed'")?;
        let condition = self.filter.condition(&database)?;
        let mut after = self.after.map_or_else(|| self.start(&database, &condition), Ok)?;
        loop {
            // The entries that do not match move the position too.
            let sql = format!(
                "SELECT {}, {} FROM audit.feed({after}, {PAGE})",
                database.entry_columns(),
                condition.sql()
            );
            let rows = database.query(&sql, &condition.parameters)?;
            for row in rows.iter() {
                if row.is_true(COUNT) {
                    database
                        .with_entry(row, |entry| entries::show(&mut session.output, entry))??;
                }
                after = row.integer(SEQ).unwrap_or(after);
            }
            session.output.flush()?;
            if rows.len() < PAGE {
                std::thread::sleep(self.interval.unsigned_abs());
            }
        }
    }

    fn start(&self, database: &Database, condition: &Condition) -> Result<i64> {
        // Found first, so that an entry that commits in between is not passed over.
        let horizon = database.run("SELECT audit.spine_horizon()")?;
        let horizon = horizon.get(0).and_then(|row| row.integer(0)).unwrap_or(1);
        let oldest = newest(database, condition.clone(), self.limit)?.first().copied();
        Ok(oldest.map_or(horizon, |oldest| oldest.min(horizon)) - 1)
    }
}
