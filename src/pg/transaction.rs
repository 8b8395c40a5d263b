//! The current transaction and its commands.

use super::error::{self, Error};
use super::{global, text, unguarded};
use pgrx::pg_sys;
use std::ffi::c_void;

/// Assigns one if there is none yet.
pub fn id() -> u64 {
    match unguarded::GetTopFullTransactionIdIfAny().value {
        // SAFETY: called inside a transaction; fails cleanly on a standby.
        0 => unsafe { pg_sys::GetTopFullTransactionId() }.value,
        id => id,
    }
}

/// Differs between the savepoints of one transaction.
pub fn savepoint_id() -> u32 {
    unguarded::GetCurrentSubTransactionId()
}

/// Whether no savepoint is open.
pub fn is_outermost() -> bool {
    savepoint_id() == 1
}

/// Whether it has room for more than one statement, as after BEGIN.
pub fn is_explicit() -> bool {
    unguarded::IsTransactionBlock()
}

pub fn command() -> u32 {
    // SAFETY: it can fail only when told that the id is used.
    unsafe { unguarded::GetCurrentCommandId(false) }
}

/// As `command`, for rows that are written under it. The next command then gets another number.
pub fn writing_command() -> u32 {
    // SAFETY: called inside a transaction; fails cleanly in a parallel worker.
    unsafe { pg_sys::GetCurrentCommandId(true) }
}

/// The locks that `body` takes last as long as what is written now. Otherwise they would belong to
/// the running cursor, and go if a later FETCH fails.
pub(super) fn with_its_writes<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: the transaction's owner outlives the call.
    unsafe {
        global::with(
            &raw mut pg_sys::CurrentResourceOwner,
            pg_sys::CurTransactionResourceOwner,
            body,
        )
    }
}

/// The command whose statement is running, which during cascades is older than `command`.
pub fn statement_command() -> Option<u32> {
    // SAFETY: the snapshot is read only if there is one.
    unguarded::ActiveSnapshotSet().then(|| unsafe { (*unguarded::GetActiveSnapshot()).curcid })
}

/// Makes the work so far visible to what follows.
pub fn increment_command_counter() {
    // SAFETY: called inside a transaction.
    unsafe { pg_sys::CommandCounterIncrement() }
}

pub fn is_read_only() -> bool {
    // SAFETY: reads a global.
    unsafe { pg_sys::XactReadOnly }
}

pub fn is_read_committed() -> bool {
    // SAFETY: reads a global.
    unsafe { pg_sys::XactIsoLevel < pg_sys::XACT_REPEATABLE_READ as i32 }
}

pub fn require_read_committed(function: &str) {
    if !is_read_committed() {
        report!(ERRCODE_INVALID_TRANSACTION_STATE, "{function} needs READ COMMITTED")
            .detail("An older snapshot would miss entries that have been committed since.")
            .hint("Call it in a transaction of its own, at that isolation level.")
            .raise();
    }
}

pub fn is_on_standby() -> bool {
    // SAFETY: reads shared state.
    unsafe { pg_sys::RecoveryInProgress() }
}

/// Makes durable all that any session has done so far, asynchronous commits included.
pub fn flush_wal() {
    // SAFETY: not called on a standby. A position just past a page's header is not the end of a
    // record, and cannot be flushed to; the page's start is.
    unsafe {
        let position = pg_sys::GetXLogInsertRecPtr();
        let is_first_page =
            position % (pg_sys::wal_segment_size as u64) < u64::from(pg_sys::XLOG_BLCKSZ);
        let header = if is_first_page {
            size_of::<pg_sys::XLogLongPageHeaderData>()
        } else {
            size_of::<pg_sys::XLogPageHeaderData>()
        };
        let offset = position % u64::from(pg_sys::XLOG_BLCKSZ);
        pg_sys::XLogFlush(if offset == header.next_multiple_of(8) as u64 {
            position - offset
        } else {
            position
        });
    }
}

pub fn require_writable(function: &str) {
    let function = text::c_string(function);
    // SAFETY: both only read the name.
    unsafe {
        pg_sys::PreventCommandIfReadOnly(function.as_ptr());
        pg_sys::PreventCommandIfParallelMode(function.as_ptr());
    }
}

/// Runs `body` under a savepoint, and keeps its work only if it succeeds and `keep` is set.
pub fn attempt<T>(keep: bool, body: impl FnOnce() -> T) -> Result<T, Error> {
    attempt_and_decide(body, |_| keep)
}

/// As `attempt`, where the result decides.
pub fn attempt_and_decide<T>(
    body: impl FnOnce() -> T,
    keeps: impl FnOnce(&T) -> bool,
) -> Result<T, Error> {
    // SAFETY: as PL/pgSQL's exception blocks do: the memory context and resource owner are put
    // back once the subtransaction has ended.
    unsafe {
        let outer = (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner);
        pg_sys::BeginInternalSubTransaction(std::ptr::null());
        pg_sys::CurrentMemoryContext = outer.0;
        let result = error::catch(body);
        pg_sys::CurrentMemoryContext = outer.0;
        if result.as_ref().is_ok_and(keeps) {
            pg_sys::ReleaseCurrentSubTransaction();
        } else {
            pg_sys::RollbackAndReleaseCurrentSubTransaction();
        }
        (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner) = outer;
        result
    }
}

/// What `body` finds out, with its work undone and its locks released.
pub fn dry_run<T>(body: impl FnOnce() -> T) -> T {
    attempt(false, body).unwrap_or_else(|failure| failure.raise())
}

#[derive(Clone, Copy)]
pub enum Ending {
    Commit,
    /// Everything since the savepoint with this id is undone; 0 for the whole transaction.
    Rollback(u32),
}

impl Ending {
    /// Whether the transaction goes on, with what was done under that savepoint.
    pub fn spares(self, savepoint: u32) -> bool {
        matches!(self, Self::Rollback(undone) if undone > savepoint)
    }
}

/// `action` runs last thing before each COMMIT or PREPARE TRANSACTION, and may still fail it. It is
/// told whether it is the latter.
pub fn before_commit(action: fn(bool)) {
    unsafe extern "C-unwind" fn committing(event: pg_sys::XactEvent::Type, action: *mut c_void) {
        use pg_sys::XactEvent::{XACT_EVENT_PRE_COMMIT, XACT_EVENT_PRE_PREPARE};
        if event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE {
            // SAFETY: the argument was registered below, from this very type.
            let action = unsafe { std::mem::transmute::<*mut c_void, fn(bool)>(action) };
            error::boundary(|| action(event == XACT_EVENT_PRE_PREPARE));
        }
    }
    // SAFETY: the callback and the action are static.
    unsafe { pg_sys::RegisterXactCallback(Some(committing), action as *mut c_void) }
}

/// `listener` must neither fail nor call the server.
pub fn on_ending(listener: fn(Ending)) {
    use pg_sys::SubXactEvent::SUBXACT_EVENT_ABORT_SUB;
    use pg_sys::XactEvent::*;

    unsafe fn notify(listener: *mut c_void, ending: Ending) {
        // SAFETY: the argument was registered below, from this very type.
        unsafe { std::mem::transmute::<*mut c_void, fn(Ending)>(listener)(ending) }
    }
    unsafe extern "C-unwind" fn ended(event: pg_sys::XactEvent::Type, listener: *mut c_void) {
        let ending = match event {
            XACT_EVENT_COMMIT | XACT_EVENT_PREPARE => Ending::Commit,
            XACT_EVENT_ABORT => Ending::Rollback(0),
            _ => return,
        };
        // SAFETY: the server passes the registered argument.
        unsafe { notify(listener, ending) }
    }
    unsafe extern "C-unwind" fn savepoint_ended(
        event: pg_sys::SubXactEvent::Type,
        id: u32,
        _: u32,
        listener: *mut c_void,
    ) {
        if event == SUBXACT_EVENT_ABORT_SUB {
            // SAFETY: the server passes the registered argument.
            unsafe { notify(listener, Ending::Rollback(id)) }
        }
    }
    // SAFETY: the callbacks and the listener are static.
    unsafe {
        pg_sys::RegisterXactCallback(Some(ended), listener as *mut c_void);
        pg_sys::RegisterSubXactCallback(Some(savepoint_ended), listener as *mut c_void);
    }
}
