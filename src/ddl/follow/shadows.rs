//! Tells whether a column that gives up its name leaves a copy of its values behind, as in an online
//! migration. Only then can that copy continue its history.

use crate::encode::literal;
use crate::pg::catalog::Column;
use crate::pg::prelude::*;
use ledger::table::secrets::is_built_on;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

/// For one command, which holds the table's lock meanwhile.
const MOST_COMPARED: usize = 100_000;

#[derive(Default)]
pub struct Shadows {
    /// By table, copy and original: whether they agree.
    verdicts: BTreeMap<(u32, String, String), bool>,
    compared: usize,
}

impl Shadows {
    /// While the column still has its values. `name` is the one that it gives up.
    pub fn compare(&mut self, table: Oid, number: i16, name: &str) {
        let columns = catalog::columns(&Snapshot::latest(), table);
        let Some(original) =
            columns.iter().find(|column| column.number == number && !column.is_virtual)
        else {
            return;
        };
        let is_candidate = |copy: &&Column| {
            copy.number != number && !copy.is_virtual && is_built_on(&copy.name, name)
        };
        for copy in columns.iter().filter(is_candidate) {
            let (types, mut agree) =
                ([original, copy].map(|column| Type::of(column.type_oid)), true);
            Relation::open(table, Lock::AccessShare).scan(&Snapshot::latest(), |row| {
                let [left, right] =
                    [(original, &types[0]), (copy, &types[1])].map(|(column, data_type)| {
                        literal::from_value(row.get(column.index()), data_type).ok()
                    });
                agree = left.is_some() && left == right;
                self.compared += 1;
                if agree && self.compared < MOST_COMPARED {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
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
