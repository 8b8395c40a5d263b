//! Locks on tables and other objects, and ways to get them that hold nobody up.

use super::{Oid, session, settings, text, transaction};
use pgrx::pg_sys;
use std::time::{Duration, Instant};

/// The server's lock modes. All but the first are held until the transaction ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Lock {
    /// Held until the relation is closed.
    BriefAccessShare,
    AccessShare,
    RowExclusive,
    /// Keeps out other maintenance, but no reader or writer.
    ShareUpdateExclusive,
    Share,
    /// Keeps out writers and itself.
    ShareRowExclusive,
    AccessExclusive,
}

impl Lock {
    pub(super) fn mode(self) -> i32 {
        (match self {
            Self::BriefAccessShare | Self::AccessShare => pg_sys::AccessShareLock,
            Self::RowExclusive => pg_sys::RowExclusiveLock,
            Self::ShareUpdateExclusive => pg_sys::ShareUpdateExclusiveLock,
            Self::Share => pg_sys::ShareLock,
            Self::ShareRowExclusive => pg_sys::ShareRowExclusiveLock,
            Self::AccessExclusive => pg_sys::AccessExclusiveLock,
        }) as i32
    }

    pub fn take(self, relation: Oid) {
        // SAFETY: any OID can be locked.
        unsafe { pg_sys::LockRelationOid(relation, self.mode()) }
    }

    /// Whether this transaction has taken the lock in this very mode.
    pub fn is_held(self, relation: Oid) -> bool {
        self.is_held_on(pg_sys::LockTagType::LOCKTAG_RELATION, [relation, Oid::INVALID])
    }

    fn is_held_on(self, kind: pg_sys::LockTagType::Type, names: [Oid; 2]) -> bool {
        // SAFETY: reads a global, and looks the tag up among this process's locks.
        unsafe {
            let tag = pg_sys::LOCKTAG {
                locktag_field1: pg_sys::MyDatabaseId.to_u32(),
                locktag_field2: names[0].to_u32(),
                locktag_field3: names[1].to_u32(),
                locktag_field4: 0,
                locktag_type: kind as u8,
                locktag_lockmethodid: pg_sys::DEFAULT_LOCKMETHOD as u8,
            };
            #[cfg(any(feature = "pg17", feature = "pg18"))]
            return pg_sys::LockHeldByMe(&tag, self.mode(), false);
            #[cfg(not(any(feature = "pg17", feature = "pg18")))]
            pg_sys::LockHeldByMe(&tag, self.mode())
        }
    }

    fn release(self, relations: &[Oid]) {
        // SAFETY: releasing a lock that is not held only warns.
        relations.iter().for_each(|&oid| unsafe { pg_sys::UnlockRelationOid(oid, self.mode()) });
    }

    /// Takes all or none, without waiting.
    pub fn take_if_free(self, relations: &[Oid]) -> bool {
        // SAFETY: any OID can be locked.
        let take = |&&oid: &&Oid| unsafe { pg_sys::ConditionalLockRelationOid(oid, self.mode()) };
        let taken = relations.iter().take_while(take).count();
        if taken < relations.len() {
            self.release(&relations[..taken]);
        }
        taken == relations.len()
    }

    /// As `take_if_free`, and no failed cursor gives it up.
    pub fn keep_if_free(self, relation: Oid) -> bool {
        transaction::with_its_writes(|| self.take_if_free(&[relation]))
    }

    /// Runs `body` under the locks and releases them, unless it would have to wait for one.
    pub fn briefly_if_free<T>(self, relations: &[Oid], body: impl FnOnce() -> T) -> Option<T> {
        self.take_if_free(relations).then(|| {
            let result = body();
            self.release(relations);
            result
        })
    }

    /// Tries for long enough to slip between short queries. In a lock's queue, it would make
    /// everyone else wait behind it.
    pub fn take_if_free_soon(self, relations: &[Oid]) -> bool {
        (0..100).any(|_| {
            let is_taken = self.take_if_free(relations);
            if !is_taken {
                session::sleep(Duration::from_millis(2));
            }
            is_taken
        })
    }
}

/// A lock that `body` still waits for at the deadline fails with 55P03.
pub fn waiting_until(deadline: Instant, body: impl FnOnce()) {
    let left = deadline.saturating_duration_since(Instant::now()).as_millis().max(1);
    settings::with(&[(c"lock_timeout", &text::c_string(&left.to_string()))], body);
}

/// An exclusive lock until the transaction ends, which keeps nobody from using the object.
pub fn lock_object(catalog: Oid, object: Oid) {
    // SAFETY: any object can be locked. Sub-object 1 is a tag that the server does not use here.
    unsafe { pg_sys::LockDatabaseObject(catalog, object, 1, pg_sys::ExclusiveLock as i32) }
}

/// Waits for those who are creating tables in the schema, and makes later ones wait.
pub fn lock_schema(schema: Oid) {
    // SAFETY: any object can be locked.
    unsafe {
        pg_sys::LockDatabaseObject(
            pg_sys::NamespaceRelationId,
            schema,
            0,
            Lock::AccessExclusive.mode(),
        )
    }
}

/// Whether the running command drops the table, unless it only drops its last trigger. The server
/// locks all that it will drop before it drops any, and nothing else locks all of these.
pub fn is_doomed(table: Oid, triggers: impl FnOnce() -> Vec<Oid>) -> bool {
    let is_locked = |catalog, object| {
        Lock::AccessExclusive.is_held_on(pg_sys::LockTagType::LOCKTAG_OBJECT, [catalog, object])
    };
    super::relation::summary(table).is_some_and(|table| {
        table.has_triggers && is_locked(pg_sys::TypeRelationId, table.row_type)
    }) && triggers()
        .into_iter()
        .map(|trigger| is_locked(pg_sys::TriggerRelationId, trigger))
        .reduce(|all, next| all && next)
        == Some(true)
}
