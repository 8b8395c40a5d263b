//! Visits pages in the shared buffers.
//!
//! Every entry goes to the same few pages. Remembering their buffers spares a search of the
//! server's buffer table, which is large and seldom in the processor's cache.

use super::{Oid, unguarded as server};
use pgrx::pg_sys::{self, BlockNumber, Buffer};
use std::cell::Cell;

const REMEMBERED: usize = 256;
/// Only an ordinary read counts as use of a buffer, and so keeps it from being evicted.
const VISITS_PER_READ: u32 = 32;

#[derive(Clone, Copy)]
struct Recent {
    page: (Oid, BlockNumber),
    buffer: Buffer,
    visits_left: u32,
}

thread_local! {
    static RECENT: [Cell<Recent>; REMEMBERED] = const {
        const NONE: Recent = Recent { page: (Oid::INVALID, 0), buffer: 0, visits_left: 0 };
        [const { Cell::new(NONE) }; REMEMBERED]
    };
}

/// Runs `body` with the page locked.
///
/// # Safety
/// Called inside `error::guard`, with a block of an open relation that is not temporary.
#[inline]
pub unsafe fn with_page<T>(
    relation: pg_sys::Relation,
    block: BlockNumber,
    lock: u32,
    body: impl FnOnce(Buffer, *mut [u8]) -> T,
) -> T {
    // SAFETY: the caller's promise. A buffer holds one page.
    unsafe {
        let buffer = pin(relation, block);
        server::LockBuffer(buffer, lock as i32);
        let start = pg_sys::BufferGetPage(buffer).cast();
        let page = std::ptr::slice_from_raw_parts_mut(start, pg_sys::BLCKSZ as usize);
        let result = body(buffer, page);
        server::UnlockReleaseBuffer(buffer);
        result
    }
}

/// # Safety
/// As `with_page`.
unsafe fn pin(relation: pg_sys::Relation, block: BlockNumber) -> Buffer {
    // SAFETY: the relation is open.
    let (page, file) = unsafe { (((*relation).rd_id, block), file_of(relation)) };
    let slot = page.0.to_u32().wrapping_mul(37).wrapping_add(block) as usize % REMEMBERED;
    let mut recent = RECENT.with(|all| all[slot].get());
    let fork = pg_sys::ForkNumber::MAIN_FORKNUM;
    if recent.page == page
        && recent.visits_left > 0
        // SAFETY: the server checks that the buffer still holds that block of that file.
        && unsafe { server::ReadRecentBuffer(file, fork, block, recent.buffer) }
    {
        recent.visits_left -= 1;
    } else {
        // SAFETY: the caller's promise.
        let buffer = unsafe { server::ReadBuffer(relation, block) };
        recent = Recent { page, buffer, visits_left: VISITS_PER_READ };
    }
    RECENT.with(|all| all[slot].set(recent));
    recent.buffer
}

/// # Safety
/// The relation is open.
#[inline]
pub unsafe fn file_of(relation: pg_sys::Relation) -> server::File {
    // SAFETY: the caller's promise.
    let relation = unsafe { &*relation };
    #[cfg(any(feature = "pg14", feature = "pg15"))]
    return relation.rd_node;
    #[cfg(not(any(feature = "pg14", feature = "pg15")))]
    return relation.rd_locator;
}
