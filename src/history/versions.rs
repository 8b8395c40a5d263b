//! `audit.versions`: the whole row after each of its entries.

use super::as_of::{mention_ignored, mention_nulls};
use crate::citus;
use crate::past::access::{self, Extent};
use crate::past::subject::Subject;
use crate::past::{imported, versions};
use crate::pg::call::Call;
use crate::pg::prelude::*;
use ledger::past::image::Cell;
use ledger::table::change::GapKind;
use std::collections::HashMap;

pub fn versions(call: &Call, row_type: Oid, key: &[Option<Value>]) {
    let oid = access::table_of_type(row_type, "versions");
    Subject::read_consistently(oid, "audit.versions()", Extent::Record, |subject| {
        citus::require_local(oid, &subject.name);
        let refuse = |cause: &str| -> ! {
            subject
                .unknown("every version of this row of", cause)
                .hint("audit.history() has its entries, and audit.as_of() the later versions.")
                .raise()
        };
        let mut found = Vec::new();
        let key = subject.read_key(key);
        let links = versions::walk(&subject, &key, 0, |entry, version| {
            let version = version.unwrap_or_else(|cause| refuse(&cause));
            found.push((
                entry.seq(),
                entry.at(),
                entry.actor().map(<[u8]>::to_vec),
                entry.op(),
                version,
            ));
        });
        if let Some((seq, ..)) = found.last() {
            // A row that was gone for good by then has lost no version.
            let is_present = |seq: i64| {
                found
                    .iter()
                    .find(|version| version.0 < seq)
                    .is_some_and(|version| version.4.is_some())
            };
            if let Some(gap) = subject
                .timeline
                .events
                .iter()
                .filter(|event| event.change.after.is_some() && is_present(event.seq))
                .flat_map(|event| &event.change.gap)
                .find(|gap| gap.kind == GapKind::Capture)
            {
                refuse(&gap.cause);
            }
            mention_nulls(&subject, subject.timeline.era_of(*seq));
            mention_ignored(&subject, subject.timeline.era_of(*seq));
        }
        let id = subject.record_ids(&key).pop().unwrap_or_default();
        let (known, unknown): (Vec<_>, Vec<_>) =
            imported::versions(&subject, &id, &links).into_iter().partition(|it| it.row.is_some());
        if !unknown.is_empty() {
            report!(
                "{} imported entries are left out, which do not tell the whole row",
                unknown.len()
            )
            .hint("audit.history() has them.")
            .notice();
        }
        if let Some(first) = known.first() {
            found.is_empty().then(|| mention_nulls(&subject, subject.timeline.era_of(first.seq)));
            found.extend(
                known.into_iter().map(|it| (it.seq, it.at, it.actor, it.op, it.row.flatten())),
            );
            let places: HashMap<_, _> = links.iter().rev().map(|link| link.seq).zip(0..).collect();
            found.sort_by_key(|(seq, ..)| places[seq]);
        }
        if found.iter().flat_map(|(.., version)| version).any(|row| row.0.contains(&Cell::Erased)) {
            report!("erased values are NULL").warn();
        }
        let mut rows = call.rows();
        for (seq, at, actor, op, version) in found.iter().rev() {
            let fields = version.as_ref().map(|row| subject.fields(row));
            rows.push([
                Field::Int(*seq),
                Field::Timestamp(*at),
                Field::or_null(actor.as_deref(), Field::Text),
                Field::or_null(op.map(Op::name), Field::Str),
                Field::or_null(fields.as_deref(), |fields| Field::Record(row_type, fields)),
            ]);
        }
    });
}
