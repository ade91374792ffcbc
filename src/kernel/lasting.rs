//! Handles on the few things that are kept for good: compound sorts, datatypes and folds.
//!
//! They refer to themselves and to each other, and a handle that is `Copy` keeps sorts and operators `Copy` too.

use super::new_serial;
use derive_where::derive_where;

/// Two handles are equal only if one is a copy of the other.
#[derive_where(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lasting<T: 'static>(&'static Kept<T>);

#[derive_where(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Kept<T>(u64, #[derive_where(skip)] T);

impl<T> Lasting<T> {
    pub(super) fn keep(value: T) -> Lasting<T> {
        Lasting(Box::leak(Box::new(Kept(new_serial(), value))))
    }

    pub fn serial(self) -> u64 {
        self.0.0
    }

    pub fn get(self) -> &'static T {
        &self.0.1
    }
}

impl<T> std::ops::Deref for Lasting<T> {
    type Target = T;
    fn deref(&self) -> &T {
        self.get()
    }
}
