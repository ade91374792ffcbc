//! mypyvy's `.pyv` files: a transition system over declared sorts, with its safety properties and invariants.
//!
//! `parser` makes the `syntax` of a file, `sorts` infers the sorts that it leaves out, and `meaning` writes its formulas
//! as terms. `print` writes an invariant in the same language. `docs/formats.md` says what a file means.

mod lexer;
mod meaning;
mod parser;
mod print;
mod signature;
mod sorts;
mod syntax;
mod system;
#[cfg(test)]
mod tests;

pub use lexer::opens_file;
pub use print::declaration;
pub use system::read;
