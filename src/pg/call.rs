//! A call from SQL: its arguments and its result.

use super::descriptor;
use super::field::Field;
use super::memory::Memory;
use super::row::{Row, Types};
use super::value::Value;
use super::{Oid, memory};
use pgrx::pg_sys::{self, Datum};
use std::marker::PhantomData;

/// Exports Rust functions under the names that `sql/` binds with `LANGUAGE c`.
#[macro_export]
macro_rules! sql_functions {
    ($($name:ident => $body:expr,)*) => {$(
        #[allow(unsafe_code, reason = "the server finds the functions by name")]
        const _: () = {
            #[unsafe(export_name = concat!("pg_finfo_", stringify!($name)))]
            extern "C" fn info() -> &'static ::pgrx::pg_sys::Pg_finfo_record {
                &::pgrx::pg_sys::Pg_finfo_record { api_version: 1 }
            }

            #[unsafe(export_name = stringify!($name))]
            extern "C-unwind" fn function(info: ::pgrx::pg_sys::FunctionCallInfo) -> ::pgrx::pg_sys::Datum {
                // SAFETY: the server passes a live call, and nothing keeps it past this function.
                let call = unsafe { $crate::pg::call::Call::new(info) };
                $crate::pg::error::boundary(|| $crate::pg::call::Outcome::into_datum($body(&call), &call))
            }
        };
    )*};
}

/// Only the server makes one, and it is valid until the function returns.
pub struct Call<'a>(pub(super) pg_sys::FunctionCallInfo, pub(super) Memory<'a>);

pub trait Outcome {
    fn into_datum(self, call: &Call) -> Datum;
}

impl Outcome for () {
    fn into_datum(self, _: &Call) -> Datum {
        Datum::null()
    }
}

impl Outcome for i64 {
    fn into_datum(self, _: &Call) -> Datum {
        self.into()
    }
}

impl Outcome for Option<String> {
    fn into_datum(self, call: &Call) -> Datum {
        // SAFETY: the call is live.
        unsafe { (*call.0).isnull = self.is_none() };
        Field::or_null(self.as_deref(), Field::Str).datum()
    }
}

impl Call<'_> {
    /// # Safety
    /// The call is live, and outlasts this value.
    pub unsafe fn new(info: pg_sys::FunctionCallInfo) -> Self {
        // SAFETY: the server keeps a function's context until it has returned.
        Self(info, unsafe { Memory::current() })
    }

    pub fn memory(&self) -> Memory<'_> {
        self.1
    }

    pub fn argument_count(&self) -> usize {
        // SAFETY: the call is live.
        unsafe { (*self.0).nargs as usize }
    }

    pub fn argument_type(&self, index: usize) -> Oid {
        // SAFETY: gives no type, rather than failing, for an index that does not exist.
        unsafe { pg_sys::get_fn_expr_argtype((*self.0).flinfo, index as i32) }
    }

    pub fn argument(&self, index: usize) -> Option<Value<'_>> {
        // SAFETY: the call has that many arguments, each of its expression's type.
        unsafe {
            let argument = (*self.0).args.as_slice(self.argument_count())[index];
            (!argument.isnull)
                .then(|| Value::new(argument.value, self.argument_type(index), self.1))
        }
    }

    pub fn required(&self, index: usize, name: &str) -> Value<'_> {
        self.argument(index).unwrap_or_else(|| {
            report!(ERRCODE_NULL_VALUE_NOT_ALLOWED, "{name} must not be NULL")
                .hint(format!("Pass a value for {name}."))
                .raise()
        })
    }

    pub fn flag(&self, index: usize) -> bool {
        self.argument(index).is_some_and(Value::bool)
    }

    /// A `text[]` argument.
    pub fn names(&self, index: usize, what: &str) -> Option<Vec<String>> {
        let no_null = || -> String {
            report!(ERRCODE_NULL_VALUE_NOT_ALLOWED, "{what} contains NULL")
                .hint("Leave the NULL out of the array.")
                .raise()
        };
        let names = self.argument(index)?.elements().iter();
        Some(names.map(|name| name.map_or_else(no_null, Value::string)).collect())
    }

    /// A `text` argument that the empty string clears.
    pub fn clearable(&self, index: usize) -> Option<Option<String>> {
        self.argument(index).map(|name| Some(name.string()).filter(|name| !name.is_empty()))
    }

    /// The arguments of a `VARIADIC "any"` that starts at `first`.
    pub fn variadic(&self, first: usize) -> Vec<Option<Value<'_>>> {
        // SAFETY: the call is live.
        if unsafe { pg_sys::get_fn_expr_variadic((*self.0).flinfo) } {
            return self
                .argument(first)
                .map(|all| all.elements().iter().collect())
                .unwrap_or_default();
        }
        (first..self.argument_count()).map(|index| self.argument(index)).collect()
    }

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
