//! A record's past from another tool's entries. Nothing shows that such a log was complete, so a version
//! counts only where entries hold the whole row, and none is pieced together from several changes.

use super::lineage;
use super::subject::Subject;
use crate::log::segments;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use ledger::past::image::{Cell, Image};
use ledger::past::lineage::Link;

pub struct Version {
    pub seq: i64,
    pub at: i64,
    pub actor: Option<Vec<u8>>,
    pub op: Option<Op>,
    record_id: Option<Vec<u8>>,
    /// `None` if it is not known, and else the row unless the entry removed it.
    pub row: Option<Option<Image>>,
}

/// For the imported ones among a record's links, in their order.
pub fn versions(subject: &Subject, id: &[u8], links: &[Link]) -> Vec<Version> {
    let seqs: Vec<_> = links.iter().filter(|link| link.is_imported).map(|link| link.seq).collect();
    let (mut all, mut last) = (Vec::<Version>::new(), None::<[Option<Image>; 2]>);
    let mut complete = |all: &mut Vec<Version>,
                        next: Option<&Image>,
                        sides: Option<[Option<Image>; 2]>| {
        let (Some(version), Some([old, new])) = (all.last_mut(), last.take()) else {
            return last = sides;
        };
        // The next entry's old side also has the changes that the tool was told to ignore.
        let mut row = next.cloned().or(old.filter(|_| new.is_some())).or(new.clone());
        for (row, new) in row.iter_mut().zip(&new) {
            // The next entry tells a value that this one only says has changed.
            let is_told =
                |cell: &Cell| *cell != Cell::Absent && (*cell != Cell::Rewritten || next.is_none());
            row.0
                .iter_mut()
                .zip(&new.0)
                .filter(|(_, new)| is_told(new))
                .for_each(|(cell, new)| cell.clone_from(new));
        }
        version.row = match version.op {
            Some(Op::Delete | Op::Truncate) => Some(None),
            _ => row.and_then(|row| whole(subject, version, row)).map(Some),
        };
        last = sides;
    };
    subject.read_needed(id, &seqs, |entry| {
        let [old, new] = sides(subject, entry);
        let is_whole = |old: &&Image| has_all(subject, entry.seq(), old) && !entry.brings_row();
        complete(&mut all, old.clone().as_ref().filter(is_whole), Some([old, new]));
        let [actor, record_id] =
            [entry.actor(), entry.record_id()].map(|text| text.map(<[u8]>::to_vec));
        all.push(Version {
            seq: entry.seq(),
            at: entry.at(),
            actor,
            op: entry.op(),
            record_id,
            row: None,
        });
    });
    complete(&mut all, None, None);
    all
}

fn sides(subject: &Subject, entry: Stored) -> [Option<Image>; 2] {
    let ids = [entry.old_record_id().or(entry.record_id()), entry.record_id()];
    let mut sides = [entry.before(), entry.after()].map(|side| {
        side.map(|side| subject.image_of_entry(subject.timeline.era_of(entry.seq()), &[Some(side)]))
    });
    for (image, id) in sides.iter_mut().zip(ids) {
        image.iter_mut().zip(id).for_each(|(image, id)| subject.add_key(image, id));
    }
    for (image, side) in sides[1].iter_mut().zip(entry.after()) {
        for (cell, source) in image.0.iter_mut().zip(&subject.timeline.era_of(entry.seq()).sources)
        {
            if source.as_ref().is_some_and(|source| {
                side.exact.get(&text::encode(&source.name)) == Some(Item::Bool(false))
            }) {
                *cell = Cell::Rewritten;
            }
        }
    }
    sides
}

/// Those that were there when capture began, and are not hidden.
fn shown(subject: &Subject, seq: i64) -> Vec<bool> {
    let [first, then] = [0, seq].map(|seq| subject.timeline.era_of(seq));
    let is_shown = then.mask(|source| !source.was_hidden).into_iter();
    is_shown.zip(&first.sources).map(|(is_shown, first)| is_shown && first.is_some()).collect()
}

fn has_all(subject: &Subject, seq: i64, row: &Image) -> bool {
    row.0.iter().zip(shown(subject, seq)).all(|(cell, is_shown)| !is_shown || *cell != Cell::Absent)
}

/// A value that the import could not spell as its column does is still as the old log had it.
fn whole(subject: &Subject, version: &Version, mut row: Image) -> Option<Image> {
    let shown = shown(subject, version.seq);
    row.keep(&shown);
    let fits = |position: usize| match &row.0[position] {
        Cell::Known(None) => true,
        Cell::Known(Some(text)) => {
            input::try_reading(text, &subject.columns[position].data_type, -1, |_| ()).is_some()
        }
        _ => !shown[position],
    };
    (0..shown.len()).all(fits).then_some(row)
}

/// Whether the moment lies before capture began, and no imported entry can have been pruned.
pub fn may_answer(subject: &Subject, moment: i64) -> bool {
    let first = subject.timeline.events.first().filter(|first| first.change.before.is_none());
    first.is_some_and(|first| moment < first.at)
        && !subject.is_distributed
        && segments::pruned_through() == 0
}

/// When an imported entry last told, up to the moment, that rows changed without saying which.
pub fn last_gap(subject: &Subject, moment: i64) -> Option<i64> {
    const LAST: &str = "SELECT max(at) FROM audit.audit_log WHERE record_id IS NULL AND table_name = ANY ($1)
        AND source IS NOT NULL AND at <= $2 AND (op <> 'EVENT' OR action IN ('statement.update', 'statement.delete'))";
    roles::as_superuser(|| {
        spi::number(LAST, &[Field::Strs(&subject.timeline.names), Field::Timestamp(moment)])
    })
}

/// The row under these spellings of a key, if there was one; `None` if the entries do not tell.
pub fn row_at(
    subject: &Subject,
    ids: &[Vec<u8>],
    moment: i64,
    last_gap: Option<i64>,
) -> Option<Option<Image>> {
    let links = roles::as_superuser(|| lineage::history(subject, ids));
    let mut earlier = versions(subject, ids.first()?, &links);
    earlier.truncate(earlier.iter().take_while(|version| version.at <= moment).count());
    match earlier.pop() {
        Some(last) if last.record_id.as_ref().is_some_and(|id| ids.contains(id)) => {
            last.row.filter(|row| row.is_none() || Some(last.at) > last_gap)
        }
        Some(_) => Some(None),
        None => links.first()?.is_start.then_some(None),
    }
}

/// The ids of the table's rows, and of all its entries. `None` if it has no imported entry.
pub fn all_ids(subject: &Subject) -> Option<std::collections::BTreeSet<Vec<u8>>> {
    const LOGGED: &str = "SELECT record_id, bool_or(source IS NOT NULL) FROM audit.audit_log
        WHERE table_name = ANY ($1) AND coalesce(table_id = $2, source IS NOT NULL)
          AND op IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'SNAPSHOT') GROUP BY 1";
    let (mut ids, mut has_imported, mut are_keyed) =
        (std::collections::BTreeSet::new(), false, true);
    let mut add = |id: Option<Vec<u8>>| {
        are_keyed &= id.is_some();
        ids.extend(id);
    };
    spi::read(
        LOGGED,
        &[Field::Strs(&subject.timeline.names), Field::Uuid(&subject.state.id)],
        |row| {
            add(row.get(0).map(|id| id.bytes().into()));
            has_imported |= row.at(1).bool();
        },
    );
    has_imported.then_some(())?;
    subject.read_rows(None, |row| {
        add(subject.record_id(subject.key.iter().map(|&position| row.get(position))))
    });
    are_keyed.then_some(ids)
}
