//! `archive`. Each step can be repeated, and is noted in the database only once it is stored and
//! read back, so the command can be interrupted anywhere.

use crate::archive::part::{Chain, Draft, Part};
use crate::archive::store::{self, PartName, Shelf, Store};
use crate::archive::{check, erasures, fit};
use crate::database::{Cursor, Database};
use crate::output::{self, GOOD, PLAIN};
use crate::tree::{self, Tree};
use crate::{Session, Verdict};
use anyhow::{Context, Result, anyhow};
use ledger::SEGMENT_WIDTH as WIDTH;
use ledger::seal::{Damaged, Seal};
use serde_json::json;
use std::collections::BTreeMap;
use std::io::{BufWriter, Write};

/// About a million entries: an erasure rewrites no more than that.
const SEALS_IN_PART: usize = 4096;

#[derive(clap::Args)]
pub struct Archive {
    /// A folder, or s3://BUCKET/PREFIX with the usual AWS_* variables
    url: String,
}

struct Run<'a> {
    session: &'a mut Session,
    database: &'a Database,
    store: Store,
    shelf: Shelf,
    origin: String,
}

impl Archive {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let store = Store::open(&self.url, true)?;
        database.take_turn("archive", &store.location)?;
        database.seal()?;
        let origin = Tree::new(&database).checkpoint()?.origin;
        let node = database
            .run("SELECT value FROM audit.config WHERE name = 'node'")?
            .get(0)
            .and_then(|row| row.text(0));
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
        store.remove_drafts(&shelf)?;
        let mut run = Run { session, database: &database, store, shelf, origin };
        run.note("NULL", "0")?;
        let progress = output::spinner("searching the archive for erased records");
        erasures::answer_requests(&database, &run.store, &run.shelf)?;
        drop(progress);
        database.seal()?;
        if run.carry_erasures()? == Verdict::Problems || run.add_segments()? == Verdict::Problems {
            return Ok(Verdict::Problems);
        }
        run.write_tail()?;
        Ok(Verdict::Fine)
    }
}

fn next_seals(cursor: &mut Cursor) -> Result<Vec<Seal>> {
    let mut seals = Vec::new();
    while seals.len() < SEALS_IN_PART
        && let Some(row) = cursor.next_row()?
    {
        seals.push(tree::seal_from(row).map_err(|Damaged(first, last)| {
            anyhow!("the seal of entries {first} to {last} is damaged")
        })?);
    }
    Ok(seals)
}

impl Run<'_> {
    fn note(&self, segment: &str, erased_through: &str) -> Result<()> {
        self.database
            .query(
                &format!("SELECT audit.spine_note_archive($1, {segment}, {erased_through})"),
                &[&self.store.location],
            )
            .map(drop)
    }

    /// Stores a part only if it verifies.
    fn publish(&mut self, name: &PartName, part: &Part) -> Result<Verdict> {
        let problems = check::check_part(part)?;
        problems.iter().try_for_each(|problem| super::report(self.session, problem).map(drop))?;
        if !problems.is_empty() {
            return super::refuse(self.session, format!("{} was not written", name.path));
        }
        self.store.upload(&name.path, &part.file)?;
        Ok(Verdict::Fine)
    }

    fn carry_erasures(&mut self) -> Result<Verdict> {
        while let pending @ [.., (last, _)] = &erasures::pending(self.database, &self.store)?[..] {
            // First, so that the evidence is never ahead of the seals that prove it.
            self.write_tail()?;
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
            self.note("NULL", &last.to_string())?;
        }
        Ok(Verdict::Fine)
    }

    fn add_segments(&mut self) -> Result<Verdict> {
        let segments = self.database.query(
            "SELECT number, name, first_seq, last_seq, entries, sealed FROM audit.segments s WHERE entries > 0
               AND NOT EXISTS (SELECT FROM audit.spine_archives WHERE location = $1 AND s.number = ANY (segments))
             ORDER BY number",
            &[&self.store.location],
        )?;
        for row in segments.iter().take_while(|row| row.is_true(5)) {
            let ([number, first, last, entries], name) = (
                [0, 2, 3, 4].map(|column| row.integer(column).unwrap_or(0)),
                row.text(1).unwrap_or_default(),
            );
            self.database.freeze_with_seals()?;
            let found =
                self.database.run(&format!("SELECT FROM audit.audit_log WHERE seq = {first}"))?;
            let cure = "Set the require_archive policy to prevent that.";
            found.get(0).with_context(|| format!("{name} was pruned meanwhile\n{cure}"))?;
            let Some(bytes) = self.add_segment(number, entries)? else {
                return Ok(Verdict::Problems);
            };
            self.database.run("COMMIT")?;
            self.note(&number.to_string(), "0")?;
            let value = json!({
                "kind": "archived", "segment": number, "name": name, "first_seq": first,
                "last_seq": last, "entries": entries, "bytes": bytes,
            });
            self.session.output.either(
                &value,
                &[
                    (GOOD, "archived "),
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
    fn add_segment(&mut self, number: i64, entries: i64) -> Result<Option<u64>> {
        let (database, progress) = (self.database, output::progress(entries as u64, "entries")?);
        // The whole range, so that an entry which was slipped in between two seals is noticed.
        let (mut after, end, mut bytes) = (number * WIDTH - 1, (number + 1) * WIDTH - 1, 0);
        let sql =
            format!("{} WHERE last_seq > $1 AND last_seq <= $2 ORDER BY last_seq", tree::SEALS);
        let mut all_seals =
            database.cursor("seals", &sql, &[after.to_string(), end.to_string()])?;
        let mut seals = next_seals(&mut all_seals)?;
        while let (Some(first), Some(last)) = (seals.first(), seals.last()) {
            let (following, mut draft) = (next_seals(&mut all_seals)?, Draft::new()?);
            let through = if following.is_empty() { end } else { last.last_seq };
            let sql = format!(
                "SELECT {} FROM audit.audit_log WHERE seq > $1 AND seq <= $2 ORDER BY seq",
                database.entry_columns()
            );
            let mut rows =
                database.cursor("entries", &sql, &[after.to_string(), through.to_string()])?;
            while let Some(row) = rows.next_row()? {
                database.with_entry(row, |entry| draft.push(entry))??;
                progress.inc(1);
            }
            database.run("CLOSE entries")?;
            let part = draft.finish(
                Chain::new(&self.origin, &first.frontier, &seals),
                &BTreeMap::new(),
                database,
            )?;
            let name = self.shelf.part(first.first_seq, last.last_seq);
            if progress.suspend(|| self.publish(&name, &part))? == Verdict::Problems {
                return Ok(None);
            }
            bytes += part.file.metadata()?.len();
            self.shelf.parts.push(name);
            (after, seals) = (through, following);
        }
        Ok(Some(bytes))
    }

    fn write_tail(&self) -> Result<()> {
        let archived = self.shelf.parts.iter().map(|part| part.last_seq).max().unwrap_or(0);
        self.database.freeze_with_seals()?;
        let mut cursor = self.database.cursor(
            "seals",
            &format!("{} WHERE last_seq > $1 ORDER BY last_seq", tree::SEALS),
            &[archived.to_string()],
        )?;
        let mut file = BufWriter::new(tempfile::tempfile()?);
        while let seals @ [first, ..] = &next_seals(&mut cursor)?[..] {
            writeln!(
                file,
                "{}",
                serde_json::to_string(&Chain::new(&self.origin, &first.frontier, seals))?
            )?;
        }
        self.database.run("COMMIT")?;
        self.store.upload(&self.shelf.tail(), &file.into_inner()?)
    }
}
