//! Text in the database's encoding.
//!
//! Row data stays bytes. Names and messages become `String`s: in a UTF-8 database as they are,
//! and elsewhere one character for each byte. That loses nothing, and needs no conversion that
//! could fail, because every server encoding keeps ASCII bytes for ASCII.

use super::global;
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

pub fn lowercase(text: &str) -> String {
    if is_utf8() { text.to_lowercase() } else { text.to_ascii_lowercase() }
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
    // SAFETY: a plain flag. The result is `name` itself or a new string.
    let quoted = unsafe {
        global::with(&raw mut pg_sys::quote_all_identifiers, false, || {
            borrow(pg_sys::quote_identifier(name.as_ptr()))
        })
    };
    decode(quoted.unwrap_or_default())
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
