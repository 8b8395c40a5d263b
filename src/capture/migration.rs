//! Entries for what DDL does to rows. The two sides of a change can have different columns.

use super::extra::Extra;
use super::plan::{Column, Plan};
use super::record::{self, Exact};
use super::tenant::Tenants;
use crate::encode::key::Form;
use crate::encode::{self, literal};
use crate::log;
use crate::log::entry::{Entry, Order, step_of};
use crate::pg::jsonb::Writer;
use crate::pg::prelude::*;
use crate::pg::table_scan::Tid;
use ledger::table::options::Names;
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::ops::ControlFlow;

#[derive(Clone, Copy)]
pub struct Version<'a> {
    pub plan: &'a Plan,
    pub row: Row<'a>,
}

/// For each column that both log: its positions in the two plans.
pub type Pairs = Vec<(usize, usize)>;

pub fn pair_columns(old: &Plan, new: &Plan) -> Pairs {
    let twin = |&position: &usize| {
        let is_named = |&&twin: &&usize| new.columns[twin].name == old.columns[position].name;
        Some((position, *new.all.iter().find(is_named)?))
    };
    old.all.iter().filter_map(twin).collect()
}

impl Version<'_> {
    fn id(self) -> (Vec<u8>, Form) {
        let mut id = Vec::new();
        let form = record::identify(&mut id, &mut Writer::default(), self.plan, self.row);
        (id, form)
    }

    fn tenants(self) -> Tenants {
        let of_source = |source: &std::rc::Rc<super::tenant::Source>| {
            source.tenant_of(self.row, &mut Writer::default())
        };
        self.plan.tenant.as_ref().map(of_source).unwrap_or_default()
    }

    fn literal(self, position: usize) -> Option<Vec<u8>> {
        let Column { index, data_type, name, .. } = &self.plan.columns[position];
        literal::from_value(self.row.get(*index), data_type)
            .unwrap_or_else(|_| log::entry::too_large(&self.plan.table_name, name))
    }
}

/// Logs an UPDATE if the row has changed.
pub fn update(command: &str, pairs: &Pairs, old: Version, new: Version) {
    let differs = |&&(was, is): &&(usize, usize)| {
        let (from, to) = (&old.plan.columns[was], &new.plan.columns[is]);
        match from.data_type.oid == to.data_type.oid {
            true => !encode::is_same(old.row.get(from.index), new.row.get(to.index), &to.data_type),
            false => old.literal(was) != new.literal(is),
        }
    };
    let changed: (Vec<_>, Vec<_>) = pairs.iter().filter(differs).copied().unzip();
    if !changed.0.is_empty() || old.id() != new.id() {
        log_update(command, (old, &changed.0), (new, &changed.1), None);
    }
}

/// Logs the values that the table's rows have in these columns.
pub fn dropped_values(command: &str, plan: &Plan, table: Oid, columns: &Names) {
    let is_dropped =
        |position: &usize| columns.contains(&text::decode(&plan.columns[*position].name));
    let dropped: Vec<_> = plan.all.iter().copied().filter(is_dropped).collect();
    let names = encode::to_jsonb(columns);
    Relation::open(table, Lock::AccessShare).scan(&Snapshot::latest(), |row| {
        if dropped.iter().any(|&position| row.get(plan.columns[position].index).is_some()) {
            log_update(
                command,
                (Version { plan, row }, &dropped),
                (Version { plan, row }, &[]),
                Some(names.root()),
            );
        }
        ControlFlow::Continue(())
    });
    log::flush();
}

/// Each side comes with its changed columns.
fn log_update(
    command: &str,
    (old, was): (Version, &[usize]),
    (new, is): (Version, &[usize]),
    dropped: Option<Item>,
) {
    let ((old_id, old_form), (id, form)) = (old.id(), new.id());
    let is_whole = old.plan.options.full_rows || [old_form, form].contains(&Form::Missing);
    let has_moved = old_id != id;
    let rest: Vec<_> =
        old.plan.all.iter().copied().filter(|position| !was.contains(position)).collect();
    let (old_shown, new_shown) = match dropped {
        _ if !is_whole => (was, is),
        None => (&old.plan.all[..], &new.plan.all[..]),
        Some(_) => (&old.plan.all[..], &rest[..]),
    };
    let [mut before, mut after, mut unchanged, mut context] =
        std::array::from_fn(|_| Writer::default());
    let (mut old_exact, mut new_exact) = (Exact::new(), Exact::new());
    let old_values = record::object(&mut before, old.plan, old_shown, old.row, &mut old_exact);
    let new_values = record::object(&mut after, new.plan, new_shown, new.row, &mut new_exact);
    let unchanged = (!is_whole && (has_moved || form == Form::Shortened))
        .then(|| record::object(&mut unchanged, old.plan, &rest, old.row, &mut old_exact));
    let redacted =
        is.iter().map(|&position| &new.plan.columns[position]).filter(|column| column.is_redacted);
    new_exact.extend(redacted.map(|column| (&column.name[..], Item::Bool(true))));
    let [old_exact, new_exact] =
        [old_exact, new_exact].map(|exact| record::exact_object(new.plan, exact));
    // All rows change at once, so none follows another that had its key.
    let step = log::next_step(step_of(transaction::command()));
    let order = Order {
        command: transaction::command(),
        step,
        prior_step: Some(step - 1),
        cause_step: None,
    };
    let (former, mut tenants, mut has_arrived) = (old.tenants(), new.tenants(), false);
    if former != tenants {
        (tenants, has_arrived) = record::hand_over(
            new.plan,
            [former, tenants],
            Some(&old_id[..]).filter(|_| old_form != Form::Missing),
            order,
        );
    }
    let extra = Extra {
        tenants: Some(&tenants),
        rows: [new, old].map(|it| Some((it.plan, it.row))),
        written_by: None,
        dropped,
    }
    .build(new.plan);
    log::hold(&Entry {
        action: Some(command.as_bytes()),
        record_id: (form != Form::Missing).then_some(&id),
        old_record_id: (has_moved && old_form != Form::Missing).then_some(&old_id),
        old_values: Some(old_values),
        new_values: Some(new_values),
        old_exact: old_exact.as_ref().map(JsonbBuf::as_jsonb),
        new_exact: new_exact.as_ref().map(JsonbBuf::as_jsonb),
        unchanged,
        tenant: Some(tenants.name()),
        extra: extra.as_ref().map(JsonbBuf::as_jsonb),
        metadata: record::context_columns(&mut context, new.plan, new.row),
        order: Some(order),
        require_actor: false,

        ..record::about(new.plan, Op::Update)
    });
    if has_arrived {
        record::whole_row_as(new.plan, Op::Snapshot, Some(record::ARRIVED), new.row, Some(order));
    }
}

/// A table that takes another's place, each as its parts that hold rows.
pub struct Succession<'a> {
    pub command: &'a str,
    pub old: Vec<(Relation, Plan)>,
    pub new: Vec<(Relation, Plan)>,
    pub has_same_key: bool,
}

impl Succession<'_> {
    /// Logs the rows that are changed or gone, then calls `between`, and then logs the new rows.
    pub fn log(self, between: impl FnOnce()) {
        let (now, command) = (Snapshot::latest(), Some(self.command.as_bytes()));
        let (mut unmatched, mut added) = (HashMap::<_, Vec<(usize, Tid)>>::new(), Vec::new());
        let shared = |plan: &Plan, others: &[(Relation, Plan)]| {
            others.first().map(|(_, other)| pair_columns(plan, other)).unwrap_or_default()
        };
        for (part, (table, plan)) in self.old.iter().enumerate() {
            let shared = shared(plan, &self.new);
            table.scan_with_tids(&now, |row, tid| {
                unmatched
                    .entry(self.identify(Version { plan, row }, &shared))
                    .or_default()
                    .push((part, tid))
            });
        }
        for (table, plan) in &self.new {
            let (shared, mut pairs) = (shared(plan, &self.old), HashMap::new());
            table.scan_with_tids(&now, |row, tid| {
                let new = Version { plan, row };
                let Some((part, twin)) =
                    unmatched.get_mut(&self.identify(new, &shared)).and_then(Vec::pop)
                else {
                    return added.push((table, plan, tid));
                };
                let (old_table, old_plan) = &self.old[part];
                let pairs = pairs.entry(part).or_insert_with(|| pair_columns(old_plan, plan));
                if self.has_same_key {
                    old_table.fetch(twin, &now, |row| {
                        update(self.command, pairs, Version { plan: old_plan, row }, new)
                    });
                }
            });
        }
        for (part, tid) in unmatched.into_values().flatten() {
            let (table, plan) = &self.old[part];
            table
                .fetch(tid, &now, |row| record::whole_row_as(plan, Op::Delete, command, row, None));
        }
        between();
        for (table, plan, tid) in added {
            table
                .fetch(tid, &now, |row| record::whole_row_as(plan, Op::Insert, command, row, None));
        }
        log::flush();
    }

    /// By its key if that can be compared, else by all that it has in common with the other table.
    fn identify(&self, version: Version, shared: &Pairs) -> [u8; 32] {
        let (id, form) = version.id();
        if self.has_same_key && form != Form::Missing {
            return Sha256::digest(id).into();
        }
        let values: Vec<_> =
            shared.iter().map(|&(position, _)| version.literal(position)).collect();
        Sha256::digest(postcard::to_stdvec(&values).expect("plain data")).into()
    }
}
