//! `history`, `activity`, `log` and `tail`.

use crate::db::condition::Condition;
use crate::db::{Database, Selection, search};
use crate::filter::Filter;
use crate::render::{entries, values};
use crate::session::{Session, Verdict};
use anyhow::Result;
use jiff::SignedDuration;

#[derive(clap::Args)]
pub struct Record {
    /// An audited table
    pub table: String,
    /// A value for each key column
    #[arg(required = true, allow_negative_numbers = true)]
    pub key: Vec<String>,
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

fn show_all(session: &mut Session, database: &Database, selection: Selection) -> Result<Verdict> {
    database.begin_reading()?;
    let mut is_empty = true;
    database.for_each_entry(selection, |entry| {
        is_empty = false;
        Ok(entries::show(&mut session.output, entry)?)
    })?;
    if is_empty && !session.output.is_json {
        crate::render::output::tell("No entries.");
    }
    Ok(Verdict::Fine)
}

impl Record {
    /// `function` is `history` or `activity`.
    pub fn run(self, function: &'static str, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let table = database.require_table(&self.table)?;
        show_all(session, &database, Selection::Record(function, &table.oid, &self.key))
    }
}

impl Log {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let condition = self.filter.condition(&database)?;
        match self.limit {
            0 => show_all(session, &database, Selection::Matching(&condition)),
            limit => show_all(
                session,
                &database,
                Selection::Listed(&newest(&database, condition, limit)?),
            ),
        }
    }
}

/// By `seq`.
fn newest(database: &Database, condition: Condition, limit: u32) -> Result<Vec<i64>> {
    database.begin_reading()?;
    database.confine_search_path()?;

    let found = search::positions(database, condition, None, limit as usize)?;
    database.commit()?;
    let mut seqs: Vec<_> = found.iter().map(|position| position.seq).collect();
    seqs.sort_unstable();
    Ok(seqs)
}

impl Tail {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        const PAGE: usize = 1000;
        let database = session.connect()?;
        database.default_to_read_committed()?;
        let mut filter = self.filter.pinned(&database)?;
        let mut condition = filter.condition(&database)?;
        let mut after = self.after.map_or_else(|| self.start(&database, &condition), Ok)?;
        loop {
            let mut rows = database.feed_matches(after, PAGE, &condition)?;
            if filter.is_about_tables() && !rows.is_empty() {
                condition = filter.condition(&database)?;
                rows = database.feed_matches(after, rows.len(), &condition)?;
            }
            let matching: Vec<_> =
                rows.iter().filter(|(_, matches)| *matches).map(|(seq, _)| *seq).collect();
            // What follows a change of key is looked at again.
            let mut moved = None;
            database.fetch(&matching, usize::MAX, |entry| {
                if moved.is_none() {
                    entries::show(&mut session.output, entry)?;
                    moved = filter.follow(entry).then(|| entry.seq());
                }
                Ok(())
            })?;
            after = moved.or(rows.last().map(|(seq, _)| *seq)).unwrap_or(after);
            session.output.flush()?;
            if moved.is_some() {
                condition = filter.condition(&database)?;
            } else if rows.len() < PAGE {
                std::thread::sleep(self.interval.unsigned_abs());
            }
        }
    }

    fn start(&self, database: &Database, condition: &Condition) -> Result<i64> {
        // Found first, so that an entry that commits in between is not passed over.
        let horizon = database.horizon()?;
        let oldest = newest(database, condition.clone(), self.limit)?.first().copied();
        Ok(oldest.map_or(horizon, |oldest| oldest.min(horizon)) - 1)
    }
}
