//! `history`, `activity`, `log` and `tail`.

use crate::db::condition::Condition;
use crate::db::without_notice_of_pruning;
use crate::db::{Database, Selection};
use crate::filter::Filter;
use crate::log::{Log, Places};
use crate::render::{entries, values};
use crate::session::{Session, Verdict};
use anyhow::Result;
use anyhow::ensure;
use jiff::SignedDuration;
use ledger::columns::Entry;

#[derive(clap::Args)]
pub struct Record {
    /// An audited table
    pub table: String,
    /// A value for each key column
    #[arg(required = true, allow_negative_numbers = true)]
    pub key: Vec<String>,
}

#[derive(clap::Args)]
pub struct History {
    #[command(flatten)]
    record: Record,
    #[command(flatten)]
    places: Places,
}

#[derive(clap::Args)]
pub struct Search {
    /// Show the newest N entries, oldest first; 0 shows all
    #[arg(short = 'n', long, default_value_t = 50, value_name = "N")]
    limit: u32,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    places: Places,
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
    for_each: impl FnOnce(&mut dyn FnMut(&Entry) -> Result<()>) -> Result<()>,
) -> Result<Verdict> {
    let mut is_empty = true;
    for_each(&mut |entry| {
        is_empty = false;
        Ok(entries::show(&mut session.output, entry)?)
    })?;
    if is_empty && !session.output.is_json {
        crate::render::output::tell("No entries.");
    }
    Ok(Verdict::Fine)
}

pub fn activity(session: &mut Session, record: &Record) -> Result<Verdict> {
    let database = session.connect()?;
    let table = database.require_table(&record.table)?;
    database.begin_reading()?;
    show_all(session, |visit| {
        database.for_each_entry(Selection::Record("activity", &table.oid, &record.key), visit)
    })
}

impl History {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let (database, Record { table, key }) = (self.places.connect(session)?, &self.record);
        let found = database
            .as_ref()
            .map(|database| {
                database.begin_reading()?;
                database.require_table(table)
            })
            .transpose()?;
        let (log, mut seqs) = (Log::open(database.as_ref(), &self.places)?, Vec::new());
        if log.has_pruned() {
            let id = if let [only] = &key[..] { only.clone() } else { serde_json::to_string(key)? };
            let meanings =
                log.meanings(found.as_ref().map_or(table, |found| &found.name), &[id], &[])?;
            let first = meanings.ok().into_iter().flatten().next();
            ensure!(first.is_some() || found.is_some(), "the archive has no table named {table}");
            seqs = first.map(|meaning| meaning.seqs).unwrap_or_default();
        }
        let verdict = show_all(session, |visit| match database.as_ref().zip(found) {
            // It also finds the entries on other nodes.
            Some((database, table)) if !seqs.iter().any(|&seq| log.is_pruned(seq)) => {
                without_notice_of_pruning(|| {
                    database.for_each_entry(Selection::Record("history", &table.oid, key), visit)
                })
            }
            _ => log.fetch(&seqs, usize::MAX, visit).map(drop),
        });
        log.mention_missing();
        verdict
    }
}

impl Search {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = self.places.connect(session)?;
        database.iter().try_for_each(Database::begin_following)?;
        let log = Log::open(database.as_ref(), &self.places)?;
        let condition = self.filter.condition(&log)?;
        let verdict = show_all(session, |visit| match self.limit {
            0 => log.for_each(&condition, visit),
            limit => log.fetch(&newest(&log, condition, limit)?, usize::MAX, visit).map(drop),
        });
        log.mention_missing();
        verdict
    }
}

/// By `seq`.
fn newest(log: &Log, condition: Condition, limit: u32) -> Result<Vec<i64>> {
    let mut seqs: Vec<_> =
        log.newest(condition, None, limit as usize)?.iter().map(|position| position.seq).collect();
    seqs.sort_unstable();
    Ok(seqs)
}

impl Tail {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        const PAGE: usize = 1000;
        let database = session.connect()?;
        let log = Log::without_archives(Some(&database));
        database.begin_following()?;
        let mut filter = self.filter.pinned(&log)?;
        let mut condition = filter.condition(&log)?;
        let mut after = self.after.map_or_else(|| self.start(&database, &condition), Ok)?;
        loop {
            let mut rows = database.feed_matches(after, PAGE, &condition)?;
            if filter.is_about_tables() && !rows.is_empty() {
                condition = filter.condition(&log)?;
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
                condition = filter.condition(&log)?;
            } else if rows.len() < PAGE {
                database.mention_blockers("feed")?;
                database.commit()?;
                std::thread::sleep(self.interval.unsigned_abs());
                database.begin_following()?;
            }
        }
    }

    fn start(&self, database: &Database, condition: &Condition) -> Result<i64> {
        // Found first, so that an entry that commits in between is not passed over.
        let horizon = database.horizon()?;
        let oldest = newest(&Log::without_archives(Some(database)), condition.clone(), self.limit)?
            .first()
            .copied();
        Ok(oldest.map_or(horizon, |oldest| oldest.min(horizon)) - 1)
    }
}
