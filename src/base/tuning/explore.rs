//! For `explore`.
