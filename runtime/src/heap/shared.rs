//! A reference-counted box round an ordinary Rust value.

use std::ops::Deref;
use std::ptr::NonNull;

use super::allocator::count_objects;

#[repr(C)]
struct Counted<T> {
    references: usize,
    value: T,
}

#[repr(transparent)]
pub struct Shared<T>(NonNull<Counted<T>>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        count_objects(1);
        Self(NonNull::from(Box::leak(Box::new(Counted { references: 1, value }))))
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this handle keeps the box alive.
        unsafe { &(*self.0.as_ptr()).value }
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        // SAFETY: the box is alive, and no reference to its count exists.
        unsafe { (*self.0.as_ptr()).references += 1 };
        Self(self.0)
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        // SAFETY: the box came from `new`, and is freed only by its last handle.
        unsafe {
            (*self.0.as_ptr()).references -= 1;
            if (*self.0.as_ptr()).references == 0 {
                count_objects(-1);
                drop(Box::from_raw(self.0.as_ptr()));
            }
        }
    }
}

impl<T: Clone> Shared<T> {
    /// The value to change, copied first if it has another owner.
    #[inline]
    pub fn make_mut(&mut self) -> &mut T {
        // SAFETY: the box is alive, and after the test this is its only handle.
        unsafe {
            if (*self.0.as_ptr()).references != 1 {
                self.unshare();
            }
            &mut (*self.0.as_ptr()).value
        }
    }

    #[cold]
    fn unshare(&mut self) {
        *self = Self::new(T::clone(self));
    }
}
