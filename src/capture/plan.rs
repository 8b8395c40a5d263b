//! All that the trigger needs to know about a table, worked out once.

use super::parent::Parent;
use super::tenant;
use crate::citus::{self, Shard};
use crate::config::hasher::Hasher;
use crate::config::state::{self, State};
use crate::pg::invalidation::{Subject, Watch};
use crate::pg::jsonb;
use crate::pg::prelude::*;
use ledger::table::options::{Options, Path};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use uuid::Uuid;

pub struct Plan {
    pub table_id: Uuid,
    pub table_name: Vec<u8>,
    pub is_shard: bool,
    shard_made_in: Option<u64>,
    /// The logged columns and the key, in jsonb's key order. The lists below index into it.
    pub columns: Vec<Column>,
    /// The logged ones.
    pub all: Vec<usize>,
    pub key: Vec<usize>,
    /// For a hidden key.
    pub hasher: Option<Hasher>,
    pub context: Vec<usize>,
    pub tenant: Option<Rc<tenant::Source>>,
    pub soft_delete: Option<usize>,
    pub parent: Option<Parent>,
    pub options: Options,
    logged_ops: Vec<Op>,
    /// With a deferrable key: the last transaction in which a row took a key.
    key_taken_in: Option<Cell<u64>>,
    watch: Watch,
}

pub struct Column {
    /// Its place in a row.
    pub index: usize,
    pub name: Vec<u8>,
    pub data_type: Rc<Type>,
    pub is_redacted: bool,
    /// If there are any, the rest of the value is shown.
    pub paths: Vec<Path>,
    pub is_ignored: bool,
    /// A reader can find its whole value from the row and the entries since.
    pub takes_patches: bool,
}

thread_local!(static PLANS: RefCell<BTreeMap<u32, Rc<Plan>>> = const { RefCell::new(BTreeMap::new()) });

/// `argument` gives the table's state as its triggers carry it.
#[inline]
pub fn cached<'a>(table: Oid, argument: impl FnOnce() -> &'a [u8]) -> Rc<Plan> {
    let known = PLANS.with_borrow(|plans| plans.get(&table.to_u32()).cloned());
    known.iter().flat_map(|plan| &plan.tenant).for_each(|source| source.lock_parents());
    known.filter(|plan| !plan.watch.is_stale()).unwrap_or_else(|| {
        // The argument dates from the statement's start, and `enable` may have been called since.
        let state = state::read(&Snapshot::latest(), table)
            .unwrap_or_else(|| state::parse(&text::decode(argument())));
        let plan = Rc::new(Plan::new(table, state));
        PLANS.with_borrow_mut(|plans| {
            // Now and then, so that dropped tables do not pile up.
            if plans.len().is_power_of_two() {
                plans.retain(|_, plan| !plan.watch.is_stale());
            }
            plans.insert(table.to_u32(), plan.clone())
        });
        plan
    })
}

impl Plan {
    #[cold]
    pub fn new(table: Oid, state: State) -> Self {
        Self::under(None, table, state)
    }

    /// `former_root` is for a table that has just left it.
    pub fn under(former_root: Option<Oid>, table: Oid, state: State) -> Self {
        let mut watch = Watch::on(Subject::Schemas);
        watch.add_relation(table);
        let shard = citus::shard(table);
        let logical = shard.as_ref().and_then(|shard| shard.table).unwrap_or(table);
        watch.add_relation(logical);
        let root =
            former_root.unwrap_or_else(|| state::root(&Snapshot::latest(), logical, state.id));
        watch.add_relation(root);
        let now = Snapshot::latest();
        // No event tells that an audited table has become one.
        catalog::table(&now, root)
            .filter(|_| state.is_on() && !catalog::parents(&now, table).is_empty())
            .inspect(crate::pg::hypertables::refuse);
        let table_name = match &shard {
            Some(Shard { table: None, table_name, .. }) => table_name.clone(),
            _ => catalog::table(&now, root)
                .unwrap_or_else(|| relation::missing(root))
                .qualified_name(),
        };
        let is_new_shard =
            shard.is_some() && Relation::open(table, Lock::BriefAccessShare).is_new();
        let (is_on, mut options, present) =
            (state.is_on(), state.options, catalog::columns(&now, table));
        options.leave_out(&present, catalog::key(&now, root));
        let key = options.key_in_effect(catalog::key(&now, root));
        if let Some(lost) = options.lost_secret(&present).filter(|_| is_on) {
            report!(
                ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                "the hidden column \"{lost}\" of {table_name} is gone"
            )
            .detail(
                "It was renamed or dropped while DDL was not being \
                 followed. A write could now reveal it.",
            )
            .hint(
                "Call audit.enable() with the old name in reveal, and \
                 any new name in redact or exclude.",
            )
            .raise();
        }
        let logged = present.iter().filter(|column| {
            !column.is_virtual
                && (!options.exclude.contains(&column.name) || key.contains(&column.name))
        });
        let mut columns: Vec<_> = logged
            .map(|column| Column {
                index: column.index(),
                name: text::encode(&column.name).into(),
                data_type: Type::of(column.type_oid),
                is_redacted: options.hides(&column.name),
                paths: options.paths.get(&column.name).into_iter().flatten().cloned().collect(),
                is_ignored: options.ignore.contains(&column.name),
                takes_patches: options.patch.contains(&column.name)
                    && !options.hides(&column.name)
                    && !options.ignore.contains(&column.name)
                    && !options.hides_any(&key)
                    && options.ops.is_empty()
                    && shard.is_none(),
            })
            .collect();
        columns.sort_by(|left, right| jsonb::key_order(&left.name, &right.name));

        let find =
            |name: &String| columns.iter().position(|column| column.name == *text::encode(name));
        let find_shown =
            |name: &String| find(name).filter(|&position| !columns[position].is_redacted);
        let hasher = options.hides_any(&key).then(Hasher::load).flatten();
        // No key at all rather than one that would put a secret into `record_id`.
        let key = key
            .iter()
            .map(|name| if hasher.is_some() { find(name) } else { find_shown(name) })
            .collect::<Option<_>>();
        let is_logged =
            |position: &usize| !options.exclude.contains(&text::decode(&columns[*position].name));
        let mut context: Vec<_> = options.context_columns.iter().filter_map(find_shown).collect();
        context.sort_unstable();
        // A distributed table's TRUNCATE is logged where it is issued.
        let is_ours = |op: &Op| {
            shard.as_ref().is_none_or(|shard| shard.is_first_replica && *op != Op::Truncate)
        };
        let ops = [Op::Insert, Op::Update, Op::Delete, Op::Truncate].into_iter().filter(is_ours);
        Self {
            table_id: state.id,
            is_shard: shard.is_some(),
            shard_made_in: is_new_shard.then(transaction::id),
            table_name: text::encode(&table_name).into(),
            all: (0..columns.len()).filter(is_logged).collect(),
            hasher,
            key: key.unwrap_or_default(),
            context,
            // A shard has foreign keys of its own.
            tenant: tenant::Source::of(
                table,
                if shard.is_some() { table } else { root },
                &options,
                &mut watch,
            ),
            parent: Parent::of(&options, &present),
            soft_delete: options.soft_delete.as_ref().and_then(find),
            key_taken_in: catalog::unique_indexes(&now, root)
                .iter()
                .any(|index| index.is_primary && !index.is_immediate)
                .then(Cell::default),
            logged_ops: ops.filter(|op| is_on && options.logs(*op)).collect(),
            columns,
            options,
            watch,
        }
    }

    /// Citus fills a new shard with the rows that its table had already.
    #[inline]
    pub fn op_of_new_row(&self) -> Op {
        if self.shard_made_in.is_some_and(|xid| xid == transaction::id()) {
            Op::Snapshot
        } else {
            Op::Insert
        }
    }

    #[inline]
    pub fn note_key_taken(&self) {
        if let Some(taken_in) = &self.key_taken_in {
            taken_in.set(transaction::id());
        }
    }

    /// Whether two rows may have the same key until this transaction ends.
    #[inline]
    pub fn may_share_keys(&self) -> bool {
        self.key_taken_in.as_ref().is_some_and(|taken_in| taken_in.get() == transaction::id())
    }

    #[inline]
    pub fn logs(&self, op: Op) -> bool {
        self.logged_ops.contains(&op)
    }
}
