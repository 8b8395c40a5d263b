//! `archive`. Each step can be repeated, and is noted in the database only once it is stored and
//! read back, so the command can be interrupted anywhere.

use crate::archive::part::{Chain, Draft, Footer, Part};
use crate::archive::store::{self, PartName, Shelf, Store};
use crate::archive::{check, erasures, fit, requests};
use crate::db::archives::Segment;
use crate::db::{Database, Selection};
use crate::proof::tree::Tree;
use crate::render::output::{self, GOOD, PLAIN};
use crate::session::{Session, Verdict};
use crate::versions::TooNew;
use anyhow::{Context, Result};
use jiff::Timestamp;
use ledger::{SEGMENT_WIDTH as WIDTH, UNIX_TO_SERVER_EPOCH};
use serde_json::json;
use std::collections::BTreeMap;
use std::io::{BufWriter, Write};

/// About a million entries: an erasure rewrites no more than that.
const SEALS_IN_PART: usize = 4096;

#[derive(clap::Args)]
pub struct Archive {
    /// A folder, or s3://BUCKET/PREFIX with the usual AWS_* variables
    pub url: String,
}

struct Run<'a> {
    session: &'a mut Session,
    database: &'a Database,
    store: Store,
    shelf: Shelf,
    origin: String,
    /// The last `seq` that the stored tail has a seal for.
    tail_through: i64,
}

impl Archive {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let store = Store::open(&self.url, true)?;
        database.take_turn("archive", &store.location)?;
        database.seal()?;
        let origin = Tree::new(&database).checkpoint()?.origin;
        let node = database.policy("node")?;
        // A log stays where it is if its node is renamed.
        let shelf = store
            .shelves()?
            .remove(&store::log_name(&origin))
            .unwrap_or_else(|| Shelf::new(node.as_deref(), &origin));
        fit::require_present(&database, &store, &shelf)?;
        if !fit::is_extended_by(&database, &store, &shelf)? {
            let cause = "the log does not extend what is archived there, as after a recovery";
            let cure = "Archive to a new location.";
            return super::refuse(
                session,
                format!("nothing was written to {}: {cause}. {cure}", store.location),
            );
        }
        store.tidy_up(&shelf)?;
        let mut run = Run { session, database: &database, store, shelf, origin, tail_through: 0 };
        database.note_archive(&run.store.location, None, 0)?;
        if run.copy_segments(true)? == Verdict::Problems {
            return Ok(Verdict::Problems);
        }
        let progress = output::spinner("searching the archive for erased records");
        let requests::Outcome { kept, doubts } = match database.has_hold()? {
            true => requests::Outcome::default(),
            false => requests::answer(&database, &run.store, &run.shelf)?,
        };
        drop(progress);
        if kept > 0 {
            output::tell(&format!(
                "{kept} archived entries keep their key or context, because they were sealed under version 1"
            ));
        }
        database.seal()?;
        if run.carry_erasures()? == Verdict::Problems
            || run.copy_segments(false)? == Verdict::Problems
        {
            return Ok(Verdict::Problems);
        }
        run.write_tail()?;
        match doubts.first() {
            Some(cause) => super::refuse(run.session, format!("an erasure stays pending: {cause}")),
            None => Ok(Verdict::Fine),
        }
    }
}

impl Run<'_> {
    /// Stores a part only if it verifies.
    fn publish(&mut self, name: &PartName, part: &Part) -> Result<Verdict> {
        let problems = check::check_part(part)?;
        problems
            .iter()
            .try_for_each(|problem| super::show_problem(self.session, problem).map(drop))?;
        if !problems.is_empty() {
            return super::refuse(self.session, format!("{} was not written", name.path));
        }
        // First, so that the evidence is never ahead of the seals that prove it.
        if part.footer.erasures.keys().any(|&seq| seq > self.tail_through) {
            self.write_tail()?;
        }
        self.store.upload(&name.path, &part.file)?;
        Ok(Verdict::Fine)
    }

    fn carry_erasures(&mut self) -> Result<Verdict> {
        while let pending @ [.., (last, _)] =
            &self.database.pending_erasures(&self.store.location)?[..]
        {
            for name in self.shelf.parts.clone() {
                let progress = output::spinner("carrying erasures to the archive");
                let rewritten = erasures::apply(self.database, &self.store, &name, pending)?;
                drop(progress);
                let Some(part) = rewritten else { continue };
                if self.publish(&name, &part)? == Verdict::Problems {
                    return Ok(Verdict::Problems);
                }
                self.session.output.either(
                    &json!({ "kind": "erased", "file": name.path }),
                    &[(GOOD, "erased in "), (PLAIN, &name.path)],
                )?;
            }
            self.database.note_archive(&self.store.location, None, *last)?;
        }
        Ok(Verdict::Fine)
    }

    /// Whether the segment's files are there, with the seals that the database has, and verify.
    fn is_intact(&self, number: i64) -> Result<bool> {
        let (mut after, end) = (number * WIDTH - 1, (number + 1) * WIDTH - 1);
        let _progress = output::spinner("checking the archive's files");
        while let [first, .., last] | [first @ last] =
            &self.database.seals_between(after, end, SEALS_IN_PART)?[..]
        {
            // An older copy of a file, as on a disk that was away, verifies and still has what was erased.
            let erasures = self.database.carried_erasures(
                &self.store.location,
                first.first_seq,
                last.last_seq,
            )?;
            self.database.commit()?;
            let Some(file) =
                self.store.download(&self.shelf.part(first.first_seq, last.last_seq).path)?
            else {
                return Ok(false);
            };
            let verifies = |part: Part| {
                let tree =
                    part.footer.chain.seals()?.pop().and_then(Result::ok).map(|seal| seal.tree());
                Ok(tree == Some(last.tree())
                    && erasures.iter().all(|seq| part.footer.erasures.contains_key(seq))
                    && check::check_part(&part)?.is_empty())
            };
            match Part::open(file).and_then(verifies) {
                Err(error) if error.is::<TooNew>() => return Err(error),
                Ok(true) => after = last.last_seq,
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Those that the archive lacks, or else those that it has had and are damaged.
    fn copy_segments(&mut self, repairs: bool) -> Result<Verdict> {
        let segments = self.database.segments_to_archive(&self.store.location)?;
        let kind = if repairs { "repaired" } else { "archived" };
        for Segment {
            number, name, first_seq: first, last_seq: last, entries, is_copied, ..
        } in segments.into_iter().take_while(|segment| segment.sealed)
        {
            if is_copied != repairs || repairs && self.is_intact(number)? {
                continue;
            }
            self.database.begin_snapshot_with_seals()?;
            let found = self.database.find_entry(first, |_| ())?;
            let cure = "With require_archive off, pruning does not wait for the archive.";
            found.with_context(|| format!("{name} was pruned meanwhile\n{cure}"))?;
            let Some(bytes) = self.add_segment(number, entries)? else {
                return Ok(Verdict::Problems);
            };
            self.database.commit()?;
            self.database.note_archive(&self.store.location, Some(number), 0)?;
            let value = json!({
                "kind": kind, "segment": number, "name": name, "first_seq": first,
                "last_seq": last, "entries": entries, "bytes": bytes,
            });
            self.session.output.either(
                &value,
                &[
                    (GOOD, &format!("{kind} ")),
                    (
                        PLAIN,
                        &format!("{name}: {entries} entries, {}", indicatif::HumanBytes(bytes)),
                    ),
                ],
            )?;
            self.session.output.flush()?;
        }
        Ok(Verdict::Fine)
    }

    /// The bytes stored; `None` if it does not verify.
    fn add_segment(&mut self, number: i64, entries: u64) -> Result<Option<u64>> {
        let (database, progress) = (self.database, output::progress(entries, "entries")?);
        // The whole range, so that an entry which was slipped in between two seals is noticed.
        let (mut after, end, mut bytes) = (number * WIDTH - 1, (number + 1) * WIDTH - 1, 0);
        let mut seals = database.seals_between(after, end, SEALS_IN_PART)?;
        while let (Some(first), Some(last)) = (seals.first(), seals.last()) {
            let (following, mut draft) =
                (database.seals_between(last.last_seq, end, SEALS_IN_PART)?, Draft::new()?);
            let through = if following.is_empty() { end } else { last.last_seq };
            database.for_each_entry(Selection::Between(after + 1, through), |entry| {
                progress.inc(1);
                draft.push(entry)
            })?;
            let time = |(tx, at): (i64, i64)| {
                Ok((tx, Timestamp::from_microsecond(at + UNIX_TO_SERVER_EPOCH)?.to_string()))
            };
            let footer = Footer {
                chain: Chain::new(&self.origin, &first.frontier, &seals),
                erasures: BTreeMap::new(),
                commits: database
                    .commits(after + 1, through)?
                    .into_iter()
                    .map(time)
                    .collect::<Result<_>>()?,
            };
            let part = draft.finish(&footer, database)?;
            let name = self.shelf.part(first.first_seq, last.last_seq);
            if progress.suspend(|| self.publish(&name, &part))? == Verdict::Problems {
                return Ok(None);
            }
            bytes += part.file.metadata()?.len();
            if let Err(place) = self.shelf.parts.binary_search(&name) {
                self.shelf.parts.insert(place, name);
            }
            (after, seals) = (through, following);
        }
        Ok(Some(bytes))
    }

    fn write_tail(&mut self) -> Result<()> {
        let mut after = self.shelf.parts.iter().map(|part| part.last_seq).max().unwrap_or(0);
        let mut file = BufWriter::new(tempfile::tempfile()?);
        while let seals @ ([first, .., last] | [first @ last]) =
            &self.database.seals_between(after, i64::MAX, SEALS_IN_PART)?[..]
        {
            writeln!(
                file,
                "{}",
                serde_json::to_string(&Chain::new(&self.origin, &first.frontier, seals))?
            )?;
            after = last.last_seq;
        }
        self.tail_through = after;
        self.store.upload(&self.shelf.tail(), &file.into_inner()?)
    }
}
