//! The server's global variables.

/// Gives the variable another value while `body` runs, however that ends.
///
/// # Safety
/// `variable` is one of the server's globals, and `value` is valid for it.
#[inline]
pub unsafe fn with<V: Copy, T>(variable: *mut V, value: V, body: impl FnOnce() -> T) -> T {
    struct Restore<V: Copy>(*mut V, V);
    impl<V: Copy> Drop for Restore<V> {
        fn drop(&mut self) {
            // SAFETY: a backend has one thread.
            unsafe { self.0.write(self.1) }
        }
    }
    // SAFETY: the caller's promise.
    let _restore = Restore(variable, unsafe { variable.replace(value) });
    body()
}
