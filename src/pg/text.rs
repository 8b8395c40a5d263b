//! Text in the database's encoding.
//!
//! Row data stays bytes. Names and messages become `String`s: in a UTF-8 database as they are,
//! and elsewhere one character for each byte. That loses nothing, and needs no conversion that
//! could fail, because every server encoding keeps ASCII bytes for ASCII.

use super::error;
use pgrx::pg_sys;
use std::borrow::Cow;
use std::ffi::{CStr, CString, c_char};

fn is_utf8() -> bool {
    // SAFETY: reads a global.
    unsafe { pg_sys::GetDatabaseEncoding() == pg_sys::pg_enc::PG_UTF8 as i32 }
}

pub fn decode(bytes: &[u8]) -> String {
    if bytes.is_ascii() || is_utf8() {
        String::from_utf8_lossy(bytes).into_owned()
    } else {
        bytes.iter().map(|&byte| char::from(byte)).collect()
    }
}

pub fn encode(text: &str) -> Cow<'_, [u8]> {
    if text.is_ascii() || is_utf8() {
        Cow::Borrowed(text.as_bytes())
    } else {
        text.chars().map(|char| u8::try_from(char).unwrap_or(b'?')).collect()
    }
}

pub(super) fn c_string(text: &str) -> CString {
    c_bytes(&encode(text))
}

pub(super) fn c_bytes(bytes: &[u8]) -> CString {
    let end = bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len());
    CString::new(&bytes[..end]).expect("cut before the first NUL")
}

/// # Safety
/// `pointer` is null, or a C string that lives for `'a`.
pub(super) unsafe fn borrow<'a>(pointer: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_bytes())
}

/// The longest start of `bytes` that has whole characters and at most `limit` bytes.
pub fn clip(bytes: &[u8], limit: usize) -> &[u8] {
    let length = bytes.len().min(limit + 4) as i32;
    // SAFETY: the server reads at most `length` bytes.
    &bytes[..unsafe { pg_sys::pg_mbcliplen(bytes.as_ptr().cast(), length, limit as i32) } as usize]
}

/// As `format('%I')` quotes under default settings.
pub fn quote_name(name: &str) -> String {
    let name = c_string(name);
    let _settings = super::settings::Canonical::formats();
    // SAFETY: the result is `name` itself or a new string.
    decode(unsafe { borrow(pg_sys::quote_identifier(name.as_ptr())) }.unwrap_or_default())
}

pub fn qualified_name(schema: &str, name: &str) -> String {
    format!("{}.{}", quote_name(schema), quote_name(name))
}

/// A literal that means the same under either `standard_conforming_strings`.
pub fn quote_literal(text: &str) -> String {
    let quoted = text.replace('\'', "''");
    if text.contains('\\') {
        format!("E'{}'", quoted.replace('\\', "\\\\"))
    } else {
        format!("'{quoted}'")
    }
}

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

pub fn to_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
    let attempt = |bytes: &[u8]| match super::error::catch(|| convert(bytes, pg_server_to_any)) {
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

/// The reverse of `to_utf8`.
pub fn from_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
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
