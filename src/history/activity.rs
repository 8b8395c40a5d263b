//! `audit.activity`: a record's history with that of its children.

use crate::config::hasher::Hasher;
use crate::config::state;
use crate::log::stored::Stored;
use crate::past::subject::Subject;
use crate::past::{events, lineage};
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::past::lineage::{Link, in_true_order};
use ledger::table::options::Options;
use std::collections::BTreeMap;
use uuid::Uuid;

pub fn activity(mut rows: Rows, table: Oid, key: &[Option<Value>]) {
    const OF_CHILDREN: &str =
        "SELECT * FROM audit.audit_log WHERE seq > $1 AND extra ->> 'parent' = $2
        UNION ALL SELECT * FROM audit.audit_log WHERE seq > $1 AND extra ->> 'former_parent' = $2";
    let subject = Subject::load(table);
    let ids = subject.record_ids(&subject.read_key(key));
    let own = lineage::history(&subject, &ids);
    // A former key counts from the transaction that took it to the one that gave it up.
    let (mut keys, mut taken): (Vec<_>, _) =
        (ids.into_iter().map(|id| (id, i64::MIN..=i64::MAX)).collect(), i64::MIN);
    for link in own.iter().filter(|link| !link.is_departure) {
        keys.extend(link.former_key.clone().map(|id| (id, taken..=link.tx)));
        if link.is_start && !link.is_by_ddl || link.former_key.is_some() {
            taken = link.tx;
        }
    }
    let mut links: BTreeMap<_, _> = own.into_iter().map(|link| (link.seq, link)).collect();
    let children = children(&subject);
    if let Some(hasher) =
        children.values().any(|child| child.is_hidden).then(Hasher::load_to_search).flatten()
    {
        for (mut id, tx) in keys.clone() {
            hasher.conceal(&mut id);
            keys.push((id, tx));
        }
    }
    if let Some(first) = children.values().map(|child| child.since).min() {
        for (id, txs) in keys {
            let add = |row: Row| {
                let entry = Stored(row);
                let child = entry.table_id().and_then(|id| children.get(&id));
                if child.is_some_and(|child| entry.seq() > child.since) && txs.contains(&entry.tx())
                {
                    links.insert(entry.seq(), Link::new(entry, entry.record_id()));
                }
            };
            // Under row security the planner may not use an index on an expression.
            roles::as_superuser(|| {
                spi::by_brin(|| spi::read(OF_CHILDREN, &[Field::Int(first), Field::Text(&id)], add))
            });
        }
    }
    lineage::read(&in_true_order(links.into_values().collect()), |entry| rows.push(entry.fields()));
}

struct Child {
    /// The `seq` from which its entries name this table's rows as their parents.
    since: i64,
    is_hidden: bool,
}

/// By table id.
fn children(subject: &Subject) -> BTreeMap<Uuid, Child> {
    let (now, mut children) = (Snapshot::latest(), BTreeMap::new());
    let dropped = events::dropped_references()
        .into_iter()
        .filter(|(.., key)| subject.timeline.names.contains(&key.parent));
    let dropped = dropped.filter_map(|(id, _, key)| Some((state::find(id)?, key.columns)));
    let present =
        references::to(&now, subject.table.oid).into_iter().map(|key| (key.table, key.columns));
    for (table, columns) in present.chain(dropped).collect::<Vec<_>>() {
        let Some(state) = state::read(&now, table).filter(|state| {
            state.options.parent.as_slice() == columns && !children.contains_key(&state.id)
        }) else {
            continue;
        };
        let events = events::of(&state.id).0;
        let shapes = || {
            events.iter().filter_map(|event| {
                Some((event.seq, event.change.before.as_ref()?, event.change.after.as_ref()?))
            })
        };
        let hides_parent =
            |options: &Options| options.parent.as_ref().is_some_and(|column| options.hides(column));
        let is_hidden = hides_parent(&state.options)
            || shapes().any(|(_, before, _)| hides_parent(&before.options));
        // A migration that renames or swaps the column changes the columns too.
        let named = shapes().rfind(|(_, before, after)| {
            before.options.parent != after.options.parent && before.columns == after.columns
        });
        if let Some((_, before, _)) = named {
            report!("entries of {} from before its parent was named are left out", before.table)
                .notice();
        }
        let since = named.map_or(0, |(seq, ..)| seq);
        let began = events
            .first()
            .filter(|event| event.change.before.is_none())
            .map_or(0, |event| event.seq);
        children.insert(state.id, Child { since: since.max(began), is_hidden });
    }
    children
}
