//! For `iterate`.
