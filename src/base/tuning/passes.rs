//! For `passes`.
