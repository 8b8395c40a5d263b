//! Errors that keep their SQLSTATE, fields and encoding on their way through Rust.
//!
//! pgrx rebuilds a server error from a few UTF-8 strings, which loses the constraint's name and
//! garbles other encodings. Calls that can fail on users' data therefore go through `guard`.

use super::memory::OutOfMemory;
use super::text;
use pgrx::pg_sys;
use pgrx::pg_sys::panic::CaughtError;
use std::any::Any;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

pub use pgrx::PgSqlErrorCode::{self, *};

/// Makes an `Error` from an SQLSTATE and `format!`'s arguments. Warnings and notices need no code.
macro_rules! report {
    ($code:ident, $($message:tt)+) => {
        $crate::pg::error::Error::new($crate::pg::error::$code, format!($($message)+))
    };
    ($($message:tt)+) => { report!(ERRCODE_SUCCESSFUL_COMPLETION, $($message)+) };
}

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

/// An SQLSTATE's first two characters.
const CLASS: i32 = (1 << 12) - 1;

/// A message for the user: one of the extension's own, or one that was stopped on its way up.
#[must_use]
#[derive(Debug)]
pub struct Error {
    code: PgSqlErrorCode,
    message: String,
    detail: Option<String>,
    hint: Option<String>,
    /// What was unwinding. It has more fields than these.
    caught: Option<Box<dyn Any + Send>>,
}

impl Error {
    pub fn new(code: PgSqlErrorCode, message: String) -> Self {
        Self { code, message, detail: None, hint: None, caught: None }
    }

    fn caught(payload: Box<dyn Any + Send>) -> Self {
        let error = match (payload.downcast_ref::<Thrown>(), payload.downcast_ref()) {
            (Some(thrown), _) => {
                // SAFETY: the copy lives as long as `thrown`, and its strings are null or whole.
                let (data, string) =
                    unsafe { (&*thrown.data, |part| text::borrow(part).map(text::decode)) };
                let message = string(data.message).unwrap_or_default();
                let (detail, hint) = (string(data.detail), string(data.hint));
                // Of a code that pgrx does not know, the class is kept.
                let known = Some(PgSqlErrorCode::from(data.sqlerrcode))
                    .filter(|&code| code as i32 == data.sqlerrcode);
                let code = known.unwrap_or_else(|| (data.sqlerrcode & CLASS).into());
                Self { detail, hint, ..Self::new(code, message) }
            }
            (_, Some(CaughtError::PostgresError(error))) => {
                Self::new(error.sql_error_code(), error.message().into())
            }
            _ => report!(ERRCODE_ASSERT_FAILURE, "a panic"),
        };
        Self { caught: Some(payload), ..error }
    }

    pub fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// As in PL/pgSQL's handlers, a code that ends in 000 stands for its whole class.
    pub fn is(&self, code: PgSqlErrorCode) -> bool {
        self.code == code || self.code as i32 & CLASS == code as i32
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn is_any(&self, codes: &[PgSqlErrorCode]) -> bool {
        codes.iter().any(|&code| self.is(code))
    }

    pub fn raise(mut self) -> ! {
        if let Some(payload) = self.caught.take() {
            resume_unwind(payload);
        }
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
        let [message, detail, hint] = texts.each_ref().map(|part| {
            part.as_ref().map_or(std::ptr::null_mut(), |part| part.as_ptr().cast_mut())
        });
        let mut data = pg_sys::ErrorData {
            elevel: level as i32,
            sqlerrcode: self.code as i32,
            message,
            detail,
            hint,
            filename: c"audit_spine".as_ptr(),
            ..Default::default()
        };
        // SAFETY: the server copies the strings, which live until the call ends.
        unsafe { ThrowErrorData(&mut data) }
    }

    #[cfg(any(test, feature = "pg_test"))]
    pub fn into_parts(self) -> (PgSqlErrorCode, Vec<String>) {
        (self.code, [self.message].into_iter().chain(self.detail).chain(self.hint).collect())
    }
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
    let payload = match stop_unwinding(body) {
        Ok(result) => return result,
        Err(payload) => payload,
    };
    match payload.downcast::<Thrown>() {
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

pub(super) fn catch<T>(body: impl FnOnce() -> T) -> Result<T, Error> {
    stop_unwinding(body).map_err(Error::caught)
}

fn stop_unwinding<T>(body: impl FnOnce() -> T) -> std::thread::Result<T> {
    catch_unwind(AssertUnwindSafe(body))
        .map_err(|payload| payload.downcast().map_or_else(|other| other, |it| out_of_memory(*it)))
}

/// By now, unwinding has freed what the failed work held.
#[cold]
fn out_of_memory(OutOfMemory(size): OutOfMemory) -> Box<dyn Any + Send> {
    let raise = || {
        report!(ERRCODE_OUT_OF_MEMORY, "out of memory")
            .detail(format!("audit_spine failed on a request of size {size}."))
            .hint("Work on fewer or smaller rows at a time, or give the server more memory.")
            .raise()
    };
    let Err(payload) = catch_unwind(raise);
    super::memory::fill_reserve();
    payload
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
