//! Short-lived server memory.

use pgrx::pg_sys;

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

/// Grows a buffer by a size that users control. Rust's own answer to a full memory is to abort
/// the process, which would restart the whole server.
#[inline]
pub fn reserve(buffer: &mut Vec<u8>, more: usize) {
    if buffer.try_reserve(more).is_err() {
        super::error::report(super::error::OUT_OF_MEMORY, "out of memory")
            .detail(format!("audit_spine asked for {more} more bytes."))
            .raise();
    }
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
