//! Runs a revert under a savepoint, and again if it finds out too late what it should have left
//! alone, or that it has to go in smaller steps.

use super::additions::Additions;
use super::apply::Applier;
use super::check::Plan;
use super::conflict::Conflict;
use super::job::Job;
use super::request::{Request, Scope};
use super::source::Source;
use super::table::Write;
use super::undo::Undo;
use crate::capture::Reverting;
use crate::past::selection::Selection;
use crate::pg::error::Error;
use crate::pg::prelude::*;
use crate::pg::sort::Sorter;
use crate::pg::spi::TriggerQueue;
use std::time::{Duration, Instant};

const CHUNK_ROWS: usize = 1000;
const CHUNK_BYTES: usize = 8 << 20;
const CHECK_DEFERRED: &str = "SET CONSTRAINTS ALL IMMEDIATE";

/// From the fastest way to the one that gets past the most.
#[derive(Clone, Copy, PartialEq)]
enum Pace {
    Sets,
    /// In their exact order, which a unique column may need.
    Rows,
    /// As `Steps`, with deferred constraints checked at once too. It is never kept.
    Trial,
    /// Where a chunk fails, each undo goes by itself, with its triggers. That tells which is at fault.
    Steps,
}

struct Pass<'a, 'r> {
    job: &'a Job<'a>,
    pace: Pace,
    rows: &'a mut Rows<'r>,
    additions: Option<Additions>,
    /// How many conflicts were known at the first write.
    known_conflicts: Option<usize>,
    /// How many undos are done, of how many, and when the user last heard of that.
    progress: (usize, usize, Instant),
}

pub fn revert(mut rows: Rows, request: &Request) {
    if !request.is_dry_run {
        transaction::require_writable("reverting");
    }
    let own = match request.scope {
        Scope::Transaction(tx) => Selection { txs: Some(vec![tx]), ..Selection::default() },
        Scope::Entry(seq, _) | Scope::Restore(seq) => {
            Selection { seq: Some(seq), ..Selection::default() }
        }
        Scope::Matching(_) => Selection::default(),
    };
    let job = Job::new(request);
    let source = Source::new(
        &job,
        if let Scope::Matching(selection) = &request.scope { selection } else { &own },
    );
    let (mut pace, mut is_first) = (Pace::Sets, true);
    loop {
        rows.clear();
        let known = job.conflict_count.get();
        let outcome = memory::scratch(|memory| {
            let mut sorter = Sorter::new(memory);
            source.undos(|undo| {
                let newest_first =
                    [undo.turn, undo.step, undo.seq].map(|number| (!number).to_be_bytes());
                sorter.push(&postcard::to_stdvec(&(newest_first, undo)).expect("plain data"));
            });
            if std::mem::take(&mut is_first) {
                request.require_known_names(&Vec::from_iter(
                    job.tables().iter().map(|table| &table.subject),
                ));
                source.find_later_writes();
            }
            let pass = Pass {
                job: &job,
                pace,
                rows: &mut rows,
                additions: None,
                known_conflicts: None,
                progress: (0, source.count, Instant::now()),
            };
            let keeps = |next: &Option<Pace>| next.is_none() && !request.is_dry_run;
            transaction::attempt_and_decide(|| pass.run(sorter), keeps)
        });
        job.tables()
            .iter()
            .filter(|_| !matches!(outcome, Ok(None)))
            .for_each(|table| drop(table.extremes.take()));
        pace = match outcome {
            Ok(None) => break,
            Ok(Some(_)) if pace == Pace::Trial => {
                if job.conflict_count.get() > known {
                    Pace::Sets
                } else {
                    Pace::Steps
                }
            }
            Ok(Some(next)) => next,
            Err(failure) => match pace {
                _ if !is_refusal(&failure) => failure.raise(),
                Pace::Sets
                    if failure.is_any(&[
                        error::ERRCODE_UNIQUE_VIOLATION,
                        error::ERRCODE_EXCLUSION_VIOLATION,
                    ]) =>
                {
                    Pace::Rows
                }
                Pace::Sets | Pace::Rows if request.can_list_conflicts() => Pace::Trial,
                Pace::Sets | Pace::Rows => Pace::Steps,
                Pace::Trial | Pace::Steps => failure.raise(),
            },
        };
    }
    if !request.is_dry_run {
        job.tables().iter().for_each(|table| table.move_sequences());
    }
}

/// The table does not take the values, by a constraint or by a trigger of its own.
fn is_refusal(failure: &Error) -> bool {
    failure.is_any(&[
        error::ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION,
        error::ERRCODE_DATA_EXCEPTION,
        error::ERRCODE_RAISE_EXCEPTION,
    ])
}

impl Pass<'_, '_> {
    /// Gives the pace at which to start over, if that has to be. A dry run really writes: only that
    /// shows what constraints and triggers say.
    fn run(mut self, sorter: Sorter) -> Option<Pace> {
        let (job, request) = (self.job, self.job.request);
        let marks = (!transaction::is_read_only() && !matches!(request.scope, Scope::Restore(_)))
            .then(Reverting::begin);
        self.additions = marks.is_some().then(|| Additions::new(job));
        job.is_optimistic.set(self.pace == Pace::Sets && !transaction::is_read_only());
        if self.pace == Pace::Trial {
            spi::run(CHECK_DEFERRED);
        }

        let has_miscounted = TriggerQueue::around(|queue| {
            let (mut applier, mut chunk) = (
                Applier::new(job, queue, marks.as_ref(), self.pace == Pace::Sets),
                Vec::<Undo>::new(),
            );
            let is_splittable = matches!(self.pace, Pace::Sets | Pace::Rows)
                && job.tables().iter().all(|table| !table.has_users_triggers.get());
            job.start_chunk();
            sorter.drain(|bytes| {
                let (_, undo): ([[u8; 8]; 3], Undo) =
                    postcard::from_bytes(bytes).expect("written above");
                let is_whole = chunk.last().is_some_and(|last| last.turn != undo.turn);
                let is_full = chunk.len() >= CHUNK_ROWS || job.memory_used() > CHUNK_BYTES;
                if is_full && (is_whole || is_splittable) && !transaction::is_read_only() {
                    self.write_chunk(
                        &std::mem::take(&mut chunk),
                        is_whole,
                        &mut applier,
                        queue,
                        marks.as_ref(),
                    );
                }
                undo.old.iter().chain(&undo.new).for_each(|(_, image)| job.spend(image));
                chunk.push(undo);
            });
            self.write_chunk(&chunk, true, &mut applier, queue, marks.as_ref());
            applier.has_miscounted
        });
        if has_miscounted {
            return Some(Pace::Rows);
        } else if self.pace == Pace::Trial
            || self.known_conflicts.is_some_and(|known| known < job.conflict_count.get())
        {
            return Some(self.pace);
        } else if (request.is_dry_run || request.can_list_conflicts())
            && !transaction::is_read_only()
        {
            // The commit that would check these never comes, or comes too late to name a conflict.
            transaction::dry_run(|| spi::run(CHECK_DEFERRED));
        }
        None
    }

    fn write_chunk(
        &mut self,
        chunk: &[Undo],
        is_whole: bool,
        applier: &mut Applier,
        queue: &TriggerQueue,
        marks: Option<&Reverting>,
    ) {
        let (job, undos) = (self.job, Vec::from_iter(chunk));
        job.is_mid_transaction.set(!is_whole);
        let plan = Plan::new(job, &undos, Some(queue).filter(|_| !transaction::is_read_only()));
        if !transaction::is_read_only() && !plan.steps.is_empty() {
            self.known_conflicts.get_or_insert(job.conflict_count.get());
            if matches!(self.pace, Pace::Sets | Pace::Rows) {
                self.write(&plan, is_whole, applier, queue);
            } else if self.try_writing(&undos, marks).is_err() {
                memory::for_each(&plan.steps, |step| self.write_alone(step.undo, marks));
            }
        }
        self.list(chunk, &plan);
        job.start_chunk();
        self.progress.0 += chunk.len();
        if let (done, all, told) = self.progress
            && told.elapsed() > Duration::from_secs(2)
            && done < all
        {
            report!(
                "{} {done} of {all} row changes",
                if job.request.is_dry_run { "tried" } else { "reverted" }
            )
            .notice();
            self.progress.2 = Instant::now();
        }
    }

    fn write(&mut self, plan: &Plan, is_whole: bool, applier: &mut Applier, queue: &TriggerQueue) {
        applier.apply(plan);
        if is_whole {
            let sets_off_trigger = |step: &super::check::Step| {
                matches!(step.write, Write::Insert { .. })
                    && self.job.table(step.undo.table).has_users_triggers.get()
            };
            let additions =
                self.additions.as_mut().filter(|_| plan.steps.iter().any(sets_off_trigger));
            applier
                .finish(plan, || additions.into_iter().for_each(|it| it.remove(self.job, queue)));
        }
    }

    fn try_writing(&mut self, undos: &[&Undo], marks: Option<&Reverting>) -> Result<(), Error> {
        let job = self.job;
        let write = |queue: &TriggerQueue| {
            self.write(
                &Plan::new(job, undos, Some(queue)),
                true,
                &mut Applier::new(job, queue, marks, false),
                queue,
            )
        };
        transaction::attempt(true, || TriggerQueue::around(write))
            .map_err(|failure| if is_refusal(&failure) { failure } else { failure.raise() })
    }

    fn write_alone(&mut self, undo: &Undo, marks: Option<&Reverting>) {
        match self.try_writing(&[undo], marks) {
            Err(failure) if !self.job.request.can_list_conflicts() => failure.raise(),
            Err(failure) => {
                let conflict = Conflict::new(
                    failure.message(),
                    "Mend what is in the way, or leave this record out with skip_conflicts.",
                );
                self.job.refuse(&self.job.table(undo.table), &undo.record, conflict);
            }
            Ok(()) => {}
        }
    }

    fn list(&mut self, chunk: &[Undo], plan: &Plan) {
        let (job, rows) = (self.job, &mut *self.rows);
        let mut push = |undo: &Undo, write: Option<&Write>, conflict: Option<&str>| {
            let table = job.table(undo.table);
            let sql = write.map(|write| table.describe(write));
            rows.push([
                Field::Int(undo.seq),
                Field::Str(&table.subject.name),
                Field::or_null(undo.record.record_id(), Field::Text),
                Field::or_null(sql.as_deref(), Field::Str),
                Field::or_null(conflict, Field::Str),
            ]);
        };
        memory::for_each(&plan.steps, |step| push(step.undo, Some(&step.write), None));
        for undo in chunk {
            job.conflict(undo.table, &undo.record).inspect(|cause| push(undo, None, Some(cause)));
        }
    }
}
