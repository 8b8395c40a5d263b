//! Erases the entries that are older than their table's `retention`.

use super::eraser::Eraser;
use super::{holds, utf8};
use crate::config::age;
use crate::past::events;
use crate::pg::prelude::*;
use ledger::erasure::{Request, Target, Wanted};
use uuid::Uuid;

/// In microseconds. Each expiry is an entry, and has archives rewritten.
const LONGEST_DELAY: i64 = 3_600_000_000;

pub fn expire() {
    // An entry that is not committed yet would be passed over for good.
    const OPEN_SINCE: &str = "SELECT min(CASE WHEN pid IS NULL THEN '-infinity' ELSE since END)
        FROM audit.blockers WHERE holds_back = 'feed'";
    let tables = events::retentions();
    if tables.is_empty() || holds::first().is_some() {
        return;
    }
    let open_since = roles::as_superuser(|| spi::number(OPEN_SINCE, &[])).unwrap_or(i64::MAX);
    for (id, retention) in tables {
        let due = age::ago(&retention);
        let delay = (session::clock().saturating_sub(due) / 100).min(LONGEST_DELAY);
        if done_until(&id).saturating_add(delay) < due.min(open_since) {
            Eraser::take_turn(
                "audit.maintain()",
                Some(ledger::erasure::EXPIRY.as_bytes()),
                false,
                |eraser| expire_table(eraser, id, due.min(open_since)),
            );
        }
    }
}

fn done_until(id: &Uuid) -> i64 {
    const DONE: &str = "SELECT done_until FROM audit.spine_expiries WHERE table_id = $1";
    roles::as_superuser(|| spi::number(DONE, &[Field::Uuid(id)])).unwrap_or(i64::MIN)
}

fn expire_table(eraser: &mut Eraser, id: Uuid, due: i64) {
    // A backlog takes several runs, so that none outlasts a timeout.
    const END_OF_BATCH: &str = "SELECT at FROM audit.audit_log
        WHERE table_name = ANY ($1) AND at >= $2 AND at < $3 ORDER BY at OFFSET 50000 LIMIT 1";
    const NOTE: &str = "INSERT INTO audit.spine_expiries VALUES ($1, $2, $2) ON CONFLICT (table_id)
        DO UPDATE SET done_until = $2, until = greatest(spine_expiries.until, $2)";
    let (names, since, mut until) = (Vec::from_iter(events::of(&id).1), done_until(&id), due);
    let parameters = [Field::Strs(&names), Field::Timestamp(since), Field::Timestamp(due)];
    spi::read_built(END_OF_BATCH, &parameters, |row| until = row.at(0).int() + 1);
    let names = names.iter().map(|name| utf8::name(name)).collect();
    eraser.everywhere(&Request {
        target: Target::Expired { table_id: id, names, since, until },
        wanted: Wanted::All(vec![Wanted::Contents, Wanted::Key]),
    });
    roles::as_superuser(|| spi::write(NOTE, &[Field::Uuid(&id), Field::Timestamp(until)]));
}

/// For entries that come late with an old time.
pub fn start_over() {
    const RESET: &str = "UPDATE audit.spine_expiries SET done_until = '-infinity'";
    if relation::find(extension::SCHEMA, "spine_expiries").is_some() {
        roles::as_superuser(|| spi::write(RESET, &[]));
    }
}
