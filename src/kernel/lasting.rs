//! Handles on the few things that are kept for good: compound sorts, datatypes and folds.
//!
//! They refer to themselves and to each other, and a handle that is `Copy` keeps sorts and operators `Copy` too.

use super::new_serial;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// Two handles are equal only if one is a copy of the other.
pub struct Lasting<T: 'static>(&'static (u64, T));

impl<T> Lasting<T> {
    pub(super) fn keep(value: T) -> Lasting<T> {
        Lasting(Box::leak(Box::new((new_serial(), value))))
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

impl<T> Clone for Lasting<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Lasting<T> {}

impl<T> PartialEq for Lasting<T> {
    fn eq(&self, other: &Self) -> bool {
        self.serial() == other.serial()
    }
}

impl<T> Eq for Lasting<T> {}

impl<T> Hash for Lasting<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.serial());
    }
}

impl<T> Ord for Lasting<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.serial().cmp(&other.serial())
    }
}

impl<T> PartialOrd for Lasting<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> fmt::Debug for Lasting<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{}", self.serial())
    }
}
