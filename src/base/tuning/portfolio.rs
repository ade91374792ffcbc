//! For `portfolio`.
