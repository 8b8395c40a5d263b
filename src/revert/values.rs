//! What an undo writes into a row that may have changed since.

use super::table::{Role, Table};
use crate::encode::literal;
use crate::pg::jsonb;
use crate::pg::prelude::*;
use ledger::past::diff::is_same;
use ledger::past::image::{Cell, Image};
use std::collections::BTreeSet;

/// The values that take `row` back from `new` to `old`, and the fields in which that overwrites
/// a later change. Without `old` the row is to be deleted.
pub fn undo(
    table: &Table,
    row: &Image,
    new: &Image,
    old: Option<&Image>,
) -> (Option<Image>, Vec<usize>) {
    let (mut values, mut changed) = (old.cloned(), Vec::new());
    for position in row.contradictions(new, &table.everything) {
        let (role, column) = (table.roles[position], &table.subject.columns[position]);
        let cell = values.as_mut().map(|values| &mut values.0[position]);
        if !role.is_guarded()
            || column.stored.is_generated
            || cell.as_deref() == Some(&Cell::Absent)
        {
            continue;
        }
        let merged = cell.and_then(|cell| {
            let [now, new, old] =
                [&row.0[position], &new.0[position], &*cell].map(|cell| cell.known()?.as_deref());
            let merged = match role {
                Role::Relative => by_difference(now?, new?, old?),
                _ if column.data_type.is_json() => {
                    by_members([now?, new?, old?], &column.data_type)
                }
                _ => None,
            };
            *cell = Cell::Known(Some(merged?));
            Some(())
        });
        changed.extend(merged.is_none().then_some(position));
    }
    for (cell, now) in values.iter_mut().flat_map(|values| &mut values.0).zip(&row.0) {
        if let Cell::Patch(_) = cell {
            let patch = std::mem::replace(cell, now.clone());
            cell.overwrite(&patch);
        }
    }
    (values, changed)
}

/// So that caches and optimistic locks notice the write. `row` is as it was before.
pub fn stamp(table: &Table, row: &Image, values: &mut Image, now: &str) {
    let is_written = table.written(values).next().is_some();
    for (position, role) in table.roles.iter().enumerate().filter(|_| is_written) {
        let number =
            || str::from_utf8(row.0[position].known()?.as_ref()?).ok()?.parse::<i64>().ok();
        match role {
            Role::Stamp => values.0[position] = Cell::Known(Some(now.into())),
            Role::Version => {
                values.0[position] = number().map_or(Cell::Absent, |number| {
                    Cell::Known(Some(number.saturating_add(1).to_string().into()))
                })
            }
            _ => {}
        }
    }
}

fn by_difference(now: &[u8], new: &[u8], old: &[u8]) -> Option<Vec<u8>> {
    let [now, new, old] =
        [now, new, old].map(|text| pgrx::AnyNumeric::try_from(str::from_utf8(text).ok()?).ok());
    Some((now? - new? + old?).to_string().into())
}

fn by_members(versions: [&[u8]; 3], data_type: &Type) -> Option<Vec<u8>> {
    let [now, new, old] = versions.map(input::try_jsonb);
    let merged = merge([now?, new?, old?].each_ref().map(|json| Some(json.root())))??;
    literal::from_json(merged.root(), data_type)
}

/// `None` on a conflict. The inner `None` is a member that is not there.
fn merge([now, new, old]: [Option<Item>; 3]) -> Option<Option<JsonbBuf>> {
    error::check_stack();
    if is_same(new, old) || is_same(now, new) {
        return Some(if is_same(new, old) { now } else { old }.map(JsonbBuf::from));
    }
    let objects = [now?, new?, old?];
    objects.iter().all(|json| json.is_object()).then_some(())?;
    let keys: BTreeSet<_> =
        objects.iter().flat_map(|object| object.members()).map(|(key, _)| key).collect();
    let members = keys
        .into_iter()
        .map(|key| Some((key, merge(objects.map(|object| object.get(key)))?)))
        .collect::<Option<Vec<_>>>()?;
    jsonb::object(members.iter().filter_map(|(key, json)| Some((*key, json.as_ref()?.root()))))
        .ok()
        .map(Some)
}
