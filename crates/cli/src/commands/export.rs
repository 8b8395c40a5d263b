//! `export`.

use crate::db::condition::Condition;
use crate::db::{Database, Selection};
use crate::files;
use crate::filter::Filter;
use crate::log::{Log, Places};
use crate::proof::{extract, notes::Kept, tree::Tree};
use crate::render::formats::Format;
use crate::render::output;
use crate::session::{Session, Verdict};
use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use itertools::Itertools;
use ledger::columns::{AT, Entry, Owned};
use std::io::{BufReader, BufWriter, Seek};
use std::io::{IsTerminal, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Export {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: by the file's ending, else csv]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Another server's database, whose entries are merged in by their time; may be repeated
    #[arg(long, value_name = "URL")]
    merge: Vec<String>,
    /// Write an extract that verify --proof checks with no database
    #[arg(long, conflicts_with_all = ["format", "merge"])]
    proof: bool,
    /// Prove against this checkpoint, and include its signature [default: the log's present one]
    #[arg(long, value_name = "FILE", requires = "proof")]
    checkpoint: Option<PathBuf>,
    /// Go on without the pruned entries that no archive gives
    #[arg(long)]
    allow_pruned: bool,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    places: Places,
}

impl Export {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let by_ending = || output::format_by_ending(self.output.as_ref()?);
        let format = self.format.or_else(by_ending).unwrap_or(if session.output.is_json {
            Format::Jsonl
        } else {
            Format::Csv
        });
        let Some(path) = &self.output else {
            ensure!(
                format == Format::Jsonl || self.proof || !std::io::stdout().is_terminal(),
                "this format is not for a terminal\nName a file with -o, or use a pipe."
            );
            self.write(session, format, std::io::stdout())?;
            return Ok(Verdict::Fine);
        };
        let count = files::write_whole(path, |file| self.write(session, format, file))?;
        output::tell(&format!("Wrote {count} entries to {}.", path.display()));
        Ok(Verdict::Fine)
    }

    fn write(&self, session: &Session, format: Format, out: impl Write + Send) -> Result<u64> {
        let target = self.checkpoint.as_deref().map(Kept::read).transpose()?;
        let others = self.merge.iter().map(|url| Database::connect(Some(url)).map(Some));
        let databases: Vec<_> =
            [self.places.connect(session)].into_iter().chain(others).collect::<Result<_>>()?;
        databases.iter().flatten().try_for_each(if self.proof {
            Database::begin_snapshot_with_seals
        } else {
            Database::begin_snapshot_of_log
        })?;
        let (listed, mut logs) = (Places::default(), Vec::new());
        for database in &databases {
            logs.push(Log::open(
                database.as_ref(),
                if logs.is_empty() { &self.places } else { &listed },
            )?);
        }
        let conditions = self.filter.conditions(&logs)?;
        let all = || logs.iter().zip(&conditions);
        let require_whole = || {
            all().try_for_each(|(log, condition)| log.require_whole(condition, self.allow_pruned))
        };
        require_whole()?;
        let progress = output::counter("entries")?;
        let for_each = |visit: &mut dyn FnMut(&Entry) -> Result<()>| {
            let mut visit = |entry: &Entry| {
                progress.inc(1);
                visit(entry)
            };
            match self.merge.is_empty() {
                true => logs[0].for_each(&conditions[0], visit)?,
                false => {
                    // An error comes first.
                    let at = |entry: &Result<Owned>| {
                        entry.as_ref().ok().map(|entry| entry.as_entry().integer(AT))
                    };
                    let streams = all()
                        .map(|(log, condition)| in_order_of_time(log, condition))
                        .flatten_ok()
                        .collect::<Result<Vec<_>>>()?;
                    streams
                        .into_iter()
                        .kmerge_by(|left, right| at(left) < at(right))
                        .try_for_each(|entry| visit(&entry?.as_entry()))?
                }
            }
            require_whole()
        };
        match self.proof {
            true => extract::write(out, &Tree::new(&logs[0]), target, for_each)?,
            false => format.write(out, for_each)?,
        }
        logs.iter().for_each(Log::mention_missing);
        Ok(progress.position())
    }
}

type Stream<'a> = Box<dyn Iterator<Item = Result<Owned>> + 'a>;

/// The database's entries, and the pruned ones. Those are sorted in runs, which wait in files.
fn in_order_of_time<'a>(log: &Log<'a>, condition: &Condition) -> Result<Vec<Stream<'a>>> {
    let (mut streams, mut run, mut size) = (Vec::<Stream>::new(), Vec::<Owned>::new(), 0);
    let mut put_aside = |run: &mut Vec<Owned>| {
        run.sort_by_key(|entry| entry.as_entry().integer(AT));
        let mut file = BufWriter::new(tempfile::tempfile()?);
        run.drain(..).try_for_each(|entry| {
            serde_json::to_writer(
                &mut file,
                &entry.0.map(|cell| cell.map(|bytes| BASE64_STANDARD.encode(bytes)))[..],
            )
        })?;
        let mut file = file.into_inner()?;
        file.rewind()?;
        let read = |cells: serde_json::Result<Vec<Option<String>>>| {
            let cells = cells?
                .into_iter()
                .map(|cell| cell.map(|text| BASE64_STANDARD.decode(text)).transpose())
                .collect::<Result<Vec<_>, _>>()?;
            Ok(Owned(cells.try_into().ok().context("a temporary file is damaged")?))
        };
        streams.push(Box::new(
            serde_json::Deserializer::from_reader(BufReader::new(file)).into_iter().map(read),
        ));
        anyhow::Ok(())
    };
    log.for_each_archived(condition, |entry| {
        size += size_of::<Owned>() + entry.0.iter().flatten().map(|cell| cell.len()).sum::<usize>();
        run.push(entry.into());
        if size > 128 << 20 {
            size = 0;
            put_aside(&mut run)?;
        }
        Ok(())
    })?;
    put_aside(&mut run)?;
    if let Some(database) = log.database {
        streams.push(Box::new(database.iterate(Selection::InOrderOfTime(condition))?));
    }
    Ok(streams)
}
