//! For `rank`.
