//! Computes a table's virtual generated columns, which came with PostgreSQL 18, from the rest of
//! a row.

use super::descriptor::attributes;
use super::field::Field;
use super::memory::Memory;
use super::relation::Relation;
use super::row::Row;
use super::value::Value;
use super::{Oid, error};
use pgrx::pg_sys;
use std::marker::PhantomData;

pub struct VirtualColumns<'m> {
    memory: PhantomData<Memory<'m>>,
    expressions: Vec<(usize, Oid, *mut pg_sys::ExprState)>,
    context: *mut pg_sys::ExprContext,
}

impl<'m> VirtualColumns<'m> {
    #[cfg(not(feature = "pg18"))]
    pub fn of(_: &Relation, _: Memory<'m>) -> Self {
        Self { expressions: Vec::new(), context: std::ptr::null_mut(), memory: PhantomData }
    }

    #[cfg(feature = "pg18")]
    pub fn of(table: &Relation, memory: Memory<'m>) -> Self {
        let columns = table.attributes().iter().enumerate();
        let columns = columns.filter(|(_, column)| column.attgenerated as u8 == b'v');
        // SAFETY: the expressions read the scan slot, which has the table's columns. All is made
        // in that memory, and pins nothing.
        memory.enter(|| unsafe {
            let compile = |index: usize| {
                let expression = pg_sys::build_generation_expression(table.0, index as i32 + 1);
                pg_sys::ExecInitExpr(
                    pg_sys::expression_planner(expression.cast()),
                    std::ptr::null_mut(),
                )
            };
            let expressions =
                columns.map(|(index, column)| (index, column.atttypid, compile(index))).collect();
            let context = pg_sys::CreateStandaloneExprContext();
            let descriptor = pg_sys::CreateTupleDescCopy((*table.0).rd_att);
            (*context).ecxt_scantuple =
                pg_sys::MakeSingleTupleTableSlot(descriptor, &pg_sys::TTSOpsVirtual);
            (*(*context).ecxt_scantuple).tts_tableOid = (*table.0).rd_id;
            Self { expressions, context, memory: PhantomData }
        })
    }

    /// Each virtual column's index and value, for a row of the table's own type.
    pub fn compute<'a>(&self, row: Row<'a>) -> Vec<(usize, Field<'a>)> {
        let compute = |&(index, type_oid, expression): &(usize, Oid, *mut pg_sys::ExprState)| {
            let mut is_null = false;
            // SAFETY: the slot gets a value for each of its columns.
            unsafe {
                let slot = (*self.context).ecxt_scantuple;
                let types = |columns: &[pg_sys::FormData_pg_attribute]| {
                    columns.iter().map(|column| column.atttypid).collect::<Vec<_>>()
                };
                assert_eq!(types(row.columns()), types(attributes((*slot).tts_tupleDescriptor)));
                pg_sys::ExecClearTuple(slot);
                (*slot).tts_values.copy_from(row.values.as_ptr(), row.len());
                (*slot).tts_isnull.copy_from(row.nulls.as_ptr(), row.len());
                pg_sys::ExecStoreVirtualTuple(slot);
            }
            // SAFETY: the slot is filled. Only built-in functions run, which leave nothing to clean
            // up.
            let evaluate = || unsafe {
                error::guard(|| {
                    (*expression).evalfunc.map(|run| run(expression, self.context, &mut is_null))
                })
            };
            // The table takes a row for which the column cannot be computed, and so must `as_of`.
            let datum = error::catch(evaluate).unwrap_or_else(|failure| {
                if failure.is(error::ERRCODE_DATA_EXCEPTION) { None } else { failure.raise() }
            });
            // SAFETY: the expression yields the column's type.
            let value = datum
                .filter(|_| !is_null)
                .map(|datum| unsafe { Value::new(datum, type_oid, row.memory) });
            (index, Field::or_null(value, Field::Value))
        };
        row.memory.enter(|| self.expressions.iter().map(compute).collect())
    }
}
