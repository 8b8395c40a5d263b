//! Short-lived server memory, and running out of Rust's.

use super::global;
use pgrx::pg_sys;
use std::cell::Cell;
use std::marker::PhantomData;

/// A memory context that lives for `'m`. Whatever borrows from the server's memory has one of these,
/// and allocates there, so that no reference outlives what it points to.
#[derive(Clone, Copy)]
pub struct Memory<'m>(pg_sys::MemoryContext, PhantomData<&'m ()>);

impl Memory<'_> {
    /// # Safety
    /// The current context is neither reset nor deleted while the token lives.
    #[inline]
    pub(super) unsafe fn current() -> Self {
        // SAFETY: reads a global.
        Self(unsafe { pg_sys::CurrentMemoryContext }, PhantomData)
    }

    /// Makes the server allocate here.
    #[inline]
    pub(super) fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        // SAFETY: the context is live.
        unsafe { global::with(&raw mut pg_sys::CurrentMemoryContext, self.0, body) }
    }
}

/// A child of the current context, and so never handed to safe code, which could let it outlive that.
pub(super) struct Scratch(pg_sys::MemoryContext);

impl Scratch {
    pub fn new() -> Self {
        // SAFETY: there always is a current context.
        Self(unsafe { new_context(pg_sys::CurrentMemoryContext) })
    }

    pub fn run<T>(&mut self, body: impl FnOnce(Memory) -> T) -> T {
        pgrx::check_for_interrupts!();
        let memory = Memory(self.0, PhantomData);
        let result = memory.enter(|| body(memory));
        // SAFETY: the context is ours, and its token is gone. After an error it goes with its parent.
        unsafe { pg_sys::MemoryContextReset(self.0) };
        result
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            // SAFETY: the context is ours, and not current.
            unsafe { pg_sys::MemoryContextDelete(self.0) }
        }
    }
}

/// Whatever the server allocates inside `body` is freed after it.
pub fn scratch<T>(body: impl FnOnce(Memory) -> T) -> T {
    Scratch::new().run(body)
}

/// A loop whose memory stays flat.
pub fn for_each<T>(items: impl IntoIterator<Item = T>, mut body: impl FnMut(T)) {
    let mut scratch = Scratch::new();
    items.into_iter().for_each(|item| scratch.run(|_| body(item)));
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
