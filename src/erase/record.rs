//! `audit.erase`: one record, and those that refer to it.

use super::eraser::Eraser;
use super::family::Family;
use super::plan::Plan;
use super::requests::archived_through;
use super::{bulk, utf8};
use crate::citus;
use crate::config::state;
use crate::encode::key;
use crate::log::lookup;
use crate::past::subject::Subject;
use crate::pg::prelude::*;
use ledger::erasure::{Order, Request, Target, Wanted, is_plain_key};
use ledger::leaf::VALUE;
use ledger::table::options::Names;

const NO_MATCH: &str = "Name an audited table, or a table_name as the log has it. Give a key of several \
    columns as a JSON array. A key that has been erased already is not found again.";

pub fn erase(
    eraser: &mut Eraser,
    entity: &[u8],
    record_id: &[u8],
    columns: Option<Vec<String>>,
    has_children: bool,
) {
    let (columns, family) = (bulk::column_names(columns), Family::named(entity));
    if eraser.is_left_to_coordinator() {
        return;
    }
    keep_key_out(eraser, &utf8::text(record_id));
    if family.stretches().next().is_none() {
        return erase_events(eraser, entity, record_id, columns);
    }
    let mut plan = Plan::new(columns, has_children);
    let (searcher, keys) = plan.searcher(&family);
    let todays = todays_id(&family, record_id);
    let record =
        searcher.find(todays.as_ref().ok().and_then(Option::as_deref), &utf8::text(record_id));
    let is_elsewhere = archived_through() > 0 || citus::has_workers();
    match todays {
        Err(failure) if record.entries.is_empty() && searcher.keyings.len() == 1 => failure.raise(),
        _ => eraser.require_match(
            record.is_found() && has_children || !record.entries.is_empty() || is_elsewhere,
            "record",
            NO_MATCH,
        ),
    }
    plan.add_with_children(&searcher, &keys, record);
    plan.require_known_columns();
    plan.warn_of_rows();
    plan.carry_out(eraser);
}

fn keep_key_out(eraser: &mut Eraser, id: &str) {
    if !is_plain_key(id.as_bytes()) {
        eraser.keep_out(id, true);
    }
}

/// The rest of an erasure that began elsewhere, and was checked there.
pub fn take_order(eraser: &mut Eraser, order: &[u8]) {
    match serde_json::from_str(&utf8::text(order)) {
        Ok(Order::Request(request, secrets)) => {
            eraser.secrets = secrets;
            eraser.here(&request);
        }
        Ok(Order::Record(sequel, id)) => {
            let (family, mut plan) = (
                Family::named(&utf8::stored(&sequel.table)),
                Plan::new(sequel.columns, sequel.has_children),
            );
            let (searcher, keys) = plan.searcher(&family);
            keep_key_out(eraser, &id);
            let mut record = searcher.find(None, &id);
            record.settled.extend((0..searcher.keyings.len()).filter(|_| sequel.is_traced));
            plan.add_with_children(&searcher, &keys, record);
            plan.carry_out(eraser);
        }
        Err(_) => report!(ERRCODE_INVALID_PARAMETER_VALUE, "the request to erase cannot be read")
            .hint("Use the same version of audit_spine on every node, and of the command.")
            .raise(),
    }
}

/// Under a name that no table has had.
fn erase_events(eraser: &mut Eraser, entity: &[u8], record_id: &[u8], columns: Option<Names>) {
    let (mut id, mut seqs) = (record_id.to_vec(), Vec::new());
    key::shorten(&mut id);
    lookup::naming(&[text::decode(entity)], &id, |entry| {
        seqs.extend((entry.table_name() == Some(entity)).then(|| entry.seq()))
    });
    // An entry's metadata can copy a column that its own values leave out.
    let whole = || Wanted::All(vec![Wanted::Values(bulk::names_in(&seqs, &[VALUE])), Wanted::Key]);
    let target = Target::Named { entity: utf8::text(entity), record_id: utf8::text(&id) };
    eraser.everywhere(&Request {
        target,
        wanted: columns.clone().map_or_else(whole, Wanted::Columns),
    });
    eraser.require_match(!seqs.is_empty(), "record", NO_MATCH);
    bulk::require_known(
        columns.as_ref().filter(|_| !eraser.is_passed_on && !citus::has_workers()),
        &seqs,
        Names::new(),
    );
}

/// `None` unless the table is audited and has a key. Fails if the key's types refuse the text.
fn todays_id(family: &Family, record_id: &[u8]) -> Result<Option<String>, error::Error> {
    let table =
        family.table.filter(|&table| state::read_in_force(&Snapshot::latest(), table).is_some());
    let Some(subject) =
        table.map(Subject::load_even_if_distributed).filter(|subject| !subject.key.is_empty())
    else {
        return Ok(None);
    };
    let spell =
        || memory::scratch(|memory| subject.clear_id(subject.read_record_id(record_id, memory)));
    match transaction::attempt(true, spell) {
        Err(failure) if !failure.is(error::ERRCODE_DATA_EXCEPTION) => failure.raise(),
        // A shortened id would not find the row.
        Ok(_) if record_id.len() > key::LONGEST && subject.key.len() == 1 => Ok(None),
        spelled => Ok(spelled?.as_deref().map(utf8::text)),
    }
}
