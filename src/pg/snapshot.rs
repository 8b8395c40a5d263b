//! Views of the database at one moment.

use pgrx::pg_sys;

pub struct Snapshot(pub(super) pg_sys::Snapshot);

impl Snapshot {
    /// All that is committed and all of this transaction's own work, at any isolation level.
    pub fn latest() -> Self {
        // SAFETY: called inside a transaction.
        unsafe { Self::copy_of(pg_sys::GetLatestSnapshot()) }
    }

    /// # Safety
    /// `snapshot` is live.
    unsafe fn copy_of(snapshot: pg_sys::Snapshot) -> Self {
        // SAFETY: pushing makes a copy, which registering keeps after it is popped.
        unsafe {
            pg_sys::PushCopiedSnapshot(snapshot);
            let copy = pg_sys::RegisterSnapshot(pg_sys::GetActiveSnapshot());
            pg_sys::PopActiveSnapshot();
            Self(copy)
        }
    }

    /// What a new statement would see.
    pub fn for_new_statement() -> Self {
        super::transaction::increment_command_counter();
        // SAFETY: called inside a transaction.
        unsafe { Self::copy_of(pg_sys::GetTransactionSnapshot()) }
    }

    /// As `latest`, but without this transaction's work from `command` on.
    pub fn before(command: u32) -> Self {
        let snapshot = Self::latest();
        // SAFETY: the copy is ours alone.
        unsafe { (*snapshot.0).curcid = command };
        snapshot
    }

    /// What the calling statement sees. At the end of a CONCURRENTLY command there is none.
    pub fn active() -> Self {
        // SAFETY: reads a global.
        if !unsafe { pg_sys::ActiveSnapshotSet() } {
            return Self::latest();
        }
        // SAFETY: there is one.
        Self(unsafe { pg_sys::RegisterSnapshot(pg_sys::GetActiveSnapshot()) })
    }

    /// Makes read-only queries inside `body` use this snapshot.
    pub fn activate<T>(&self, body: impl FnOnce() -> T) -> T {
        // SAFETY: popped below, or by the abort that follows an error.
        unsafe { pg_sys::PushActiveSnapshot(self.0) };
        let result = body();
        // SAFETY: pushed above.
        unsafe { pg_sys::PopActiveSnapshot() };
        result
    }

    /// As `activate` with the latest one, unless a statement has a snapshot active already.
    pub fn ensure_active<T>(body: impl FnOnce() -> T) -> T {
        if super::unguarded::ActiveSnapshotSet() { body() } else { Self::latest().activate(body) }
    }
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            // SAFETY: registered when this value was made.
            unsafe { pg_sys::UnregisterSnapshot(self.0) }
        }
    }
}
