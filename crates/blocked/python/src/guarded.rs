//! A filter that Python's threads share. A single call relies on the GIL while it can, since a
//! lock would add a quarter to its time. Every other call claims the filter, and takes a lock.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use blocked::KeyedBlocked;
use pyo3::Python;
use pyo3::sync::RwLockExt;

/// The lock is reached only through a [`Claim`], or under the GIL while there is none.
pub(crate) struct Guarded {
    lock: UnsafeCell<RwLock<KeyedBlocked>>,
    /// Rises only under the GIL. Where Python has no GIL, it never falls to zero.
    claims: AtomicUsize,
}

// SAFETY: the lock is `Sync`, and `unclaimed` says why nothing shares it when it is bypassed.
unsafe impl Sync for Guarded {}

impl Guarded {
    pub(crate) fn new(filter: KeyedBlocked) -> Self {
        Self {
            lock: UnsafeCell::new(RwLock::new(filter)),
            claims: AtomicUsize::new(cfg!(Py_GIL_DISABLED).into()),
        }
    }

    #[inline]
    pub(crate) fn contains(&self, py: Python, item: &[u8]) -> bool {
        // SAFETY: a lookup is plain Rust, which knows neither Python nor `self`.
        unsafe { self.unclaimed(py, |filter| filter.contains(item)) }
            .unwrap_or_else(|| self.claim(py).read_with_gil(py).contains(item))
    }

    #[inline]
    pub(crate) fn check_and_insert(&self, py: Python, item: &[u8]) -> bool {
        // SAFETY: so is an insert.
        unsafe { self.unclaimed(py, |filter| filter.check_and_insert(item)) }
            .unwrap_or_else(|| self.claim(py).write_with_gil(py).check_and_insert(item))
    }

    pub(crate) fn claim(&self, _gil: Python) -> Claim<'_> {
        self.claims.fetch_add(1, Ordering::Relaxed);
        Claim(self)
    }

    /// Makes the call without the lock, unless the filter is claimed.
    ///
    /// # Safety
    ///
    /// `call` must not run Python code, let go of the GIL, or use `self`.
    #[inline(always)]
    unsafe fn unclaimed(
        &self,
        _gil: Python,
        call: impl FnOnce(&mut KeyedBlocked) -> bool,
    ) -> Option<bool> {
        (self.claims.load(Ordering::Acquire) == 0).then(|| {
            // SAFETY: there is no claim. A new one, or another call of this function, needs the
            // GIL, which this thread keeps until `call` returns.
            let lock = unsafe { &mut *self.lock.get() };
            call(lock.get_mut().unwrap_or_else(PoisonError::into_inner))
        })
    }
}

/// While one exists, every call takes the lock. Nobody waits for that while holding the GIL.
///
/// A panic can only leave some more bits set, so a poisoned lock is taken all the same.
pub(crate) struct Claim<'a>(&'a Guarded);

impl Claim<'_> {
    /// For a thread that has let go of the GIL, as is [`write`](Self::write).
    pub(crate) fn read(&self) -> RwLockReadGuard<'_, KeyedBlocked> {
        self.lock().read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, KeyedBlocked> {
        self.lock().write().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets go of the GIL only if it has to wait.
    pub(crate) fn read_with_gil(&self, py: Python) -> RwLockReadGuard<'_, KeyedBlocked> {
        (self.lock().read_py_attached(py)).unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write_with_gil(&self, py: Python) -> RwLockWriteGuard<'_, KeyedBlocked> {
        (self.lock().write_py_attached(py)).unwrap_or_else(PoisonError::into_inner)
    }

    fn lock(&self) -> &RwLock<KeyedBlocked> {
        // SAFETY: this claim keeps `unclaimed` from making the only mutable reference.
        unsafe { &*self.0.lock.get() }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.claims.fetch_sub(1, Ordering::Release);
    }
}
