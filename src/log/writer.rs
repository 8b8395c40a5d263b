//! The one way into the log.

use super::context::Context;
use super::entry::{self, Entry, Order, Origin};
use super::{batch, clock, commits, store};
use crate::pg::jsonb;
use crate::pg::prelude::*;
use std::cell::{Cell, RefCell};

/// Stores the entry at once, and gives its `seq`.
pub fn append(entry: &Entry) -> i64 {
    hold(entry);
    batch::flush().expect("an entry is waiting")
}

/// Adds the entry to the batch. Outside a row trigger, the caller ends with `flush`.
pub fn hold(entry: &Entry) {
    // Taken out while in use, so that no error or nested write finds it half changed.
    thread_local!(static CONTEXT: Cell<Option<Box<Context>>> = const { Cell::new(None) });
    let mut context = CONTEXT.take().unwrap_or_default();
    context.refresh(entry);
    let metadata = context.metadata_under(entry.metadata);
    let mut origin = Origin {
        at: None,
        xid: Some(transaction::id()),
        actor: context.actor(),
        tenant: entry.tenant.or(context.tenant()).filter(|tenant| !tenant.is_empty()),
        request_id: context.request_id(),
        reason: entry.reason.or(context.reason()),
        ip: context.ip(entry.is_on_shard),
        metadata: metadata.as_ref().map(JsonbBuf::as_jsonb).or(context.metadata()),
        db_user: Some(context.login_role()),
        db_role: Some(context.outer_role()),
        application: context.application(),
        node: context.node(),
        source: None,
        source_id: None,
    };
    if entry.is_handover && context.tenant() != entry.tenant {
        origin.forget(&|_| true);
        (origin.tenant, origin.reason, origin.metadata) = (entry.tenant, None, entry.metadata);
    }
    entry.erased.inspect(|is_erased| origin.forget(is_erased));
    match context.statement_for(entry).filter(|_| !entry.is_handover) {
        None => hold_from(entry, &origin),
        Some(statement) => {
            let members = entry.extra.into_iter().flat_map(|extra| extra.root().members());
            let extra = jsonb::object(members.chain([(&b"statement"[..], Item::Text(&statement))]))
                .unwrap_or_else(|error| error.raise());
            hold_from(&Entry { extra: Some(extra.as_jsonb()), ..*entry }, &origin);
        }
    }
    CONTEXT.set(Some(context));
}

/// As `hold`, but without the session's context.
pub fn hold_from(entry: &Entry, origin: &Origin) {
    entry::require_printable(entry, origin);
    let random: [u8; 26] = random_bytes();
    let (id_bits, seed) = random.split_first_chunk().expect("ten bytes and sixteen");
    let at = clock::tick();
    let milliseconds = (at + ledger::UNIX_TO_SERVER_EPOCH) as u64 / 1000;
    let id = uuid::Builder::from_unix_timestamp_millis(milliseconds, id_bits).into_uuid();
    let order = entry.order.unwrap_or_else(|| Order {
        command: transaction::command(),
        step: entry::step_of(transaction::command()),
        prior_step: None,
        cause_step: None,
    });
    store::note_step(order.step);
    if origin.at.is_none() {
        commits::note_entry(at);
    }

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
        jsonb(entry.extra),
    ]);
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

/// Logs an administrative act that concerns no one table.
pub fn append_admin(
    action: &str,
    old: Option<&serde_json::Value>,
    new: Option<&serde_json::Value>,
) {
    let [old, new] = [old, new].map(|values| values.map(crate::encode::to_jsonb));
    append(&Entry {
        action: Some(action.as_bytes()),
        old_values: old.as_ref().map(JsonbBuf::as_jsonb),
        new_values: new.as_ref().map(JsonbBuf::as_jsonb),
        ..Entry::default()
    });
}
