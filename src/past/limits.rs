//! How far back the log can tell what a table held.

use super::subject::Subject;
use crate::ddl::status;
use crate::log::{commits, lookup};
use crate::pg::error::Error;
use crate::pg::prelude::*;
use ledger::table::change::Gap;
use ledger::table::timeline::Event;

pub const QUESTION: &str = "the earlier contents of";

/// Whether the table's present rows are all that its entries say.
pub fn require_unbroken_capture(subject: &Subject) {
    let (now, members) = (Snapshot::latest(), subject.members());
    let cause = match () {
        _ if !subject.state.is_on() => "auditing is disabled".into(),
        _ if !subject.state.options.ops.is_empty() => {
            "its ops option leaves out some kinds of write".into()
        }
        _ if members.iter().any(|member| member.is_unlogged()) => {
            "it is unlogged, and a crash empties it without an entry".into()
        }
        _ if subject.has_inheritance_children() => {
            "entries do not say which of its inheritance children they are about".into()
        }
        _ if members.iter().any(|member| catalog::is_half_detached(&now, member.oid)) => {
            "a partition is being detached".into()
        }
        _ => match status::capture_problem(&now, subject.table.oid, &subject.state) {
            Some(problem) => problem,
            None => return,
        },
    };
    subject
        .unknown(QUESTION, &cause)
        .hint("There is no earliest moment that it can answer for while that lasts.")
        .raise()
}

pub fn too_early(subject: &Subject, cause: &str, earliest: i64) -> Error {
    subject.unknown(QUESTION, cause).hint(format!(
        "The earliest moment that it can answer for is {}.",
        Field::Timestamp(earliest).to_text()
    ))
}

/// Whether the change counts as made after the moment.
pub fn is_later(event: &Event, moment: i64, in_flight: &[i64]) -> bool {
    event.at > moment || in_flight.contains(&event.tx) || lookup::goes_on_after(event.tx, moment)
}

/// The table's changes since the moment. Fails if a gap lies between, unless `is_excused` says so.
pub fn events_since<'a>(
    subject: &'a Subject,
    moment: i64,
    in_flight: &[i64],
    is_excused: impl Fn(&Event, &Gap) -> bool,
) -> &'a [Event] {
    const BEGINNING: &str = include_str!("beginning.sql");
    const PRUNED: &str = "SELECT max(earliest) FROM audit.spine_prunes";
    let moment_of = |query| roles::as_superuser(|| spi::number(query, &[]));
    let pruned = (subject.timeline.pruned_through > 0).then(|| moment_of(PRUNED)).flatten();
    let events = &subject.timeline.events;
    const EXPIRED: &str = "SELECT until FROM audit.spine_expiries WHERE table_id = $1";
    let has_expired = events
        .iter()
        .flat_map(|event| &event.change.after)
        .any(|shape| shape.options.retention.is_some());
    let expired = has_expired
        .then(|| roles::as_superuser(|| spi::number(EXPIRED, &[Field::Uuid(&subject.state.id)])))
        .flatten();

    let later: Vec<_> =
        events.iter().rev().take_while(|event| is_later(event, moment, in_flight)).collect();
    let gap = later.iter().find_map(|event| {
        let gap = event.change.gap.as_ref().filter(|gap| !is_excused(event, gap))?;
        Some((end_of(event.tx).max(event.at), gap.cause.as_str()))
    });
    let limits = [
        (moment_of(BEGINNING), "this copy of the log began later"),
        // Of two equal limits, the later in this list is named.
        (pruned, "older entries have been pruned"),
        (expired, "older entries have expired"),
    ];
    let limits = limits.into_iter().filter_map(|(earliest, cause)| {
        Some((earliest.filter(|&earliest| moment < earliest)?, cause))
    });
    if let Some((earliest, cause)) = limits.chain(gap).max_by_key(|(earliest, _)| *earliest) {
        too_early(subject, cause, earliest).raise();
    }
    &events[events.len() - later.len()..]
}

/// When a transaction starts to count.
pub fn end_of(tx: i64) -> i64 {
    const LAST: &str =
        "SELECT max(at) FROM audit.audit_log WHERE seq >= $1 AND tx = $1 AND source IS NULL";
    roles::as_superuser(|| spi::by_brin(|| spi::number(LAST, &[Field::Int(tx)])))
        .max(commits::last_among(tx, tx))
        .unwrap_or(i64::MIN)
}
