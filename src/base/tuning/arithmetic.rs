//! For `arithmetic`.
