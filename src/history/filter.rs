//! What the command's filters for a table, its records and its fields stand for in the log.

use crate::config::state;
use crate::log::lookup;
use crate::past::subject::Subject;
use crate::past::{events, lineage};
use crate::pg::prelude::*;
use std::collections::BTreeSet;

/// A row for each table that the name stands for. `found` is the one that has it today.
pub fn resolve(mut rows: Rows, name: &str, found: Option<Oid>, keys: &[String], fields: &[String]) {
    let now = Snapshot::latest();
    let present =
        found.filter(|&oid| state::of_whole_table(&catalog::require_table(oid)).is_some());
    let spellings = match found {
        Some(oid) => BTreeSet::from([catalog::require_table(oid).qualified_name()]),
        None => spellings(name),
    };
    let own = present.and_then(|oid| state::read(&now, oid)).map(|state| state.id);
    let mut ids = events::named(&spellings);
    // A table that has given the name up to another is not meant.
    ids.retain(|&id| own.is_none() || Some(id) != own && state::find(id).is_none());
    for id in own.into_iter().chain(ids) {
        let ((events, mut names), table) =
            (events::of(&id), if Some(id) == own { present } else { state::find(id) });
        if !is_visible(&names) {
            continue;
        }
        let shapes =
            events.iter().flat_map(|event| event.change.before.iter().chain(&event.change.after));
        let mut columns: BTreeSet<_> = shapes
            .flat_map(|shape| fields.iter().filter(|field| shape.type_of(field).is_some()))
            .cloned()
            .collect();
        let (mut record_ids, mut seqs, mut keyed_after) = (keys.to_vec(), Vec::new(), 0);
        if let Some(subject) = table.map(Subject::load_even_if_distributed) {
            names.insert(subject.name.clone());
            let mut eras = subject.timeline.events.iter().zip(&subject.timeline.eras);
            keyed_after = eras
                .rfind(|(event, era)| {
                    event.change.before.is_some() && !era.has_todays_key && !era.is_idle
                })
                .map_or(0, |(event, _)| event.seq);
            for key in keys.iter().filter(|_| !subject.key.is_empty()) {
                let ids = spell(&subject, key);
                seqs.extend(lineage::history(&subject, &ids).iter().map(|link| link.seq));
                record_ids.extend(ids.iter().map(|id| text::decode(id)));
            }
            for position in 0..subject.columns.len() {
                let eras = subject.timeline.eras.iter();
                let own: BTreeSet<_> =
                    eras.filter_map(|era| Some(&era.sources[position].as_ref()?.name)).collect();
                // A former name counts unless another column has it today.
                let is_meant = |field: &String| {
                    subject.position(field).map_or(own.contains(field), |found| found == position)
                };
                if fields.iter().any(is_meant) {
                    columns.extend(
                        own.into_iter().chain([&subject.columns[position].stored.name]).cloned(),
                    );
                }
            }
        }
        let [names, columns] = [names, columns].map(Vec::from_iter);
        rows.push([
            Field::Uuid(&id),
            Field::Strs(&names),
            Field::Strs(&record_ids),
            Field::Ints(&seqs),
            Field::Strs(&columns),
            Field::Int(keyed_after),
        ]);
    }
}

/// A tenant's reader learns nothing of tables in which it has no entry.
fn is_visible(names: &BTreeSet<String>) -> bool {
    const ANY: &str = "SELECT seq FROM audit.audit_log WHERE table_name = ANY ($1) LIMIT 1";
    crate::log::sees_whole_log()
        || spi::number(ANY, &[Field::Strs(&Vec::from_iter(names.clone()))]).is_some()
}

/// By the search path if that finds any, else in whichever schema has had the name.
fn spellings(name: &str) -> BTreeSet<String> {
    let usual = events::spellings(name);
    if !events::named(&usual).is_empty() && is_visible(&usual) {
        return usual;
    }
    let unquoted = |logged: &str| text::lowercase(&logged.replace('"', ""));
    let (wanted, names) = (unquoted(name), std::cell::RefCell::new(BTreeSet::new()));
    events::tables(|logged| {
        let logged = text::decode(logged);
        let is_meant =
            unquoted(&logged) == wanted || unquoted(&logged).ends_with(&format!(".{wanted}"));
        is_meant && names.borrow_mut().insert(logged)
    });
    let mut names = names.into_inner();
    names.retain(|name| is_visible(&BTreeSet::from([name.clone()])));
    if names.len() > 1 {
        report!(ERRCODE_AMBIGUOUS_ALIAS, "several tables have been called {name}")
            .hint(format!("Name one of: {}.", Vec::from_iter(names).join(", ")))
            .raise();
    }
    names
}

/// A text that today's key refuses may be a key of an earlier type.
fn spell(subject: &Subject, key: &str) -> Vec<Vec<u8>> {
    let id = text::encode(key);
    let read =
        || memory::scratch(|memory| subject.record_ids(&subject.read_record_id(&id, memory)));
    transaction::attempt(false, read).unwrap_or_else(|failure| {
        let mut is_logged = false;
        lookup::naming(&subject.timeline.names, &id, |_| is_logged = true);
        if is_logged && failure.is(error::ERRCODE_DATA_EXCEPTION) {
            Vec::new()
        } else {
            failure.raise()
        }
    })
}
