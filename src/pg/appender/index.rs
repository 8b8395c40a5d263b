//! Adds appended rows to the kinds of index that need no executor.

use super::tuples::Rows;
use crate::pg::jsonb::{Item, Jsonb};
use crate::pg::memory::Memory;
use crate::pg::relation::{Lock, Relation};
use crate::pg::value;
use crate::pg::{Oid, error, pointers, roles, unguarded as server};
use ledger::columns::EXTRA;
use ledger::entry::PARENT_MEMBERS;
use pgrx::is_a;
use pgrx::pg_sys::IndexUniqueCheck::{UNIQUE_CHECK_NO, UNIQUE_CHECK_YES};
use pgrx::pg_sys::{self, Datum, ItemPointerData};

const MOST_COLUMNS: usize = pg_sys::INDEX_MAX_KEYS as usize;
/// BRIN's operator families `integer_minmax_ops` and `datetime_minmax_ops`.
const MIN_MAX_FAMILIES: [u32; 2] = [4054, 4059];
/// As `pages_per_range` in `sql/log.sql`.
const PAGES_PER_RANGE: u32 = 32;

pub struct Index {
    oid: Oid,
    kind: Kind,
    columns: Vec<usize>,
    /// It leaves out rows in which one of these is NULL.
    not_null: Vec<usize>,
    /// It is on `column ->> member`, for the rows in which that is not NULL.
    member: Option<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    BTree,
    UniqueBTree,
    /// A BRIN index on numbers or times that are never NULL.
    MinMax,
}

impl Index {
    pub fn of(oid: Oid, table: &Relation) -> Option<Self> {
        let index = Relation::open(oid, Lock::BriefAccessShare);
        // SAFETY: an open index has its pg_index row, with that many columns and key columns.
        let (facts, columns, families, conditions) = unsafe {
            let facts = &*(*index.0).rd_index;
            (
                facts,
                facts.indkey.values.as_slice(facts.indnatts as usize),
                std::slice::from_raw_parts((*index.0).rd_opfamily, facts.indnkeyatts as usize),
                pointers::<pg_sys::Node>(pg_sys::RelationGetIndexPredicate(index.0)),
            )
        };
        if let Some((column, member)) = member_of_json(&index, &conditions).filter(|_| {
            columns == [0]
                && index.class().relam == pg_sys::BTREE_AM_OID
                && facts.indisready
                && !facts.indisunique
                && !facts.indisexclusion
        }) {
            return Some(Self {
                oid,
                kind: Kind::BTree,
                columns: vec![column],
                not_null: vec![column],
                member: Some(member),
            });
        }
        // An expression has column number 0.
        let columns: Vec<_> = columns
            .iter()
            .map(|&number| (number as usize).checked_sub(1))
            .collect::<Option<_>>()?;
        let is_min_max = || {
            conditions.is_empty()
                && families.iter().all(|family| MIN_MAX_FAMILIES.contains(&family.to_u32()))
                && columns.iter().all(|&column| table.attributes()[column].attnotnull)
        };
        let kind = match index.class().relam {
            _ if !facts.indisready || !facts.indimmediate || facts.indisexclusion => return None,
            pg_sys::BTREE_AM_OID if facts.indisunique => Kind::UniqueBTree,
            pg_sys::BTREE_AM_OID => Kind::BTree,
            pg_sys::BRIN_AM_OID if facts.indisvalid && is_min_max() => Kind::MinMax,
            _ => return None,
        };
        let not_null = conditions.into_iter().map(column_tested_not_null).collect::<Option<_>>()?;
        Some(Self { oid, kind, columns, not_null, member: None })
    }

    pub fn is_unique_beyond_first_column(&self) -> bool {
        self.kind == Kind::UniqueBTree && self.columns != [0]
    }

    /// # Safety
    /// Called inside `error::guard`. `table` is the index's open table, and holds the tuples.
    #[inline]
    pub unsafe fn insert(&self, table: pg_sys::Relation, tuples: &Rows) {
        let member = |row: usize| {
            let (json, key) = (tuples.value(row, self.columns[0])?, self.member.as_ref()?);
            // SAFETY: the column holds jsonb, which these tuples never have in TOAST.
            match Jsonb::new(unsafe { value::contents(json, Memory::current()) }).root().get(key)? {
                Item::Text(text) => Some(text),
                _ => None,
            }
        };
        let is_taken = |&row: &usize| {
            self.not_null.iter().all(|&column| tuples.value(row, column).is_some())
                && (self.member.is_none() || member(row).is_some())
        };
        let mut rows = (0..tuples.len()).filter(is_taken).peekable();
        if rows.peek().is_none() {
            return;
        }
        let check = if self.kind == Kind::UniqueBTree { UNIQUE_CHECK_YES } else { UNIQUE_CHECK_NO };
        // SAFETY: each key has a value of the right type for each column. Of the IndexInfo, these
        // kinds use only the cache and its context.
        unsafe {
            let index = server::index_open(self.oid, pg_sys::RowExclusiveLock as i32);
            let mut info = pg_sys::IndexInfo {
                ii_Context: pg_sys::CurrentMemoryContext,
                ..Default::default()
            };
            let (mut values, mut nulls) = ([Datum::null(); MOST_COLUMNS], [true; MOST_COLUMNS]);
            let mut add = |mut place: ItemPointerData,
                           value_of: &dyn Fn(usize) -> Option<Datum>| {
                for (position, &column) in self.columns.iter().enumerate() {
                    let value = value_of(column);
                    (values[position], nulls[position]) =
                        (value.unwrap_or(Datum::null()), value.is_none());
                }
                let (values, nulls) = (values.as_mut_ptr(), nulls.as_mut_ptr());
                server::index_insert(
                    index, values, nulls, &mut place, table, check, false, &mut info,
                );
            };
            if self.kind == Kind::MinMax {
                // A page's extremes widen its range just as all of its rows would.
                for page in tuples.pages() {
                    let place = tuples.rows[page.start].t_self;
                    let all =
                        |column| page.clone().filter_map(move |row| tuples.value(row, column));
                    let number = |value: &Datum| value.value() as i64;
                    add(place, &|column| all(column).min_by_key(number));
                    if page.len() > 1 {
                        add(place, &|column| all(column).max_by_key(number));
                    }
                }
            } else if self.member.is_some() {
                let text = |text: &[u8]| {
                    server::cstring_to_text_with_len(text.as_ptr().cast(), text.len() as i32).into()
                };
                rows.for_each(|row| add(tuples.rows[row].t_self, &|_| member(row).map(text)));
            } else {
                rows.for_each(|row| {
                    add(tuples.rows[row].t_self, &|column| tuples.value(row, column))
                });
            }
            #[cfg(any(feature = "pg17", feature = "pg18"))]
            server::index_insert_cleanup(index, &mut info);
            server::index_close(index, pg_sys::RowExclusiveLock as i32);
        }
    }

    /// Every search reads the ranges that a BRIN index has no summary of. So whoever starts a
    /// range summarizes the one before, unless VACUUM is at work, which does the same.
    pub fn summarize(&self, table: &Relation, tuples: &Rows) {
        let starts = tuples.pages().map(|page| tuples.place(page.start)).filter(|&(page, row)| {
            self.kind == Kind::MinMax && page > 0 && page % PAGES_PER_RANGE == 0 && row == 1
        });
        for (page, _) in starts {
            let (index, earlier) = (self.oid.into(), i64::from(page - 1).into());
            // SAFETY: the function takes an index and a page. The closure owns nothing.
            let summarize = || unsafe {
                error::guard(|| {
                    let function = server::brin_summarize_range;
                    server::DirectFunctionCall2Coll(function, Oid::INVALID, index, earlier)
                })
            };
            Lock::ShareUpdateExclusive.briefly_if_free(&[table.oid(), self.oid], || {
                roles::with_owners_rights(table.class().relowner, summarize)
            });
        }
    }
}

/// The column and the key, if the index is on `extra ->> 'key'` where that is not NULL, and that
/// member is always a string.
fn member_of_json(index: &Relation, conditions: &[*mut pg_sys::Node]) -> Option<(usize, Vec<u8>)> {
    use pg_sys::NodeTag::{T_Const, T_NullTest, T_OpExpr, T_Var};
    // SAFETY: each node's tag is checked before it is read as that kind, and this operator takes a text.
    unsafe {
        let expressions = pointers::<pg_sys::Node>(pg_sys::RelationGetIndexExpressions(index.0));
        let (&[expression], &[condition]) = (&expressions[..], conditions) else { return None };
        let test = is_a(condition, T_NullTest).then(|| &*condition.cast::<pg_sys::NullTest>())?;
        let call = is_a(expression, T_OpExpr).then(|| &*expression.cast::<pg_sys::OpExpr>())?;
        let &[column, key] = &pointers::<pg_sys::Node>(call.args)[..] else { return None };
        let column =
            is_a(column, T_Var).then(|| (*column.cast::<pg_sys::Var>()).varattno as usize - 1)?;
        let key = is_a(key, T_Const)
            .then(|| &*key.cast::<pg_sys::Const>())
            .filter(|key| !key.constisnull)?;
        let is_plain = call.opfuncid == pg_sys::F_JSONB_OBJECT_FIELD_TEXT.into()
            && test.nulltesttype == pg_sys::NullTestType::IS_NOT_NULL
            && pg_sys::equal(test.arg.cast(), expression.cast());
        let key = is_plain.then(|| value::contents(key.constvalue, Memory::current()).to_vec())?;
        (column == EXTRA && PARENT_MEMBERS.contains(&&key[..])).then_some((column, key))
    }
}

fn column_tested_not_null(condition: *mut pg_sys::Node) -> Option<usize> {
    // SAFETY: each node's tag is checked before it is read as that kind.
    unsafe {
        let test = is_a(condition, pg_sys::NodeTag::T_NullTest)
            .then(|| &*condition.cast::<pg_sys::NullTest>())?;
        let column = is_a(test.arg.cast(), pg_sys::NodeTag::T_Var)
            .then(|| &*test.arg.cast::<pg_sys::Var>())?;
        (test.nulltesttype == pg_sys::NullTestType::IS_NOT_NULL && column.varattno > 0)
            .then(|| column.varattno as usize - 1)
    }
}
