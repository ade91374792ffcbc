//! For `cegis`.
