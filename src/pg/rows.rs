//! The result of a set-returning function.

use super::call::Call;
use super::field::Field;
use super::row::{Row, Types};
use super::{descriptor, memory};
use pgrx::pg_sys::{self, Datum};
use std::marker::PhantomData;

impl Call<'_> {
    /// Starts the result of a set-returning function.
    pub fn rows(&self) -> Rows<'_> {
        use pg_sys::SetFunctionReturnMode as Mode;
        use pg_sys::TypeFuncClass::TYPEFUNC_COMPOSITE;
        // SAFETY: the call is live, and has this kind of information or none.
        let info = unsafe { (*self.0).resultinfo.cast::<pg_sys::ReturnSetInfo>().as_mut() };
        let usable = |info: &&mut pg_sys::ReturnSetInfo| {
            info.allowedModes & Mode::SFRM_Materialize as i32 != 0 && !info.expectedDesc.is_null()
        };
        let Some(info) = info.filter(usable) else {
            report!(ERRCODE_FEATURE_NOT_SUPPORTED, "a set is not accepted here")
                .hint("Call the function in FROM.")
                .raise()
        };
        // SAFETY: the executor's protocol for materialised sets: the store and its descriptor
        // are made in the query's memory, and are the executor's to free.
        let (store, descriptor) = unsafe {
            let outer = pg_sys::MemoryContextSwitchTo((*info.econtext).ecxt_per_query_memory);
            let mut descriptor = std::ptr::null_mut();
            if pg_sys::get_call_result_type(self.0, std::ptr::null_mut(), &mut descriptor)
                != TYPEFUNC_COMPOSITE
            {
                descriptor = pg_sys::CreateTupleDescCopy(info.expectedDesc);
            }
            let random_access = info.allowedModes & Mode::SFRM_Materialize_Random as i32 != 0;
            let store = pg_sys::tuplestore_begin_heap(random_access, false, pg_sys::work_mem);
            pg_sys::MemoryContextSwitchTo(outer);
            (store, descriptor)
        };
        let types = |descriptor| {
            // SAFETY: both descriptors live as long as the query.
            unsafe { descriptor::attributes(descriptor) }.iter().map(|column| column.atttypid)
        };
        if !types(descriptor).eq(types(info.expectedDesc)) {
            report!(
                ERRCODE_T_R_SERIALIZATION_FAILURE,
                "the table was altered while this query waited for it"
            )
            .hint("Run the query again.")
            .raise();
        }
        (info.returnMode, info.setResult, info.setDesc) =
            (Mode::SFRM_Materialize, store, descriptor);
        Rows {
            store,
            descriptor,
            values: Vec::new(),
            nulls: Vec::new(),
            scratch: self.1.enter(memory::Scratch::new),
            call: PhantomData,
        }
    }
}

/// A result set, which spills to disk past `work_mem`.
pub struct Rows<'a> {
    call: PhantomData<&'a ()>,
    store: *mut pg_sys::Tuplestorestate,
    descriptor: pg_sys::TupleDesc,
    values: Vec<Datum>,
    nulls: Vec<bool>,
    scratch: memory::Scratch,
}

impl Rows<'_> {
    /// Takes a field for each column that is not dropped.
    pub fn push<'a>(&mut self, fields: impl IntoIterator<Item = Field<'a>>) {
        self.push_completed(fields, |_| Vec::new());
    }

    pub fn clear(&mut self) {
        // SAFETY: the store lives as long as the query.
        unsafe { pg_sys::tuplestore_clear(self.store) }
    }

    /// As `push`; `complete` sees the row, and gives further values by their index.
    pub fn push_completed<'a>(
        &mut self,
        fields: impl IntoIterator<Item = Field<'a>>,
        complete: impl for<'r> FnOnce(Row<'r>) -> Vec<(usize, Field<'r>)>,
    ) {
        // SAFETY: the descriptor lives as long as the query.
        let columns = unsafe { descriptor::attributes(self.descriptor) };
        let (values, nulls, mut fields) = (&mut self.values, &mut self.nulls, fields.into_iter());
        self.scratch.run(|memory| {
            values.clear();
            nulls.clear();
            for column in columns {
                let field =
                    if column.attisdropped { Field::Null } else { fields.next().expect("a field") };
                nulls.push(field.is_null_as(column.atttypid));
                values.push(field.datum());
            }
            let more = complete(Row { values, nulls, types: Types::Columns(columns), memory });
            let as_datum = |(index, field): (usize, Field)| {
                (index, field.is_null_as(columns[index].atttypid), field.datum())
            };
            for (index, is_null, datum) in more.into_iter().map(as_datum).collect::<Vec<_>>() {
                (nulls[index], values[index]) = (is_null, datum);
            }
            // SAFETY: there is a value of the right type for each column.
            unsafe {
                pg_sys::tuplestore_putvalues(
                    self.store,
                    self.descriptor,
                    values.as_mut_ptr(),
                    nulls.as_mut_ptr(),
                )
            }
        });
    }
}
