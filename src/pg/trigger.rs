//! Table triggers: being called as one, and making and removing them.

use super::call::Call;
use super::memory::Memory;
use super::row::Row;
use super::{Oid, ddl, roles, text, transaction};
use pgrx::{is_a, pg_sys};
use std::ptr::null_mut;

/// The bits of `pg_trigger.tgtype`. A trigger without `BEFORE` is an AFTER trigger.
pub mod kind {
    /// As CREATE TRIGGER spells them.
    pub fn events(kind: i16) -> String {
        let all =
            [(INSERT, "INSERT"), (UPDATE, "UPDATE"), (DELETE, "DELETE"), (TRUNCATE, "TRUNCATE")];
        all.into_iter()
            .filter(|(bit, _)| kind & bit != 0)
            .map(|(_, event)| event)
            .collect::<Vec<_>>()
            .join(" OR ")
    }

    pub const ROW: i16 = 1;
    pub const BEFORE: i16 = 2;
    pub const INSERT: i16 = 4;
    pub const DELETE: i16 = 8;
    pub const UPDATE: i16 = 16;
    pub const TRUNCATE: i16 = 32;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    Insert,
    Update,
    Delete,
    Truncate,
}

/// Under which `session_replication_role` a trigger fires.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub enum Firing {
    Origin = pg_sys::TRIGGER_FIRES_ON_ORIGIN,
    Replica = pg_sys::TRIGGER_FIRES_ON_REPLICA,
    Always = pg_sys::TRIGGER_FIRES_ALWAYS,
    Disabled = pg_sys::TRIGGER_DISABLED,
}

impl Firing {
    pub fn name(self) -> &'static str {
        match self {
            Self::Always => "always",
            Self::Origin => "origin",
            Self::Replica => "replica",
            Self::Disabled => "disabled",
        }
    }

    pub(super) fn of(letter: u8) -> Self {
        [Self::Origin, Self::Replica, Self::Always]
            .into_iter()
            .find(|&firing| firing as u8 == letter)
            .unwrap_or(Self::Disabled)
    }
}

pub struct Trigger<'a>(&'a pg_sys::TriggerData, Memory<'a>);

/// The commands of this transaction that made and that replaced one version of a row.
#[derive(Clone, Copy, Default)]
pub struct Lifetime {
    pub made_by: Option<u32>,
    pub ended_by: Option<u32>,
}

impl<'a> Trigger<'a> {
    pub fn of(call: &'a Call) -> Self {
        // SAFETY: the tag is checked before the node is read as trigger data.
        unsafe {
            let context = (*call.0).context;
            if !is_a(context, pg_sys::NodeTag::T_TriggerData) {
                report!(
                    ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED,
                    "this function can only be called as a trigger"
                )
                .raise();
            }
            Self(&*context.cast(), call.1)
        }
    }

    pub fn table(&self) -> Oid {
        // SAFETY: the table is open during the call.
        unsafe { (*self.0.tg_relation).rd_id }
    }

    pub fn event(&self) -> Event {
        match self.0.tg_event & pg_sys::TRIGGER_EVENT_OPMASK {
            pg_sys::TRIGGER_EVENT_INSERT => Event::Insert,
            pg_sys::TRIGGER_EVENT_UPDATE => Event::Update,
            pg_sys::TRIGGER_EVENT_DELETE => Event::Delete,
            _ => Event::Truncate,
        }
    }

    pub fn is_after(&self) -> bool {
        self.0.tg_event & pg_sys::TRIGGER_EVENT_TIMINGMASK == pg_sys::TRIGGER_EVENT_AFTER
    }

    pub fn is_for_row(&self) -> bool {
        self.0.tg_event & pg_sys::TRIGGER_EVENT_ROW != 0
    }

    pub fn argument(&self) -> &[u8] {
        // SAFETY: the trigger has that many C strings.
        unsafe {
            let trigger = &*self.0.tg_trigger;
            if trigger.tgnargs > 0 {
                text::borrow(*trigger.tgargs).unwrap_or_default()
            } else {
                &[]
            }
        }
    }

    /// The row that was inserted or deleted; in an update, the old one.
    pub fn row(&self) -> (Row<'a>, Lifetime) {
        self.version(self.0.tg_trigslot, self.0.tg_trigtuple)
    }

    pub fn updated_row(&self) -> (Row<'a>, Lifetime) {
        self.version(self.0.tg_newslot, self.0.tg_newtuple)
    }

    fn version(
        &self,
        slot: *mut pg_sys::TupleTableSlot,
        tuple: pg_sys::HeapTuple,
    ) -> (Row<'a>, Lifetime) {
        assert!(!slot.is_null() && !tuple.is_null());
        // SAFETY: both hold the row during the call. Only a heap's tuples have real headers.
        unsafe {
            let is_heap = (*(*self.0.tg_relation).rd_rel).relam == pg_sys::HEAP_TABLE_AM_OID;
            let lifetime =
                if is_heap { lifetime(&mut header_of(slot, tuple)) } else { Lifetime::default() };
            (Row::of_slot(slot, self.1), lifetime)
        }
    }
}

/// A copy: in a shared page, another session's row lock rewrites the header in several steps.
///
/// # Safety
/// `tuple` is the heap tuple that `slot` holds.
unsafe fn header_of(
    slot: *mut pg_sys::TupleTableSlot,
    tuple: pg_sys::HeapTuple,
) -> pg_sys::HeapTupleHeaderData {
    // SAFETY: the slot's kind is checked before it is read as that kind, and it pins its buffer.
    unsafe {
        let is_buffered = std::ptr::eq((*slot).tts_ops, &raw const pg_sys::TTSOpsBufferHeapTuple);
        let buffer =
            if is_buffered { (*slot.cast::<pg_sys::BufferHeapTupleTableSlot>()).buffer } else { 0 };
        // Below 0 a buffer is this session's own, and 0 is none.
        if buffer <= 0 {
            return (*tuple).t_data.read();
        }
        pg_sys::LockBuffer(buffer, pg_sys::BUFFER_LOCK_SHARE as i32);
        let header = (*tuple).t_data.read();
        pg_sys::LockBuffer(buffer, pg_sys::BUFFER_LOCK_UNLOCK as i32);
        header
    }
}

/// # Safety
/// `header` is a heap tuple's.
unsafe fn lifetime(header: pg_sys::HeapTupleHeader) -> Lifetime {
    // SAFETY: a command id is read only where this transaction wrote it.
    unsafe {
        let (flags, own) = (u32::from((*header).t_infomask), (*header).t_choice.t_heap);
        let is_ours = super::unguarded::TransactionIdIsCurrentTransactionId;
        let is_made = flags & pg_sys::HEAP_XMIN_COMMITTED == 0 && is_ours(own.t_xmin);
        let is_ended = flags & (pg_sys::HEAP_XMAX_INVALID | pg_sys::HEAP_XMAX_LOCK_ONLY) == 0
            && is_ours(match flags & pg_sys::HEAP_XMAX_IS_MULTI {
                0 => own.t_xmax,
                _ => pg_sys::HeapTupleGetUpdateXid(header),
            });
        Lifetime {
            made_by: is_made.then(|| pg_sys::HeapTupleHeaderGetCmin(header)),
            ended_by: is_ended.then(|| pg_sys::HeapTupleHeaderGetCmax(header)),
        }
    }
}

/// How many triggers are running, one inside the other.
pub fn depth() -> usize {
    // SAFETY: the function takes no arguments, and does not look at its call.
    unsafe { super::unguarded::pg_trigger_depth(null_mut()) }.value()
}

pub struct Definition<'a> {
    pub name: &'a str,
    pub kind: i16,
    pub function: Oid,
    pub argument: &'a str,
    pub firing: Firing,
}

/// `CREATE OR REPLACE TRIGGER`, whatever the caller's rights and without firing event triggers.
pub fn create(table: Oid, trigger: &Definition) -> Oid {
    let [name, argument] = [trigger.name, trigger.argument].map(text::c_string);
    let none = Oid::INVALID;
    // SAFETY: the statement is complete for a trigger whose table and function are given by OID.
    let create = || unsafe {
        let mut statement = pg_sys::CreateTrigStmt {
            type_: pg_sys::NodeTag::T_CreateTrigStmt,
            replace: true,
            trigname: name.as_ptr().cast_mut(),
            args: pg_sys::lappend(
                null_mut(),
                pg_sys::makeString(argument.as_ptr().cast_mut()).cast(),
            ),
            row: trigger.kind & kind::ROW != 0,
            timing: trigger.kind & kind::BEFORE,
            events: trigger.kind & !(kind::ROW | kind::BEFORE),
            ..Default::default()
        };
        let (function, enabled) = (trigger.function, trigger.firing as _);
        pg_sys::CreateTriggerFiringOn(
            &mut statement,
            null_mut(),
            table,
            none,
            none,
            none,
            function,
            none,
            null_mut(),
            false,
            false,
            enabled,
        )
    };
    let created = ddl::unobserved(|| roles::as_superuser(create));
    transaction::increment_command_counter();
    created.objectId
}

/// `ALTER TRIGGER ... DEPENDS ON EXTENSION`: it goes when the extension goes.
pub fn tie_to_extension(trigger: Oid, extension: Oid) {
    let address =
        |class, object| pg_sys::ObjectAddress { classId: class, objectId: object, objectSubId: 0 };
    let (trigger, extension) = (
        address(pg_sys::TriggerRelationId, trigger),
        address(pg_sys::ExtensionRelationId, extension),
    );
    // SAFETY: both objects exist.
    unsafe {
        pg_sys::recordDependencyOn(
            &trigger,
            &extension,
            pg_sys::DependencyType::DEPENDENCY_AUTO_EXTENSION,
        )
    }
    transaction::increment_command_counter();
}

pub fn remove(trigger: Oid) {
    ddl::drop_object(pg_sys::TriggerRelationId, trigger);
}
