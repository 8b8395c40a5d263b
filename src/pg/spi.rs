//! Runs SQL from inside the server.

use super::error::Error;
use super::field::Field;
use super::memory::Scratch;
use super::row::Row;
use super::snapshot::Snapshot;
use super::{Oid, descriptor, settings, text, transaction};
use pgrx::pg_sys::{self, Datum, SPIPlanPtr};
use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{c_char, c_int, c_long};
use std::ptr::null_mut;

guarded_functions! {
    fn SPI_execute(sql: *const c_char, read_only: bool, limit: c_long) -> c_int;
    fn SPI_prepare_cursor(sql: *const c_char, count: c_int, types: *const Oid, options: c_int) -> SPIPlanPtr;
    fn SPI_execute_snapshot(
        plan: SPIPlanPtr, values: *const Datum, nulls: *const c_char, snapshot: pg_sys::Snapshot,
        crosscheck: pg_sys::Snapshot, read_only: bool, fire_triggers: bool, limit: c_long,
    ) -> c_int;
    fn SPI_cursor_open(
        name: *const c_char, plan: SPIPlanPtr, values: *const Datum, nulls: *const c_char, read_only: bool,
    ) -> pg_sys::Portal;
    fn SPI_cursor_fetch(portal: pg_sys::Portal, forward: bool, count: c_long);
    fn AfterTriggerEndQuery(state: *mut pg_sys::EState);
}

/// Small, because the rows may be wide.
const BATCH: c_long = 256;

fn connected<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: finished below, or by the abort that follows an error.
    unsafe { pg_sys::SPI_connect() };
    let result = body();
    // SAFETY: connected above.
    unsafe { pg_sys::SPI_finish() };
    result
}

/// Runs statements that take no parameters.
pub fn run(sql: &str) {
    let sql = text::c_string(sql);
    // SAFETY: connected, with a C string.
    let status = connected(|| unsafe { SPI_execute(sql.as_ptr(), false, 0) });
    assert!(status >= 0, "SPI_execute gave {status}");
}

/// Runs one of the extension's own queries, which is parsed once a session.
fn with_own<T>(sql: &'static str, parameters: &[Field], body: impl FnOnce(&Statement) -> T) -> T {
    type Prepared = HashMap<(&'static str, Vec<Oid>), &'static Statement>;
    thread_local!(static PREPARED: RefCell<Prepared> = RefCell::default());
    let types = parameters.iter().map(|field| field.type_oid().expect("a NULL needs its type"));
    let key = (sql, types.collect::<Vec<_>>());
    // Compiling a plan node for each segment would take longer than any of these queries.
    settings::with(&[settings::SAFE_SEARCH_PATH, (c"jit", c"off")], || {
        body(PREPARED.with_borrow(|all| all.get(&key).copied()).unwrap_or_else(|| {
            let statement = &*Box::leak(Box::new(Statement::prepare(sql, key.1.clone(), 0)));
            PREPARED.with_borrow_mut(|all| all.insert(key, statement));
            statement
        }))
    })
}

/// See `Statement::read`.
pub fn read(sql: &'static str, parameters: &[Field], visit: impl FnMut(Row)) {
    with_own(sql, parameters, |statement| statement.read(parameters, visit));
}

pub fn collect<T>(
    sql: &'static str,
    parameters: &[Field],
    mut convert: impl FnMut(Row) -> T,
) -> Vec<T> {
    let mut all = Vec::new();
    read(sql, parameters, |row| all.push(convert(row)));
    all
}

/// For a query that gives one row or none.
pub fn one<T>(sql: &'static str, parameters: &[Field], convert: impl FnMut(Row) -> T) -> Option<T> {
    collect(sql, parameters, convert).pop()
}

/// The number or time that a query gives, unless that is NULL.
pub fn number(sql: &'static str, parameters: &[Field]) -> Option<i64> {
    one(sql, parameters, |row| row.get(0).map(|value| value.int())).flatten()
}

/// Gives the number of rows written.
pub fn write(sql: &'static str, parameters: &[Field]) -> u64 {
    with_own(sql, parameters, |statement| statement.execute(parameters, true, |_| ()))
}

/// As `read`, for a query that is put together at run time.
pub fn read_built(sql: &str, parameters: &[Field], visit: impl FnMut(Row)) {
    let types =
        parameters.iter().map(|field| field.type_oid().expect("a NULL needs its type")).collect();
    settings::with(&[settings::SAFE_SEARCH_PATH, (c"jit", c"off")], || {
        Statement::with_custom_plans(sql, types).read(parameters, visit)
    });
}

/// For a search that only a BRIN index serves. Until a young segment has been analyzed, the planner
/// takes its order for random and would read it through, whatever the query's shape.
pub fn by_brin<T>(body: impl FnOnce() -> T) -> T {
    settings::with(&[(c"enable_seqscan", c"off"), (c"jit", c"off")], body)
}

/// A statement put together at run time. It runs under the caller's search path, so it must
/// qualify every name and operator.
pub struct Statement {
    plan: SPIPlanPtr,
    types: Vec<Oid>,
}

impl Statement {
    pub fn new(sql: &str, types: Vec<Oid>) -> Self {
        Self::prepare(sql, types, pg_sys::CURSOR_OPT_GENERIC_PLAN)
    }

    /// Planned anew for each set of values, so that only the partitions which they need are opened.
    pub fn with_custom_plans(sql: &str, types: Vec<Oid>) -> Self {
        Self::prepare(sql, types, pg_sys::CURSOR_OPT_CUSTOM_PLAN)
    }

    fn prepare(sql: &str, types: Vec<Oid>, options: u32) -> Self {
        let (sql, options) =
            (text::c_string(sql), (options | pg_sys::CURSOR_OPT_NO_SCROLL) as c_int);
        // SAFETY: connected; the kept plan outlives the connection.
        let plan = connected(|| unsafe {
            let plan =
                SPI_prepare_cursor(sql.as_ptr(), types.len() as c_int, types.as_ptr(), options);
            assert!(!plan.is_null() && pg_sys::SPI_keepplan(plan) == 0);
            plan
        });
        Self { plan, types }
    }

    fn bind(&self, parameters: &[Field]) -> (Vec<Datum>, Vec<c_char>) {
        assert_eq!(parameters.len(), self.types.len());
        let bind = |(field, &type_oid): (&Field, &Oid)| {
            (field.datum(), if field.is_null_as(type_oid) { b'n' } else { b' ' } as c_char)
        };
        parameters.iter().zip(&self.types).map(bind).unzip()
    }

    /// The names and types of a SELECT's columns, without running it.
    pub fn columns(&self) -> Vec<(String, Oid)> {
        // SAFETY: the plan is live, and keeps a source with its descriptor for each statement.
        let columns = unsafe {
            let sources = super::pointers::<pg_sys::CachedPlanSource>(
                pg_sys::SPI_plan_get_plan_sources(self.plan),
            );
            match sources[..] {
                [only] if !(*only).resultDesc.is_null() => {
                    descriptor::attributes((*only).resultDesc)
                }
                _ => &[],
            }
        };
        columns
            .iter()
            .map(|column| (text::decode(descriptor::name_of(column)), column.atttypid))
            .collect()
    }

    /// Visits any number of rows in flat memory, under the active snapshot.
    pub fn read(&self, parameters: &[Field], mut visit: impl FnMut(Row)) {
        let read = || {
            let (values, nulls) = self.bind(parameters);
            // SAFETY: connected, with a value of the right type for each parameter.
            unsafe {
                let portal = SPI_cursor_open(
                    std::ptr::null(),
                    self.plan,
                    values.as_ptr(),
                    nulls.as_ptr(),
                    true,
                );
                loop {
                    SPI_cursor_fetch(portal, true, BATCH);
                    if visit_result(&mut visit) < BATCH as u64 {
                        break;
                    }
                }
                pg_sys::SPI_cursor_close(portal);
            }
        };
        Snapshot::active().activate(|| connected(read));
    }

    /// Writes or locks under a fresh snapshot, leaving AFTER triggers to `queue`. Gives the
    /// number of rows.
    pub fn write(
        &self,
        _queue: &TriggerQueue,
        parameters: &[Field],
        visit: impl FnMut(Row),
    ) -> u64 {
        self.execute(parameters, false, visit)
    }

    fn execute(
        &self,
        parameters: &[Field],
        fire_triggers: bool,
        mut visit: impl FnMut(Row),
    ) -> u64 {
        connected(|| {
            let (values, nulls) = self.bind(parameters);
            let (values, nulls) = (values.as_ptr(), nulls.as_ptr());
            // SAFETY: connected, with a value of the right type for each parameter.
            unsafe {
                let status = SPI_execute_snapshot(
                    self.plan,
                    values,
                    nulls,
                    null_mut(),
                    null_mut(),
                    false,
                    fire_triggers,
                    0,
                );
                assert!(status >= 0, "SPI_execute_snapshot gave {status}");
                visit_result(&mut visit)
            }
        })
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        // SAFETY: the plan is ours, and no abort would free it. A running portal holds its own
        // reference.
        unsafe { pg_sys::SPI_freeplan(self.plan) };
    }
}

/// # Safety
/// An SPI statement or fetch has just ended.
unsafe fn visit_result(visit: &mut impl FnMut(Row)) -> u64 {
    // SAFETY: the table has that many tuples. Both globals are read before `visit` can run SQL.
    unsafe {
        let (table, count) = (pg_sys::SPI_tuptable, pg_sys::SPI_processed);
        if !table.is_null() && count > 0 {
            let mut scratch = Scratch::new();
            for &tuple in std::slice::from_raw_parts((*table).vals, count as usize) {
                scratch.run(|memory| visit(Row::of_tuple(tuple, (*table).tupdesc, memory)));
            }
            pg_sys::SPI_freetuptable(table);
        }
        count
    }
}

/// Holds back AFTER triggers, foreign-key checks among them, so that many statements are
/// checked as if they were one.
pub struct TriggerQueue(());

impl TriggerQueue {
    pub fn around<T>(body: impl FnOnce(&Self) -> T) -> T {
        // SAFETY: the level is ended below, or by the abort that follows an error.
        unsafe { pg_sys::AfterTriggerBeginQuery() };
        let result = body(&Self(()));
        Self::end_level();
        result
    }

    /// Runs `body` and rolls it back, along with the triggers that it queued.
    pub fn trial<T>(&self, body: impl FnOnce(&Self) -> T) -> Result<T, Error> {
        transaction::attempt(false, || {
            // SAFETY: the rollback ends the level.
            unsafe { pg_sys::AfterTriggerBeginQuery() };
            body(self)
        })
    }

    /// Fires what is queued so far.
    pub fn fire(&self) {
        Self::end_level();
        // SAFETY: opens the level again that `around` will end.
        unsafe { pg_sys::AfterTriggerBeginQuery() };
    }

    fn end_level() {
        // SAFETY: a level is open. The triggers' tables are opened in the state, and closed with
        // it.
        unsafe {
            let state = pg_sys::CreateExecutorState();
            AfterTriggerEndQuery(state);
            pg_sys::ExecCloseResultRelations(state);
            pg_sys::ExecResetTupleTable((*state).es_tupleTable, false);
            pg_sys::FreeExecutorState(state);
        }
    }
}
