//! The one way into the log.

use super::context::Context;
use super::entry::{self, Entry, Order, Origin};
use super::numbers::{self, Drawn};
use super::stored::COLUMN_TYPES;
use super::{batch, rotation};
use crate::pg::appender::{Appender, Tuples};
use crate::pg::field::Field;
use crate::pg::jsonb::JsonbBuf;
use crate::pg::relation::{self, Lock, Relation};
use crate::pg::snapshot::Snapshot;
use crate::pg::{Oid, session, transaction};
use ledger::columns::{SEQ, TX};
use std::cell::{Cell, RefCell};
use std::ops::Range;

/// The transaction that wrote last.
#[derive(Clone, Copy)]
struct Transaction {
    xid: u64,
    first_seq: Option<i64>,
    highest_step: i64,
}

thread_local! {
    static TRANSACTION: Cell<Option<Transaction>> = const { Cell::new(None) };
    /// Both are taken out while in use, so that no error or nested write finds them half changed.
    static APPENDER: Cell<Option<Appender>> = const { Cell::new(None) };
    static CONTEXT: Cell<Option<Box<Context>>> = const { Cell::new(None) };
}

fn current() -> Transaction {
    let xid = transaction::id();
    let known = TRANSACTION.get().filter(|transaction| transaction.xid == xid);
    known.unwrap_or(Transaction { xid, first_seq: None, highest_step: 0 })
}

/// `step`, or a later one if that is needed to come after all entries of this transaction.
pub fn next_step(step: i64) -> i64 {
    current().highest_step.max(step)
}

/// Stores the entry at once, and gives its `seq`.
pub fn append(entry: &Entry) -> i64 {
    hold(entry);
    batch::flush().expect("an entry is waiting")
}

/// Adds the entry to the batch. Outside a row trigger, the caller ends with `flush`.
pub fn hold(entry: &Entry) {
    let mut context = CONTEXT.take().unwrap_or_default();
    context.refresh(entry);
    let metadata = context.metadata_under(entry.metadata);
    let is_anonymous = entry.erased_actor.is_some() && entry.erased_actor == context.actor();
    let origin = Origin {
        at: None,
        xid: Some(transaction::id()),
        actor: context.actor().filter(|_| !is_anonymous),
        tenant: entry.tenant.or(context.tenant()),
        request_id: context.request_id(),
        reason: entry.reason.or(context.reason()),
        ip: context.ip(entry.is_on_shard).filter(|_| !is_anonymous),
        metadata: metadata.as_ref().map(JsonbBuf::as_jsonb).or(context.metadata()),
        db_user: Some(context.login_role()),
        db_role: Some(context.outer_role()),
        application: context.application(),
        node: context.node(),
        source: None,
        source_id: None,
    };
    hold_from(entry, &origin);
    CONTEXT.set(Some(context));
}

/// As `hold`, but without the session's context.
pub fn hold_from(entry: &Entry, origin: &Origin) {
    entry::require_printable(entry, origin);
    let random: [u8; 26] = random_bytes();
    let (id_bits, seed) = random.split_first_chunk().expect("ten bytes and sixteen");
    let at = session::clock();
    let milliseconds = (at + ledger::UNIX_TO_SERVER_EPOCH) as u64 / 1000;
    let id = uuid::Builder::from_unix_timestamp_millis(milliseconds, id_bits).into_uuid();
    let order = entry.order.unwrap_or_else(|| Order {
        step: entry::step_of(transaction::command()),
        prior_step: None,
        cause_step: None,
    });
    let transaction = current();
    let highest_step = transaction.highest_step.max(order.step);
    TRANSACTION.set(Some(Transaction { highest_step, ..transaction }));

    let text = |value| Field::or_null(value, Field::Text);
    let jsonb = |value| Field::or_null(value, Field::Jsonb);
    batch::hold(&[
        Field::Int(0),
        Field::Uuid(&id),
        Field::Timestamp(origin.at.unwrap_or(at)),
        Field::Int(0),
        Field::or_null(origin.xid, Field::Xid),
        Field::Text(entry.op.name().as_bytes()),
        text(entry.action),
        text(entry.table_name),
        Field::or_null(entry.table_id, Field::Uuid),
        text(entry.record_id),
        text(entry.old_record_id),
        jsonb(entry.old_values),
        jsonb(entry.new_values),
        text(origin.actor),
        text(origin.tenant),
        text(origin.request_id),
        text(origin.reason),
        Field::or_null(origin.ip, Field::Inet),
        jsonb(origin.metadata),
        text(origin.db_user),
        text(origin.db_role),
        text(origin.application),
        text(origin.node),
        text(origin.source),
        text(origin.source_id),
        Field::Bool(false),
        jsonb(entry.old_exact),
        jsonb(entry.new_exact),
        jsonb(entry.unchanged),
        Field::Int(order.step),
        Field::or_null(order.prior_step, Field::Int),
        Field::or_null(order.cause_step, Field::Int),
        jsonb(entry.structure),
        Field::Bytea(seed),
        Field::Null,
        Field::Null,
    ]);
}

/// Tuples that have their numbers in one segment, which is locked.
#[derive(Clone)]
pub(super) struct Run {
    pub rows: Range<usize>,
    pub segment: Oid,
    log: Oid,
}

impl Run {
    pub fn is_read_through(&self, relation: Oid) -> bool {
        relation == self.segment || relation == self.log
    }
}

/// Gives the last `seq` too.
pub(super) fn number(tuples: &mut Tuples, rows: Range<usize>) -> (Run, i64) {
    let drawn = Snapshot::ensure_active(|| numbers::draw(rows.len() as i64));
    let last = drawn.seqs.end - 1;
    rotation::note_drawn(&drawn.seqs);
    (fill_in(tuples, rows, drawn), last)
}

/// As `number`, but only where that runs no statement, and where nothing but a failing disk could
/// keep the tuples from being stored later.
pub(super) fn number_if_plain(tuples: &mut Tuples, rows: Range<usize>) -> Option<Run> {
    let appender = APPENDER.take()?;
    let is_plain =
        |segment, seqs: &_| appender.cannot_refuse(segment) && !rotation::is_time_to_look(seqs);
    let drawn = numbers::draw_at_once(rows.len() as i64, is_plain);
    APPENDER.set(Some(appender));
    Some(fill_in(tuples, rows, drawn?))
}

fn fill_in(tuples: &mut Tuples, rows: Range<usize>, Drawn { seqs, segment, log }: Drawn) -> Run {
    let mut transaction = current();
    let tx = *transaction.first_seq.get_or_insert(seqs.start);
    TRANSACTION.set(Some(transaction));
    let mut numbered = tuples.slice(rows.clone());
    numbered.set_ints(SEQ, |row| seqs.start + row as i64);
    numbered.set_ints(TX, |_| tx);
    Run { rows, segment, log }
}

pub(super) fn store(tuples: &mut Tuples, run: &Run, command: u32) {
    let segment = Relation::open(run.segment, Lock::RowExclusive);
    let known = APPENDER.take().filter(|appender| appender.fits(run.segment));
    let appender = known.unwrap_or_else(|| appender_for(&segment));
    Snapshot::ensure_active(|| appender.insert(&segment, tuples.slice(run.rows.clone()), command));
    APPENDER.set(Some(appender));
}

#[cold]
fn appender_for(segment: &Relation) -> Appender {
    Appender::new(segment, &COLUMN_TYPES).unwrap_or_else(|| {
        let name = relation::name(segment.oid()).unwrap_or_default();
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "audit.{name} does not have the log's columns"
        )
        .hint("The log's columns and storage must stay as the extension made them.")
        .raise()
    })
}

/// Asking the system for each entry would cost as much as storing it.
fn random_bytes<const N: usize>() -> [u8; N] {
    thread_local!(static RANDOM: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });
    RANDOM.with_borrow_mut(|random| {
        if random.len() < N {
            let mut fresh = vec![0; 4096];
            session::fill_with_random(&mut fresh);
            *random = fresh;
        }
        let bytes = *random.last_chunk().expect("enough bytes");
        random.truncate(random.len() - N);
        bytes
    })
}
