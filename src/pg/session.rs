//! Facts about this connection and its surroundings.

use super::memory::Memory;
use super::value::{Inet, Value};
use super::{text, types};
use pgrx::pg_sys;

/// Microseconds since 2000.
pub fn clock() -> i64 {
    super::unguarded::GetCurrentTimestamp()
}

pub fn statement_start() -> i64 {
    // SAFETY: reads a global.
    unsafe { pg_sys::GetCurrentStatementStartTimestamp() }
}

/// Can be cancelled.
pub fn sleep(time: std::time::Duration) {
    let seconds = pgrx::IntoDatum::into_datum(time.as_secs_f64());
    // SAFETY: the function takes a number of seconds.
    unsafe { pgrx::direct_function_call_as_datum(pg_sys::pg_sleep, &[seconds]) };
}

pub fn fill_with_random(buffer: &mut [u8]) {
    // SAFETY: writes that many bytes.
    if !unsafe { pg_sys::pg_strong_random(buffer.as_mut_ptr().cast(), buffer.len()) } {
        report!(ERRCODE_SYSTEM_ERROR, "could not get random bytes from the operating system")
            .raise();
    }
}

/// The client's address, or nothing on a Unix socket.
pub fn client_address() -> Option<Inet> {
    // SAFETY: the function takes no arguments and returns an inet or NULL.
    unsafe {
        let address = pgrx::direct_function_call_as_datum(pg_sys::inet_client_addr, &[]);
        address.map(|address| Value::new(address, types::INETOID, Memory::current()).inet())
    }
}

pub fn copy_application_name(copy: &mut Vec<u8>) {
    copy.clear();
    // SAFETY: null, or a string that lasts until the setting next changes.
    copy.extend_from_slice(unsafe { text::borrow(pg_sys::application_name) }.unwrap_or_default());
}

/// Whether this process applies a subscription's changes.
pub fn is_replicating() -> bool {
    // SAFETY: reads a global.
    unsafe { pg_sys::IsLogicalWorker() }
}

/// Whether the library is being loaded by `shared_preload_libraries`.
pub fn is_preloading() -> bool {
    // SAFETY: reads a global.
    unsafe { pg_sys::process_shared_preload_libraries_in_progress }
}

/// Whether pg_upgrade has started this server.
pub fn is_being_upgraded() -> bool {
    // SAFETY: reads a global.
    unsafe { pg_sys::IsBinaryUpgrade }
}

pub fn reload_configuration() {
    // SAFETY: called between transactions, as after any SIGHUP.
    unsafe { pg_sys::ProcessConfigFile(pg_sys::GucContext::PGC_SIGHUP) }
}
