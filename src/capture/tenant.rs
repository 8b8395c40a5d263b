//! Whose a row is: by a column of its own, or by the rows that its foreign keys lead to.

use crate::config::state;
use crate::encode::key::{self, Form};
use crate::log::context::LONGEST_NAME;
use crate::pg::invalidation::Watch;
use crate::pg::jsonb::{Slot, Writer};
use crate::pg::prelude::*;
use crate::pg::probe::{Probe, Version};
use crate::pg::references;
use ledger::table::options::Options;
use std::collections::HashMap;
use std::rc::Rc;

/// A row whose keys lead to several is shown to none of them.
#[derive(Default, PartialEq)]
pub struct Tenants(Vec<Vec<u8>>);

impl Tenants {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// As an entry takes it: empty unless there is just one.
    pub fn name(&self) -> &[u8] {
        if let [only] = &self.0[..] { only } else { b"" }
    }

    /// For an entry's `extra`, by which erasing one of several tenants finds it.
    pub fn listed(&self) -> Option<JsonbBuf> {
        let names = |slot: Slot| {
            slot.array(self.0.len(), |index, slot| slot.item(Item::Text(&self.0[index])))
        };
        (self.0.len() > 1).then(|| JsonbBuf::write(names).expect("short names"))
    }

    /// An empty name stands for whoever had the row before, so that it counts as one of several.
    pub fn or_unknown(self) -> Self {
        if self.is_empty() { Self(vec![Vec::new()]) } else { self }
    }

    pub fn and(mut self, other: Self) -> Self {
        if self.is_empty() {
            return other;
        }
        self.0.extend(other.0);
        self.0.sort();
        self.0.dedup();
        self
    }
}

pub enum Source {
    Column {
        name: String,
        index: usize,
        data_type: Rc<Type>,
    },
    /// For each foreign key, the parent or its partitions.
    Keys(Vec<Vec<(Probe, Rc<Source>)>>),
}

struct Planner<'a> {
    /// The schema rule's tenant column.
    column: Option<&'a String>,
    watch: &'a mut Watch,
    /// A table is `None` while it is being planned, which ends a cycle.
    known: HashMap<Oid, Option<Rc<Source>>>,
}

impl Planner<'_> {
    /// `table` holds the rows, and is `root` or a part of it.
    fn plan(&mut self, table: Oid, root: Oid, options: &Options) -> Option<Rc<Source>> {
        error::check_stack();
        self.known.insert(table, None);
        let (now, wanted) = (
            Snapshot::latest(),
            options.tenant_column.as_ref().or(self.column).or(options.awaited_tenant())?,
        );
        let source =
            match catalog::columns(&now, table).into_iter().find(|column| column.name == *wanted) {
                Some(column) if column.is_virtual => return None,
                Some(_) if options.hides(wanted) => Source::Keys(Vec::new()),
                Some(column) => Source::Column {
                    index: column.index(),
                    data_type: Type::of(column.type_oid),
                    name: column.name,
                },
                None => {
                    let keys =
                        references::from(&now, root).into_iter().filter(|key| key.parent != root);
                    let routes: Vec<_> = keys.filter_map(|key| self.route(&key, table)).collect();
                    (!routes.is_empty() || options.awaited_tenant().is_some())
                        .then_some(Source::Keys(routes))?
                }
            };
        self.known.insert(table, Some(Rc::new(source)));
        self.known[&table].clone()
    }

    fn route(
        &mut self,
        key: &references::ForeignKey,
        holder: Oid,
    ) -> Option<Vec<(Probe, Rc<Source>)>> {
        self.watch.add_relation(key.parent);
        Lock::AccessShare.take(key.parent);
        let options = state::options(&Snapshot::latest(), key.parent);
        let mut with_source = |probe: Probe| {
            self.watch.add_relation(probe.table);
            let known = self.known.get(&probe.table).cloned();
            let source = known.unwrap_or_else(|| self.plan(probe.table, key.parent, &options))?;
            Some((probe, source))
        };
        let parts: Vec<_> =
            Probe::all(key, holder).into_iter().filter_map(&mut with_source).collect();
        (!parts.is_empty()).then_some(parts)
    }
}

impl Source {
    /// `None` if nothing ties the table to a tenant.
    pub fn of(table: Oid, root: Oid, options: &Options, watch: &mut Watch) -> Option<Rc<Self>> {
        Planner { column: options.tenant_by_keys.as_ref(), watch, known: HashMap::new() }
            .plan(table, root, options)
    }

    /// A parent may be altered until it is locked, so this comes before the plan is trusted.
    pub fn lock_parents(&self) {
        if let Self::Keys(routes) = self {
            for (probe, source) in routes.iter().flatten() {
                Lock::AccessShare.take(probe.table);
                source.lock_parents();
            }
        }
    }

    pub fn tenant_of(&self, row: Row, scratch: &mut Writer) -> Tenants {
        match self {
            Self::Column { name, index, data_type } => {
                let mut id = Vec::new();
                match key::record_id(
                    &mut id,
                    scratch,
                    [(row.get(*index), &**data_type)].into_iter(),
                ) {
                    Ok(Form::Missing | Form::Whole) if id.is_empty() => Tenants::default(),
                    Ok(Form::Whole) if id.len() <= LONGEST_NAME => Tenants(vec![id]),
                    _ => report!(
                        ERRCODE_STRING_DATA_RIGHT_TRUNCATION,
                        "the tenant in column \"{name}\" is too long"
                    )
                    .detail(format!("The limit is {LONGEST_NAME} bytes."))
                    .hint("Choose a tenant_column that holds an identifier.")
                    .raise(),
                }
            }
            Self::Keys(routes) => {
                let routes = routes.iter().filter(|parts| parts[0].0.applies_to(row));
                routes.fold(Tenants::default(), |tenant, parts| {
                    tenant.and(follow(parts, row, scratch))
                })
            }
        }
    }

    /// Whether two versions of a row are sure to have one tenant.
    pub fn is_same_in(&self, is_same: impl Fn(usize) -> bool) -> bool {
        match self {
            Self::Column { index, .. } => is_same(*index),
            Self::Keys(routes) => routes.iter().all(|parts| parts[0].0.places().all(&is_same)),
        }
    }
}

fn follow(parts: &[(Probe, Rc<Source>)], row: Row, scratch: &mut Writer) -> Tenants {
    let mut look_up = |version: Version| {
        parts.iter().find_map(|(probe, source)| {
            let mut found = None;
            let visit = |parent: Row| found = Some(source.tenant_of(parent, scratch));
            probe.find(version, row, visit);
            found
        })
    };
    [Version::Present, Version::BeforeStatement, Version::BeforeTransaction]
        .into_iter()
        .find_map(&mut look_up)
        .unwrap_or_default()
}
