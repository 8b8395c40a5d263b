//! Text from the database's encoding to UTF-8 and back, losing nothing.

use super::error;
use super::text::{borrow, c_bytes};
use pgrx::pg_sys;
use std::borrow::Cow;
use std::ffi::c_char;

/// Whether text from the database has to be converted to be UTF-8. SQL_ASCII cannot be.
pub fn needs_conversion(bytes: &[u8]) -> bool {
    // SAFETY: reads a global.
    let encoding = unsafe { pg_sys::GetDatabaseEncoding() };
    ![pg_sys::pg_enc::PG_UTF8, pg_sys::pg_enc::PG_SQL_ASCII].contains(&(encoding as _))
        && !bytes.is_ascii()
}

/// Starts a run of bytes outside ASCII that has a character which Unicode lacks, and so stays as
/// it is. UTF-8 never has this byte.
const UNCONVERTED: u8 = 0xFF;

guarded_functions! {
    fn pg_server_to_any(text: *const c_char, length: i32, encoding: i32) -> *mut c_char;
    fn pg_any_to_server(text: *const c_char, length: i32, encoding: i32) -> *mut c_char;
}

fn convert(bytes: &[u8], function: unsafe fn(*const c_char, i32, i32) -> *mut c_char) -> Vec<u8> {
    let source = c_bytes(bytes);
    // SAFETY: both conversions give a C string: the source, or a new one.
    let converted = unsafe {
        borrow(function(source.as_ptr(), bytes.len() as i32, pg_sys::pg_enc::PG_UTF8 as i32))
    };
    converted.unwrap_or_default().to_vec()
}

fn runs(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.chunk_by(|left, right| left.is_ascii() == right.is_ascii())
}

pub fn from_server(bytes: &[u8]) -> Cow<'_, [u8]> {
    let attempt = |bytes: &[u8]| match error::catch(|| convert(bytes, pg_server_to_any)) {
        Ok(converted) => Some(converted),
        Err(failure)
            if failure.is(error::ERRCODE_DATA_EXCEPTION)
                || failure.is(error::ERRCODE_UNDEFINED_FUNCTION) =>
        {
            None
        }
        Err(failure) => failure.raise(),
    };
    let by_run = |run: &[u8]| {
        if run.is_ascii() {
            run.to_vec()
        } else {
            attempt(run).unwrap_or_else(|| [&[UNCONVERTED], run].concat())
        }
    };
    if !needs_conversion(bytes) {
        return Cow::Borrowed(bytes);
    }
    attempt(bytes).unwrap_or_else(|| runs(bytes).flat_map(by_run).collect()).into()
}

/// The reverse of `from_server`.
pub fn to_server(bytes: &[u8]) -> Cow<'_, [u8]> {
    let by_run = |run: &[u8]| {
        run.strip_prefix(&[UNCONVERTED])
            .map_or_else(|| convert(run, pg_any_to_server), <[u8]>::to_vec)
    };
    if needs_conversion(bytes) {
        runs(bytes).flat_map(by_run).collect()
    } else {
        Cow::Borrowed(bytes)
    }
}
