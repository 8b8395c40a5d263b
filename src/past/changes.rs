//! `audit.changes`: an entry as one row for each field.

use crate::log::stored::{Side, Stored};
use crate::pg::call::{Call, Rows};
use crate::pg::error;
use crate::pg::field::Field;
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::jsonb::{Item, JsonbBuf};
use ledger::columns;
use std::collections::BTreeSet;

pub fn changes(call: &Call) {
    let mut rows = call.rows();
    let Some(entry) = call.argument(0).map(|entry| Stored(entry.fields())) else { return };
    let (before, after) = (entry.before(), entry.after());
    let [old, new] = [entry.json(columns::OLD_VALUES), entry.json(columns::NEW_VALUES)];
    // An event may carry any JSON.
    if [old, new].into_iter().flatten().any(|values| !matches!(values, Item::Object(_))) {
        return push(&mut rows, None, old, new);
    }
    for field in keys(old, new).into_iter().filter(|field| differs(before, after, field)) {
        let [old, new] = [old, new].map(|values| values?.get(field));
        if !(call.flag(1) && push_inner(&mut rows, field, old, new)) {
            push(&mut rows, Some(field), old, new);
        }
    }
}

/// Whole rows show unchanged fields too, and some changes show only in the exact text.
pub fn differs(before: Option<Side>, after: Option<Side>, field: &[u8]) -> bool {
    let [old, new] = [before, after].map(|side| {
        side.map(|side| (side.values.get(field), side.exact.get(field))).unwrap_or_default()
    });
    !is_same(old.0, new.0)
        || old.1 != new.1
        || before.or(after).is_some_and(|side| side.is_erased(field))
}

pub fn is_same(left: Option<Item>, right: Option<Item>) -> bool {
    let text = |item| {
        let mut text = Vec::new();
        print::json(&mut text, item, Numbers::AsStored);
        text
    };
    left == right || left.map(text) == right.map(text)
}

fn keys<'a>(old: Option<Item<'a>>, new: Option<Item<'a>>) -> BTreeSet<&'a [u8]> {
    [old, new].into_iter().flatten().flat_map(Item::members).map(|(key, _)| key).collect()
}

/// Gives the changes inside two objects, and tells whether there were any.
fn push_inner(rows: &mut Rows, path: &[u8], old: Option<Item>, new: Option<Item>) -> bool {
    error::check_stack();
    if !matches!((old, new), (Some(Item::Object(_)), Some(Item::Object(_)))) {
        return false;
    }
    let mut has_any = false;
    for key in keys(old, new) {
        let [old, new] = [old, new].map(|object| object?.get(key));
        let path = [path, b".", key].concat();
        // Comparing two objects as a whole first would do so again at every depth.
        if matches!((old, new), (Some(Item::Object(_)), Some(Item::Object(_)))) {
            has_any |= old != new && push_inner(rows, &path, old, new);
        } else if !is_same(old, new) {
            push(rows, Some(&path), old, new);
            has_any = true;
        }
    }
    has_any
}

fn push(rows: &mut Rows, field: Option<&[u8]>, old: Option<Item>, new: Option<Item>) {
    let [old, new] = [old, new].map(|value| value.map(JsonbBuf::from));
    rows.push([
        Field::or_null(field, Field::Text),
        Field::or_null(old.as_ref().map(JsonbBuf::as_jsonb), Field::Jsonb),
        Field::or_null(new.as_ref().map(JsonbBuf::as_jsonb), Field::Jsonb),
    ]);
}
