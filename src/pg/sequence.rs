//! Draws from a sequence that counts up by one and has no cache.
//!
//! `nextval` would make it the session's last used sequence, and the application's `lastval()`
//! would then return our number. This follows the same page and WAL protocol, so it works beside
//! `nextval` and `setval`, on a standby and through recovery.

use super::{Oid, buffer, error, unguarded as server};
use pgrx::pg_sys;

/// After a crash, up to this many numbers are skipped.
const LOGGED_AHEAD: i64 = 1024;

/// The sequence's one row.
#[repr(C)]
struct State {
    last: i64,
    /// How many more numbers the WAL already accounts for.
    logged: i64,
    is_called: bool,
}

struct Page {
    relation: pg_sys::Relation,
    buffer: pg_sys::Buffer,
    header: *mut pg_sys::PageHeaderData,
    tuple: *mut pg_sys::HeapTupleHeaderData,
    tuple_length: u32,
    state: *mut State,
}

/// Runs `body` with the page locked. The caller holds a lock on the sequence.
fn with_page<T>(sequence: Oid, body: impl FnOnce(&Page) -> T) -> T {
    // SAFETY: a sequence has one page with one row, which is touched only under the buffer's lock.
    let visit = || unsafe {
        let relation = server::relation_open(sequence, 0);
        if (*(*relation).rd_rel).relkind as u8 != pg_sys::RELKIND_SEQUENCE {
            return None;
        }
        let result =
            buffer::with_page(relation, 0, pg_sys::BUFFER_LOCK_EXCLUSIVE, |buffer, page| {
                let header = page.cast::<pg_sys::PageHeaderData>();
                let item = *(*header).pd_linp.as_ptr();
                let tuple =
                    header.byte_add(item.lp_off() as usize).cast::<pg_sys::HeapTupleHeaderData>();
                let state = tuple.byte_add((*tuple).t_hoff.into()).cast();
                body(&Page { relation, buffer, header, tuple, tuple_length: item.lp_len(), state })
            });
        server::RelationClose(relation);
        Some(result)
    };
    // SAFETY: no `body` in this file panics or owns anything.
    unsafe { error::guard(visit) }.expect("a sequence")
}

/// The last number drawn, if any has been.
pub fn last(sequence: Oid) -> Option<i64> {
    // SAFETY: the page is locked.
    with_page(sequence, |page| unsafe { (*page.state).is_called.then_some((*page.state).last) })
}

/// The next number, or `floor` if that is higher; but unless `is_checked`, none if `setval` or a
/// recovery has set the sequence since the last draw. The transaction must already have an id, so
/// that its commit flushes the record written here.
pub fn draw(sequence: Oid, floor: i64, is_checked: bool) -> Option<i64> {
    // SAFETY: the page is locked, and is changed and logged inside one critical section.
    with_page(sequence, |page| unsafe {
        let State { last, logged, is_called } = page.state.read();
        // Those leave nothing logged ahead, which a draw never does.
        if logged == 0 && !is_checked {
            return None;
        }
        let drawn = last.saturating_add(is_called.into()).max(floor);
        let lsn = (*page.header).pd_lsn;
        // Recovery starts at the last checkpoint, and would miss a record from before it.
        let is_checkpointed =
            u64::from(lsn.xlogid) << 32 | u64::from(lsn.xrecoff) <= server::GetRedoRecPtr();
        let mut logged = logged.saturating_sub(drawn.saturating_sub(last));
        pg_sys::CritSectionCount += 1;
        server::MarkBufferDirty(page.buffer);
        if logged <= 0 || !is_called || is_checkpointed {
            logged = LOGGED_AHEAD;
            ((*page.state).last, (*page.state).logged) = (drawn.saturating_add(logged), 0);
            (*page.state).is_called = true;
            write_to_wal(page);
        }
        ((*page.state).last, (*page.state).logged) = (drawn, logged);
        pg_sys::CritSectionCount -= 1;
        Some(drawn)
    })
}

/// # Safety
/// The page is locked and dirty, inside a critical section.
unsafe fn write_to_wal(page: &Page) {
    const XLOG_SEQ_LOG: u8 = 0;
    // SAFETY: the record is the relation's file identity followed by the tuple.
    unsafe {
        let file = buffer::file_of(page.relation);
        server::XLogBeginInsert();
        server::XLogRegisterBuffer(0, page.buffer, pg_sys::REGBUF_WILL_INIT as u8);
        server::XLogRegisterData((&raw const file).cast(), size_of_val(&file) as _);
        server::XLogRegisterData(page.tuple.cast(), page.tuple_length);
        let lsn = server::XLogInsert(pg_sys::RmgrIds::RM_SEQ_ID as u8, XLOG_SEQ_LOG);
        (*page.header).pd_lsn = super::page_lsn(lsn);
    }
}
