//! The one way into the log.

use super::context::Context;
use super::entry::{self, Entry, Order, Origin};
use super::segments::{self, Target};
use super::{batch, horizon};
use crate::pg::field::Field;
use crate::pg::{sequence, session, transaction};
use std::cell::Cell;

/// The transaction that wrote last.
#[derive(Clone, Copy)]
struct Transaction {
    xid: u64,
    first_seq: i64,
    highest_step: i64,
}

#[derive(Default)]
struct Writer {
    target: Option<Target>,
    random: Vec<u8>,
}

thread_local! {
    static TRANSACTION: Cell<Option<Transaction>> = const { Cell::new(None) };
    /// Both are taken out while in use, so that no error or nested write finds them half changed.
    static WRITER: Cell<Option<Box<Writer>>> = const { Cell::new(None) };
    static CONTEXT: Cell<Option<Box<Context>>> = const { Cell::new(None) };
}

fn current(xid: u64) -> Option<Transaction> {
    TRANSACTION.get().filter(|transaction| transaction.xid == xid)
}

/// `step`, or a later one if that is needed to come after all entries of this transaction.
pub fn next_step(step: i64) -> i64 {
    current(transaction::id()).map_or(step, |transaction| transaction.highest_step.max(step))
}

/// Gives the entry's `seq`.
pub fn append(entry: &Entry) -> i64 {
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
        metadata: metadata.as_deref().or(context.metadata()),
        db_user: Some(context.login_role()),
        db_role: Some(context.chosen_role()),
        application: context.application(),
        node: context.node(),
        source: None,
        source_id: None,
    };
    let seq = append_from(entry, &origin);
    CONTEXT.set(Some(context));
    seq
}

/// As `append`, but without the session's context.
pub fn append_from(entry: &Entry, origin: &Origin) -> i64 {
    let mut writer = WRITER.take().unwrap_or_default();
    let seq = writer.append(entry, origin);
    WRITER.set(Some(writer));
    seq
}

impl Writer {
    fn append(&mut self, entry: &Entry, origin: &Origin) -> i64 {
        let [id_bits @ .., _, _, _, _, _, _] = self.random_bytes();
        let seed = self.random_bytes();

        let xid = transaction::id();
        let seq = self.draw(xid);
        let at = session::clock();
        let milliseconds = (at + ledger::UNIX_TO_SERVER_EPOCH) as u64 / 1000;
        let id = uuid::Builder::from_unix_timestamp_millis(milliseconds, &id_bits).into_uuid();
        let order = entry.order.unwrap_or_else(|| Order {
            step: entry::step_of(transaction::command()),
            prior_step: None,
            cause_step: None,
        });
        let mut transaction =
            current(xid).unwrap_or(Transaction { xid, first_seq: seq, highest_step: 0 });
        transaction.highest_step = transaction.highest_step.max(order.step);
        TRANSACTION.set(Some(transaction));

        let text = |value| Field::or_null(value, Field::Text);
        let jsonb = |value| Field::or_null(value, Field::Jsonb);
        let fields: [Field; ledger::columns::COUNT] = [
            Field::Int(seq),
            Field::Uuid(&id),
            Field::Timestamp(origin.at.unwrap_or(at)),
            Field::Int(transaction.first_seq),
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
            Field::Bytea(&seed),
            Field::Null,
            Field::Null,
        ];
        batch::store(&self.target.as_ref().expect("set by draw").appender, &fields);
        seq
    }

    /// A number, with `target` locked and set to the segment that takes it.
    fn draw(&mut self, xid: u64) -> i64 {
        let mut is_fresh = false;
        loop {
            if let Some(target) = &self.target
                && target.appender.lock(xid, target.sequence)
            {
                horizon::hold_back(target.sequence);
                // Otherwise the log has moved on, or someone has set the sequence.
                if let Some(seq) = sequence::draw(target.sequence, target.floor, is_fresh)
                    .filter(|&seq| seq < target.end)
                {
                    return seq;
                }
            }
            // The next number is checked against the stored ones.
            batch::flush();
            (self.target, is_fresh) = (segments::target(), true);
        }
    }

    /// Asking the system for each entry would cost as much as storing it.
    fn random_bytes(&mut self) -> [u8; 16] {
        if self.random.is_empty() {
            self.random.resize(4096, 0);
            session::fill_with_random(&mut self.random);
        }
        let rest = self.random.len() - 16;
        let bytes = self.random[rest..].try_into().expect("16 bytes");
        self.random.truncate(rest);
        bytes
    }
}
