//! What a change of type does to a column's values, now and in earlier entries.

use super::size::warn_of_loss;
use super::touched::Work;
use crate::config::state::State;
use crate::ddl::{locking, tree};
use crate::pg::catalog::Column;
use crate::pg::ddl::Using;
use crate::pg::prelude::*;
use ledger::table::change::{Change, Gap, GapKind};
use ledger::table::options::Names;
use types::{
    INT2OID, INT4OID, INT8OID, NUMERICOID, TEXTOID, TIMEOID, TIMESTAMPOID, TIMESTAMPTZOID,
    VARCHAROID,
};

/// Logs the values that have changed in these members of `root`, or notes that it cannot.
pub fn follow(
    before: &Snapshot,
    root: Oid,
    members: &[Oid],
    work: &Work,
    state: &State,
    change: &mut Change,
) {
    let key: Names = change.before.iter().flat_map(|shape| shape.key.clone()).collect();
    let (now, mut unknown) = (Snapshot::latest(), Names::new());
    for &member in members {
        let Some((former, table)) =
            catalog::table(before, member).zip(catalog::table(&now, member))
        else {
            continue;
        };
        let (touched, columns) = (&work.tables[&member.to_u32()], catalog::columns(&now, member));
        let is_stored = |name: &&String| {
            columns.iter().any(|column| column.name == **name && !column.is_virtual)
        };
        let mut doubtful = Names::new();
        for old in catalog::columns(before, member) {
            let Some(new) = columns.iter().find(|new| new.number == old.number && !new.is_virtual)
            else {
                continue;
            };
            let using = touched.retyped.get(&old.name).copied().unwrap_or(Using::Nothing);
            // In UTC the server only relabels these.
            let is_relabeled = former.file == table.file
                && !key.contains(&old.name)
                && [old.type_oid, new.type_oid]
                    .iter()
                    .all(|oid| [TIMESTAMPOID, TIMESTAMPTZOID].contains(oid));
            if using == Using::Expression {
                change.computed.insert(old.name.clone());
            } else if is_relabeled && (!table.is_partitioned() || members.len() > 1) {
                continue;
            }
            note_types(&old, new, change);
            if using == Using::Expression
                || !keeps_values(&old, new) && !fails_or_keeps(&old, new, using)
            {
                doubtful.insert(old.name);
            }
        }
        let mut data = work.data.borrow_mut();
        let is_rewritten = !touched.retyped.is_empty() && former.file != table.file;
        if (is_rewritten || !doubtful.is_empty()) && data.can_compare(member) {
            data.log_rewrite(member, state);
        } else {
            unknown.extend(doubtful);
        }
        change.retyped.extend(touched.rewritten.iter().filter(is_stored).cloned());
        for (name, label) in
            touched.relabeled.iter().filter(is_stored).zip(work.label.iter().cycle())
        {
            change.relabeled.insert(name.clone(), label.clone());
        }
    }
    if !change.relabeled.is_empty() {
        // The server locks no table for this, and an entry must be on one side of it or the other.
        locking::lock_among_writers(Lock::Share, &[], catalog::members(root));
        change.rekeyed |= key.iter().any(|name| change.relabeled.contains_key(name));
    }
    change.rekeyed |= !(&unknown & &change.computed).is_disjoint(&key);
    let inside = members.iter().flat_map(|member| &work.tables[&member.to_u32()].rewritten);
    let inside = inside.filter(|name| change.retyped.contains(*name) && !tree::is_empty(root));
    if let Some(column) = unknown.iter().chain(inside).find(|name| !state.options.hides(name)) {
        warn_of_loss(&format!(
            "the values that change in column \"{column}\" of {}",
            catalog::require_table(root).qualified_name()
        ));
        let cause = format!("the values of column \"{column}\" were rewritten");
        change.gap = change.gap.take().or(Some(Gap { kind: GapKind::Values, ..Gap::rows(&cause) }));
    }
    change.retyped.extend(unknown);
}

/// Says how the column's earlier entries can be read.
pub fn note_types(old: &Column, new: &Column, change: &mut Change) {
    // A text that holds JSON is logged as a string, which is JSON too.
    let is_json = |column: &Column| Type::of(column.type_oid).element().is_json();
    if is_json(old) != is_json(new) {
        change.retyped.insert(old.name.clone());
    } else if !keeps_values(old, new) {
        change.recast.insert(old.name.clone());
    }
}

/// Whether the command would have failed rather than change a value.
fn fails_or_keeps(old: &Column, new: &Column, using: Using) -> bool {
    let (from, to) = (Type::of(old.type_oid), Type::of(new.type_oid));
    let is_array = |data_type: &Type| matches!(data_type.class, Class::Array(_));
    let (is_alike, from, to) = (is_array(&from) == is_array(&to), from.element(), to.element());
    let is_text = |data_type: &Type| {
        data_type.is_enum
            || [TEXTOID, VARCHAROID].contains(&data_type.base)
            || types::name(data_type.base, -1).ends_with(".citext")
    };
    // Only an explicit cast cuts text short.
    let may_cut = to.base_modifier(new.modifier) >= 0 && using != Using::Nothing;
    is_alike
        && (matches!((&from.class, &to.class), (Class::Integer, Class::Integer))
            || from.is_json() && to.is_json()
            || is_text(from) && is_text(to) && !may_cut)
}

/// Whether every value of the old type is, in the new one, what its logged JSON says.
fn keeps_values(old: &Column, new: &Column) -> bool {
    if (old.type_oid, old.modifier) == (new.type_oid, new.modifier) || new.is_virtual {
        return true;
    }
    let (from, to) = (Type::of(old.type_oid), Type::of(new.type_oid));
    let (from, to) = match (&from.class, &to.class) {
        (Class::Array(from), Class::Array(to)) => (from, to),
        _ => (&from, &to),
    };
    // A domain's own length or precision is not the column's.
    let (old_modifier, new_modifier) =
        (from.base_modifier(old.modifier), to.base_modifier(new.modifier));
    let is_wider = new_modifier < 0 || (0..=new_modifier).contains(&old_modifier);
    match (from.base, to.base) {
        (INT2OID, INT4OID | INT8OID) | (INT4OID, INT8OID) => true,
        (INT2OID | INT4OID | INT8OID, NUMERICOID) => new_modifier < 0,
        // The low half of a numeric's modifier is its scale.
        (NUMERICOID, NUMERICOID) => {
            new_modifier < 0 || is_wider && old_modifier as u16 == new_modifier as u16
        }
        (TEXTOID | VARCHAROID, TEXTOID | VARCHAROID) => is_wider,
        (from, to) if from == to && matches!(from, TIMEOID | TIMESTAMPOID | TIMESTAMPTZOID) => {
            is_wider
        }
        (from, to) => from == to && (new_modifier < 0 || old_modifier == new_modifier),
    }
}
