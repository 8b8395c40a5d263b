//! One row's change as an entry.

use super::extra::Extra;
use super::order;
use super::plan::{Column, Plan};
use super::tenant::Tenants;
use crate::encode;
use crate::encode::key::{self, Form};
use crate::log;
use crate::log::entry::{Entry, Order};
use crate::pg::jsonb::{self, SIZE_LIMIT, Slot, TooLarge, Writer};
use crate::pg::prelude::*;
use crate::pg::trigger::Lifetime;
use crate::pg::view::View;
use std::cell::Cell;
use std::ops::ControlFlow;

pub(super) const ARRIVED: &[u8] = b"arrived";

/// Reused from row to row.
#[derive(Default)]
struct Buffers {
    changed: Vec<usize>,
    old: Writer,
    new: Writer,
    unchanged: Writer,
    metadata: Writer,
    record_id: Vec<u8>,
    old_record_id: Vec<u8>,

    scratch: Writer,
}

/// The members of `old_exact` or `new_exact`.
pub(super) type Exact<'a> = Vec<(&'a [u8], Item<'a>)>;

fn with_buffers(body: impl FnOnce(&mut Buffers)) {
    thread_local!(static BUFFERS: Cell<Option<Box<Buffers>>> = const { Cell::new(None) });
    let mut buffers = BUFFERS.take().unwrap_or_default();
    body(&mut buffers);
    let Buffers { changed: _, old, new, unchanged, metadata, record_id, old_record_id, scratch } =
        &mut *buffers;
    [old, new, unchanged, metadata, scratch].into_iter().for_each(Writer::recycle);
    [record_id, old_record_id].into_iter().for_each(memory::recycle);
    BUFFERS.set(Some(buffers));
}

/// An INSERT, DELETE, TRUNCATE or SNAPSHOT.
pub fn whole_row(plan: &Plan, op: Op, row: Row, order: Option<Order>) {
    whole_row_as(plan, op, None, row, order);
}

pub(super) fn whole_row_as(
    plan: &Plan,
    op: Op,
    action: Option<&[u8]>,
    row: Row,
    order: Option<Order>,
) {
    with_buffers(|buffers| {
        let mut exact = Exact::new();
        let has_key =
            identify(&mut buffers.record_id, &mut buffers.scratch, plan, row) != Form::Missing;
        let values = Some(object(&mut buffers.new, plan, &plan.all, row, &mut exact));
        let exact = exact_object(plan, exact);
        let tenant = plan.tenant.as_ref().map(|source| source.tenant_of(row, &mut buffers.scratch));
        let extra = Extra {
            tenants: tenant.as_ref(),
            rows: [Some((plan, row)), None],
            written_by: order
                .filter(|_| action.is_none())
                .map(|order| (order.command, &buffers.record_id[..])),
            dropped: None,
        }
        .build(plan);
        let metadata = context_columns(&mut buffers.metadata, plan, row);
        let is_handover = action == Some(ARRIVED);
        let mut entry = Entry {
            action,
            is_handover,
            record_id: has_key.then_some(&buffers.record_id),
            tenant: tenant.as_ref().map(Tenants::name),
            extra: extra.as_ref().map(JsonbBuf::as_jsonb),
            metadata,
            order,
            ..about(plan, op)
        };
        if action.is_some() && !is_handover {
            // Whoever runs a migration acts for no tenant, and may have no name.
            (entry.tenant, entry.require_actor) = (entry.tenant.or(Some(b"")), false);
        }
        match op {
            Op::Insert | Op::Snapshot => {
                (entry.new_values, entry.new_exact) =
                    (values, exact.as_ref().map(JsonbBuf::as_jsonb))
            }
            _ => {
                (entry.old_values, entry.old_exact) =
                    (values, exact.as_ref().map(JsonbBuf::as_jsonb))
            }
        }
        if let Some(order) = order.filter(|_| op == Op::Delete) {
            order::note_freed_key(&plan.table_id, &buffers.record_id, order);
        }
        log::hold(&entry);
    });
}

/// Logs each row that is stored in `table` itself, which is locked against writers.
pub fn all_rows(plan: &Plan, op: Op, command: Option<&str>, table: Oid) -> i64 {
    let mut count = 0;
    // Not the transaction's snapshot: the table also holds rows that it cannot see.
    Relation::open(table, Lock::AccessShare).scan(&Snapshot::latest(), |row| {
        whole_row_as(plan, op, command.map(str::as_bytes), row, None);
        count += 1;
        ControlFlow::Continue(())
    });
    log::flush();
    count
}

pub fn update(plan: &Plan, (old, old_life): (Row, Lifetime), (new, new_life): (Row, Lifetime)) {
    let mut arrival = None;
    with_buffers(|buffers| {
        let Buffers { changed, scratch, .. } = buffers;
        let differs = |column: &Column| {
            !encode::is_same(old.get(column.index), new.get(column.index), &column.data_type)
        };
        changed.clear();
        changed.extend(plan.all.iter().filter(|&&position| differs(&plan.columns[position])));
        let is_rekeyed = match plan.hasher {
            // An excluded key is not among the changes.
            Some(_) => plan.key.iter().any(|&position| differs(&plan.columns[position])),
            None => plan.key.iter().any(|position| changed.contains(position)),
        };
        let action = plan
            .soft_delete
            .and_then(|position| soft_delete_action(&plan.columns[position], old, new));
        let is_same = |index: usize| {
            let logged = plan.columns.iter().position(|column| column.index == index);
            logged.is_some_and(|position| !is_rekeyed && !changed.contains(&position))
        };
        let former_tenant = plan
            .tenant
            .as_ref()
            .filter(|source| !source.is_same_in(is_same))
            .map(|source| source.tenant_of(old, scratch));
        // A change of key or of tenant, or a soft delete, counts even in an ignored column.
        let is_idle = changed.iter().all(|&position| plan.columns[position].is_ignored)
            && !is_rekeyed
            && action.is_none();
        if is_idle && former_tenant.is_none() {
            return;
        }
        let mut tenant = plan.tenant.as_ref().map(|source| source.tenant_of(new, scratch));
        // A row that is nobody's may still have the values of an earlier tenant.
        let had_values =
            || changed.iter().any(|&position| old.get(plan.columns[position].index).is_some());
        let former_tenant = former_tenant.filter(|former| {
            Some(former) != tenant.as_ref() && (!former.is_empty() || had_values())
        });
        if is_idle && former_tenant.is_none() {
            return;
        }

        let form = identify(&mut buffers.record_id, scratch, plan, new);
        let old_form = if is_rekeyed {
            identify(&mut buffers.old_record_id, scratch, plan, old)
        } else {
            form
        };
        let has_moved = is_rekeyed && buffers.old_record_id != buffers.record_id;
        let mut order = order::of_change(old_life);
        if has_moved {
            plan.note_key_taken();
            order = order::of_taking_key(&plan.table_id, &buffers.record_id, order, new_life);
            order::note_freed_key(&plan.table_id, &buffers.old_record_id, order);
        }
        let is_whole = plan.options.full_rows || form == Form::Missing || old_form == Form::Missing;
        let shown = if is_whole { &plan.all } else { &*changed };

        let (mut old_exact, mut new_exact) = (Exact::new(), Exact::new());
        // With the rest of the row, each key's history can be read without following the other's,
        // and rows that share a key can be told apart.
        let needs_rest = has_moved || plan.may_share_keys();
        let is_patchable = !plan.options.patch.is_empty()
            && !is_whole
            && !needs_rest
            && former_tenant.is_none()
            && form == Form::Whole;
        let patches = if is_patchable { patches(plan, changed, [old, new]) } else { Vec::new() };
        let patch = |side: usize| {
            let patches = &patches;
            move |position| {
                patches
                    .iter()
                    .find(|(own, _)| *own == position)
                    .map(|(_, sides)| sides[side].root())
            }
        };
        let old_values =
            Some(object_with(&mut buffers.old, plan, shown, old, &mut old_exact, patch(0)));
        let new_values =
            Some(object_with(&mut buffers.new, plan, shown, new, &mut new_exact, patch(1)));
        let mark =
            (!patches.is_empty()).then(|| encode::to_jsonb(&serde_json::json!({ "patch": true })));
        for ((position, _), mark) in patches.iter().zip(mark.iter().cycle()) {
            let member = (&plan.columns[*position].name[..], mark.root());
            old_exact.push(member);
            new_exact.push(member);
        }
        let unchanged = (!is_whole && (needs_rest || form == Form::Shortened)).then(|| {
            let wanted = |position: &usize| {
                !changed.contains(position) && (needs_rest || plan.key.contains(position))
            };
            let rest: Vec<_> = plan.all.iter().copied().filter(wanted).collect();
            object(&mut buffers.unchanged, plan, &rest, old, &mut old_exact)
        });
        // A redacted value looks the same on both sides, so its change is marked.
        let redacted = changed
            .iter()
            .map(|&position| &plan.columns[position])
            .filter(|column| column.is_redacted);
        new_exact.extend(redacted.map(|column| (&column.name[..], Item::Bool(true))));
        let [old_exact, new_exact] = [old_exact, new_exact].map(|exact| exact_object(plan, exact));
        if let Some(former) = former_tenant {
            let id = if has_moved { &buffers.old_record_id } else { &buffers.record_id };
            let id = Some(&id[..]).filter(|_| old_form != Form::Missing);
            let (both, has_arrived) =
                hand_over(plan, [former, tenant.unwrap_or_default()], id, order);
            (tenant, arrival) = (Some(both), has_arrived.then_some(order));
        }
        let extra = Extra {
            tenants: tenant.as_ref(),
            rows: [Some((plan, new)), Some((plan, old))],
            written_by: Some((order.command, &buffers.record_id)),
            dropped: None,
        }
        .build(plan);
        let metadata = context_columns(&mut buffers.metadata, plan, new);
        log::hold(&Entry {
            action,
            record_id: (form != Form::Missing).then_some(&buffers.record_id),
            old_record_id: (has_moved && old_form != Form::Missing)
                .then_some(&buffers.old_record_id),
            old_values,
            new_values,
            old_exact: old_exact.as_ref().map(JsonbBuf::as_jsonb),
            new_exact: new_exact.as_ref().map(JsonbBuf::as_jsonb),
            unchanged,
            tenant: tenant.as_ref().map(Tenants::name),
            extra: extra.as_ref().map(JsonbBuf::as_jsonb),
            metadata,
            order: Some(order),
            ..about(plan, Op::Update)
        });
    });
    if arrival.is_some() {
        whole_row_as(plan, Op::Snapshot, Some(ARRIVED), new, arrival);
    }
}

fn patches(plan: &Plan, changed: &[usize], rows: [Row; 2]) -> Vec<(usize, [JsonbBuf; 2])> {
    let patch = |&position: &usize| {
        let column = Some(&plan.columns[position]).filter(|column| column.takes_patches)?;
        match rows.map(|row| row.get(column.index).map(|value| value.view(&column.data_type))) {
            [Some(View::Jsonb(old)), Some(View::Jsonb(new))] => {
                Some((position, encode::patch::between(old.root(), new.root())?))
            }
            _ => None,
        }
    };
    changed.iter().filter_map(patch).collect()
}

/// A change of hands has the values of both tenants, so it is for neither, and each gets an entry of
/// its own. Logs the former's, and gives the change's tenants and whether the next one's is due.
pub(super) fn hand_over(
    plan: &Plan,
    [former, next]: [Tenants; 2],
    record_id: Option<&[u8]>,
    order: Order,
) -> (Tenants, bool) {
    if let name @ [_, ..] = former.name()
        && !next.is_empty()
    {
        log::hold(&Entry {
            action: Some(b"departed"),
            is_handover: true,
            record_id,
            tenant: Some(name),
            order: Some(order),
            require_actor: false,
            ..about(plan, Op::Event)
        });
    }
    let has_arrived = !next.name().is_empty();
    (former.or_unknown().and(next), has_arrived)
}

pub(super) fn context_columns<'a>(out: &'a mut Writer, plan: &Plan, row: Row) -> Option<Jsonb<'a>> {
    (!plan.context.is_empty()).then(|| object(out, plan, &plan.context, row, &mut Exact::new()))
}

pub fn about(plan: &Plan, op: Op) -> Entry<'_> {
    Entry {
        op,
        table_name: Some(&plan.table_name),
        table_id: Some(&plan.table_id),
        is_on_shard: plan.is_shard,
        require_actor: plan.options.require_actor && op != Op::Snapshot,
        ..Entry::default()
    }
}

fn soft_delete_action(column: &Column, old: Row, new: Row) -> Option<&'static [u8]> {
    let is_set = |row: Row| {
        row.get(column.index)
            .is_some_and(|value| !matches!(value.view(&column.data_type), View::Bool(false)))
    };
    match (is_set(old), is_set(new)) {
        (false, true) => Some(b"soft_delete"),
        (true, false) => Some(b"restore"),
        _ => None,
    }
}

pub(super) fn identify(out: &mut Vec<u8>, scratch: &mut Writer, plan: &Plan, row: Row) -> Form {
    let columns = plan.key.iter().map(|&position| &plan.columns[position]);
    let form = key::record_id(
        out,
        scratch,
        columns.map(|column| (row.get(column.index), &*column.data_type)),
    )
    .unwrap_or_else(|TooLarge| too_large(plan, &plan.columns[plan.key[0]].name));
    plan.hasher.as_ref().filter(|_| form != Form::Missing).inspect(|hasher| hasher.conceal(out));
    form
}

/// An object of the given columns. What it lacks is added to `exact`.
pub(super) fn object<'o, 'a>(
    out: &'o mut Writer,
    plan: &'a Plan,
    positions: &[usize],
    row: Row<'a>,
    exact: &mut Exact<'a>,
) -> Jsonb<'o> {
    object_with(out, plan, positions, row, exact, |_| None)
}

/// `stand_in` gives what is logged in place of a column's value, by its position.
fn object_with<'o, 'a, 's>(
    out: &'o mut Writer,
    plan: &'a Plan,
    positions: &[usize],
    row: Row<'a>,
    exact: &mut Exact<'a>,
    stand_in: impl Fn(usize) -> Option<Item<'s>>,
) -> Jsonb<'o> {
    let (column, mut reached) = (|index: usize| &plan.columns[positions[index]], 0);
    let member = |index, slot: Slot| {
        reached = index;
        let Column { index, name, data_type, is_redacted, paths, .. } = column(index);
        let Some(value) = row.get(*index) else { return Ok(()) };
        if let Some(json) = stand_in(positions[reached]) {
            slot.item(json)?;
        } else if *is_redacted {
            encode::paths::redacted(slot, value, data_type, paths)?;
        } else if !encode::value(slot, Some(value), data_type)? {
            exact.push((name, Item::Text(encode::exact_text(value, data_type)?)));
        }
        Ok(())
    };
    let written =
        out.write(|slot| slot.object(positions.len(), |index| &column(index).name, member));
    written.unwrap_or_else(|TooLarge| {
        // An earlier column that took most of the room is the one to exclude.
        let is_huge = |column: &&Column| {
            let size = row.get(column.index).map(|value| value.unpacked_size(&column.data_type));
            !column.is_redacted && size > Some(SIZE_LIMIT / 2)
        };
        too_large(plan, &(0..reached).map(column).find(is_huge).unwrap_or(column(reached)).name)
    })
}

pub(super) fn exact_object(plan: &Plan, members: Exact) -> Option<JsonbBuf> {
    let size = |item: Item| if let Item::Text(text) = item { text.len() } else { 0 };
    let largest = members.iter().max_by_key(|member| size(member.1))?.0;
    Some(jsonb::object(members).unwrap_or_else(|TooLarge| too_large(plan, largest)))
}

fn too_large(plan: &Plan, column: &[u8]) -> ! {
    log::entry::too_large(&plan.table_name, column)
}
