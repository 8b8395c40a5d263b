//! Short-lived server memory, and running out of Rust's.

use pgrx::pg_sys;
use std::cell::Cell;

/// Keeps a loop's memory flat: whatever the server allocates inside `run` is freed after it.
pub struct Scratch(pg_sys::MemoryContext);

impl Scratch {
    pub fn new() -> Self {
        // SAFETY: there always is a current context.
        Self(unsafe { new_context(pg_sys::CurrentMemoryContext) })
    }

    pub fn run<T>(&mut self, body: impl FnOnce() -> T) -> T {
        super::error::check_interrupts();
        // SAFETY: the context is ours. After an error it goes with its parent.
        let outer = unsafe { pg_sys::MemoryContextSwitchTo(self.0) };
        let result = body();
        // SAFETY: as above.
        unsafe {
            pg_sys::MemoryContextSwitchTo(outer);
            pg_sys::MemoryContextReset(self.0);
        }
        result
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if !super::unwinding() {
            // SAFETY: the context is ours, and not current.
            unsafe { pg_sys::MemoryContextDelete(self.0) }
        }
    }
}

pub fn scratch<T>(body: impl FnOnce() -> T) -> T {
    Scratch::new().run(body)
}

/// What unwinds from an allocation that failed. `error::boundary` reports it.
pub(super) struct OutOfMemory(pub usize);

thread_local! {
    /// Given up when memory is full, since unwinding needs a little.
    static RESERVE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// Rust's own answer to a full memory is to abort the process, which restarts the whole server.
/// Only this hook reaches every allocation, the libraries' too.
pub fn unwind_when_full() {
    fill_reserve();
    std::alloc::set_alloc_error_hook(|layout| {
        drop(RESERVE.take());
        std::panic::resume_unwind(Box::new(OutOfMemory(layout.size())))
    });
}

pub(super) fn fill_reserve() {
    let mut reserve = RESERVE.take();
    let _ = reserve.try_reserve(16 << 10);
    RESERVE.set(reserve);
}

/// Empties a reused buffer, and gives back the room that one large value took.
pub fn recycle(buffer: &mut Vec<u8>) {
    buffer.clear();
    if buffer.capacity() > 1 << 16 {
        *buffer = Vec::new();
    }
}

/// # Safety
/// `parent` is a live context.
pub(super) unsafe fn new_context(parent: pg_sys::MemoryContext) -> pg_sys::MemoryContext {
    // SAFETY: the name is static, and the sizes are the server's defaults.
    unsafe {
        pg_sys::AllocSetContextCreateInternal(parent, c"audit_spine".as_ptr(), 0, 8 << 10, 8 << 20)
    }
}
