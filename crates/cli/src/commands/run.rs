//! `run`. Each job has a thread of its own, and each act a new connection, so that no trouble spreads or lasts.

use super::stream::{Oversized, PAGE, Streamer};
use super::verify::{self, Verify};
use super::{archive::Archive, checkpoint::Checkpoint};
use crate::archive::store::Store;
use crate::daemon::{self, Act, Board, Outcome};
use crate::db::health;
use crate::proof::notes::{Kept, PrivateKey};
use crate::render::output::{Output, PLAIN};
use crate::render::values;
use crate::session::{Session, Verdict};
use crate::{files, network, sinks};
use anyhow::{Context, Result, ensure};
use jiff::SignedDuration;
use serde_json::json;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Run {
    /// The private key that signs checkpoints, from keygen
    #[arg(long, value_name = "FILE", env = "AUDIT_SPINE_KEY")]
    key: Option<PathBuf>,
    /// The file that each new checkpoint is added to [default: KEY.checkpoints]
    #[arg(long, value_name = "FILE", env = "AUDIT_SPINE_CHECKPOINTS", requires = "key")]
    checkpoints: Option<PathBuf>,
    /// A folder, or s3://BUCKET/PREFIX with the usual AWS_* variables
    #[arg(long, value_name = "URL", env = "AUDIT_SPINE_ARCHIVE")]
    archive: Option<String>,
    /// A consumer's name and its destination, as for stream; may be repeated
    #[arg(
        long,
        value_name = "NAME=URL",
        env = "AUDIT_SPINE_STREAMS",
        hide_env_values = true,
        value_delimiter = ' '
    )]
    stream: Vec<String>,
    /// What to do with an entry that is too large for a destination
    #[arg(long, default_value = "stop", env = "AUDIT_SPINE_OVERSIZED")]
    oversized: Oversized,
    /// Where /health and /metrics are served
    #[arg(long, default_value = "127.0.0.1:9464", value_name = "ADDR", env = "AUDIT_SPINE_LISTEN")]
    listen: String,
    /// How often to seal, rotate, expire and prune
    #[arg(long, default_value = "10s", value_name = "AGE", value_parser = period, env = "AUDIT_SPINE_MAINTAIN_EVERY")]
    maintain_every: Duration,
    /// How often to sign a checkpoint
    #[arg(long, default_value = "5m", value_name = "AGE", value_parser = period, env = "AUDIT_SPINE_CHECKPOINT_EVERY")]
    checkpoint_every: Duration,
    /// How often to archive
    #[arg(long, default_value = "1h", value_name = "AGE", value_parser = period, env = "AUDIT_SPINE_ARCHIVE_EVERY")]
    archive_every: Duration,
    /// How often to verify the log and the archive
    #[arg(long, default_value = "1d", value_name = "AGE", value_parser = period, env = "AUDIT_SPINE_VERIFY_EVERY")]
    verify_every: Duration,
    /// It is a problem if an entry has stayed unsealed for longer
    #[arg(long, default_value = "1d", value_name = "AGE", value_parser = values::age, env = "AUDIT_SPINE_MAX_UNSEALED_AGE")]
    max_unsealed_age: SignedDuration,
}

type Job = fn(&Run, &mut Session) -> Result<Act>;

fn period(text: &str) -> Result<Duration, String> {
    Some(values::age(text)?.unsigned_abs())
        .filter(|period| !period.is_zero())
        .ok_or("it must be longer than 0".into())
}

/// Its lock and its contents. A last checkpoint that a full disk or a power cut has torn is taken off.
fn open_checkpoints(path: &Path) -> Result<(File, Vec<u8>)> {
    let lock = files::lock(path)?;
    let mut kept = if path.try_exists()? { std::fs::read(path)? } else { Vec::new() };
    let is_signature = |line: &&[u8]| line.starts_with("— ".as_bytes()) && line.ends_with(b"\n");
    let torn: usize = kept
        .split_inclusive(|&byte| byte == b'\n')
        .rev()
        .take_while(|line| !is_signature(line))
        .map(<[u8]>::len)
        .sum();
    let (tail, start) = (&kept[kept.len() - torn..], b"audit_spine/");
    ensure!(
        torn < 512 && (tail.starts_with(start) || start.starts_with(tail)),
        "{} does not end with a signed checkpoint",
        path.display()
    );
    if torn > 0 {
        kept.truncate(kept.len() - torn);
        File::options().write(true).open(path)?.set_len(kept.len() as u64)?;
    }
    Ok((lock, kept))
}

/// From what a command has printed.
fn act(session: &mut Session, verdict: Result<Verdict>) -> Result<Act> {
    let (lines, outcome) = (
        session.output.take_lines(),
        if verdict? == Verdict::Fine { Outcome::Ok } else { Outcome::Problem },
    );
    let text = match lines.len() {
        0 => "nothing to do".into(),
        count @ 7.. => {
            format!("{}; {} more; {}", lines[..5].join("; "), count - 6, lines[count - 1])
        }
        _ => lines.join("; "),
    };
    Ok(Act { outcome, text, is_routine: false })
}

impl Run {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        // What would never work fails now. A database or a store that is down does not.
        self.key.as_deref().map(PrivateKey::read).transpose()?;
        self.archive
            .as_ref()
            .filter(|url| url.contains("://") && !url.starts_with("file:"))
            .map(|url| Store::open(url, false))
            .transpose()?;
        let mut streams = std::collections::BTreeMap::new();
        for given in self.stream.iter().filter(|given| !given.is_empty()) {
            let (name, url) = given
                .split_once('=')
                .filter(|(name, _)| !name.is_empty() && !name.contains(':'))
                .context("--stream takes NAME=URL")?;
            sinks::open(url).with_context(|| format!("cannot stream {name}"))?;
            ensure!(
                streams.insert(name.to_string(), url.to_string()).is_none(),
                "two streams are named {name}"
            );
        }
        let runtime = network::runtime()?;
        let listener = runtime.block_on(network::listen(&self.listen))?;
        let url = format!("http://{}/", listener.local_addr()?);
        session.output.either(
            &json!({ "kind": "serving", "url": url }),
            &[(PLAIN, &format!("Serving at {url}"))],
        )?;
        session.output.flush()?;
        let (run, board) = (
            Arc::new(self),
            Arc::new(Board::new(std::mem::replace(&mut session.output, Output::kept(false)))),
        );
        let jobs: [(_, _, Job); 4] = [
            ("maintain", Some(run.maintain_every), Self::maintain),
            ("checkpoint", run.key.as_ref().map(|_| run.checkpoint_every), Self::checkpoint),
            ("archive", run.archive.as_ref().map(|_| run.archive_every), Self::archive),
            ("verify", Some(run.verify_every), Self::verify),
        ];
        for (name, every, work) in jobs {
            let (run, board, session) = (run.clone(), board.clone(), session.quiet(false));
            every.map(|every| {
                std::thread::spawn(move || {
                    board.repeat(name, every, || work(&run, &mut session.quiet(false)))
                })
            });
        }
        for (name, url) in streams {
            let (run, board, session) = (run.clone(), board.clone(), session.quiet(false));
            std::thread::spawn(move || run.stream(&board, &session, &name, &url));
        }
        runtime.block_on(async {
            axum::serve(listener, daemon::router(board, session.dbname.clone())).await
        })?;
        Ok(Verdict::Fine)
    }

    fn maintain(&self, session: &mut Session) -> Result<Act> {
        let database = session.connect()?;
        // From then on nothing is pruned that has not been archived.
        if let Some(url) = &self.archive
            && database.archive_locations()?.is_empty()
        {
            match Store::open(url, true) {
                Ok(store) => database.note_archive(&store.location, None, 0)?,
                Err(cause) => return database.seal().and(Err(cause)),
            }
        }
        // The rest goes on even if this role may not erase.
        let expired = match database.is_sql_edition() {
            true => database.seal().and_then(|()| crate::erasing::expire(&database)),
            false => Ok(()),
        };
        let notices = database.maintain()?;
        expired?;
        database.begin_snapshot()?;
        let (log, blockers) = (
            health::log(&database)?,
            database.blockers(self.maintain_every.as_secs_f64().max(1.))?,
        );
        let age = SignedDuration::try_from_secs_f64(log.sealing_lag_seconds)?;
        if log.unsealed > 0 && age > self.max_unsealed_age {
            return Ok(Act {
                outcome: Outcome::Problem,
                text: super::status::overdue(age, self.max_unsealed_age, &blockers),
                is_routine: false,
            });
        }
        let summary = format!("{} entries sealed, {} segment(s)", log.sealed, log.segments);
        let named = blockers
            .into_iter()
            .filter(|it| {
                it.is_transaction() && (it.holds_back != "retention" || !notices.is_empty())
            })
            .map(|it| it.description);
        let text = [summary]
            .into_iter()
            .chain(notices.clone())
            .chain(named)
            .collect::<Vec<_>>()
            .join("; ");
        Ok(Act { outcome: Outcome::Ok, text, is_routine: true })
    }

    fn checkpoints(&self) -> Option<PathBuf> {
        self.checkpoints
            .clone()
            .or(self.key.as_ref().map(|key| files::with_suffix(key, ".checkpoints")))
    }

    fn checkpoint(&self, session: &mut Session) -> Result<Act> {
        let (key, path) = self.key.clone().zip(self.checkpoints()).context("there is no key")?;
        let (outcome, text) = match (Checkpoint { key, state: None, seal: true }).sign(session)? {
            Ok(Kept { checkpoint, text }) => {
                let (_lock, kept) = open_checkpoints(&path)?;
                if !kept.ends_with(text.as_bytes()) {
                    files::append(&path, &text)?;
                }
                (
                    Outcome::Ok,
                    format!("signed {} entries of {}", checkpoint.size, checkpoint.origin),
                )
            }
            Err(fault) => (Outcome::Problem, fault),
        };
        Ok(Act { outcome, text, is_routine: false })
    }

    fn archive(&self, session: &mut Session) -> Result<Act> {
        let verdict = Archive { url: self.archive.clone().unwrap_or_default() }.run(session);
        act(session, verdict)
    }

    fn verify(&self, session: &mut Session) -> Result<Act> {
        let lock = self.checkpoints().map(|path| open_checkpoints(&path)).transpose()?;
        let checkpoint = Vec::from_iter(
            self.checkpoints().filter(|path| path.metadata().is_ok_and(|file| file.len() > 0)),
        );
        let public = self
            .key
            .as_ref()
            .map(|key| files::with_suffix(key, ".pub"))
            .filter(|path| path.exists() && !checkpoint.is_empty());
        let mut verify = Verify::default();
        (verify.checkpoint, verify.key, verify.max_unsealed_age) =
            (checkpoint, public.map(|path| path.display().to_string()), self.max_unsealed_age);
        let ((checkpoints, mut problems), database) =
            (verify.checkpoints(session)?, session.connect()?);
        drop(lock);
        database.begin_snapshot_with_seals()?;
        let mut summary = verify.check_log(session, &database, checkpoints, |_| Ok(()))?;
        database.commit()?;
        let listed = database.archive_locations()?;
        for url in self.archive.iter().filter(|_| !listed.is_empty()) {
            let archived = Store::open(url, false)
                .and_then(|store| verify::check_archive_of(session, &database, &store));
            // A store that is down must not hide what the log's own check has found.
            let archived = match archived {
                Err(_) if problems + summary.problems > 0 => continue,
                archived => archived?,
            };
            session
                .output
                .line(&[(PLAIN, &format!("checked {} archived entries", archived.checked))])?;
            problems += archived.problems;
        }
        summary.problems += problems;
        // The first connection may have idled past a timeout meanwhile.
        session.connect()?.note_verification(summary.checked, summary.problems)?;
        let verdict = verify.conclude(session, summary);
        act(session, verdict)
    }

    /// An act lasts a minute, but for the first, which tells soon that all is well.
    fn stream(&self, board: &Board, session: &Session, name: &str, url: &str) -> ! {
        const POLL: Duration = Duration::from_millis(500);
        let mut link = None;
        board.repeat(&format!("stream {name}"), POLL, || {
            let end = Instant::now() + Duration::from_secs(if link.is_some() { 60 } else { 0 });
            let (mut streamer, mut sink) = link.take().map_or_else(
                || {
                    anyhow::Ok((
                        Streamer::start(session, name, 0, self.oversized)?,
                        sinks::open(url)?,
                    ))
                },
                Ok,
            )?;
            let mut count = 0;
            loop {
                let sent = streamer.send_page(&mut *sink)?;
                count += sent;
                if Instant::now() >= end {
                    break;
                } else if sent < PAGE {
                    std::thread::sleep(POLL);
                }
            }
            link = Some((streamer, sink));
            Ok(Act {
                outcome: Outcome::Ok,
                text: format!("delivered {count} entries"),
                is_routine: count == 0,
            })
        })
    }
}
