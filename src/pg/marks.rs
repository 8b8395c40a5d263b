//! Numbers that transactions show to all sessions until they end, also while prepared.
//!
//! A mark is a shared advisory lock whose tag carries the number. SQL's own advisory locks have 1
//! or 2 in the tag's last field, so no user can imitate or block one.

use pgrx::pg_sys;

const MARK: u16 = 0x4153;

/// Rolling back the current savepoint removes it.
pub fn place(number: i64) {
    // SAFETY: a transaction's lock on a tag of the advisory kind.
    unsafe {
        let tag = pg_sys::LOCKTAG {
            locktag_field1: pg_sys::MyDatabaseId.to_u32(),
            locktag_field2: (number >> 32) as u32,
            locktag_field3: number as u32,
            locktag_field4: MARK,
            locktag_type: pg_sys::LockTagType::LOCKTAG_ADVISORY as u8,
            locktag_lockmethodid: pg_sys::USER_LOCKMETHOD as u8,
        };
        pg_sys::LockAcquire(&tag, pg_sys::ShareLock as i32, false, false);
    }
}

/// The lowest mark in this database.
pub fn lowest() -> Option<i64> {
    // SAFETY: the status is a copy of all locks, with that many entries.
    super::memory::scratch(|| unsafe {
        let status = &*pg_sys::GetLockStatusData();
        let tags = (0..status.nelements as usize).map(|index| (*status.locks.add(index)).locktag);
        tags.filter(|tag| {
            tag.locktag_type == pg_sys::LockTagType::LOCKTAG_ADVISORY as u8
                && tag.locktag_field4 == MARK
        })
        .filter(|tag| tag.locktag_field1 == pg_sys::MyDatabaseId.to_u32())
        .map(|tag| i64::from(tag.locktag_field2) << 32 | i64::from(tag.locktag_field3))
        .min()
    })
}
