//! Reads an entry, whether it is a row in the server or bytes outside it.

use crate::columns::{self, *};
use crate::json::{self, Json};
use crate::leaf::VALUE;
use crate::op::Op;
use uuid::Uuid;

/// Stands for a value that is hidden.
pub const REDACTED: &str = "[redacted]";
/// Starts the record id of a row whose key is hidden.
pub const HASHED: &str = "hmac:";

/// The members of `extra` that name a row's parent, and the one that it has just left.
pub const PARENT_MEMBERS: [&[u8]; 2] = [b"parent", b"former_parent"];

/// One side of a change: its JSON, and the exact text of some of the values.
#[derive(Clone, Copy)]
pub struct Side<J> {
    pub values: J,
    pub exact: J,
    /// The commitments of the erased fields, by name.
    erased: Option<J>,
}

impl<'a, J: Json<'a>> Side<J> {
    /// Whether the field has only the changed parts of its document.
    pub fn is_patch(&self, name: &[u8]) -> bool {
        self.exact.get(name).is_some_and(Json::is_object)
    }

    pub fn is_erased(&self, name: &[u8]) -> bool {
        self.erased.is_some_and(|fields| fields.get(&[VALUE.as_bytes(), name].concat()).is_some())
    }
}

pub trait Logged<'a>: Copy {
    type Json: Json<'a>;

    fn text(self, column: usize) -> Option<&'a [u8]>;
    fn number(self, column: usize) -> Option<i64>;
    fn json(self, column: usize) -> Option<Self::Json>;
    fn uuid(self, column: usize) -> Option<Uuid>;
    fn is_erased(self) -> bool;

    fn seq(self) -> i64 {
        self.number(SEQ).unwrap_or(0)
    }

    fn at(self) -> i64 {
        self.number(AT).unwrap_or(0)
    }

    fn tx(self) -> i64 {
        self.number(TX).unwrap_or(0)
    }

    fn step(self) -> i64 {
        self.number(STEP).unwrap_or(0)
    }

    fn prior_step(self) -> Option<i64> {
        self.number(PRIOR_STEP)
    }

    fn cause_step(self) -> Option<i64> {
        self.number(CAUSE_STEP)
    }

    fn table_name(self) -> Option<&'a [u8]> {
        self.text(TABLE_NAME)
    }

    fn record_id(self) -> Option<&'a [u8]> {
        self.text(RECORD_ID)
    }

    fn old_record_id(self) -> Option<&'a [u8]> {
        self.text(OLD_RECORD_ID)
    }

    fn actor(self) -> Option<&'a [u8]> {
        self.text(ACTOR)
    }

    fn table_id(self) -> Option<Uuid> {
        self.uuid(TABLE_ID)
    }

    fn op(self) -> Option<Op> {
        Op::named(self.text(OP)?)
    }

    fn is_imported(self) -> bool {
        self.text(SOURCE).is_some()
    }

    /// Then a field that one side lacks is unknown there, and no change.
    fn has_partial_sides(self) -> bool {
        self.is_imported() && self.op() == Some(Op::Update)
    }

    /// Then nothing ties it to a row any more.
    fn has_lost_key(self) -> bool {
        let erased = self.json(ERASURE).and_then(|erasure| erasure.get(b"commitments"));
        erased.is_some_and(|fields| {
            fields.get(b"column:record_id").or(fields.get(b"column:old_record_id")).is_some()
        })
    }

    fn changes_a_row(self) -> bool {
        matches!(self.op(), Some(Op::Insert | Op::Update | Op::Delete | Op::Truncate))
            || self.brings_row()
    }

    /// An INSERT, or the SNAPSHOT of a row that came with its partition.
    fn brings_row(self) -> bool {
        self.op() == Some(Op::Insert) || self.op() == Some(Op::Snapshot) && self.is_by_ddl()
    }

    /// For an entry about a row. Commands' tags are in capitals, and no other action of such entries is.
    fn is_by_ddl(self) -> bool {
        !self.is_imported()
            && self.text(ACTION).and_then(<[u8]>::first).is_some_and(u8::is_ascii_uppercase)
    }

    /// The entry that this one undoes.
    fn reverts(self) -> Option<Self::Json> {
        self.json(EXTRA)?.get(b"reverts")
    }

    /// A trigger wrote it in response to a revert.
    fn is_in_revert(self) -> bool {
        self.json(EXTRA).is_some_and(|extra| extra.get(b"in_revert").is_some())
    }

    /// An UPDATE that only keeps the values of columns that are dropped.
    fn keeps_dropped_values(self) -> bool {
        self.json(EXTRA).is_some_and(|extra| extra.get(b"dropped").is_some())
    }

    fn before(self) -> Option<Side<Self::Json>> {
        side(self, OLD_VALUES, OLD_EXACT, &[Op::Update, Op::Delete, Op::Truncate])
    }

    fn after(self) -> Option<Side<Self::Json>> {
        side(self, NEW_VALUES, NEW_EXACT, &[Op::Insert, Op::Update, Op::Snapshot])
    }

    fn unchanged(self) -> Option<Side<Self::Json>> {
        side(self, UNCHANGED, OLD_EXACT, &[])
    }
}

/// Erasing every value leaves the column NULL, but a change of one of these kinds still had that side.
fn side<'a, E: Logged<'a>>(
    entry: E,
    values: usize,
    exact: usize,
    ops: &[Op],
) -> Option<Side<E::Json>> {
    let erased = entry.json(ERASURE).and_then(|erasure| erasure.get(b"commitments"));
    let is_blank = || {
        erased
            .into_iter()
            .flat_map(Json::members)
            .any(|(name, _)| name.starts_with(VALUE.as_bytes()))
            && entry.op().is_some_and(|op| ops.contains(&op))
    };
    let values = entry.json(values).or_else(|| is_blank().then_some(Json::NULL))?;
    Some(Side { values, exact: entry.json(exact).unwrap_or(Json::NULL), erased })
}

impl<'a> Logged<'a> for &columns::Entry<'a> {
    type Json = json::Text<'a>;

    fn text(self, column: usize) -> Option<&'a [u8]> {
        self.0[column]
    }

    fn number(self, column: usize) -> Option<i64> {
        self.integer(column)
    }

    fn json(self, column: usize) -> Option<Self::Json> {
        self.0[column].map(json::Text)
    }

    fn uuid(self, column: usize) -> Option<Uuid> {
        Uuid::from_slice(self.0[column]?).ok()
    }

    fn is_erased(self) -> bool {
        self.0[ERASED] == Some(&[1])
    }
}
