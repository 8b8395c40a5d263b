//! Follows a row through the log, across changes of its key.

use crate::columns::{SOURCE, SOURCE_ID};
use crate::entry::Logged;
use crate::op::Op;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// An entry without its values.
#[derive(Clone)]
pub struct Link {
    pub seq: i64,
    pub tx: i64,
    at: i64,
    pub is_imported: bool,
    /// An imported one's source, and its id there if that is a number.
    number: Option<(Vec<u8>, i64)>,
    step: i64,
    prior_step: Option<i64>,
    op: Option<Op>,
    /// The key that the row had before, if the entry changed it.
    pub former_key: Option<Vec<u8>>,
    /// Whether it is the entry that gave up the key which it was found under.
    pub is_departure: bool,
    /// Whether the row had no key before, or did not exist.
    pub is_start: bool,
    pub is_by_ddl: bool,
}

impl Link {
    pub fn new<'a>(entry: impl Logged<'a>, found_under: Option<&[u8]>) -> Self {
        Self {
            seq: entry.seq(),
            tx: entry.tx(),
            at: entry.at(),
            is_imported: entry.is_imported(),
            number: entry.text(SOURCE_ID).and_then(|id| {
                Some((entry.text(SOURCE)?.into(), str::from_utf8(id).ok()?.parse().ok()?))
            }),
            step: entry.step(),
            prior_step: entry.prior_step(),
            op: entry.op(),
            former_key: entry.old_record_id().map(<[u8]>::to_vec),
            is_departure: entry.record_id() != found_under,
            is_start: entry.brings_row(),
            is_by_ddl: entry.is_by_ddl(),
        }
    }

    /// Its step may be past that of the command that wrote it.
    fn is_placed_late(&self) -> bool {
        self.op == Some(Op::Insert) || self.step % 2 == 0
    }

    fn removes_row(&self) -> bool {
        matches!(self.op, Some(Op::Delete | Op::Truncate))
    }

    /// Whether `later` can have changed the version that this entry left. While keys are being
    /// swapped, two rows have the same one, and only the steps tell them apart.
    fn can_precede(&self, later: &Self) -> bool {
        self.tx != later.tx
            || self.op == Some(Op::Snapshot)
            || matches!(later.op, Some(Op::Snapshot | Op::Truncate))
            || later.prior_step.is_some_and(|prior| self.step <= prior || self.is_placed_late())
    }
}

/// For a record's imported entries. A tool's times may be those at which its transactions began, so its
/// numbers decide. Numbers that go against the times by over a day are no order.
fn sort_newest_first(links: &mut [Link]) {
    const DAY: i64 = 86_400_000_000;
    links.sort_by(|left, right| left.number.cmp(&right.number));
    let is_same_source = |left: &Link, right: &Link| {
        left.number
            .as_ref()
            .zip(right.number.as_ref())
            .is_some_and(|(left, right)| left.0 == right.0)
    };
    for source in links.chunk_by_mut(is_same_source) {
        let so_far = source.iter().scan(i64::MIN, |latest, link| {
            *latest = link.at.max(*latest);
            Some(*latest)
        });
        let times: Vec<_> = so_far.collect();
        if source.iter().zip(&times).all(|(link, at)| at - link.at <= DAY) {
            source.iter_mut().zip(times).for_each(|(link, at)| link.at = at);
        }
    }
    links.sort_by(|left, right| {
        (right.at, &right.number, right.seq).cmp(&(left.at, &left.number, left.seq))
    });
}

/// Each transaction keeps its places among the others, and sorts its own entries by step.
/// Imported entries go in between, by their time.
pub fn in_true_order(mut links: Vec<Link>) -> Vec<Link> {
    let mut imported: Vec<_> = links.extract_if(.., |link| link.is_imported).collect();
    sort_newest_first(&mut imported);
    links.sort_by_key(|link| link.seq);
    let places: Vec<_> = links.iter().map(|link| link.tx).collect();
    links.sort_by_key(|link| std::cmp::Reverse((link.step, link.seq)));
    let mut by_tx: HashMap<i64, Vec<Link>> = HashMap::new();
    links.into_iter().for_each(|link| by_tx.entry(link.tx).or_default().push(link));
    let mut ordered = Vec::new();
    for link in places.iter().filter_map(|tx| by_tx.get_mut(tx)?.pop()) {
        ordered.extend(std::iter::from_fn(|| imported.pop_if(|earlier| earlier.at <= link.at)));
        ordered.push(link);
    }
    ordered.extend(imported.into_iter().rev());
    ordered
}

pub struct Lineage<F> {
    /// Gives the entries that a key appears in on either side, in any order.
    find: F,
    by_key: HashMap<Vec<u8>, Rc<Vec<Link>>>,
    /// The imported entries under each key in `by_key`.
    imported: HashMap<Vec<u8>, Vec<Link>>,
    /// Where each departure stands among its key's entries.
    departures: HashMap<i64, usize>,
}

impl<F: FnMut(&[u8]) -> Vec<Link>> Lineage<F> {
    pub fn new(find: F) -> Self {
        Self { find, by_key: HashMap::new(), imported: HashMap::new(), departures: HashMap::new() }
    }

    fn under(&mut self, key: &[u8]) -> Rc<Vec<Link>> {
        if let Some(known) = self.by_key.get(key) {
            return known.clone();
        }
        let (imported, links) = (self.find)(key).into_iter().partition(|link| link.is_imported);
        self.imported.insert(key.to_vec(), imported);
        let links = Rc::new(in_true_order(links));
        let departures = links.iter().enumerate().filter(|(_, link)| link.is_departure);
        self.departures.extend(departures.map(|(index, link)| (link.seq, index)));
        self.by_key.insert(key.to_vec(), links.clone());
        links
    }

    /// Adds the earlier entries of the row that `links[index]` is about. With `through_rebuilds`, a row
    /// that DDL took away and brought back is the same row.
    fn trace_back(
        &mut self,
        mut links: Rc<Vec<Link>>,
        mut index: usize,
        through_rebuilds: bool,
        found: &mut BTreeMap<i64, Link>,
    ) {
        loop {
            let later = links[index].clone();
            if let Some(former_key) = &later.former_key {
                links = self.under(former_key);
                index = self.departures[&later.seq];
            }
            let earlier = links[..index]
                .iter()
                .rposition(|link| !link.is_departure && link.can_precede(&later));
            let is_rebuilt = |&earlier: &usize| {
                through_rebuilds
                    && later.is_start
                    && later.is_by_ddl
                    && links[earlier].is_by_ddl
                    && links[earlier].removes_row()
            };
            let Some(earlier) = earlier
                .filter(|&earlier| !later.is_start && !links[earlier].removes_row())
                .or(index.checked_sub(1).filter(is_rebuilt))
            else {
                return;
            };
            index = earlier;
            if found.insert(links[index].seq, links[index].clone()).is_some() {
                return;
            }
        }
    }

    /// Everything under the key, and the earlier life of each row that came to it from another.
    pub fn history(&mut self, key: &[u8]) -> Vec<Link> {
        let links = self.under(key);
        let mut found: BTreeMap<_, _> = links.iter().map(|link| (link.seq, link.clone())).collect();
        for index in (0..links.len())
            .filter(|&index| links[index].former_key.is_some() && !links[index].is_departure)
        {
            self.trace_back(links.clone(), index, true, &mut found);
        }
        self.add_imported(key, &mut found);

        in_true_order(found.into_values().collect())
    }

    /// Other logs have no steps to tell rows apart, so a former key's entries count from the time
    /// when a row last took that key.
    fn add_imported(&mut self, key: &[u8], found: &mut BTreeMap<i64, Link>) {
        let departure = |link: &Link| Some((link.former_key.clone()?, link.at));
        let mut waiting: Vec<_> =
            found.values().filter(|link| !link.is_departure).filter_map(departure).collect();
        waiting.push((key.into(), i64::MAX));
        while let Some((id, until)) = waiting.pop() {
            self.under(&id);
            let mut links = self.imported[&id].clone();
            sort_newest_first(&mut links);
            let is_former = until < i64::MAX;
            for link in links.into_iter().filter(|link| link.at <= until) {
                if found.contains_key(&link.seq) {
                    continue;
                } else if is_former && (link.is_departure || link.removes_row()) {
                    break;
                }
                let is_arrival = link.op == Some(Op::Insert) || link.former_key.is_some();
                waiting.extend(departure(&link).filter(|_| !link.is_departure));
                found.insert(link.seq, link);
                if is_former && is_arrival {
                    break;
                }
            }
        }
    }

    /// The entries of the row that has the key now; none if the log says that no row has it. The
    /// key's earlier spellings follow it.
    pub fn present_life(&mut self, spellings: &[Vec<u8>]) -> Vec<Link> {
        let mut life = Vec::new();
        for key in spellings {
            let part = self.life_under(key);
            let is_whole = part.first().map_or(!self.under(key).is_empty(), |first| first.is_start);
            life.extend(part);
            if is_whole {
                break;
            }
        }
        in_true_order(life)
    }

    /// If the transaction that inserted a row had just deleted one under its key: that one's entries,
    /// the last of which is the DELETE.
    pub fn life_before(&mut self, key: &[u8], insert: &Link) -> Vec<Link> {
        let links = self.under(key);
        let previous = links
            .iter()
            .position(|link| link.seq == insert.seq)
            .and_then(|index| index.checked_sub(1));
        let is_deletion = |&index: &usize| {
            links[index].tx == insert.tx && links[index].removes_row() && insert.is_start
        };
        previous
            .filter(is_deletion)
            .map(|last| self.life_up_to(links.clone(), last))
            .unwrap_or_default()
    }

    fn life_up_to(&mut self, links: Rc<Vec<Link>>, last: usize) -> Vec<Link> {
        let mut found = BTreeMap::from([(links[last].seq, links[last].clone())]);
        self.trace_back(links, last, false, &mut found);
        in_true_order(found.into_values().collect())
    }

    fn life_under(&mut self, key: &[u8]) -> Vec<Link> {
        let links = self.under(key);
        let Some(last) = links.iter().rposition(|link| !link.is_departure) else {
            return Vec::new();
        };
        if links[last].removes_row()
            || links[last + 1..].iter().any(|departure| links[last].can_precede(departure))
        {
            return Vec::new();
        }
        self.life_up_to(links, last)
    }
}
