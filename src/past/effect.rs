//! What an entry did to the table, in today's columns and under today's key.

use super::subject::Subject;
use crate::log::stored::Stored;
use crate::pg::prelude::*;
use ledger::past::image::{Cell, Image};
use ledger::past::patch::Patch;
use ledger::table::timeline::Era;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// Where a row is filed: under its record id or, lacking one, under its contents.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Key {
    Record(Vec<u8>),
    Contents([u8; 32]),
}

impl Key {
    /// `identity` has the columns that tell rows without a key apart.
    pub fn new(record_id: Option<Vec<u8>>, image: &Image, identity: &[bool]) -> Self {
        record_id.map_or_else(|| Self::Contents(fingerprint(image, identity)), Self::Record)
    }

    /// For a row that starts with the table's columns.
    pub fn of_row(subject: &Subject, row: Row, identity: &[bool]) -> Self {
        let record_id = subject.record_id(subject.key.iter().map(|&position| row.get(position)));
        record_id.map_or_else(
            || Self::Contents(fingerprint(&subject.image(row, identity), identity)),
            Self::Record,
        )
    }

    pub fn record_id(&self) -> Option<&[u8]> {
        if let Self::Record(id) = self { Some(id) } else { None }
    }
}

/// Stands in for the key of a row that has none.
fn fingerprint(image: &Image, identity: &[bool]) -> [u8; 32] {
    let cells: Vec<_> = image.0.iter().zip(identity).filter(|(_, is_part)| **is_part).collect();
    Sha256::digest(postcard::to_stdvec(&cells).expect("plain data")).into()
}

pub enum Effect {
    /// A whole row left one key, a whole row arrived at one, or both.
    Whole { left: Option<(Key, Image)>, arrived: Option<(Key, Image)> },
    /// Some of a row's fields changed.
    Fields { key: Key, old: Image, new: Image },
}

/// The entry is from a time when the table had another key, and lacks today's.
pub struct OtherKey;

impl Effect {
    pub fn of(subject: &Subject, entry: Stored, identity: &[bool]) -> Result<Self, OtherKey> {
        Self::in_era(subject, subject.era_of(entry), entry, identity)
    }

    pub fn in_era(
        subject: &Subject,
        era: &Era,
        entry: Stored,
        identity: &[bool],
    ) -> Result<Self, OtherKey> {
        let [mut old, mut new] = [entry.before(), entry.after()].map(|side| {
            side.map(|side| subject.image_of_entry(era, &[Some(side), entry.unchanged()]))
        });
        if let (Some(old), Some(new)) = (&mut old, &mut new) {
            mark_patches(era, entry, [old, new]);
        }
        let had_null_key = |old: &Image| {
            era.has_todays_key
                && matches!(subject.key[..], [only] if old.0[only] == Cell::Known(None))
        };
        let is_update = entry.op() == Some(Op::Update);
        match (old, new, entry.record_id()) {
            (Some(old), Some(new), Some(id))
                if is_update && entry.old_record_id().is_none() && !had_null_key(&old) =>
            {
                if era.has_todays_key {
                    Ok(Self::Fields {
                        key: Key::Record(subject.todays_id(id).ok_or(OtherKey)?),
                        old,
                        new,
                    })
                } else {
                    Err(OtherKey)
                }
            }
            (old, new, id) => {
                let file = |mut image: Image, logged_id: Option<&[u8]>| {
                    if let Some(id) = logged_id.filter(|_| era.has_todays_key) {
                        subject.add_key(&mut image, id);
                    }
                    let id = if era.has_todays_key {
                        logged_id.map(|id| subject.todays_id(id).ok_or(OtherKey)).transpose()?
                    } else {
                        todays_record_id(subject, &image)?
                    };
                    Ok((Key::new(id, &image, identity), image))
                };
                let old_id = if is_update { entry.old_record_id() } else { id };
                let (left, arrived) =
                    (old.map(|old| file(old, old_id)), new.map(|new| file(new, id)));
                Ok(Self::Whole { left: left.transpose()?, arrived: arrived.transpose()? })
            }
        }
    }
}

fn todays_record_id(subject: &Subject, image: &Image) -> Result<Option<Vec<u8>>, OtherKey> {
    if subject.key.iter().any(|&position| image.0[position].known().is_none()) {
        return Err(OtherKey);
    }
    Ok(subject.record_id_of(image))
}

fn mark_patches(era: &Era, entry: Stored, [old, new]: [&mut Image; 2]) {
    let Some(side) = entry.after().filter(|side| side.exact.is_object()) else { return };
    for (position, source) in era.sources.iter().enumerate() {
        if source.as_ref().is_some_and(|source| side.is_patch(&text::encode(&source.name)))
            && let (Cell::Known(Some(was)), Cell::Known(Some(is))) =
                (&old.0[position], &new.0[position])
        {
            [old.0[position], new.0[position]] = [(is, was), (was, is)].map(|(from, to)| {
                Cell::Patch(Patch { from: from.clone(), to: to.clone(), seq: entry.seq() }.into())
            });
        }
    }
}
