//! The server's lists.

use pgrx::{PgList, pg_sys};

/// # Safety
/// `list` is null or a list of pointers to `T`.
pub unsafe fn pointers<T>(list: *mut pg_sys::List) -> Vec<*mut T> {
    // SAFETY: the caller's promise.
    unsafe { PgList::<T>::from_pg(list) }.iter_ptr().collect()
}
