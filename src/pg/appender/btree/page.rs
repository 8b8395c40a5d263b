//! Reads B-tree pages of version 4, which every supported server writes.
//!
//! `None` always means "leave it to the server". Nothing here panics, whatever a page holds.

use std::cmp::Ordering;

const FIRST_POINTER: usize = 24;
const POINTER: usize = 4;
const TUPLE_HEADER: usize = 8;
const TID: usize = 6;

const HAS_NULLS: usize = 0x8000;
const HAS_TEXT: usize = 0x4000;
/// The TID field holds something else: a posting list's place, or a pivot's link and width.
const IS_SPECIAL: usize = 0x2000;
const IS_POSTING: usize = 0x2000;
const PIVOT_HAS_TID: usize = 0x1000;
const COUNT: usize = 0x0fff;

const LEAF: usize = 1;
const DELETED: usize = 1 << 2;
const META: usize = 1 << 3;
const HALF_DEAD: usize = 1 << 4;
const INCOMPLETE_SPLIT: usize = 1 << 7;

/// A row's block and its number there.
pub type Tid = (u32, u16);

/// A column that sorts upwards, as a number or by its bytes.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Int(i64),
    Text(&'a [u8]),
}

pub const MOST_COLUMNS: usize = 2;

pub struct Key<'a> {
    parts: [Part<'a>; MOST_COLUMNS],
    width: usize,
    row: Tid,
    is_unique: bool,
}

#[inline]
fn bytes_at<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..at + N)?.try_into().ok()
}

#[inline]
fn short_at(bytes: &[u8], at: usize) -> Option<usize> {
    bytes_at(bytes, at).map(|short| u16::from_ne_bytes(short).into())
}

#[inline]
fn word_at(bytes: &[u8], at: usize) -> Option<u32> {
    bytes_at(bytes, at).map(u32::from_ne_bytes)
}

#[inline]
fn tid_at(bytes: &[u8], at: usize) -> Option<Tid> {
    Some((word_at(bytes, at)?.rotate_left(16), short_at(bytes, at + 4)? as u16))
}

/// The text that starts at `at` or after padding, and where it ends.
#[inline]
fn text_at(item: &[u8], at: usize) -> Option<(&[u8], usize)> {
    let first = usize::from(*item.get(at)?);
    let (start, end) = if first & 1 == 1 {
        (at + 1, at + (first >> 1))
    } else {
        let at = at.next_multiple_of(4);
        let uncompressed = word_at(item, at).filter(|header| header & 3 == 0)?;
        (at + 4, at + (uncompressed >> 2) as usize)
    };
    Some((item.get(start..end)?, end))
}

impl<'a> Key<'a> {
    #[inline]
    pub fn of_row(row: Tid) -> Self {
        Self { parts: [Part::Int(0); MOST_COLUMNS], width: 0, row, is_unique: false }
    }

    #[inline]
    pub fn unique_if(self, is_unique: bool) -> Self {
        Self { is_unique, ..self }
    }

    #[inline]
    pub fn push(&mut self, part: Part<'a>) -> Option<()> {
        *self.parts.get_mut(self.width)? = part;
        self.width += 1;
        Some(())
    }

    /// The index tuple, exactly as the server would form it. Only for short texts, which the
    /// server never compresses.
    #[inline]
    pub fn form<'o>(&self, out: &'o mut [u8]) -> Option<&'o [u8]> {
        let (mut end, mut flags) = (TUPLE_HEADER, 0);
        let mut put = |at: usize, bytes: &[u8]| {
            // Padding is zero, and may follow.
            out.get_mut(at + bytes.len()..)?.get_mut(..8)?.fill(0);
            out.get_mut(at..at + bytes.len())?.copy_from_slice(bytes);
            Some(at + bytes.len())
        };
        for part in self.parts.get(..self.width)? {
            end = match *part {
                Part::Int(value) => put(end.next_multiple_of(8), &value.to_ne_bytes())?,
                Part::Text(text) => {
                    flags = HAS_TEXT;
                    let start = put(end, &[u8::try_from((text.len() + 1) << 1 | 1).ok()?])?;
                    put(start, text)?
                }
            };
        }
        let size = end.next_multiple_of(8);
        let (block, number) = (self.row.0.rotate_left(16), self.row.1);
        let header = u64::from(block) | u64::from(number) << 32 | ((size | flags) as u64) << 48;
        *out.first_chunk_mut()? = header.to_ne_bytes();
        out.get(..size)
    }

    /// Whether the key sorts after the item. `None` for a duplicate in a unique index, and for a
    /// row inside a posting list's range.
    #[inline]
    fn follows(&self, item: &[u8]) -> Option<bool> {
        let (info, extra) = (short_at(item, TID)?, short_at(item, 4)?);
        let is_posting = info & IS_SPECIAL != 0 && extra & IS_POSTING != 0;
        let is_pivot = info & IS_SPECIAL != 0 && !is_posting;
        let (present, mut at) = match info & HAS_NULLS {
            0 => (u32::MAX, TUPLE_HEADER),
            _ => (word_at(item, TUPLE_HEADER)?, 2 * TUPLE_HEADER),
        };
        for (column, part) in self.parts.get(..self.width)?.iter().enumerate() {
            // What a pivot leaves out is lowest, and NULL is highest.
            if is_pivot && column >= extra & COUNT {
                return Some(true);
            }
            if present.checked_shr(column as u32)? & 1 == 0 {
                return Some(false);
            }
            let order = match *part {
                Part::Int(value) => {
                    at = at.next_multiple_of(8) + 8;
                    value.cmp(&i64::from_ne_bytes(bytes_at(item, at - 8)?))
                }
                Part::Text(text) => {
                    let stored;
                    (stored, at) = text_at(item, at)?;
                    text.cmp(stored)
                }
            };
            if order != Ordering::Equal {
                return Some(order == Ordering::Greater);
            }
        }
        if self.is_unique {
            return None;
        }
        let (lowest, highest) = match (is_posting, is_pivot) {
            (true, _) => {
                let list = tid_at(item, 0)?.0 as usize;
                (list, list + TID * (extra & COUNT).checked_sub(1)?)
            }
            (_, true) if extra & PIVOT_HAS_TID == 0 => return Some(true),
            (_, true) => (item.len() - TID, item.len() - TID),
            _ => (0, 0),
        };
        let is_after = self.row > tid_at(item, highest)?;
        (is_after || self.row < tid_at(item, lowest)?).then_some(is_after)
    }
}

/// A page's block, and its height above the leaves.
pub type Link = (u32, u32);

/// Where a search starts, from the index's first page.
pub fn root(page: &[u8]) -> Option<Link> {
    const MAGIC: u32 = 0x0005_3162;
    let field = |number: usize| word_at(page, FIRST_POINTER + 4 * number);
    let (block, level) = (field(4)?, field(5)?);
    (field(0)? == MAGIC && field(1)? == 4 && block != 0).then_some((block, level))
}

/// A live page of the tree. Items count from 1.
pub struct Page<'a> {
    bytes: &'a [u8],
    /// 1 on the rightmost page. On the others, item 1 is the upper bound of the rest.
    first: usize,
    end: usize,
    free: usize,
}

impl<'a> Page<'a> {
    #[inline]
    pub fn at_level(bytes: &'a [u8], level: u32) -> Option<Self> {
        let (lower, upper, special) =
            (short_at(bytes, 12)?, short_at(bytes, 14)?, short_at(bytes, 16)?);
        let flags = short_at(bytes, special + 12)?;
        let is_usable = special + 16 == bytes.len()
            && flags & (DELETED | META | HALF_DEAD | INCOMPLETE_SPLIT) == 0
            && (flags & LEAF != 0) == (level == 0)
            && word_at(bytes, special + 8)? == level
            && upper <= special;
        is_usable.then_some(Self {
            bytes,
            first: if word_at(bytes, special + 4)? == 0 { 1 } else { 2 },
            end: lower.checked_sub(FIRST_POINTER)? / POINTER + 1,
            free: upper.checked_sub(lower)?,
        })
    }

    pub fn is_rightmost(&self) -> bool {
        self.first == 1
    }

    #[inline]
    fn item(&self, number: usize) -> Option<&'a [u8]> {
        let pointer =
            word_at(self.bytes, FIRST_POINTER + POINTER * number.checked_sub(1)?)? as usize;
        self.bytes.get(pointer & 0x7fff..)?.get(..pointer >> 17)
    }

    /// The first item in `low..high` that the key does not follow, else `high`.
    #[inline]
    fn search(&self, key: &Key, mut low: usize, mut high: usize) -> Option<usize> {
        while low < high {
            let middle = low.midpoint(high);
            if key.follows(self.item(middle)?)? { low = middle + 1 } else { high = middle }
        }
        Some(low)
    }

    /// The page below this one that should take the key.
    #[inline]
    pub fn child(&self, key: &Key) -> Option<u32> {
        // The first link has no key.
        let after = self.search(key, self.first + 1, self.end)?;
        Some(tid_at(self.item(after - 1).filter(|_| after <= self.end)?, 0)?.0)
    }

    /// The key's number on this leaf, if there is room and it lies between two of the leaf's own
    /// items or bounds. No other page of the tree can then be right.
    ///
    /// `behind` guesses how many items come after the key, and is corrected.
    #[inline]
    pub fn place(&self, key: &Key, size: usize, behind: &mut usize) -> Option<u16> {
        if self.free < size + POINTER || self.end <= self.first {
            return None;
        }
        let guess = self.end.saturating_sub(*behind).max(self.first + 1);
        let place = if !key.follows(self.item(guess - 1)?)? {
            self.search(key, self.first, guess - 1)?
        } else if guess < self.end && key.follows(self.item(guess)?)? {
            self.search(key, guess + 1, self.end)?
        } else {
            guess
        };
        let is_beyond = place == self.end && !self.is_rightmost() && key.follows(self.item(1)?)?;
        *behind = self.end - place;
        (place > self.first && !is_beyond).then_some(place as u16)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: usize = 512;

    fn key(value: i64, row: Tid) -> Key<'static> {
        let mut key = Key::of_row(row);
        key.push(Part::Int(value));
        key
    }

    fn leaf(flags: usize, upper_bound: Option<i64>, values: &[i64]) -> Vec<u8> {
        let (mut page, special) = (vec![0; SIZE], SIZE - 16);
        let mut put = |at: usize, bytes: &[u8]| page[at..][..bytes.len()].copy_from_slice(bytes);
        let (mut lower, mut upper) = (FIRST_POINTER, special);
        for &value in upper_bound.iter().chain(values) {
            upper -= 16;
            put(upper, key(value, (70_000, 2)).form(&mut [0; 32]).unwrap());
            put(lower, &((16 << 17 | 1 << 15 | upper) as u32).to_ne_bytes());
            lower += POINTER;
        }
        for (at, short) in [(12, lower), (14, upper), (16, special), (special + 12, flags)] {
            put(at, &(short as u16).to_ne_bytes());
        }
        put(special + 4, &[upper_bound.is_some().into()]);
        page
    }

    fn place(page: &[u8], key: &Key, mut behind: usize) -> Option<u16> {
        Page::at_level(page, 0)?.place(key, 16, &mut behind)
    }

    #[test]
    fn only_a_key_between_the_leafs_own_items_has_a_place_whatever_the_guess() {
        let page = leaf(LEAF, Some(30), &[-10, 0, 10, 20]);
        let expected = [(-11, None), (-5, Some(3)), (5, Some(4)), (25, Some(6)), (31, None)];
        for ((value, expected), guess) in
            expected.into_iter().flat_map(|case| (0..9).map(move |guess| (case, guess)))
        {
            assert_eq!(place(&page, &key(value, (0, 1)), guess), expected, "{value} {guess}");
        }
    }

    #[test]
    fn equal_keys_go_by_their_rows_unless_they_must_be_unique() {
        let page = leaf(LEAF, None, &[0, 10]);
        for (row, expected) in
            [((5_000, 9), 2), ((70_000, 1), 2), ((70_000, 3), 3), ((131_072, 1), 3)]
        {
            assert_eq!(place(&page, &key(10, row), 0), Some(expected));
            assert_eq!(place(&page, &key(10, row).unique_if(true), 0), None);
        }
        let mut tuple = [0; 32];
        assert_eq!(
            key(0, (70_000, 2)).form(&mut tuple).unwrap()[..8],
            [1, 0, 112, 17, 2, 0, 16, 0]
        );
    }

    #[test]
    fn a_page_that_is_no_live_leaf_with_room_takes_nothing() {
        let flags = [0, LEAF | DELETED, LEAF | HALF_DEAD, LEAF | INCOMPLETE_SPLIT, META];
        let others = [vec![0; SIZE], leaf(LEAF, None, &[]), leaf(LEAF, None, &[0; 23])];
        for page in flags.map(|flags| leaf(flags, None, &[0])).iter().chain(&others) {
            assert_eq!(place(page, &key(1, (0, 1)), 0), None);
        }
    }

    #[test]
    fn no_damage_to_one_byte_panics() {
        let mut text = key(1, (0, 1));
        text.push(Part::Text(b"x"));
        for (at, byte) in (0..SIZE).flat_map(|at| [0, 1, 0x20, 0x7f, 0xff].map(|byte| (at, byte))) {
            let mut page = leaf(LEAF, Some(30), &[0, 1, 1, 20]);
            page[at] = byte;
            assert!(place(&page, &text, 2).is_none_or(|place| place > 1));
            Page::at_level(&page, 0).map(|page| page.child(&text));
        }
    }
}
