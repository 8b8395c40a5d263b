//! Reading all of a table's rows, or enough of them, whatever the caller's rights.

use super::memory::{self, Scratch};
use super::relation::Relation;
use super::row::Row;
use super::snapshot::Snapshot;
use pgrx::pg_sys::ScanDirection::{self, BackwardScanDirection, ForwardScanDirection};
use pgrx::pg_sys::{self, ItemPointerData, TupleTableSlot};
use std::ops::ControlFlow;
use std::ptr::null_mut;

/// Where a scan has found a row.
#[derive(Clone, Copy)]
pub struct Tid(super::Oid, ItemPointerData);

impl Relation {
    /// Visits the rows stored in this very table, in the order in which they are stored.
    pub fn scan(&self, snapshot: &Snapshot, mut visit: impl FnMut(Row) -> ControlFlow<()>) {
        self.scan_pages(snapshot, None, |row, _| visit(row));
    }

    pub fn scan_with_tids(&self, snapshot: &Snapshot, mut visit: impl FnMut(Row, Tid)) {
        self.scan_pages(snapshot, None, |row, tid| {
            visit(row, tid);
            ControlFlow::Continue(())
        });
    }

    /// As `scan`, but only about this many pages, evenly spread.
    pub fn sample(&self, pages: u32, mut visit: impl FnMut(Row) -> ControlFlow<()>) {
        if !self.has_own_rows() || !self.is_heap() {
            return self.scan(&Snapshot::latest(), visit);
        }
        let (now, all, mut flow) = (Snapshot::latest(), self.pages(), ControlFlow::Continue(()));
        for page in (0..all).step_by(all.div_ceil(pages).max(1) as usize) {
            self.scan_pages(&now, Some(page), |row, _| {
                flow = visit(row);
                flow
            });
            if flow.is_break() {
                break;
            }
        }
    }

    pub fn fetch(&self, Tid(table, mut tid): Tid, snapshot: &Snapshot, visit: impl FnOnce(Row)) {
        assert!(table == self.oid());
        // SAFETY: a scan of this table gave the place, and the row is read before its slot goes.
        memory::scratch(|memory| unsafe {
            let slot = pg_sys::table_slot_create(self.0, null_mut());
            if pg_sys::table_tuple_fetch_row_version(self.0, &mut tid, snapshot.0, slot) {
                visit(Row::of_slot(slot, memory));
            }
            pg_sys::ExecDropSingleTupleTableSlot(slot);
        });
    }

    /// It starts at the end: after a backfill or a purge, the pages at the start hold dead rows.
    pub fn count_up_to(&self, most: u64) -> u64 {
        let direction = if self.is_heap() { BackwardScanDirection } else { ForwardScanDirection };
        let mut count = 0;
        self.walk(&Snapshot::latest(), direction, None, |_| {
            count += 1;
            count < most
        });
        count
    }

    pub fn is_empty(&self) -> bool {
        self.count_up_to(1) == 0
    }

    fn scan_pages(
        &self,
        snapshot: &Snapshot,
        only: Option<u32>,
        mut visit: impl FnMut(Row, Tid) -> ControlFlow<()>,
    ) {
        let mut scratch = Scratch::new();
        self.walk(snapshot, ForwardScanDirection, only, |slot| {
            // SAFETY: the slot holds a row until the scan moves on.
            scratch
                .run(|memory| unsafe {
                    visit(Row::of_slot(slot, memory), Tid(self.oid(), (*slot).tts_tid))
                })
                .is_continue()
        });
    }

    /// It joins no other scan, which would make it start in the middle.
    fn walk(
        &self,
        snapshot: &Snapshot,
        direction: ScanDirection::Type,
        only: Option<u32>,
        mut goes_on: impl FnMut(*mut TupleTableSlot) -> bool,
    ) {
        if !self.has_own_rows() {
            return;
        }
        assert!(only.is_none() || self.is_heap());
        // SAFETY: the slot is of the table's own kind, and only a heap's scan is given limits.
        unsafe {
            let slot = pg_sys::table_slot_create(self.0, null_mut());
            let scan = pg_sys::table_beginscan_strat(
                self.0,
                snapshot.0,
                0,
                null_mut(),
                only.is_none(),
                false,
            );
            only.inspect(|&page| pg_sys::heap_setscanlimits(scan, page, 1));
            while pg_sys::table_scan_getnextslot(scan, direction, slot) && goes_on(slot) {}
            pg_sys::table_endscan(scan);
            pg_sys::ExecDropSingleTupleTableSlot(slot);
        }
    }
}
