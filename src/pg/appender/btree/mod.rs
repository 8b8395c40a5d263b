//! A short cut for the commonest B-tree insert: a small key, into a leaf that has room.
//!
//! The server's own insert builds a search key and descends from the root each time, comparing
//! through function calls. This goes straight to the leaf that it used last. It changes that leaf
//! as the server would, logs it with the server's own records, and leaves all else to the server:
//! splits, duplicates in a unique index, NULLs and long keys. See `_bt_insertonpg` in
//! `nbtinsert.c`.

mod page;

use crate::pg::buffer::with_page;
use crate::pg::relation::Relation;
use crate::pg::{Oid, unguarded as server};
use page::{MOST_COLUMNS, Page};
use pgrx::pg_sys::{self, BlockNumber, Buffer, InvalidBlockNumber};
use std::cell::Cell;

pub use page::{Key, Part};

const LONGEST_TUPLE: usize = 272;
/// From about this many keys on, an image of their leaf is cheaper than a WAL record for each.
const LONG_RUN: usize = 48;

pub struct ShortCut {
    /// Above 0 while keys keep landing on the last leaf. Scattered ones would only waste a visit.
    trust: Cell<u8>,
    /// Between transactions a leaf can be deleted and reused, and a failed split can leave such a
    /// page looking live. Neither happens to the rightmost one.
    is_leaf_recent: Cell<bool>,
    behind: Cell<usize>,
}

impl ShortCut {
    /// `None` unless the B-tree is WAL-logged, and sorts in a way that `Part` describes.
    pub fn of(index: &Relation) -> Option<Self> {
        // SAFETY: an open index has its pg_index row.
        let (facts, wal_level) = unsafe { (&*(*index.0).rd_index, pg_sys::wal_level) };
        let count = facts.indnatts as usize;
        let is_usable = index.class().relpersistence as u8 == pg_sys::RELPERSISTENCE_PERMANENT
            && wal_level >= pg_sys::WalLevel::WAL_LEVEL_REPLICA as i32
            && facts.indnatts == facts.indnkeyatts
            && count <= MOST_COLUMNS
            && (0..count).all(|column| sorts_plainly(index, column));
        is_usable.then(|| Self {
            trust: Cell::new(0),
            is_leaf_recent: Cell::new(false),
            behind: Cell::new(0),
        })
    }

    pub fn doubt_last_leaf(&self) {
        self.is_leaf_recent.set(false);
    }

    /// Adds the keys from `first` on, for as long as they belong on one leaf, and counts them.
    ///
    /// # Safety
    /// Called inside `error::guard`. `index` is this short cut's, open and locked for writing, and
    /// `key` gives its keys for stored rows.
    #[inline]
    pub unsafe fn insert<'a>(
        &self,
        index: pg_sys::Relation,
        first: usize,
        key: impl Fn(usize) -> Option<Key<'a>>,
    ) -> usize {
        let key = |number| key(first + number);
        let Some(own) = key(0) else { return 0 };
        // SAFETY: the caller's promise. The last leaf is kept where the server keeps its own, and
        // is forgotten when the index is truncated or rebuilt.
        unsafe {
            let last = (*index).rd_smgr.as_ref().map(|file| file.smgr_targblock);
            let last = last.filter(|&leaf| leaf != InvalidBlockNumber);
            let add = |leaf| Some((leaf, self.add_run(index, leaf, key))).filter(|run| run.1 > 0);
            let run = last.filter(|_| self.trust.get() > 0).and_then(add).or_else(|| {
                let leaf = descend(index, &own)?;
                self.is_leaf_recent.set(true);
                add(leaf)
            });
            if let Some(file) = (*index).rd_smgr.as_mut() {
                file.smgr_targblock = run.map_or(InvalidBlockNumber, |run| run.0);
            }
            let Some((leaf, count)) = run else { return 0 };
            let is_hit = last == Some(leaf) || count > 1;
            self.trust.set(if is_hit { 2 } else { self.trust.get().saturating_sub(1) });
            count
        }
    }

    /// # Safety
    /// As `insert`, and `block` is one of the index's.
    #[inline]
    unsafe fn add_run<'a>(
        &self,
        index: pg_sys::Relation,
        block: BlockNumber,
        key: impl Fn(usize) -> Option<Key<'a>>,
    ) -> usize {
        let (mut behind, mut tuple, mut count) = (self.behind.get(), [0; LONGEST_TUPLE], 0);
        let most = if self.trust.get() > 0 { usize::MAX } else { 1 };
        // SAFETY: the leaf stays locked from the choice of a place until the change is logged, and
        // is not read while it is being changed. Nothing in the critical section can fail.
        let add = |buffer, page: *mut [u8]| unsafe {
            let is_usable = |leaf: &Page| self.is_leaf_recent.get() || leaf.is_rightmost();
            let place_of = |number, copies: usize, behind: &mut usize, tuple: &mut [u8]| {
                let key = key(number).filter(|_| number < most)?;
                let size = key.form(tuple)?.len();
                let leaf = Page::at_level(&*page, 0).filter(is_usable)?;
                Some((leaf.place(&key, (size + 4) * copies, behind)?, size))
            };
            let is_long = place_of(LONG_RUN, LONG_RUN, &mut { behind }, &mut tuple).is_some();
            let mut next = place_of(0, 1, &mut behind, &mut tuple);
            if next.is_none() {
                return;
            }
            server::CheckForSerializableConflictIn(index, std::ptr::null_mut(), block);
            pg_sys::CritSectionCount += 1;
            server::MarkBufferDirty(buffer);
            while let Some((place, size)) = next
                && server::PageAddItemExtended(page.cast(), tuple.as_ptr(), size, place, 0) != 0
            {
                if !is_long {
                    log_item(buffer, page.cast(), place, &tuple[..size]);
                }
                count += 1;
                next = place_of(count, 1, &mut behind, &mut tuple);
            }
            if is_long {
                server::log_newpage_buffer(buffer, true);
            }
            pg_sys::CritSectionCount -= 1;
        };
        // SAFETY: the caller's promise.
        unsafe { with_page(index, block, pg_sys::BUFFER_LOCK_EXCLUSIVE, add) };
        self.behind.set(behind);
        count
    }
}

fn sorts_plainly(index: &Relation, column: usize) -> bool {
    const COMPARISON: u16 = 1;
    // SAFETY: an open index has options, a collation and a comparison for each key column.
    let (options, collation, function) = unsafe {
        let function = pg_sys::index_getprocid(index.0, column as i16 + 1, COMPARISON);
        (*(*index.0).rd_indoption.add(column), *(*index.0).rd_indcollation.add(column), function)
    };
    let is = |wanted: u32| function == Oid::from(wanted);
    options == 0
        && (is(pg_sys::F_BTINT8CMP)
            || is(pg_sys::F_TIMESTAMPTZ_CMP)
            || is(pg_sys::F_BTTEXTCMP)
                && collation == pg_sys::C_COLLATION_OID
                && index.attributes()[column].attstorage as u8 != b'p')
}

/// A good guess at the key's leaf: a split on the way can make it wrong.
///
/// # Safety
/// As `ShortCut::insert`.
unsafe fn descend(index: pg_sys::Relation, key: &Key) -> Option<BlockNumber> {
    let lock = pg_sys::BUFFER_LOCK_SHARE;
    // SAFETY: block 0 always exists, links name blocks, and a B-tree never shrinks while locked.
    unsafe {
        let (root, height) = with_page(index, 0, lock, |_, page| page::root(&*page))?;
        (1..=height).rev().try_fold(root, |block, level| {
            with_page(index, block, lock, |_, page| Page::at_level(&*page, level)?.child(key))
        })
    }
}

/// # Safety
/// Inside a critical section, `tuple` has just been added at `place` of the leaf in `buffer`.
#[inline]
unsafe fn log_item(buffer: Buffer, page: *mut pg_sys::PageHeaderData, place: u16, tuple: &[u8]) {
    const INSERT_LEAF: u8 = 0;
    // SAFETY: the record is the item's number, and the tuple as the page's data.
    unsafe {
        server::XLogBeginInsert();
        server::XLogRegisterData((&raw const place).cast(), size_of_val(&place) as u32);
        server::XLogRegisterBuffer(0, buffer, pg_sys::REGBUF_STANDARD as u8);
        server::XLogRegisterBufData(0, tuple.as_ptr(), tuple.len() as u32);
        let lsn = server::XLogInsert(pg_sys::RmgrIds::RM_BTREE_ID as u8, INSERT_LEAF);
        (*page).pd_lsn = crate::pg::page_lsn(lsn);
    }
}
