//! `audit.erase`: finds the entries of one record, through its changes of key and columns.

use super::request::{
    column_names, names_in, no_match, pass_to_archives, require_known, utf8_name, utf8_text,
};
use super::{blank, reach};
use crate::citus;
use crate::config::state;
use crate::encode::key;
use crate::log::lookup;
use crate::log::stored::Stored;
use crate::past::lineage;
use crate::past::subject::Subject;
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use crate::pg::types::TEXTOID;
use crate::pg::utf8;
use ledger::erasure::{Names, Target, Trail, Wanted};
use ledger::leaf::VALUE;
use ledger::past::image::{Cell, Image};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

pub fn erase(entity: &[u8], record_id: &[u8], reason: &[u8], columns: Option<Vec<String>>) -> i64 {
    let names = column_names(columns);
    citus::require_run_on_each_node("audit.erase()");
    let named = relation::resolve(entity);
    let mut id = record_id.to_vec();
    key::shorten(&mut id);
    let logged_as = |name: &[u8]| {
        let mut seqs = BTreeSet::new();
        lookup::naming(&[text::decode(name)], &id, |entry| {
            seqs.extend((entry.table_name() == Some(name)).then(|| entry.seq()))
        });
        Vec::from_iter(seqs)
    };
    let full_name = named
        .map(|table| text::encode(&catalog::require_table(table).qualified_name()).into_owned());
    let table = named.filter(|&table| {
        let now = Snapshot::latest();
        let Some(state) = state::read_in_force(&now, table) else { return false };
        let root = state::root(&now, table, state.id);
        // A partition or child may have been audited on its own before.
        let has_own_entries =
            root != table && full_name.as_ref().is_some_and(|name| !logged_as(name).is_empty());
        if has_own_entries {
            reach::warn_of_parent(root);
        }
        !has_own_entries
    });
    if let Some(table) = table.filter(|&table| citus::is_distributed(table)) {
        return erase_on_this_node(
            &Subject::load_even_if_distributed(table),
            record_id,
            names,
            reason,
        );
    }
    // Import gives a table's full name to its entries, also if it is not audited.
    let full_name = full_name.filter(|name| table.is_none() && name != entity);
    let mut seqs = logged_as(entity);
    if seqs.is_empty() {
        seqs.extend(full_name.iter().flat_map(|name| logged_as(name)));
    }
    if let Some(subject) = table.map(Subject::load).filter(|subject| !subject.key.is_empty()) {
        let erased = memory::scratch(|memory| {
            match transaction::attempt(true, || read_key(&subject, record_id, memory)) {
                // An event under the table's name can have any record id.
                Err(failure) if failure.is(error::ERRCODE_DATA_EXCEPTION) && !seqs.is_empty() => {
                    None
                }
                Err(failure) => failure.raise(),
                Ok(key) => erase_row(&subject, &key, names.as_ref(), reason),
            }
        });
        if let Some((count, _)) = erased.filter(|(_, was_found)| *was_found || seqs.is_empty()) {
            return count;
        }
    }
    // An entry's metadata can copy a column that its own values leave out.
    let wanted =
        names.clone().map_or_else(|| Wanted::Values(names_in(&seqs, &[VALUE])), Wanted::Columns);
    let mut is_passed_on = false;
    for name in [entity].into_iter().chain(full_name.as_deref()) {
        let target = Target::Named { entity: utf8_text(name), record_id: utf8_text(&id) };
        is_passed_on |= pass_to_archives(target, wanted.clone(), reason);
    }
    if seqs.is_empty() && citus::has_workers() {
        return 0;
    }
    if seqs.is_empty() && !is_passed_on {
        no_match(
            "record",
            "Name an audited table, or a table_name as the log has it. \
                 Give a key of several columns as a JSON array.",
        );
    }
    require_known(names.as_ref().filter(|_| !is_passed_on), &seqs, Names::new());
    blank::entries(&seqs, reason, None, |_| wanted.clone())
}

/// A distributed table's. Only the coordinator knows its former names, and few nodes have a match.
fn erase_on_this_node(
    subject: &Subject,
    record_id: &[u8],
    names: Option<Names>,
    reason: &[u8],
) -> i64 {
    let id = memory::scratch(|memory| subject.record_id(read_key(subject, record_id, memory)))
        .unwrap_or_default();
    let (seqs, trail) = trail_on_this_node(subject, id);
    let todays = || subject.columns.iter().map(|column| utf8_name(&column.stored.name));
    require_known(names.as_ref(), &seqs, todays().collect());
    let wanted = names.map_or_else(|| Wanted::Values(todays().collect()), Wanted::Columns);
    let (table_id, names) = (subject.state.id.to_string(), Names::new());
    pass_to_archives(Target::Row { table_id, names, trail }, wanted.clone(), reason);
    blank::entries(&seqs, reason, None, |_| wanted.clone())
}

/// A row that changes its key stays in its shard, so the earlier keys' entries are here too.
fn trail_on_this_node(subject: &Subject, id: Vec<u8>) -> (Vec<i64>, Trail) {
    const HERE: &str = "SELECT seq, old_record_id FROM audit.audit_log
              WHERE table_id = $1 AND (record_id = $2 OR old_record_id = $2)";
    let mut trail = Trail::new(utf8_text(&id));
    let (mut known, mut waiting, mut near) =
        (BTreeSet::from([id.clone()]), vec![id], BTreeSet::new());
    while let Some(key) = waiting.pop() {
        spi::read(HERE, &[Field::Uuid(&subject.state.id), Field::Text(&key)], |row| {
            near.insert(row.at(0).int());
            let former = row.get(1).map(|key| key.bytes().to_vec());
            waiting.extend(former.filter(|key| known.insert(key.clone())));
        });
    }
    let seqs = follow(&mut trail, &Vec::from_iter(near.into_iter().rev()));
    (seqs, trail)
}

/// Those of the entries that are on the trail.
fn follow(trail: &mut Trail, newest_first: &[i64]) -> Vec<i64> {
    let mut seqs = Vec::new();
    lookup::by_seq(newest_first, |entry| {
        let (id, old_id) = (
            utf8_text(entry.record_id().unwrap_or_default()),
            entry.old_record_id().map(utf8_text),
        );
        if trail.follow(entry.op() == Some(Op::Insert), &id, old_id.as_deref()) {
            seqs.push(entry.seq());
        }
    });
    seqs
}

/// The entries changed, and whether any are still in the database. `None` if the table's own
/// history cannot have such a record.
fn erase_row(
    subject: &Subject,
    key: &[Option<Value>],
    names: Option<&Names>,
    reason: &[u8],
) -> Option<(i64, bool)> {
    let id = subject.record_id(key.iter().copied())?;
    reach::warn_of_limits(subject, names.is_some());
    let newest_first: Vec<_> =
        lineage::of(subject).history(&id).iter().rev().map(|link| link.seq).collect();
    let (timeline, todays): (_, Vec<_>) = (
        &subject.timeline,
        subject.columns.iter().map(|column| utf8_name(&column.stored.name)).collect(),
    );
    let shapes = || timeline.events.iter().filter_map(|event| event.change.before.as_ref());
    let copied = shapes()
        .map(|shape| &shape.options)
        .chain([&subject.state.options])
        .flat_map(|options| &options.context_columns);
    let all = Wanted::Values(copied.map(|name| utf8_name(name)).collect());
    let wanted = |eras: RangeInclusive<usize>| {
        let Some(names) = names else { return all.clone() };
        let names = names
            .iter()
            .map(|name| (text::decode(&utf8::to_server(name.as_bytes())), todays.contains(name)));
        let logged = names.flat_map(|(name, is_todays)| {
            eras.clone().filter_map(move |era| timeline.name_in(era, &name, is_todays))
        });
        Wanted::Columns(logged.map(|name| utf8_name(&name)).collect())
    };
    let mut trail = Trail::new(utf8_text(&id));
    follow(&mut trail, &newest_first);
    let pruned_eras = 0..=timeline.era_index(timeline.pruned_through.saturating_add(1));
    let is_passed_on = pass_to_archives(
        Target::Row {
            table_id: subject.state.id.to_string(),
            names: timeline.names.iter().map(|name| utf8_name(name)).collect(),
            trail,
        },
        wanted(pruned_eras),
        reason,
    );
    if newest_first.is_empty() && !is_passed_on {
        return None;
    }
    if !newest_first.is_empty() {
        reach::warn_of_namesakes(subject, &id);
    }
    let former_names = shapes().flat_map(|shape| &shape.columns).map(|(name, _)| utf8_name(name));
    require_known(names, &newest_first, todays.iter().cloned().chain(former_names).collect());
    let count = blank::entries(&newest_first, reason, None, |entry: Stored| {
        let era = timeline.era_index(entry.seq());
        // An old log has its columns under the names of any earlier time.
        wanted(if entry.is_imported() { 0 } else { era }..=era)
    });
    let mut still_exists = false;
    roles::as_owner(subject.table.owner, || subject.read_rows(Some(key), |_| still_exists = true));
    if still_exists {
        report!("the row still exists in {}", subject.name)
            .hint("Changing or deleting it will log its values again. Do that first, then erase.")
            .warn();
    }
    Some((count, !newest_first.is_empty()))
}

fn read_key<'a>(subject: &Subject, record_id: &[u8], memory: Memory<'a>) -> Vec<Option<Value<'a>>> {
    let is_whole_array = || matches!(input::try_jsonb(record_id).as_ref().map(JsonbBuf::root), Some(Item::Array(key)) if key.count() == subject.key.len());
    if subject.key.len() > 1 && !is_whole_array() {
        report!(
            ERRCODE_INVALID_PARAMETER_VALUE,
            "the key of {} has {} columns",
            subject.name,
            subject.key.len()
        )
        .hint("Give the record id as the log has it: a JSON array in key order.")
        .raise();
    }
    let mut image = Image(vec![Cell::Absent; subject.columns.len()]);
    subject.add_key(&mut image, record_id);
    let text = |bytes: &[u8]| Value::parse(bytes, &Type::of(TEXTOID), memory);
    let as_text = |&position: &usize| match &image.0[position] {
        Cell::Known(literal) => literal.as_deref().map(text),
        _ => Some(text(record_id)),
    };
    subject.read_key(&subject.key.iter().map(as_text).collect::<Vec<_>>())
}
