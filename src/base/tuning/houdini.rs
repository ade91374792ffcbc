//! For `houdini`.
