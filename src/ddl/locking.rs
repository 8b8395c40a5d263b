//! Locks tables against their writers, however busy those are.
//!
//! Writers queue behind a waiting lock, and may need a table that is already taken. So each
//! attempt gives everything back before they have waited long, and before the server would look
//! for a deadlock and cancel one of them.

use crate::pg::locks;
use crate::pg::prelude::*;
use std::time::{Duration, Instant};

/// How long each attempt may last, in turns. Most transactions are short, and so most attempts are.
const PATIENCE: [Duration; 4] = [
    Duration::from_millis(100),
    Duration::from_millis(200),
    Duration::from_millis(400),
    Duration::from_millis(700),
];

/// Where writers take the same tables in opposite orders, only luck finds all of them free.
const LONGEST_CROSSING: Duration = Duration::from_secs(60);
const SILENCE: Duration = Duration::from_secs(5);

enum Obstacle {
    /// Its holders did not end in time.
    Slow,
    /// One of its holders waits for a table that this attempt has taken.
    Crossing,
}

#[derive(Clone, Copy)]
enum Target {
    Table(Oid),
    /// Against those who create tables in it.
    Schema(Oid),
}

/// `lock_timeout` limits all attempts together.
pub fn lock_among_writers(lock: Lock, schemas: &[Oid], tables: impl IntoIterator<Item = Oid>) {
    let tables = tables.into_iter().map(Target::Table);
    let mut targets: Vec<_> = schemas.iter().copied().map(Target::Schema).chain(tables).collect();
    let ((deadlock_timeout, lock_timeout), start) = (settings::lock_timeouts(), Instant::now());
    let within_limit = |time: Duration| {
        lock_timeout.map_or(time, |limit| limit.saturating_sub(start.elapsed()).min(time))
    };
    let (mut slow_attempts, mut has_spoken) = (0, false);
    loop {
        let patience = PATIENCE[slow_attempts % PATIENCE.len()].min(deadlock_timeout * 7 / 10);
        let began = Instant::now();
        let Err((place, obstacle)) =
            attempt(&targets, lock, within_limit(patience), slow_attempts > 0)
        else {
            return;
        };
        // Writers took this one before the others, so the next attempt does too.
        targets[..=place].rotate_right(1);
        let busy = format!("other transactions keep {} busy", targets[0].describe());
        if within_limit(patience).is_zero() {
            report!(ERRCODE_LOCK_NOT_AVAILABLE, "{busy}")
                .detail("It could not be locked within lock_timeout.")
                .hint("Try again, or raise lock_timeout.")
                .raise();
        } else if targets[0].has_holder_waiting_for_us(lock) {
            report!(ERRCODE_T_R_DEADLOCK_DETECTED, "{busy}")
                .detail("One of them waits for a lock that this transaction took earlier.")
                .hint("Give each table a transaction of its own, or name their schema in one call.")
                .raise();
        } else if matches!(obstacle, Obstacle::Crossing) && start.elapsed() > LONGEST_CROSSING {
            report!(ERRCODE_LOCK_NOT_AVAILABLE, "{busy}")
                .detail("They take it and other tables in opposite orders, and are never all done.")
                .hint("Try again when there are fewer writes. In a schema, name that table by itself first.")
                .raise();
        } else if start.elapsed() > SILENCE && !std::mem::replace(&mut has_spoken, true) {
            report!("still trying: {busy}")
                .hint("Look for long transactions in pg_stat_activity.")
                .notice();
        }
        slow_attempts += usize::from(matches!(obstacle, Obstacle::Slow));
        // The writers get back the time that they lost. They all go on at the same moment, and a
        // fixed pause would find them at the same point each time.
        let mut random = [0];
        session::fill_with_random(&mut random);
        session::sleep(within_limit(began.elapsed() + Duration::from_millis(random[0].into()) / 2));
    }
}

/// Takes all, or none and tells which was in the way.
fn attempt(
    targets: &[Target],
    lock: Lock,
    patience: Duration,
    is_repeated: bool,
) -> Result<(), (usize, Obstacle)> {
    let mut reached = (0, Obstacle::Slow);
    let result = transaction::attempt(true, || {
        // Only a long wait cancels an autovacuum, and writers pass this lock by.
        if is_repeated
            && let Some(&Target::Table(table)) = targets.first()
            && is_being_autovacuumed(table)
        {
            Lock::ShareUpdateExclusive.take(table);
        }
        let deadline = Instant::now() + patience;
        for (place, &target) in targets.iter().enumerate() {
            reached.0 = place;
            match target {
                Target::Table(table) if lock.take_if_free(&[table]) => {}
                _ if place > 0 && target.has_holder_waiting_for_us(lock) => {
                    reached.1 = Obstacle::Crossing;
                    report!(ERRCODE_LOCK_NOT_AVAILABLE, "this attempt cannot succeed").raise();
                }
                Target::Table(table) => locks::waiting_until(deadline, || lock.take(table)),
                Target::Schema(schema) => {
                    locks::waiting_until(deadline, || locks::lock_schema(schema))
                }
            }
        }
    });
    result.map_err(|failure| {
        if failure.is(error::ERRCODE_LOCK_NOT_AVAILABLE) { reached } else { failure.raise() }
    })
}

fn is_being_autovacuumed(table: Oid) -> bool {
    const WORKERS: &str = "SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
              WHERE relation = $1 AND granted AND datname = current_database() AND backend_type = 'autovacuum worker'";
    spi::run("SELECT pg_catalog.pg_stat_clear_snapshot()");
    !roles::as_superuser(|| spi::collect(WORKERS, &[Field::Oid(table)], |_| ())).is_empty()
}

impl Target {
    fn describe(self) -> String {
        let now = Snapshot::latest();
        let name = match self {
            Self::Table(table) => catalog::table(&now, table).map(|table| table.qualified_name()),
            Self::Schema(schema) => {
                catalog::schema_name(&now, schema).map(|name| format!("schema {name}"))
            }
        };
        name.unwrap_or_else(|| "a table".into())
    }

    /// That is a deadlock, which no attempt waits long enough for the server to notice.
    fn has_holder_waiting_for_us(self, lock: Lock) -> bool {
        const BLOCKED_HOLDERS: &str = include_str!("../../sql/blocked_holders.sql");
        let (object, readers_count) = match self {
            Self::Table(table) => (table, lock == Lock::AccessExclusive),
            Self::Schema(schema) => (schema, true),
        };
        !spi::collect(BLOCKED_HOLDERS, &[Field::Oid(object), Field::Bool(readers_count)], |_| ())
            .is_empty()
    }
}
