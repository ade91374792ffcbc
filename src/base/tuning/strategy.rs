//! For `strategy`.
