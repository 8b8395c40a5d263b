//! Errors that keep their SQLSTATE, fields and encoding on their way through Rust.
//!
//! pgrx rebuilds a server error from a few UTF-8 strings, which loses the constraint's name and
//! garbles other encodings. Calls that can fail on users' data therefore go through `guard`.

use super::memory::OutOfMemory;
use super::text;
use pgrx::pg_sys;
use pgrx::pg_sys::panic::CaughtError;
use std::any::Any;
use std::ffi::CString;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

pub const FEATURE_NOT_SUPPORTED: &str = "0A000";
pub const TOO_LONG: &str = "22001";
pub const NULL_NOT_ALLOWED: &str = "22004";
pub const INVALID_PARAMETER: &str = "22023";
pub const NOT_NULL_VIOLATION: &str = "23502";
pub const UNIQUE_VIOLATION: &str = "23505";
pub const WRONG_TRANSACTION_STATE: &str = "25000";
pub const TRIGGER_PROTOCOL: &str = "39P01";
pub const SERIALIZATION_FAILURE: &str = "40001";
pub const DEADLOCK: &str = "40P01";
pub const INSUFFICIENT_PRIVILEGE: &str = "42501";
pub const DUPLICATE_COLUMN: &str = "42701";
pub const UNDEFINED_COLUMN: &str = "42703";
pub const UNDEFINED_OBJECT: &str = "42704";
pub const WRONG_OBJECT_TYPE: &str = "42809";
pub const UNDEFINED_TABLE: &str = "42P01";
pub const OUT_OF_MEMORY: &str = "53200";
pub const LIMIT_EXCEEDED: &str = "54000";
pub const WRONG_STATE: &str = "55000";
pub const LOCK_NOT_AVAILABLE: &str = "55P03";
pub const OPERATOR_INTERVENTION: &str = "57";
pub const NO_DATA_FOUND: &str = "P0002";
pub const DATA_CORRUPTED: &str = "XX001";
pub const WARNING: &str = "01000";
pub const SUCCESS: &str = "00000";

/// Declares server functions whose errors arrive whole.
macro_rules! guarded_functions {
    ($(fn $name:ident($($arg:ident: $type:ty),* $(,)?) $(-> $result:ty)?;)*) => {$(
        #[allow(non_snake_case, clippy::too_many_arguments)]
        unsafe fn $name($($arg: $type),*) $(-> $result)? {
            unsafe extern "C-unwind" {
                fn $name($($arg: $type),*) $(-> $result)?;
            }
            // SAFETY: the closure is a single C call; its arguments are the caller's promise.
            unsafe { $crate::pg::error::guard(|| $name($($arg),*)) }
        }
    )*};
}

guarded_functions! {
    fn ThrowErrorData(data: *mut pg_sys::ErrorData);
}

unsafe extern "C-unwind" {
    fn ReThrowError(data: *mut pg_sys::ErrorData) -> !;
}

/// A message for the user.
#[must_use]
pub struct Report {
    code: &'static str,
    message: String,
    detail: Option<String>,
    hint: Option<String>,
}

pub fn report(code: &'static str, message: impl Into<String>) -> Report {
    Report { code, message: message.into(), detail: None, hint: None }
}

impl Report {
    pub fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn raise(self) -> ! {
        self.send(pg_sys::PGERROR);
        unreachable!("an ERROR does not return")
    }

    pub fn warn(self) {
        self.send(pg_sys::WARNING);
    }

    pub fn notice(self) {
        self.send(pg_sys::NOTICE);
    }

    fn send(self, level: u32) {
        let texts = [Some(self.message), self.detail, self.hint];
        let texts = texts.map(|part| part.map(|part| text::c_string(&part)));
        let pointer = |part: &Option<CString>| {
            part.as_ref().map_or(std::ptr::null_mut(), |part| part.as_ptr().cast_mut())
        };
        let mut data = pg_sys::ErrorData {
            elevel: level as i32,
            sqlerrcode: pack(self.code),
            message: pointer(&texts[0]),
            detail: pointer(&texts[1]),
            hint: pointer(&texts[2]),
            filename: c"audit_spine".as_ptr(),
            ..Default::default()
        };
        // SAFETY: the server copies the strings, which live until the call ends.
        unsafe { ThrowErrorData(&mut data) }
    }
}

fn pack(code: &str) -> i32 {
    code.bytes().rev().fold(0, |packed, digit| packed << 6 | i32::from(digit - b'0'))
}

/// A server error in flight, in a memory context of its own.
struct Thrown {
    data: *mut pg_sys::ErrorData,
    memory: pg_sys::MemoryContext,
}

// SAFETY: a backend has one thread; unwinding merely demands the bound.
unsafe impl Send for Thrown {}

impl Drop for Thrown {
    fn drop(&mut self) {
        // SAFETY: the context is this value's alone.
        unsafe { pg_sys::MemoryContextDelete(self.memory) }
    }
}

/// Runs C code, and turns its error into unwinding.
///
/// # Safety
/// `call` neither panics nor owns anything with a destructor.
pub(super) unsafe fn guard<T>(call: impl FnOnce() -> T) -> T {
    let mut result = MaybeUninit::uninit();
    // SAFETY: this is PG_TRY and PG_CATCH: both stacks are put back on either path.
    unsafe {
        let memory = pg_sys::CurrentMemoryContext;
        let stacks = (pg_sys::PG_exception_stack, pg_sys::error_context_stack);
        let jumped = cee_scape::call_with_sigsetjmp(false, |buffer| {
            pg_sys::PG_exception_stack = std::ptr::from_ref(buffer).cast_mut().cast();
            result.write(call());
            0
        });
        (pg_sys::PG_exception_stack, pg_sys::error_context_stack) = stacks;
        if jumped != 0 {
            unwind_with_current_error(memory);
        }
        result.assume_init()
    }
}

#[cold]
unsafe fn unwind_with_current_error(callers_memory: pg_sys::MemoryContext) -> ! {
    // SAFETY: an error is being handled, and its copy is made outside ErrorContext.
    let thrown = unsafe {
        let memory = super::memory::new_context(pg_sys::TopMemoryContext);
        pg_sys::CurrentMemoryContext = memory;
        let data = pg_sys::CopyErrorData();
        pg_sys::FlushErrorState();
        pg_sys::CurrentMemoryContext = callers_memory;
        Thrown { data, memory }
    };
    resume_unwind(Box::new(thrown))
}

/// Wraps everything that the server calls: unwinding ends here, as a server error.
pub fn boundary<T>(body: impl FnOnce() -> T) -> T {
    let failure = match catch(body) {
        Ok(result) => return result,
        Err(failure) => failure.0,
    };
    match failure.downcast::<Thrown>() {
        Ok(boxed) => {
            let thrown = std::mem::ManuallyDrop::new(*{ boxed });
            // SAFETY: nothing in this frame needs dropping, and the server empties ErrorContext,
            // children included, once it has dealt with the error.
            unsafe {
                pg_sys::MemoryContextSetParent(thrown.memory, pg_sys::ErrorContext);
                ReThrowError(thrown.data)
            }
        }
        // SAFETY: this is the outermost Rust frame, as pgrx requires.
        Err(other) => unsafe { pg_sys::panic::pgrx_extern_c_guard(move || resume_unwind(other)) },
    }
}

/// An error that was stopped on its way up.
pub struct Failure(Box<dyn Any + Send>);

impl Failure {
    /// Whether the SQLSTATE starts with `prefix`.
    pub fn is(&self, prefix: &str) -> bool {
        let code = match (self.0.downcast_ref::<Thrown>(), self.0.downcast_ref()) {
            // SAFETY: the copy lives as long as `thrown`.
            (Some(thrown), _) => unsafe { (*thrown.data).sqlerrcode },
            (_, Some(CaughtError::PostgresError(error))) => error.sql_error_code() as i32,
            _ => return false,
        };
        code & ((1 << (6 * prefix.len())) - 1) == pack(prefix)
    }

    pub fn rethrow(self) -> ! {
        resume_unwind(self.0)
    }
}

pub(super) fn catch<T>(body: impl FnOnce() -> T) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(body)).map_err(|payload| match payload.downcast() {
        Ok(failure) => out_of_memory(*failure),
        Err(other) => Failure(other),
    })
}

/// By now, unwinding has freed what the failed work held.
#[cold]
fn out_of_memory(OutOfMemory(size): OutOfMemory) -> Failure {
    let raise = || {
        report(OUT_OF_MEMORY, "out of memory")
            .detail(format!("audit_spine failed on a request of size {size}."))
            .hint("Work on fewer or smaller rows at a time, or give the server more memory.")
            .raise()
    };
    let Err(payload) = catch_unwind(raise);
    super::memory::fill_reserve();
    Failure(payload)
}

/// With RUST_BACKTRACE set, pgrx would add a backtrace to the server's own errors.
pub fn keep_backtraces_for_panics() {
    let pgrx_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if !info.payload().is::<CaughtError>() {
            pgrx_hook(info);
        }
    }));
}

pub fn check_stack() {
    // SAFETY: no preconditions.
    unsafe { pg_sys::check_stack_depth() }
}

pub fn check_interrupts() {
    pgrx::check_for_interrupts!();
}
