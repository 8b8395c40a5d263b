//! Builds heap tuples in a reused buffer, so that each value is copied once.

use crate::pg::field::Field;
use crate::pg::{Oid, memory, types};
use pgrx::pg_sys::{self, Datum};
use std::ops::Range;

const HEADER: usize = 23;
const LONGEST_SHORT_VALUE: usize = 126;

/// Rows on their way into a table.
pub struct Tuples {
    types: &'static [Oid],
    /// How many bytes to take at first.
    room: usize,
    /// It never moves while it holds rows.
    bytes: Vec<u8>,
    rows: Vec<pg_sys::HeapTupleData>,
    /// The values again, row by row, for the indexes. Those passed by reference point into `bytes`.
    values: Vec<Option<Datum>>,
}

impl Tuples {
    pub const fn new(types: &'static [Oid], room: usize) -> Self {
        Self { types, room, bytes: Vec::new(), rows: Vec::new(), values: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there was room, as there always is for a first row.
    #[must_use]
    #[inline]
    pub fn push<const N: usize>(&mut self, fields: &[Field; N]) -> bool {
        let Self { types, room, bytes, rows, values } = self;
        assert_eq!(N, types.len());
        let data_offset = data_offset(N);
        let contents = |field: &Field| field.contents().len();
        let most = 8 + data_offset + 24 * N + fields.iter().map(contents).sum::<usize>();
        if rows.is_empty() {
            bytes.reserve(most.max(*room));
            assert!(bytes.as_ptr().cast::<u64>().is_aligned());
        } else if bytes.len() + most > bytes.capacity() {
            return false;
        }
        let start = bytes.len().next_multiple_of(8);
        bytes.resize(start + data_offset, 0);
        values.extend(fields.iter().zip(*types).enumerate().map(|(index, (field, &type_oid))| {
            (!field.is_null_as(type_oid)).then(|| {
                bytes[start + HEADER + index / 8] |= 1 << (index % 8);
                put(bytes, field)
            })
        }));
        // SAFETY: the row starts inside the buffer, aligned, with a zeroed header.
        let header =
            unsafe { &mut *bytes.as_mut_ptr().add(start).cast::<pg_sys::HeapTupleHeaderData>() };
        header.t_infomask2 = N as u16;
        header.t_infomask = (pg_sys::HEAP_HASNULL | pg_sys::HEAP_HASVARWIDTH) as u16;
        header.t_hoff = data_offset as u8;
        let t_len = (bytes.len() - start) as u32;
        rows.push(pg_sys::HeapTupleData { t_len, t_data: header, ..Default::default() });
        true
    }

    pub fn slice(&mut self, rows: Range<usize>) -> Rows<'_> {
        let width = self.types.len();
        let values = &mut self.values[rows.start * width..rows.end * width];
        Rows { types: self.types, rows: &mut self.rows[rows], values }
    }

    /// Gives back the room that one large row took.
    pub fn clear(&mut self) {
        self.rows.clear();
        self.values.clear();
        self.bytes.clear();
        if self.bytes.capacity() > self.room {
            memory::recycle(&mut self.bytes);
        }
    }
}

/// Some of those in a `Tuples`.
pub struct Rows<'a> {
    pub(super) types: &'static [Oid],
    pub(super) rows: &'a mut [pg_sys::HeapTupleData],
    values: &'a mut [Option<Datum>],
}

impl Rows<'_> {
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub(super) fn value(&self, row: usize, column: usize) -> Option<Datum> {
        *self.values.get(row * self.types.len() + column)?
    }

    /// Replaces a bigint in each row. Only NOT NULL columns of a fixed size come before it.
    pub fn set_ints(&mut self, column: usize, mut value_in_row: impl FnMut(usize) -> i64) {
        let size = |&type_oid: &Oid| match type_oid {
            types::INT8OID | types::TIMESTAMPTZOID => 8,
            types::UUIDOID => 16,
            _ => panic!("{type_oid:?} has no fixed place"),
        };
        assert_eq!(self.types[column], types::INT8OID);
        let offset =
            data_offset(self.types.len()) + self.types[..column].iter().map(size).sum::<usize>();
        let rows = self.rows.iter().zip(self.values.chunks_mut(self.types.len()));
        for (index, (row, values)) in rows.enumerate() {
            assert!(values[..=column].iter().all(Option::is_some));
            let value = value_in_row(index);
            values[column] = Some(value.into());
            // SAFETY: with no NULL up to the column, this is its place inside the row.
            unsafe { row.t_data.byte_add(offset).cast::<i64>().write(value) };
        }
    }

    /// The page that a row was inserted into, and its number there.
    pub(super) fn place(&self, row: usize) -> (u32, u16) {
        let pg_sys::ItemPointerData { ip_blkid: page, ip_posid } = self.rows[row].t_self;
        (u32::from(page.bi_hi) << 16 | u32::from(page.bi_lo), ip_posid)
    }

    /// The runs of rows that were inserted into one page.
    pub(super) fn pages(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        (1..=self.len())
            .filter(|&end| end == self.len() || self.place(end).0 != self.place(end - 1).0)
            .map(move |end| std::mem::replace(&mut start, end)..end)
    }
}

const fn data_offset(columns: usize) -> usize {
    (HEADER + columns.div_ceil(8)).next_multiple_of(8)
}

#[inline]
fn put(bytes: &mut Vec<u8>, field: &Field) -> Datum {
    let align = |bytes: &mut Vec<u8>, to: usize| {
        // A fixed length compiles to one store.
        let end = bytes.len().next_multiple_of(to);
        bytes.extend_from_slice(&[0; 8]);
        bytes.truncate(end);
    };
    let end = |bytes: &Vec<u8>| Datum::from(bytes.as_ptr_range().end);
    let number = |bytes: &mut Vec<u8>, value: u64| {
        align(bytes, 8);
        bytes.extend_from_slice(&value.to_ne_bytes());
        Datum::from(value)
    };
    match *field {
        Field::Bool(value) => {
            bytes.push(value.into());
            value.into()
        }
        Field::Int(value) | Field::Timestamp(value) => number(bytes, value as u64),
        Field::Xid(value) => number(bytes, value),
        Field::Uuid(value) => {
            let start = end(bytes);
            bytes.extend_from_slice(value.as_bytes());
            start
        }
        Field::Text(_) | Field::Bytea(_) | Field::Jsonb(_) | Field::Inet(_) => {
            let contents = field.contents();
            let start;
            if contents.len() <= LONGEST_SHORT_VALUE {
                start = end(bytes);
                bytes.push((contents.len() as u8 + 1) << 1 | 1);
            } else {
                align(bytes, 4);
                start = end(bytes);
                bytes.extend_from_slice(&((contents.len() as u32 + 4) << 2).to_ne_bytes());
            }
            bytes.extend_from_slice(contents);
            start
        }
        _ => panic!("no column of the log takes this kind of value"),
    }
}
