//! Sorts byte strings within `work_mem`, on disk if need be.

use super::field::Field;
use super::memory::{Memory, Scratch};
use super::value::Value;
use super::{Oid, types};
use pgrx::pg_sys::{self, Datum};
use std::marker::PhantomData;
use std::ptr::null_mut;

pub struct Sorter<'m>(*mut pg_sys::Tuplesortstate, PhantomData<Memory<'m>>);

impl<'m> Sorter<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        const BYTEA_LESS_THAN: Oid = Oid::from_u32(1957);
        // SAFETY: bytea with its own operator; the last argument asks for no random access.
        let begin = || unsafe {
            pg_sys::tuplesort_begin_datum(
                types::BYTEAOID,
                BYTEA_LESS_THAN,
                Oid::INVALID,
                false,
                pg_sys::work_mem,
                null_mut(),
                Default::default(),
            )
        };
        Self(memory.enter(begin), PhantomData)
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let datum = Field::Bytea(bytes).datum();
        // SAFETY: the sort copies the bytea.
        unsafe {
            pg_sys::tuplesort_putdatum(self.0, datum, false);
            pg_sys::pfree(datum.cast_mut_ptr());
        }
    }

    pub fn drain(self, mut visit: impl FnMut(&[u8])) {
        // SAFETY: the sort is live until it is ended below.
        unsafe { pg_sys::tuplesort_performsort(self.0) };
        let mut scratch = Scratch::new();
        while scratch.run(|memory| self.next(memory).map(|value| visit(value.bytes())).is_some()) {}
        // SAFETY: `self` is not used again.
        unsafe { pg_sys::tuplesort_end(self.0) };
    }

    fn next<'a>(&'a self, memory: Memory<'a>) -> Option<Value<'a>> {
        let (mut datum, mut is_null) = (Datum::null(), false);
        // SAFETY: the sort is done, and hands out copies of the byteas put in.
        unsafe {
            #[cfg(any(feature = "pg14", feature = "pg15"))]
            let found =
                pg_sys::tuplesort_getdatum(self.0, true, &mut datum, &mut is_null, null_mut());
            #[cfg(not(any(feature = "pg14", feature = "pg15")))]
            let found = pg_sys::tuplesort_getdatum(
                self.0,
                true,
                true,
                &mut datum,
                &mut is_null,
                null_mut(),
            );
            found.then(|| Value::new(datum, types::BYTEAOID, memory))
        }
    }
}
