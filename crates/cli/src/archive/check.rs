//! Verifies an archive's files, with no database.

use super::part::{Chain, Evidence, Part};
use super::store::{Shelf, Store};
use crate::render::output;
use crate::versions::TooNew;
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use ledger::checkpoint::Checkpoint;
use ledger::erasure::Erased;
use ledger::seal::{Damaged, Seal};
use ledger::tree::Range;
use ledger::verify::{self, Problem, Summary, Verifier};
use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{BufRead, BufReader, Lines};
use std::iter::Peekable;

/// What the verifier draws on, filled part by part.
#[derive(Default)]
struct Supply {
    seals: VecDeque<Result<Seal, Damaged>>,
    evidence: BTreeMap<i64, Evidence>,
    /// Set once the last part has been read.
    tail: Option<Peekable<Lines<BufReader<File>>>>,
    /// The leaves before this are in the parts.
    archived: u64,
    /// The nodes of the seal that was handed out last.
    current: Range,
    /// The nodes that seals still to come must have, and the `erase` entry that says so.
    claims: BTreeMap<u64, Vec<(Range, i64)>>,
    problems: Vec<Problem>,
}

impl Supply {
    fn add(&mut self, part: &Part) -> Result<()> {
        let seals = part.footer.chain.seals()?;
        self.archived =
            seals.iter().flatten().map(|seal| seal.nodes.end()).fold(self.archived, u64::max);
        self.seals.extend(seals);
        self.evidence.clone_from(&part.footer.erasures);
        Ok(())
    }

    fn read_tail(&mut self) -> Option<()> {
        while self.seals.is_empty() {
            let line = self.tail.as_mut()?.next()?;
            match line
                .map_err(anyhow::Error::from)
                .and_then(|line| serde_json::from_str::<Chain>(&line)?.seals())
            {
                // An interrupted run leaves the tail behind the parts.
                Ok(seals) => self.seals.extend(seals.into_iter().filter(|seal| {
                    !seal.as_ref().is_ok_and(|seal| seal.nodes.end() <= self.archived)
                })),
                Err(cause) => {
                    self.problems.push(Problem {
                        text: format!("the archive's tail cannot be read: {cause}"),
                        seqs: None,
                    });
                    self.tail = None;
                }
            }
        }
        Some(())
    }

    fn settle_claims(&mut self) {
        for (nodes, seq) in self.claims.remove(&self.current.start()).unwrap_or_default() {
            if nodes != self.current {
                self.problems.push(unproved(seq));
            }
        }
    }
}

fn unproved(seq: i64) -> Problem {
    Problem {
        text: "an erase entry that the archive relies on is not among the sealed entries".into(),
        seqs: Some((seq, seq)),
    }
}

struct Shared<'a>(&'a RefCell<Supply>);

impl verify::Store for Shared<'_> {
    fn next_seal(&mut self) -> Option<Result<Seal, Damaged>> {
        let mut supply = self.0.borrow_mut();
        supply.read_tail();
        let seal = supply.seals.pop_front()?;
        if let Ok(seal) = &seal {
            supply.current = seal.nodes.clone();
            supply.settle_claims();
        }
        Some(seal)
    }

    fn is_absent(&self, seal: &Seal) -> bool {
        seal.nodes.start() >= self.0.borrow().archived
    }

    fn erasure(&mut self, seq: i64) -> Option<Erased> {
        let mut supply = self.0.borrow_mut();
        let (erased, nodes) = supply.evidence.get(&seq)?.open(seq)?;
        supply.claims.entry(nodes.start()).or_default().push((nodes, seq));
        supply.settle_claims();
        Some(erased)
    }

    fn report(&mut self, problem: Problem) {
        self.0.borrow_mut().problems.push(problem);
    }
}

fn tree_before(supply: &RefCell<Supply>) -> Range {
    supply
        .borrow()
        .seals
        .front()
        .and_then(|seal| seal.as_ref().ok())
        .map(|seal| seal.frontier.clone())
        .unwrap_or_default()
}

/// Nothing is left to check those against that end before the archive's first part.
fn within_reach(
    mut checkpoints: Vec<Checkpoint>,
    before: &Range,
    supply: &RefCell<Supply>,
) -> Vec<Checkpoint> {
    let older = checkpoints.extract_if(.., |checkpoint| checkpoint.size < before.end()).count();
    let text = format!("{older} checkpoint(s) end before the archive begins, and were not checked");
    match (older, checkpoints.len()) {
        (0, _) => {}
        (_, 0) => supply.borrow_mut().problems.push(Problem { text, seqs: None }),
        _ => output::tell(&text),
    }
    checkpoints
}

fn push_entries(verifier: &mut Verifier<Shared>, part: &Part) -> Result<()> {
    part.reader.for_each(|entry| {
        verifier.push(entry);
        Ok(())
    })
}

fn finish(verifier: Verifier<Shared>, supply: &RefCell<Supply>) -> Summary {
    let summary = verifier.finish().0;
    if summary.unsealed > 0 {
        supply.borrow_mut().problems.push(Problem {
            text: format!("{} entries have no seal", summary.unsealed),
            seqs: None,
        });
    }
    summary
}

/// Checks one part's entries against its own seals.
pub fn check_part(part: &Part) -> Result<Vec<Problem>> {
    let supply = RefCell::new(Supply::default());
    supply.borrow_mut().add(part)?;
    let mut verifier = Verifier::after(tree_before(&supply), Shared(&supply), None, Vec::new());
    push_entries(&mut verifier, part)?;
    finish(verifier, &supply);
    Ok(supply.into_inner().problems)
}

/// Checks one log's parts and tail as a whole. `allow_pruned`: they need not start with the log.
pub fn check_shelf(
    store: &Store,
    shelf: &Shelf,
    checkpoints: Vec<Checkpoint>,
    allow_pruned: bool,
    progress: &ProgressBar,
    mut report: impl FnMut(Problem) -> Result<()>,
) -> Result<Summary> {
    let supply = RefCell::new(Supply::default());
    let mut checkpoints = Some(checkpoints);
    let mut start = || {
        let tree = if allow_pruned { tree_before(&supply) } else { Range::default() };
        let checkpoints = within_reach(checkpoints.take().unwrap_or_default(), &tree, &supply);
        Verifier::after(tree, Shared(&supply), None, checkpoints)
    };
    let mut verifier = None;
    for name in &shelf.parts {
        // Queries choose files by their folders.
        if shelf.part(name.first_seq, name.last_seq) != *name {
            report(Problem {
                text: format!("{} is in the wrong folder", name.path),
                seqs: Some((name.first_seq, name.last_seq)),
            })?;
        }
        let file = store.require(&name.path)?;
        let read = Part::open(file).and_then(|part| {
            // Erasure chooses files by their names.
            let seals = part.footer.chain.seals()?;
            if let (Some(Ok(first)), Some(Ok(last))) = (seals.first(), seals.last())
                && (first.first_seq, last.last_seq) != (name.first_seq, name.last_seq)
            {
                supply.borrow_mut().problems.push(Problem {
                    text: format!("{} is named for other entries than it holds", name.path),
                    seqs: Some((first.first_seq, last.last_seq)),
                });
            }
            supply.borrow_mut().add(&part)?;
            push_entries(verifier.get_or_insert_with(&mut start), &part)
        });
        if let Err(cause) = read {
            if cause.is::<TooNew>() {
                return Err(cause.context(format!("{} cannot be read", name.path)));
            }
            report(Problem {
                text: format!("{} cannot be read: {cause:#}", name.path),
                seqs: Some((name.first_seq, name.last_seq)),
            })?;
        }
        supply.borrow_mut().problems.drain(..).try_for_each(&mut report)?;
        progress.inc(1);
    }
    let mut tail =
        store.download(&shelf.tail())?.map(|file| BufReader::new(file).lines().peekable());
    if let Some(Ok(line)) = tail.as_mut().and_then(Peekable::peek) {
        Chain::require_known_format(line).context("the archive's tail cannot be read")?;
    }
    supply.borrow_mut().tail = tail;
    supply.borrow_mut().read_tail();
    let summary = finish(verifier.unwrap_or_else(start), &supply);
    let Supply { problems, claims, .. } = supply.take();
    problems
        .into_iter()
        .chain(claims.into_values().flatten().map(|(_, seq)| unproved(seq)))
        .try_for_each(report)?;
    Ok(summary)
}
