//! Tells whether a column that gives up its name leaves a copy of its values behind, as in an online
//! migration. Only then can that copy continue its history.

use super::size::Size;
use crate::ddl::tree;
use crate::encode::literal;
use crate::pg::catalog::Column;
use crate::pg::prelude::*;
use ledger::table::options::Names;
use ledger::table::secrets::is_built_on;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::ControlFlow;

/// Of a large table, for one command, which holds its lock meanwhile.
const SAMPLED_PAGES: u32 = 256;

#[derive(Default)]
pub struct Shadows {
    /// By table, copy and original: whether they agree.
    verdicts: BTreeMap<(u32, String, String), bool>,
}

impl Shadows {
    /// While the column still has its values. `name` is the one that it gives up.
    pub fn compare(&mut self, table: Oid, number: i16, name: &str, size: Size) {
        let columns = catalog::columns(&Snapshot::latest(), table);
        let Some(original) =
            columns.iter().find(|column| column.number == number && !column.is_virtual)
        else {
            return;
        };
        let is_candidate = |copy: &&Column| {
            copy.number != number && !copy.is_virtual && is_built_on(&copy.name, name)
        };
        let now = Snapshot::latest();
        let siblings = catalog::parents(&now, table)
            .first()
            .map_or(1, |&parent| catalog::children(&now, parent).len() as u32);
        for copy in columns.iter().filter(is_candidate) {
            let (types, mut agree) =
                ([original, copy].map(|column| Type::of(column.type_oid)), true);
            agree &= types[0].is_json() == types[1].is_json();
            let compare = |row: Row| {
                let [left, right] =
                    [(original, &types[0]), (copy, &types[1])].map(|(column, data_type)| {
                        literal::from_value(row.get(column.index()), data_type).ok()
                    });
                agree &= left.is_some() && left == right;
                if agree { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let rows = Relation::open(table, Lock::AccessShare);
            match size {
                Size::Large => rows.sample(SAMPLED_PAGES.div_ceil(siblings), compare),
                _ => rows.scan(&Snapshot::latest(), compare),
            }
            self.verdicts.insert((table.to_u32(), copy.name.clone(), name.into()), agree);
        }
    }

    /// As `Change::copies`: those that agree in all of these tables.
    pub fn copies(&self, tables: &[Oid]) -> BTreeMap<String, String> {
        let mut pairs = BTreeMap::new();
        for ((_, copy, original), agree) in
            self.verdicts.iter().filter(|((table, ..), _)| tables.contains(&Oid::from(*table)))
        {
            *pairs.entry((copy.clone(), original.clone())).or_insert(true) &= agree;
        }
        pairs.into_iter().filter(|(_, agree)| *agree).map(|(pair, _)| pair).collect()
    }
}

/// The columns that a copy of a table has under other names, told by their values.
pub fn renamed_in_copy(original: Oid, copy: Oid) -> BTreeMap<String, String> {
    let [old, new] = [original, copy].map(|table| tree::column_names(&[table]));
    let (gone, come) = (&old - &new, &new - &old);
    if gone.is_empty() || come.is_empty() {
        return BTreeMap::new();
    }
    let mut candidates = digests(copy, &come);
    let twin = |(name, digest)| {
        let twin = candidates.iter().find(|(_, own)| **own == digest)?.0.clone();
        candidates.remove(&twin);
        Some((name, twin))
    };
    digests(original, &gone).into_iter().filter_map(twin).collect()
}

/// Of each of these columns that has any values, whatever their order.
fn digests(top: Oid, names: &Names) -> BTreeMap<String, u64> {
    let mut sums = BTreeMap::<String, u64>::new();
    for member in catalog::members(top) {
        let mut columns = catalog::columns(&Snapshot::latest(), member);
        columns.retain(|column| names.contains(&column.name) && !column.is_virtual);
        Relation::open(member, Lock::AccessShare).scan(&Snapshot::latest(), |row| {
            for column in &columns {
                if let Ok(Some(literal)) =
                    literal::from_value(row.get(column.index()), &Type::of(column.type_oid))
                {
                    let sum = sums.entry(column.name.clone()).or_default();
                    *sum = sum.wrapping_add(
                        BuildHasherDefault::<DefaultHasher>::default().hash_one(literal),
                    );
                }
            }
            ControlFlow::Continue(())
        });
    }
    sums
}
