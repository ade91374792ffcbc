//! For `terms`.
