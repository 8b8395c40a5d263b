//! Numbers that all of the server's processes share, until it stops.

use pgrx::pg_sys;
use std::cell::Cell;
use std::sync::atomic::AtomicI64;

pub struct Shared {
    /// The latest time that has been handed out.
    pub clock: AtomicI64,
    /// The highest bound on that which has been stored in any database.
    pub bound: AtomicI64,
}

/// It is so small that the server's spare room holds it, and the library need not be preloaded.
#[inline]
pub fn get() -> &'static Shared {
    thread_local!(static SHARED: Cell<Option<&'static Shared>> = const { Cell::new(None) });
    SHARED.get().unwrap_or_else(|| {
        let shared = attach();
        SHARED.set(Some(shared));
        shared
    })
}

#[cold]
fn attach() -> &'static Shared {
    const ADDIN_SHMEM_INIT_LOCK: usize = 21;
    // SAFETY: under the server's lock for this purpose, the first process zeroes the memory. It is
    // aligned to a cache line, and stays for as long as any process does.
    unsafe {
        let (lock, mut is_found) =
            (&raw mut (*pg_sys::MainLWLockArray.add(ADDIN_SHMEM_INIT_LOCK)).lock, false);
        pg_sys::LWLockAcquire(lock, pg_sys::LWLockMode::LW_EXCLUSIVE);
        let shared =
            pg_sys::ShmemInitStruct(c"audit_spine".as_ptr(), size_of::<Shared>(), &mut is_found)
                .cast::<Shared>();
        if !is_found {
            shared.write_bytes(0, 1);
        }
        pg_sys::LWLockRelease(lock);
        &*shared
    }
}
