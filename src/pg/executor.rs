//! Tells a watcher when statements start and end.

use super::{Oid, error, unguarded as server};
use pgrx::PgList;
use pgrx::pg_sys::{self, QueryDesc};
use std::ffi::{c_char, c_int};
use std::ptr::NonNull;
use std::sync::OnceLock;

#[derive(Clone, Copy)]
pub struct Watcher {
    /// Asked first, since most statements are of no interest. It must not fail.
    pub is_interested: fn() -> bool,
    /// Gets what the statement reads and writes, or `None` if that might be anything.
    pub starting: fn(Option<Sources>),
    pub ended: fn(),
}

pub enum Source {
    Relation(Oid),
    /// One that stands in a FROM clause.
    Function,
}

pub type Sources<'a> = &'a mut dyn Iterator<Item = Source>;

struct Hooks {
    watcher: Watcher,
    start: pg_sys::ExecutorStart_hook_type,
    end: pg_sys::ExecutorEnd_hook_type,
    utility: pg_sys::ProcessUtility_hook_type,
}

static HOOKS: OnceLock<Hooks> = OnceLock::new();

/// Only the first call counts. The end of a utility statement that is already running, such as
/// COPY, is not reported.
#[inline]
pub fn watch(watcher: Watcher) {
    use std::ptr::replace;
    // SAFETY: the hooks are static, and each calls the one that it replaces.
    HOOKS.get_or_init(|| unsafe {
        Hooks {
            watcher,
            start: replace(&raw mut pg_sys::ExecutorStart_hook, Some(start)),
            end: replace(&raw mut pg_sys::ExecutorEnd_hook, Some(end)),
            utility: replace(&raw mut pg_sys::ProcessUtility_hook, Some(utility)),
        }
    });
}

fn hooks() -> &'static Hooks {
    HOOKS.get().expect("set with the hooks")
}

fn tell(message: impl FnOnce(&Watcher) + Copy) {
    let watcher = &hooks().watcher;
    if (watcher.is_interested)() && server::IsTransactionState() {
        error::boundary(|| message(watcher));
    }
}

// An error in the next hook skips these frames, which have nothing to drop.

unsafe extern "C-unwind" fn start(query: *mut QueryDesc, flags: c_int) {
    // SAFETY: the server passes a planned query, whose range table is a list of entries.
    tell(|watcher| unsafe {
        let plan = &*(*query).plannedstmt;
        let entries = PgList::<pg_sys::RangeTblEntry>::from_pg(plan.rtable);
        let mut sources = entries.iter_ptr().filter_map(|entry| match (*entry).rtekind {
            pg_sys::RTEKind::RTE_RELATION => Some(Source::Relation((*entry).relid)),
            pg_sys::RTEKind::RTE_FUNCTION => Some(Source::Function),
            _ => None,
        });
        // A function that runs in a parallel worker starts its queries unseen.
        (watcher.starting)((!plan.parallelModeNeeded).then_some(&mut sources));
    });
    // SAFETY: the server's own arguments.
    unsafe { hooks().start.unwrap_or(server::standard_ExecutorStart)(query, flags) }
}

unsafe extern "C-unwind" fn end(query: *mut QueryDesc) {
    // SAFETY: the query is live until the next hook is called, and its meter has been stopped.
    tell(|watcher| unsafe {
        // The watcher's work counts as the statement's, as in pg_stat_statements.
        let meter = NonNull::new((*query).totaltime);
        meter.inspect(|meter| pg_sys::InstrStartNode(meter.as_ptr()));
        (watcher.ended)();
        meter.inspect(|meter| pg_sys::InstrStopNode(meter.as_ptr(), 0.0));
    });
    // SAFETY: the server's own argument.
    unsafe { hooks().end.unwrap_or(server::standard_ExecutorEnd)(query) }
}

#[allow(clippy::too_many_arguments, reason = "the server's signature")]
unsafe extern "C-unwind" fn utility(
    statement: *mut pg_sys::PlannedStmt,
    text: *const c_char,
    is_read_only: bool,
    context: pg_sys::ProcessUtilityContext::Type,
    parameters: pg_sys::ParamListInfo,
    environment: *mut pg_sys::QueryEnvironment,
    receiver: *mut pg_sys::DestReceiver,
    completion: *mut pg_sys::QueryCompletion,
) {
    tell(|watcher| (watcher.starting)(None));
    let next = hooks().utility.unwrap_or(server::standard_ProcessUtility);
    // SAFETY: the server's own arguments.
    unsafe {
        next(statement, text, is_read_only, context, parameters, environment, receiver, completion)
    }
    tell(|watcher| (watcher.ended)());
}
