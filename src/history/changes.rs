//! `audit.changes`: an entry as one row for each field.

use crate::log::stored::Stored;
use crate::pg::prelude::*;
use ledger::past::diff::{self, Difference, Step};

pub fn changes(mut rows: Rows, entry: Stored, deep: bool) {
    let is_patch = |path: &[Step]| matches!(&path[0], Step::Key(name) if entry.after().is_some_and(|side| side.is_patch(name)));
    let opens = |path: &[Step], value: Item| {
        error::check_stack();
        (deep || is_patch(path)) && value.is_object()
    };
    for Difference { path, before, after } in diff::of(entry, usize::MAX, opens) {
        let keys = path
            .iter()
            .filter_map(|step| if let Step::Key(key) = step { Some(&key[..]) } else { None });
        let field = (!path.is_empty()).then(|| keys.collect::<Vec<_>>().join(&b'.'));
        let values = [before, after].map(|value| value.map(JsonbBuf::from));
        let [before, after] = values
            .each_ref()
            .map(|value| Field::or_null(value.as_ref().map(JsonbBuf::as_jsonb), Field::Jsonb));
        rows.push([Field::or_null(field.as_deref(), Field::Text), before, after]);
    }
}
