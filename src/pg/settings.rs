//! Server settings: ours, and the ones that would change how a value prints.

use super::text;
use pgrx::pg_sys;
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int};
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

unsafe extern "C" {
    static mut bytea_output: c_int;
    static mut xmloption: c_int;
}

/// A text setting that anyone may change.
pub struct TextSetting {
    pub name: &'static CStr,
    description: &'static CStr,
    value: AtomicPtr<c_char>,
}

impl TextSetting {
    pub const fn new(name: &'static CStr, description: &'static CStr) -> Self {
        Self { name, description, value: AtomicPtr::new(std::ptr::null_mut()) }
    }

    /// There is no check hook: for a value set before the library loaded, it could only warn
    /// and drop the value.
    pub fn define(&'static self) {
        // SAFETY: the strings and the variable are static.
        unsafe {
            pg_sys::DefineCustomStringVariable(
                self.name.as_ptr(),
                self.description.as_ptr(),
                std::ptr::null(),
                self.value.as_ptr(),
                c"".as_ptr(),
                pg_sys::GucContext::PGC_USERSET,
                0,
                None,
                None,
                None,
            );
        }
    }

    /// Brings `copy` up to date, and tells whether it had to. `instead` wins over the setting.
    #[inline]
    pub fn refresh(&self, copy: &mut Vec<u8>, instead: Option<&[u8]>) -> bool {
        // SAFETY: the server keeps the string until the setting next changes.
        update(copy, instead.or_else(|| unsafe { text::borrow(self.value.load(Relaxed)) }))
    }

    /// `SET LOCAL`.
    pub fn set_local(&self, value: &[u8]) {
        set_local(self.name, &text::c_bytes(value));
    }
}

#[inline]
fn update(copy: &mut Vec<u8>, value: Option<&[u8]>) -> bool {
    let value = value.unwrap_or_default();
    let changed = copy != value;
    if changed {
        super::memory::recycle(copy);
        copy.extend_from_slice(value);
    }
    changed
}

/// `TextSetting::refresh` for any setting. One that does not exist is empty.
pub fn refresh_named(name: &CStr, copy: &mut Vec<u8>) -> bool {
    // SAFETY: the result is null or a string that lasts until the next call.
    update(copy, unsafe { text::borrow(pg_sys::GetConfigOption(name.as_ptr(), true, false)) })
}

pub fn is(name: &CStr, wanted: &[u8]) -> bool {
    let mut value = Vec::new();
    refresh_named(name, &mut value);
    value == wanted
}

/// Whether a loaded library defines it.
pub fn exists(name: &CStr) -> bool {
    // SAFETY: `find` gives null or a live variable.
    unsafe { find(name).as_ref() }
        .is_some_and(|variable| variable.flags & pg_sys::GUC_CUSTOM_PLACEHOLDER as i32 == 0)
}

/// Fails if the setting exists and the current role may not see it.
pub fn require_visible(name: &CStr) {
    // SAFETY: the name is a C string.
    unsafe { pg_sys::GetConfigOption(name.as_ptr(), true, true) };
}

/// Whether the setting's present value ends with the transaction, or sooner.
pub fn is_local(name: &CStr) -> bool {
    // SAFETY: `find` gives null or a live variable, whose stack is null or live.
    let top = unsafe { find(name).as_ref().and_then(|variable| variable.stack.as_ref()) };
    top.is_some_and(|change| change.state != pg_sys::GucStackState::GUC_SET)
}

#[cfg(not(any(feature = "pg14", feature = "pg15")))]
fn find(name: &CStr) -> *mut pg_sys::config_generic {
    // SAFETY: a look-up that neither creates nor fails.
    unsafe { pg_sys::find_option(name.as_ptr(), false, true, pg_sys::DEBUG5 as i32) }
}

#[cfg(any(feature = "pg14", feature = "pg15"))]
fn find(name: &CStr) -> *mut pg_sys::config_generic {
    // SAFETY: the server's array has that many live variables, each with a name.
    unsafe {
        let count = pg_sys::GetNumConfigOptions() as usize;
        let all = std::slice::from_raw_parts(pg_sys::get_guc_variables(), count);
        // The array is sorted by lower-case name, in C's `char`, which may be signed.
        let folded = |byte: &u8| byte.to_ascii_lowercase() as c_char;
        let wanted = || name.to_bytes().iter().map(folded);
        let found = all.binary_search_by(|&variable| {
            let name = CStr::from_ptr((*variable).name).to_bytes();
            name.iter().map(folded).cmp(wanted())
        });
        found.map_or(std::ptr::null_mut(), |index| all[index])
    }
}

fn set(name: &CStr, value: &CStr, action: pg_sys::GucAction::Type) {
    // SAFETY: the server copies both strings.
    unsafe {
        pg_sys::set_config_option(
            name.as_ptr(),
            value.as_ptr(),
            pg_sys::GucContext::PGC_USERSET,
            pg_sys::GucSource::PGC_S_SESSION,
            action,
            true,
            0,
            false,
        );
    }
}

/// `SET LOCAL`.
pub fn set_local(name: &CStr, value: &CStr) {
    set(name, value, pg_sys::GucAction::GUC_ACTION_LOCAL);
}

/// Runs `body` under these settings, and afterwards undoes any that it made itself too.
pub fn with<T>(settings: &[(&CStr, &CStr)], body: impl FnOnce() -> T) -> T {
    // SAFETY: the level is closed below, or by the abort that follows an error.
    let level = unsafe { pg_sys::NewGUCNestLevel() };
    for (name, value) in settings {
        set(name, value, pg_sys::GucAction::GUC_ACTION_SAVE);
    }
    let result = body();
    // SAFETY: closes the level opened above.
    unsafe { pg_sys::AtEOXact_GUC(false, level) };
    result
}

/// No user's object can stand in for a built-in one.
pub(super) const SAFE_SEARCH_PATH: (&CStr, &CStr) = (c"search_path", c"pg_catalog, pg_temp");

pub fn maintenance_memory() -> usize {
    // SAFETY: reads a global.
    1024 * unsafe { pg_sys::maintenance_work_mem } as usize
}

pub fn with_default_formats<T>(body: impl FnOnce() -> T) -> T {
    let _formats = Canonical::formats();
    body()
}

/// While it lives, values print and parse as under default settings in UTC.
///
/// It swaps the variables behind the settings, which costs nanoseconds where SET costs
/// microseconds.
pub(super) struct Canonical {
    numbers: [c_int; 6],
    switches: [bool; 2],
    zone: *mut pg_sys::pg_tz,
}

impl Canonical {
    pub fn formats() -> Self {
        const HEX: c_int = 1;
        const XML_CONTENT: c_int = 1;
        thread_local!(static UTC: Cell<*mut pg_sys::pg_tz> = const { Cell::new(std::ptr::null_mut()) });
        if UTC.get().is_null() {
            // SAFETY: GMT needs no zone file, and the server never frees a zone.
            UTC.set(unsafe { pg_sys::pg_tzset(c"GMT".as_ptr()) });
        }
        let [iso, mdy, postgres] =
            [pg_sys::USE_ISO_DATES, pg_sys::DATEORDER_MDY, pg_sys::INTSTYLE_POSTGRES]
                .map(|n| n as c_int);
        let mut settings = Self {
            numbers: [iso, mdy, postgres, 1, HEX, XML_CONTENT],
            switches: [false, true],
            zone: UTC.get(),
        };
        settings.swap();
        settings
    }

    /// For the types that also depend on a locale or on name look-up.
    pub fn everything<T>(body: impl FnOnce() -> T) -> T {
        with(&[(c"lc_monetary", c"C"), (c"search_path", c"public, pg_temp")], || {
            let _formats = Self::formats();
            body()
        })
    }

    fn swap(&mut self) {
        use std::ptr::swap;
        // SAFETY: plain globals of a single-threaded process, which `drop` puts back.
        unsafe {
            swap(&raw mut pg_sys::DateStyle, &mut self.numbers[0]);
            swap(&raw mut pg_sys::DateOrder, &mut self.numbers[1]);
            swap(&raw mut pg_sys::IntervalStyle, &mut self.numbers[2]);
            swap(&raw mut pg_sys::extra_float_digits, &mut self.numbers[3]);
            swap(&raw mut bytea_output, &mut self.numbers[4]);
            swap(&raw mut xmloption, &mut self.numbers[5]);
            swap(&raw mut pg_sys::quote_all_identifiers, &mut self.switches[0]);
            swap(&raw mut pg_sys::Array_nulls, &mut self.switches[1]);
            swap(&raw mut pg_sys::session_timezone, &mut self.zone);
        }
    }
}

impl Drop for Canonical {
    fn drop(&mut self) {
        self.swap();
    }
}

/// Since 18 a zone's abbreviation depends on the session's zone, and its meaning is cached. While
/// this lives, `Canonical` may swap the zone without either side seeing the other's meanings.
pub(super) struct ZoneAbbreviations;

impl ZoneAbbreviations {
    pub fn set_aside() -> Self {
        Self::forget();
        Self
    }

    fn forget() {
        #[cfg(feature = "pg18")]
        // SAFETY: clears a static array.
        unsafe {
            pg_sys::ClearTimeZoneAbbrevCache()
        }
    }
}

impl Drop for ZoneAbbreviations {
    fn drop(&mut self) {
        Self::forget();
    }
}

/// `deadlock_timeout`, and `lock_timeout` if there is one.
pub fn lock_timeouts() -> (Duration, Option<Duration>) {
    // SAFETY: reads two globals.
    let limits = unsafe { [pg_sys::DeadlockTimeout, pg_sys::LockTimeout] };
    let [deadlock, lock] = limits.map(|limit| Duration::from_millis(limit as u64));
    (deadlock, Some(lock).filter(|limit| !limit.is_zero()))
}

/// `None` without a `statement_timeout`.
pub fn statement_time_left() -> Option<Duration> {
    // SAFETY: reads globals.
    let (limit, start) =
        unsafe { (pg_sys::StatementTimeout, pg_sys::GetCurrentStatementStartTimestamp()) };
    let spent =
        Duration::from_micros((super::unguarded::GetCurrentTimestamp() - start).max(0) as u64);
    (limit > 0).then(|| Duration::from_millis(limit as u64).saturating_sub(spent))
}
