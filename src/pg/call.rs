//! A call from SQL: its arguments and its result.

use super::Oid;
use super::field::Field;
use super::memory::Memory;
use super::value::Value;
use pgrx::pg_sys::{self, Datum};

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

    pub(super) fn argument_count(&self) -> usize {
        // SAFETY: the call is live.
        unsafe { (*self.0).nargs as usize }
    }

    pub(super) fn argument_type(&self, index: usize) -> Oid {
        // SAFETY: gives no type, rather than failing, for an index that does not exist.
        unsafe { pg_sys::get_fn_expr_argtype((*self.0).flinfo, index as i32) }
    }

    pub(super) fn argument(&self, index: usize) -> Option<Value<'_>> {
        // SAFETY: the call has that many arguments, each of its expression's type.
        unsafe {
            // Until it is updated, a database calls with the arguments of its own version.
            let argument = (*self.0).args.as_slice(self.argument_count()).get(index)?;
            (!argument.isnull)
                .then(|| Value::new(argument.value, self.argument_type(index), self.1))
        }
    }

    /// The arguments from `first` on, with the elements of a VARIADIC array in its place.
    pub(super) fn variadic(&self, first: usize) -> Vec<Option<Value<'_>>> {
        let mut all: Vec<_> =
            (first..self.argument_count()).map(|index| self.argument(index)).collect();
        // SAFETY: the call is live.
        if unsafe { pg_sys::get_fn_expr_variadic((*self.0).flinfo) }
            && let Some(array) = all.pop().flatten()
        {
            all.extend(array.elements().iter());
        }
        all
    }
}
