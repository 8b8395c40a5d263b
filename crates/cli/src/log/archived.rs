//! One log's parts, from whichever archives have them.

use super::places::Places;
use super::veil::Veil;
use crate::archive::part::Footer;
use crate::archive::store::{self, PartName, Shelf, Store};
use crate::db::Database;
use crate::db::pruned::Pruned;
use crate::render::columnar::{Hint, Reader};
use anyhow::{Context, Result};
use ledger::columns::{Entry, SEQ};
use serde::Deserialize;
use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::rc::Rc;
use std::time::Instant;

/// Each takes a file descriptor and some memory.
const MOST_KEPT_OPEN: usize = 100;

#[derive(Debug)]
pub struct TooSlow;

impl std::error::Error for TooSlow {}

impl std::fmt::Display for TooSlow {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("searching the archive took too long")
    }
}

pub struct Archive {
    pub store: Store,
    pub shelf: Shelf,
    veil: Veil,
}

pub struct Shelved {
    archive: Rc<Archive>,
    pub name: PartName,
    reader: Option<Rc<Reader>>,
    /// Among the tree's leaves.
    pub leaves: std::ops::Range<u64>,
    footer: OnceCell<Footer>,
}

#[derive(Default)]
pub struct Archived {
    pub archives: Vec<Rc<Archive>>,
    /// By rising `seq`.
    pub parts: Vec<Shelved>,
    /// Which pruned entries no archive gives, and why.
    gap: Option<String>,
    has_withheld: Cell<bool>,
    pub deadline: Option<Instant>,
}

#[derive(Deserialize)]
struct Head {
    chain: Start,
}

#[derive(Deserialize)]
struct Start {
    first_index: u64,
}

impl Archive {
    /// The parts should hold this many entries.
    fn start_of_tail(&self) -> Option<u64> {
        let line =
            BufReader::new(self.store.download(&self.shelf.tail()).ok()??).lines().next()?.ok()?;
        Some(serde_json::from_str::<Start>(&line).ok()?.first_index)
    }
}

impl Shelved {
    fn open(archive: &Rc<Archive>, name: &PartName, keeps_open: bool) -> Result<Self> {
        let reader = Reader::open(archive.store.source(&name.path)?)?;
        let Head { chain } = serde_json::from_str(reader.footer().context("it has no seals")?)?;
        Ok(Self {
            archive: archive.clone(),
            name: name.clone(),
            leaves: chain.first_index..chain.first_index.saturating_add(reader.rows()),
            reader: keeps_open.then(|| reader.into()),
            footer: OnceCell::new(),
        })
    }

    pub fn reader(&self) -> Result<Rc<Reader>> {
        self.reader.clone().map_or_else(
            || Ok(Reader::open(self.archive.store.source(&self.name.path)?)?.into()),
            Ok,
        )
    }

    pub fn footer(&self) -> Result<&Footer> {
        match self.footer.get() {
            Some(known) => Ok(known),
            None => Footer::of(&*self.reader()?).map(|footer| self.footer.get_or_init(|| footer)),
        }
    }
}

impl Archived {
    /// With no database, all that the archives have counts as pruned.
    pub fn open(known: Option<(&Database, &Pruned)>, places: &Places) -> Result<Self> {
        let (mut archived, mut causes, mut parts) = (Self::default(), Vec::new(), BTreeMap::new());
        let name = known.map_or_else(
            || places.only_name(),
            |(_, pruned)| Ok(store::log_name(&pruned.origin)),
        )?;
        let through = known.map_or(i64::MAX, |(_, pruned)| pruned.through_seq);
        let locations = match known.filter(|_| places.archive.is_empty()) {
            Some((database, _)) => database.as_login(|| database.archive_locations())?,
            None => places.archive.clone(),
        };
        for location in locations {
            let store = if places.archive.is_empty() {
                Store::open_listed(&location)
            } else {
                Store::open(&location, false)
            };
            // Before the files are listed: an erasure counts as done once they have been rewritten.
            let pending = match known.zip(store.as_ref().ok()) {
                Some(((database, _), store)) => {
                    database.as_login(|| database.pending(&store.location))?
                }
                None => Some(Default::default()),
            };
            let open = || {
                let (store, pending) = (
                    store?,
                    pending
                        .context("this role cannot tell which of its entries have been erased")?,
                );
                let shelf = store.shelves()?.remove(&name).context("it has nothing of this log")?;
                anyhow::Ok(Rc::new(Archive { store, shelf, veil: Veil::new(pending, through) }))
            };
            let Ok(archive) =
                open().inspect_err(|cause| causes.push(format!("{location}: {cause:#}")))
            else {
                continue;
            };
            for name in archive.shelf.parts.iter().filter(|part| part.last_seq <= through) {
                if !parts.contains_key(&name.first_seq) {
                    match Shelved::open(&archive, name, parts.len() < MOST_KEPT_OPEN) {
                        Ok(part) => drop(parts.insert(name.first_seq, part)),
                        Err(cause) => causes.push(format!("{}: {cause:#}", name.path)),
                    }
                }
            }
            archived.archives.push(archive);
        }
        archived.parts = parts.into_values().collect();
        let count = match known {
            Some((_, pruned)) => pruned.count,
            None if causes.is_empty() => archived
                .archives
                .iter()
                .filter_map(|archive| archive.start_of_tail())
                .max()
                .unwrap_or(0),
            None => u64::MAX,
        };
        archived.gap = archived.first_gap(count, through).map(|range| {
            let causes: String = causes.iter().take(3).map(|cause| format!(" ({cause})")).collect();
            format!(
                "entries {range} have been pruned, and no archive that can be read has them{causes}"
            )
        });
        Ok(archived)
    }

    fn first_gap(&self, count: u64, through: i64) -> Option<String> {
        let (mut end, mut last_seq) = (0, 0);
        for Shelved { leaves, name, .. } in &self.parts {
            if leaves.start != end {
                return Some(format!("between seq {last_seq} and {}", name.first_seq));
            }
            (end, last_seq) = (leaves.end, name.last_seq);
        }
        (end < count).then(|| match through {
            i64::MAX => format!("after seq {last_seq}"),
            _ => format!("between seq {last_seq} and {}", through + 1),
        })
    }

    /// For a search whose answer the user gets.
    pub fn note_search(&self, hints: &[Hint]) {
        self.has_withheld.update(|has| {
            has || self.parts.iter().any(|part| part.archive.veil.may_withhold(hints))
        });
    }

    /// What the searches so far may have left out.
    pub fn missing(&self) -> Option<String> {
        self.gap.clone().or(self.has_withheld.get().then(|| {
            "some pruned entries are kept back, until audit-spine archive has carried an erasure to them".into()
        }))
    }

    /// Visits the entries that meet the hints and pass the check, by `seq`.
    pub fn search(
        &self,
        hints: &[Hint],
        is_backward: bool,
        passes: impl Fn(&Entry) -> bool,
        mut visit: impl FnMut(&Entry) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let may_hold = |part: &&Shelved| {
            let on_seq = hints.iter().filter(|hint| hint.columns() == [SEQ]);
            on_seq
                .into_iter()
                .all(|hint| hint.may_be_met_between(SEQ, part.name.first_seq, part.name.last_seq))
        };
        let mut parts: Vec<_> = self.parts.iter().filter(may_hold).collect();
        if is_backward {
            parts.reverse();
        }
        for part in parts {
            if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return Err(TooSlow.into());
            }
            let (veil, mut is_visitors_error) = (&part.archive.veil, false);
            let flow = part.reader()?.search(hints, is_backward, |entry| {
                let blanked =
                    veil.blanked(entry, || Ok(part.footer()?.chain.version_of(entry.seq())))?;
                let shown = blanked.as_ref().map_or(*entry, |blanked| blanked.as_entry());
                // A match by an erased value would give that value away.
                if !passes(&shown)
                    || blanked.is_some() && !hints.iter().all(|hint| hint.is_met_in(&shown))
                {
                    return Ok(ControlFlow::Continue(()));
                } else if veil.withholds(entry) {
                    self.has_withheld.update(|has| {
                        has || hints
                            .iter()
                            .any(|hint| hint.values(SEQ).is_some() && hint.columns() == [SEQ])
                    });
                    return Ok(ControlFlow::Continue(()));
                }
                visit(&shown).inspect_err(|_| is_visitors_error = true)
            });
            let unreadable = |error: anyhow::Error| {
                if is_visitors_error {
                    error
                } else {
                    error.context(format!("{} cannot be read", part.name.path))
                }
            };
            if flow.map_err(unreadable)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}
