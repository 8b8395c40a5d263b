//! What the author of an entry provides. The writer adds the number, time and context.

use crate::pg::jsonb::print;
use crate::pg::prelude::*;
use crate::pg::value::Inet;
use uuid::Uuid;

/// An entry's true place in its transaction; see `capture::order`.
#[derive(Clone, Copy)]
pub struct Order {
    /// The one that wrote the row.
    pub command: u32,
    pub step: i64,
    pub prior_step: Option<i64>,
    pub cause_step: Option<i64>,
}

/// The step of a command's own writes. The even numbers are for "just before".
pub fn step_of(command: u32) -> i64 {
    2 * i64::from(command) + 1
}

pub type TextTest<'a> = &'a dyn Fn(&[u8]) -> bool;

/// Text is in the database's encoding.
#[derive(Default)]
pub struct Entry<'a> {
    pub op: Op,
    pub action: Option<&'a [u8]>,
    pub table_name: Option<&'a [u8]>,
    pub table_id: Option<&'a Uuid>,
    pub record_id: Option<&'a [u8]>,
    pub old_record_id: Option<&'a [u8]>,
    pub old_values: Option<Jsonb<'a>>,
    pub new_values: Option<Jsonb<'a>>,
    pub old_exact: Option<Jsonb<'a>>,
    pub new_exact: Option<Jsonb<'a>>,
    pub unchanged: Option<Jsonb<'a>>,
    pub structure: Option<Jsonb<'a>>,
    /// `None`: after everything so far.
    pub order: Option<Order>,
    /// These two go ahead of the context's. An empty tenant is none.
    pub tenant: Option<&'a [u8]>,
    pub reason: Option<&'a [u8]>,
    /// An object, merged over the context's.
    pub metadata: Option<Jsonb<'a>>,
    pub require_actor: bool,

    /// Then the connection may be the coordinator's, not the client's.
    pub is_on_shard: bool,
    pub extra: Option<Jsonb<'a>>,
    /// It tells one tenant of what another may have done, so only that tenant's own context goes in.
    pub is_handover: bool,
    /// For the entry of an erasure: what is erased must not be logged again as its context.
    pub erased: Option<TextTest<'a>>,
}

/// Who made the change and when: from the session, or from the log that it is imported from.
pub struct Origin<'a> {
    /// `None`: now.
    pub at: Option<i64>,
    pub xid: Option<u64>,
    pub actor: Option<&'a [u8]>,
    pub tenant: Option<&'a [u8]>,
    pub request_id: Option<&'a [u8]>,
    pub reason: Option<&'a [u8]>,
    pub ip: Option<&'a Inet>,
    pub metadata: Option<Jsonb<'a>>,
    pub db_user: Option<&'a [u8]>,
    pub db_role: Option<&'a [u8]>,
    pub application: Option<&'a [u8]>,
    pub node: Option<&'a [u8]>,
    pub source: Option<&'a [u8]>,
    pub source_id: Option<&'a [u8]>,
}

impl Origin<'_> {
    #[cold]
    pub(super) fn forget(&mut self, is_erased: TextTest) {
        let is_actor = self.actor.is_some_and(is_erased);
        self.ip.take_if(|ip| is_actor || is_erased(Field::Inet(ip).to_text().as_bytes()));
        self.metadata.take_if(|metadata| is_erased(metadata.as_bytes()));
        let Self { actor, tenant, request_id, db_user, db_role, application, .. } = self;
        for text in [actor, tenant, request_id, db_user, db_role, application] {
            text.take_if(|text| is_erased(text));
        }
    }
}

/// Fails for a value that no reader could hold as text.
#[inline]
pub(super) fn require_printable(entry: &Entry, origin: &Origin) {
    let Entry { old_values, new_values, old_exact, new_exact, unchanged, .. } = *entry;
    let values = [old_values, new_values, old_exact, new_exact, unchanged, origin.metadata];
    let Some(jsonb) = values.into_iter().flatten().find(|jsonb| print::is_too_long(*jsonb)) else {
        return;
    };
    let longest = jsonb.root().members().max_by_key(|(_, value)| print::length(*value));
    let is_of_row =
        entry.table_id.is_some() && origin.source.is_none() && origin.metadata != Some(jsonb);
    if let Some((table, (column, _))) = entry.table_name.zip(longest).filter(|_| is_of_row) {
        too_large(table, column);
    }
    report!(ERRCODE_PROGRAM_LIMIT_EXCEEDED, "the entry's values or metadata are too large")
        .detail(LIMIT)
        .hint("Log a reference to the data instead.")
        .raise()
}

const LIMIT: &str = "JSON in the log can take 256 MB, as jsonb and as text.";

#[cold]
pub fn too_large(table: &[u8], column: &[u8]) -> ! {
    let (table, column) = (text::decode(table), text::decode(column));
    let (target, name) = (text::quote_literal(&table), text::quote_literal(&column));
    report!(ERRCODE_PROGRAM_LIMIT_EXCEEDED, "column \"{column}\" of {table} is too large to audit")
        .detail(LIMIT)
        .hint(format!(
            "Leave the column out: SELECT audit.enable({target}, exclude => ARRAY[{name}])."
        ))
        .raise()
}

/// Why entries are removed.
pub fn required_reason(reason: Option<&[u8]>) -> &[u8] {
    reason.filter(|reason| !reason.trim_ascii().is_empty()).unwrap_or_else(|| {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "a reason is needed")
            .hint("Say why: it is logged for the auditors.")
            .raise()
    })
}
