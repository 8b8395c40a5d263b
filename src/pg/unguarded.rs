//! Server functions without pgrx's wrappers, so that one `error::guard` serves all the calls for a
//! row. Their signatures hold on every supported version.

use super::Oid;
use pgrx::pg_sys::{self, BlockNumber, Buffer, ItemPointer, Relation, TupleTableSlot};
use std::ffi::{c_int, c_void};

#[cfg(any(feature = "pg14", feature = "pg15"))]
pub type File = pg_sys::RelFileNode;
#[cfg(not(any(feature = "pg14", feature = "pg15")))]
pub type File = pg_sys::RelFileLocator;

#[allow(improper_ctypes, reason = "the server's own structs, behind pointers")]
unsafe extern "C-unwind" {
    pub fn standard_ExecutorFinish(query: *mut pg_sys::QueryDesc);

    pub fn relation_open(relation: Oid, lock: c_int) -> Relation;
    pub fn RelationClose(relation: Relation);
    pub fn GetCurrentCommandId(used: bool) -> pg_sys::CommandId;
    pub fn heap_insert(
        table: Relation,
        tuple: pg_sys::HeapTuple,
        command: pg_sys::CommandId,
        options: c_int,
        bulk: *mut c_void,
    );
    pub fn heap_multi_insert(
        table: Relation,
        slots: *mut *mut TupleTableSlot,
        count: c_int,
        command: pg_sys::CommandId,
        options: c_int,
        bulk: *mut c_void,
    );
    pub fn CreateTupleDescCopy(descriptor: pg_sys::TupleDesc) -> pg_sys::TupleDesc;
    pub fn MakeSingleTupleTableSlot(
        descriptor: pg_sys::TupleDesc,
        kind: *const pg_sys::TupleTableSlotOps,
    ) -> *mut TupleTableSlot;
    pub fn ExecStoreHeapTuple(
        tuple: pg_sys::HeapTuple,
        slot: *mut TupleTableSlot,
        is_owned: bool,
    ) -> *mut TupleTableSlot;
    pub fn index_insert(
        index: Relation,
        values: *mut pg_sys::Datum,
        nulls: *mut bool,
        place: ItemPointer,
        table: Relation,
        check: pg_sys::IndexUniqueCheck::Type,
        is_unchanged: bool,
        info: *mut c_void,
    ) -> bool;
    pub fn CheckForSerializableConflictIn(index: Relation, row: ItemPointer, block: BlockNumber);

    pub fn ReadBuffer(relation: Relation, block: BlockNumber) -> Buffer;
    pub fn ReadRecentBuffer(
        file: File,
        fork: pg_sys::ForkNumber::Type,
        block: BlockNumber,
        buffer: Buffer,
    ) -> bool;
    pub fn LockBuffer(buffer: Buffer, mode: c_int);
    pub fn MarkBufferDirty(buffer: Buffer);
    pub fn UnlockReleaseBuffer(buffer: Buffer);
    pub fn PageAddItemExtended(
        page: *mut u8,
        item: *const u8,
        size: usize,
        place: u16,
        flags: c_int,
    ) -> u16;

    pub fn log_newpage_buffer(buffer: Buffer, is_standard: bool) -> pg_sys::XLogRecPtr;
    pub fn XLogBeginInsert();
    pub fn XLogRegisterData(data: *const u8, length: u32);
    pub fn XLogRegisterBuffer(id: u8, buffer: Buffer, flags: u8);
    pub fn XLogRegisterBufData(id: u8, data: *const u8, length: u32);
    pub fn XLogInsert(manager: u8, kind: u8) -> pg_sys::XLogRecPtr;
}

// These cannot fail, and need no guard at all.
unsafe extern "C" {
    pub safe fn GetCurrentSubTransactionId() -> u32;
    pub safe fn GetCurrentTimestamp() -> i64;
    pub safe fn GetOuterUserId() -> Oid;
    pub safe fn ActiveSnapshotSet() -> bool;
    pub fn GetActiveSnapshot() -> pg_sys::Snapshot;
    pub safe fn GetTopFullTransactionIdIfAny() -> pg_sys::FullTransactionId;
    pub safe fn TransactionIdIsCurrentTransactionId(xid: pg_sys::TransactionId) -> bool;
    pub safe fn GetRedoRecPtr() -> pg_sys::XLogRecPtr;
}
