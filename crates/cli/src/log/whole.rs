//! Reads entries without regard to where they lie.

use super::archived::Archived;
use super::places::Places;
use crate::db::condition::Condition;
use crate::db::pruned::Pruned;
use crate::db::search::{self, Position};
use crate::db::{Database, Selection};
use crate::render::columnar::Hint;
use crate::render::output;
use anyhow::{Result, bail};
use ledger::columns::{AT, Entry, Owned, SEQ, TENANT};
use ledger::entry::Logged;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Instant;

pub struct Log<'a> {
    pub database: Option<&'a Database>,
    places: Places,
    pruned: Option<Pruned>,
    archived: OnceCell<Archived>,
    /// Whether an answer has rested on the archives.
    has_searched: Cell<bool>,
    /// Archived entries that have been found and may be fetched next, and their size.
    found: RefCell<(BTreeMap<i64, Owned>, usize)>,
    /// Row security does not reach into files.
    pub(super) tenant: Option<&'a str>,
    deadline: Option<Instant>,
}

fn size_of(entry: &Entry) -> usize {
    entry.0.iter().flatten().map(|cell| cell.len()).sum()
}

impl<'a> Log<'a> {
    /// The database is in a transaction.
    pub fn open(database: Option<&'a Database>, places: &Places) -> Result<Self> {
        let pruned = database.map(Database::pruned).transpose()?.flatten();
        Ok(Self { places: places.clone(), pruned, ..Self::without_archives(database) })
    }

    pub fn without_archives(database: Option<&'a Database>) -> Self {
        let (places, archived, has_searched, found) = Default::default();
        Self {
            database,
            places,
            pruned: None,
            archived,
            has_searched,
            found,
            tenant: None,
            deadline: None,
        }
    }

    pub fn limited(self, tenant: Option<&'a str>, deadline: Option<Instant>) -> Self {
        Self { tenant, deadline, ..self }
    }

    pub fn is_pruned(&self, seq: i64) -> bool {
        self.database.is_none()
            || self.pruned.as_ref().is_some_and(|pruned| seq <= pruned.through_seq)
    }

    /// Whether a pruned entry can be this late.
    fn may_be_pruned(&self, at: Option<i64>) -> bool {
        self.database.is_none()
            || self.pruned.as_ref().is_some_and(|pruned| at <= Some(pruned.until))
    }

    pub fn has_pruned(&self) -> bool {
        self.may_be_pruned(None)
    }

    pub(super) fn archived(&self) -> Result<&Archived> {
        if let Some(archived) = self.archived.get() {
            return Ok(archived);
        }
        let mut archived = Archived::open(self.database.zip(self.pruned.as_ref()), &self.places)?;
        archived.deadline = self.deadline;
        Ok(self.archived.get_or_init(|| archived))
    }

    /// What the answers so far may lack.
    pub fn missing(&self) -> Option<String> {
        let missing = self.archived.get().filter(|_| self.has_searched.get())?.missing()?;
        Some(if self.tenant.is_some() {
            "some older entries have been pruned, and cannot be read".into()
        } else {
            missing
        })
    }

    pub fn mention_missing(&self) {
        self.missing().inspect(|missing| output::tell(&format!("warning: {missing}")));
    }

    /// Before reading, and again afterwards.
    pub fn require_whole(&self, condition: &Condition, allows_pruned: bool) -> Result<()> {
        if self.may_be_pruned(condition.earliest()) {
            self.note_search(&condition.hints)?;
        }
        match self.missing() {
            Some(missing) if !allows_pruned => bail!(
                "{missing}\nName their archive with --archive, start later with --since, or go without them with --allow-pruned."
            ),
            _ => Ok(()),
        }
    }

    /// For what an answer merely draws on. It is not told as missing.
    pub(super) fn look_up(
        &self,
        hints: &[Hint],
        is_backward: bool,
        passes: impl Fn(&Entry) -> bool,
        visit: impl FnMut(&Entry) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        if !self.has_pruned() {
            return Ok(());
        }
        let own = self.tenant.map(|tenant| Hint::texts(&[TENANT], [tenant]));
        self.archived()?.search(
            &Vec::from_iter(hints.iter().cloned().chain(own)),
            is_backward,
            passes,
            visit,
        )
    }

    pub(super) fn search(
        &self,
        hints: &[Hint],
        is_backward: bool,
        passes: impl Fn(&Entry) -> bool,
        visit: impl FnMut(&Entry) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        self.note_search(hints)?;
        self.look_up(hints, is_backward, passes, visit)
    }

    fn note_search(&self, hints: &[Hint]) -> Result<()> {
        if self.has_pruned() {
            self.has_searched.set(true);
            self.archived()?.note_search(hints);
        }
        Ok(())
    }

    pub(super) fn keep(&self, entry: &Entry) {
        let (found, size) = &mut *self.found.borrow_mut();
        if *size < 16 << 20 {
            *size += size_of(entry) + std::mem::size_of::<Owned>();
            found.insert(entry.seq(), entry.into());
        }
    }

    /// By `seq`, as is the next.
    pub fn for_each_archived(
        &self,
        condition: &Condition,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<()> {
        match self.may_be_pruned(condition.earliest()) {
            true => self.search(
                &condition.hints,
                false,
                |entry| condition.passes(entry),
                |entry| visit(entry).map(Continue),
            ),
            false => Ok(()),
        }
    }

    pub fn for_each(
        &self,
        condition: &Condition,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<()> {
        self.for_each_archived(condition, &mut visit)?;
        self.database.map_or(Ok(()), |database| {
            database.for_each_entry(Selection::Matching(condition), visit)
        })
    }

    /// The database's entries, and then the pruned ones.
    pub fn for_each_newest_first(
        &self,
        condition: &Condition,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<()> {
        self.database.map_or(Ok(()), |database| {
            database.for_each_entry(Selection::NewestFirst(condition), &mut visit)
        })?;
        self.newest_archived(condition, |entry| visit(entry).map(Continue))
    }

    pub fn newest_archived(
        &self,
        condition: &Condition,
        visit: impl FnMut(&Entry) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        match self.may_be_pruned(condition.earliest()) {
            true => self.search(&condition.hints, true, |entry| condition.passes(entry), visit),
            false => Ok(()),
        }
    }

    /// Newest first: by `at` if the condition has a time in it, else by `seq`.
    pub fn newest(
        &self,
        condition: Condition,
        before: Option<Position>,
        limit: usize,
    ) -> Result<Vec<Position>> {
        let live = self
            .database
            .map(|database| search::positions(database, condition.clone(), before, limit));
        let (mut found, by_time) = (live.transpose()?.unwrap_or_default(), condition.is_by_time());
        let full_since = found.last().filter(|_| found.len() >= limit).map(|last| last.at);
        if full_since.is_some() && !by_time
            || !self.may_be_pruned(full_since.max(condition.earliest()))
        {
            return Ok(found);
        }
        let order = |position: &Position| (by_time.then_some(position.at), position.seq);
        let mut hints = condition.hints.clone();
        hints.extend(before.map(|before| match by_time {
            true => Hint::Within(AT, i64::MIN..=before.at),
            false => Hint::Within(SEQ, i64::MIN..=before.seq),
        }));
        let trim = |found: &mut Vec<Position>| {
            found.sort_by_key(|position| std::cmp::Reverse(order(position)));
            found.truncate(limit);
        };
        // By time, a later part may have imported entries that are older, so a first round only sets a bound.
        for is_first in [true, false] {
            let known: std::collections::HashSet<_> =
                found.iter().map(|position| position.seq).collect();
            self.search(
                &hints,
                true,
                |entry| condition.passes(entry),
                |entry| {
                    let position = Position { seq: entry.seq(), at: entry.at(), tx: entry.tx() };
                    if before.is_none_or(|before| order(&position) < order(&before))
                        && !known.contains(&position.seq)
                    {
                        self.keep(entry);
                        found.push(position);
                    }
                    if found.len() > 2 * limit {
                        trim(&mut found);
                    }
                    Ok(if is_first && found.len() >= limit { Break(()) } else { Continue(()) })
                },
            )?;
            trim(&mut found);
            match found.get(limit - 1) {
                Some(last) if by_time => hints.push(Hint::Within(AT, last.at..=i64::MAX)),
                _ => break,
            }
        }
        Ok(found)
    }

    /// Visits the entries in the order given, until they have passed `most_bytes`. Gives how many of
    /// `seqs` it has dealt with.
    pub fn fetch(
        &self,
        seqs: &[i64],
        most_bytes: usize,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<usize> {
        let (mut done, bytes) = (0, Cell::new(0));
        let mut visit = |entry: &Entry| {
            bytes.update(|bytes| bytes + size_of(entry));
            visit(entry)
        };
        let runs = seqs.chunk_by(|left, right| self.is_pruned(*left) == self.is_pruned(*right));
        for run in runs.flat_map(|run| run.chunks(1000)) {
            if let Some(database) = self.database.filter(|_| !self.is_pruned(run[0])) {
                done += database.fetch(run, most_bytes - bytes.get(), &mut visit)?;
            } else {
                let mut entries = BTreeMap::new();
                let unknown: Vec<_> = run
                    .iter()
                    .copied()
                    .filter(|seq| !self.found.borrow().0.contains_key(seq))
                    .collect();
                self.has_searched.set(true);
                self.look_up(
                    &[Hint::numbers(SEQ, unknown)],
                    false,
                    |_| true,
                    |entry| {
                        entries.insert(entry.seq(), Owned::from(entry));
                        Ok(Continue(()))
                    },
                )?;
                for seq in run.iter().take_while(|_| bytes.get() <= most_bytes) {
                    let entry =
                        entries.remove(seq).or_else(|| self.found.borrow().0.get(seq).cloned());
                    entry.map_or(Ok(()), |entry| visit(&entry.as_entry()))?;
                    done += 1;
                }
            }
            if bytes.get() > most_bytes {
                break;
            }
        }
        Ok(done)
    }
}
