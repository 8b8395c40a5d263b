//! Checks a log against its seals, and against checkpoints kept elsewhere, in flat memory.

use crate::checkpoint::Checkpoint;
use crate::columns::Entry;
use crate::erasure::{self, Erased};
use crate::leaf::{Leaf, Version};
use crate::seal::{Damaged, Seal};
use crate::tree::Range;
use std::collections::HashMap;

pub struct Problem {
    pub text: String,
    pub seqs: Option<(i64, i64)>,
}

/// The rest of the log, read under the same snapshot as the entries.
pub trait Store {
    /// By rising `first_index`.
    fn next_seal(&mut self) -> Option<Result<Seal, Damaged>>;
    /// Whether the seal's entries are not meant to be here, as after pruning.
    fn is_absent(&self, seal: &Seal) -> bool;
    fn erasure(&mut self, seq: i64) -> Option<Erased>;
    fn report(&mut self, problem: Problem);
}

#[derive(Default)]
pub struct Summary {
    pub checked: u64,
    pub unsealed: u64,
    pub absent: u64,
    /// As in the `at` column.
    pub oldest_unsealed: Option<i64>,
    pub problems: u64,
}

/// A seal, and the entries found in its span so far.
struct Open {
    seal: Seal,
    found: Range,
    seqs: Option<(i64, i64)>,
}

pub struct Verifier<S> {
    store: S,
    /// Largest first.
    checkpoints: Vec<Checkpoint>,
    /// Up to the open seal. Past the last seal it grows by the unsealed entries: a checkpoint
    /// stays true of them even if its seals were rolled back.
    tree: Range,
    open: Option<Open>,
    first_seq: Option<i64>,
    last_seq: Option<i64>,
    previous: Option<Seal>,
    erasures: HashMap<i64, Erased>,
    /// How many entries those list.
    remembered: usize,
    buffer: Vec<u8>,
    summary: Summary,
}

impl<S: Store> Verifier<S> {
    /// `origin` is `None` for a log that has never been sealed.
    pub fn new(store: S, origin: Option<&str>, checkpoints: Vec<Checkpoint>) -> Self {
        Self::after(Range::default(), store, origin, checkpoints)
    }

    /// Takes `tree` for granted, and checks what follows it.
    pub fn after(
        tree: Range,
        store: S,
        origin: Option<&str>,
        checkpoints: Vec<Checkpoint>,
    ) -> Self {
        let (mut checkpoints, foreign): (Vec<_>, Vec<_>) = checkpoints
            .into_iter()
            .partition(|checkpoint| origin.is_none_or(|origin| origin == checkpoint.origin));
        checkpoints.sort_by_key(|checkpoint| std::cmp::Reverse(checkpoint.size));
        let mut verifier = Self {
            store,
            checkpoints,
            tree: tree.clone(),
            open: None,
            first_seq: None,
            last_seq: None,
            previous: None,
            erasures: HashMap::new(),
            remembered: 0,
            buffer: Vec::new(),
            summary: Summary::default(),
        };
        for checkpoint in foreign {
            verifier.problem(
                format!(
                    "the checkpoint is of another log, {}: this one was reset or replaced",
                    checkpoint.origin
                ),
                None,
            );
        }
        verifier.check_root(&tree, None);
        verifier.open_next();
        verifier
    }

    /// Takes every entry, by rising `seq`.
    pub fn push(&mut self, entry: &Entry) {
        let seq = entry.seq();
        if self.last_seq.is_some_and(|last| seq <= last) {
            return self.problem("an entry repeats a number, or is out of order", Some((seq, seq)));
        }
        self.last_seq = Some(seq);
        while self.open.as_ref().is_some_and(|open| open.seal.last_seq < seq) {
            self.close();
        }
        let sealed = self
            .open
            .as_ref()
            .filter(|open| open.seal.first_seq <= seq)
            .map(|open| open.seal.version);
        let version = sealed.unwrap_or_else(|| Version::of_unsealed(entry, Version::LATEST));
        let leaf = Leaf::of(entry, version, &mut self.buffer);
        self.check_erasure(entry, &leaf);
        match &mut self.open {
            Some(open) if seq < open.seal.first_seq => {
                self.problem("an entry was slipped in, or its seal was removed", Some((seq, seq)))
            }
            Some(open) => {
                self.summary.checked += 1;
                open.found.push_leaf(leaf.hash);
                open.seqs = Some((open.seqs.map_or(seq, |(first, _)| first), seq));
                let is_inside = |checkpoint: &Checkpoint| {
                    checkpoint.size == open.found.end() && checkpoint.size < open.seal.nodes.end()
                };
                if self.checkpoints.last().is_some_and(is_inside) {
                    let tree = self.tree.joined(&open.found);
                    self.check_root(&tree, Some(seq));
                }
            }
            None => {
                self.summary.unsealed += 1;
                self.summary.oldest_unsealed =
                    self.summary.oldest_unsealed.into_iter().chain(entry.written_at()).min();
                if !self.checkpoints.is_empty() {
                    self.first_seq.get_or_insert(seq);
                    self.tree.push_leaf(leaf.hash);
                    self.check_root(&self.tree.clone(), Some(seq));
                }
            }
        }
    }

    /// For when the entries could not be read to their end.
    pub fn abandon(self) -> S {
        self.store
    }

    pub fn finish(mut self) -> (Summary, S) {
        while self.open.is_some() {
            self.close();
        }
        for checkpoint in std::mem::take(&mut self.checkpoints) {
            let text = format!(
                "the log was cut short: the checkpoint covers {} entries, and the log has {}",
                checkpoint.size,
                self.tree.end()
            );
            let last =
                self.last_seq.max(self.previous.as_ref().map(|seal| seal.last_seq)).unwrap_or(0);
            self.problem(text, Some((last.saturating_add(1), i64::MAX)));
        }
        (self.summary, self.store)
    }

    fn problem(&mut self, text: impl Into<String>, seqs: Option<(i64, i64)>) {
        self.summary.problems += 1;
        self.store.report(Problem { text: text.into(), seqs });
    }

    fn open_next(&mut self) {
        while let Some(next) = self.store.next_seal() {
            let seal = match next {
                Ok(seal) => seal,
                Err(Damaged(first, last)) => {
                    self.problem("a seal is damaged", Some((first, last)));
                    continue;
                }
            };
            let follows = match &self.previous {
                Some(previous) => {
                    seal.frontier == previous.tree() && seal.first_seq > previous.last_seq
                }
                None => seal.frontier == self.tree,
            };
            if !follows {
                // Either of the two may be the one that was made anew.
                let from = self
                    .previous
                    .as_ref()
                    .map_or(0, |previous| previous.first_seq)
                    .min(seal.first_seq);
                self.problem("seals were changed or removed", Some((from, seal.first_seq)));
            }
            // A checkpoint must be compared with the entries that were checked, not with what a
            // later seal claims about them.
            if seal.frontier.end() != self.tree.end() {
                self.fail_checkpoints(seal.first_seq);
                self.tree = seal.frontier.clone();
            }
            self.first_seq.get_or_insert(seal.first_seq);
            self.open =
                Some(Open { found: Range::starting_at(seal.nodes.start()), seqs: None, seal });
            return;
        }
    }

    fn fail_checkpoints(&mut self, seq: i64) {
        for _ in std::mem::take(&mut self.checkpoints) {
            self.problem(
                "the checkpoint cannot be confirmed, because seals are missing",
                Some((self.first_seq.unwrap_or(0).min(seq), seq)),
            );
        }
    }

    fn close(&mut self) {
        let Some(Open { seal, found, seqs }) = self.open.take() else { return };
        let (span, count) = (Some((seal.first_seq, seal.last_seq)), found.end() - found.start());
        match count.cmp(&seal.size()) {
            _ if count == 0 && self.store.is_absent(&seal) => self.summary.absent += seal.size(),
            std::cmp::Ordering::Less => self.problem(
                format!("{} of {} sealed entries are missing", seal.size() - count, seal.size()),
                span,
            ),
            std::cmp::Ordering::Greater => {
                self.problem(format!("{} entries were slipped in", count - seal.size()), span)
            }
            _ if found != seal.nodes || seqs != span => {
                self.problem("sealed entries were changed", span)
            }
            _ => {}
        }
        self.tree = self.tree.joined(&seal.nodes);
        self.check_root(&self.tree.clone(), Some(seal.last_seq));
        self.previous = Some(seal);
        self.open_next();
    }

    /// Settles the checkpoints that `tree` has reached.
    fn check_root(&mut self, tree: &Range, last_seq: Option<i64>) {
        while let Some(checkpoint) =
            self.checkpoints.pop_if(|checkpoint| checkpoint.size <= tree.end())
        {
            if checkpoint.size < tree.end() || checkpoint.root != tree.root() {
                let text = format!(
                    "the log's first {} entries are not the checkpoint's: history was rewritten",
                    checkpoint.size
                );
                self.problem(text, self.first_seq.zip(last_seq));
            }
        }
    }

    /// Many erasures may list entries that alternate, so each is kept while there is room.
    fn erasure(&mut self, by: i64, seq: i64) -> &Erased {
        const MOST_REMEMBERED: usize = 4 << 20;
        let size = |erased: &Erased| 16 + erased.seqs().count();
        if self.remembered > MOST_REMEMBERED {
            // Those stay that are needed soonest.
            let next = |erased: &Erased| erased.seqs().filter(|&listed| listed >= seq).min();
            let mut ahead: Vec<_> = self
                .erasures
                .drain()
                .filter_map(|(by, erased)| Some((next(&erased)?, by, erased)))
                .collect();
            ahead.sort_by_key(|(next, ..)| *next);
            self.remembered = 0;
            for (_, by, erased) in ahead {
                if self.remembered < MOST_REMEMBERED / 2 {
                    self.remembered += size(&erased);
                    self.erasures.insert(by, erased);
                }
            }
        }
        self.erasures.entry(by).or_insert_with(|| {
            let erased = self.store.erasure(by).unwrap_or_default();
            self.remembered += size(&erased);
            erased
        })
    }

    fn check_erasure(&mut self, entry: &Entry, leaf: &Leaf) {
        let seq = entry.seq();
        if !leaf.is_well_formed {
            return self.problem("an entry's seed or erasure record was changed", Some((seq, seq)));
        }
        let mut unaccounted: Vec<_> = leaf
            .fields
            .iter()
            .filter(|field| field.salt.is_none())
            .map(|field| field.name())
            .collect();
        let mut is_accounted = true;
        for by in erasure::erased_by(entry) {
            let fields = self.erasure(by, seq).fields_of(seq);
            is_accounted &= by > seq && !fields.is_empty();
            unaccounted.retain(|name| !fields.contains(name));
        }
        if !is_accounted || !unaccounted.is_empty() {
            self.problem("values were erased without a matching ADMIN entry", Some((seq, seq)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::leaf::tests::sample;
    use crate::seal::Sealer;

    struct Memory(std::vec::IntoIter<Seal>, Vec<Problem>);

    impl Store for Memory {
        fn next_seal(&mut self) -> Option<Result<Seal, Damaged>> {
            self.0.next().map(Ok)
        }

        fn is_absent(&self, _: &Seal) -> bool {
            false
        }

        fn erasure(&mut self, _: i64) -> Option<Erased> {
            None
        }

        fn report(&mut self, problem: Problem) {
            self.1.push(problem);
        }
    }

    fn sealed(seqs: &[i64]) -> Vec<Seal> {
        let mut sealer = Sealer::continuing(Range::default());
        let leaf =
            |seq: i64| Leaf::of(&sample(&seq.to_be_bytes()), Version::Two, &mut Vec::new()).hash;
        let mut seals: Vec<_> =
            seqs.iter().filter_map(|&seq| sealer.push(seq, leaf(seq), Version::Two)).collect();
        seals.extend(sealer.finish());
        seals
    }

    fn problems(seqs: &[i64], seals: Vec<Seal>, checkpoint_of: &[i64]) -> Vec<Option<(i64, i64)>> {
        let tree = sealed(checkpoint_of).last().map(Seal::tree).unwrap_or_default();
        let mut verifier = Verifier::new(
            Memory(seals.into_iter(), Vec::new()),
            Some("log"),
            vec![Checkpoint::new("log".into(), &tree)],
        );
        seqs.iter().for_each(|seq| verifier.push(&sample(&seq.to_be_bytes())));
        verifier.finish().1.1.into_iter().map(|problem| problem.seqs).collect()
    }

    #[test]
    fn a_checkpoint_of_any_size_holds_whether_or_not_it_is_sealed() {
        let seqs: Vec<_> = (1..600).map(|n| 3 * n).collect();
        for size in [0, 1, 255, 256, 257, 400, 599] {
            assert_eq!(problems(&seqs, sealed(&seqs[..300]), &seqs[..size]), [], "{size}");
        }
    }

    #[test]
    fn a_missing_entry_is_located_however_sparse_the_numbers() {
        let seqs: Vec<_> = (1..100).map(|n| 500 * n).collect();
        let without: Vec<_> = seqs.iter().copied().filter(|&seq| seq != 2500).collect();
        assert_eq!(problems(&without, sealed(&seqs), &seqs), [Some((2000, 3000))]);
    }

    #[test]
    fn only_a_checkpoint_finds_a_log_that_was_sealed_again() {
        assert_eq!(problems(&[1, 3, 4], sealed(&[1, 3, 4]), &[]), []);
        assert_eq!(problems(&[1, 3, 4], sealed(&[1, 3, 4]), &[1, 2, 3]), [Some((1, 4))]);
        assert_eq!(problems(&[1, 2], sealed(&[1, 2]), &[1, 2, 3]), [Some((3, i64::MAX))]);
    }

    #[test]
    fn seals_give_every_large_subtree() {
        let seqs: Vec<_> = (1..=1024).chain(3000..4024).collect();
        let seals = sealed(&seqs);
        assert_eq!(seals.last().unwrap().subtree(0, 11), Some(seals.last().unwrap().tree().root()));
        assert_eq!(seals[0].subtree(0, 7), None);
    }
}
