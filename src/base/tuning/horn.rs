//! For `horn`.
