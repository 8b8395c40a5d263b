//! Advisory locks of the extension's own.
//!
//! SQL's advisory locks have 1 or 2 in their tag's last field, so no user can imitate or block one
//! of these.

use super::{Oid, transaction};
use pgrx::pg_sys::{self, LOCKTAG};

#[repr(u16)]
enum Purpose {
    Mark = 0x4153,
    Mutex,
    Job,
}

fn tag(purpose: Purpose, number: i64) -> LOCKTAG {
    LOCKTAG {
        // SAFETY: reads a global.
        locktag_field1: unsafe { pg_sys::MyDatabaseId }.to_u32(),
        locktag_field2: (number >> 32) as u32,
        locktag_field3: number as u32,
        locktag_field4: purpose as u16,
        locktag_type: pg_sys::LockTagType::LOCKTAG_ADVISORY as u8,
        locktag_lockmethodid: pg_sys::USER_LOCKMETHOD as u8,
    }
}

/// Tells whether it was granted.
fn acquire(tag: &LOCKTAG, mode: u32, waits: bool) -> bool {
    // SAFETY: a transaction's lock on a tag of the advisory kind.
    let result = unsafe { pg_sys::LockAcquire(tag, mode as i32, false, !waits) };
    result != pg_sys::LockAcquireResult::LOCKACQUIRE_NOT_AVAIL
}

/// Shows a number to all sessions until the transaction ends, also while it is prepared. Rolling
/// back the current savepoint removes it.
pub fn place_mark(number: i64) {
    transaction::with_its_writes(|| acquire(&tag(Purpose::Mark, number), pg_sys::ShareLock, true));
}

/// The marks in this database, each with whether it is this session's.
fn all() -> Vec<(i64, bool)> {
    let own = tag(Purpose::Mark, 0);
    let kind = |tag: &LOCKTAG| (tag.locktag_type, tag.locktag_field1, tag.locktag_field4);
    let number =
        |tag: &LOCKTAG| i64::from(tag.locktag_field2) << 32 | i64::from(tag.locktag_field3);
    // SAFETY: the status is a copy of all locks, with that many entries.
    super::memory::scratch(|_| unsafe {
        let status = &*pg_sys::GetLockStatusData();
        let locks = (0..status.nelements as usize).map(|index| &*status.locks.add(index));
        locks
            .filter(|lock| kind(&lock.locktag) == kind(&own))
            .map(|lock| (number(&lock.locktag), lock.pid == pg_sys::MyProcPid))
            .collect()
    })
}

pub fn lowest_mark() -> Option<i64> {
    all().into_iter().map(|(number, _)| number).min()
}

/// Whether another session has one.
pub fn has_foreign_marks() -> bool {
    all().into_iter().any(|(_, is_own)| !is_own)
}

/// Takes on the job with this number until the transaction ends, unless another session has.
pub fn try_lock_job(job: i64) -> bool {
    acquire(&tag(Purpose::Job, job), pg_sys::ExclusiveLock, false)
}

/// An exclusive lock that is held for about a microsecond.
pub(super) struct Mutex(LOCKTAG);

impl Mutex {
    pub fn lock(object: Oid) -> Self {
        const TRIES: usize = 200;
        let tag = tag(Purpose::Mutex, object.to_u32().into());
        // The queue hands the lock to a process that is still asleep, and all others then queue too.
        for tries in 1.. {
            if acquire(&tag, pg_sys::ExclusiveLock, tries > TRIES) {
                break;
            }
            std::thread::yield_now();
        }
        Self(tag)
    }
}

impl Drop for Mutex {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            // SAFETY: acquired when this value was made.
            unsafe { pg_sys::LockRelease(&self.0, pg_sys::ExclusiveLock as i32, false) };
        }
    }
}
