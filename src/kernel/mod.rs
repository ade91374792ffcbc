//! The trusted kernel: terms as written, equations, the rules for witnesses, and a link to a solver.
//!
//! It imports only `syntax`, and rewrites nothing but long sums and arrays. `docs/witnesses.md` states its rules.
//! Read it in this order:
//!
//! 1. Terms: `sort`, `datatype`, `signature`, `term`, `lambda`, `substitute`, `connective` and `print`, on `store`
//!    and `lasting`.
//! 2. What is asked and what is offered: `problem`, `instance`, `graph` and `witness`.
//! 3. The rules: `shape` and `structure` need no solver; `rules`, `progress`, `fold`, `lemma` and `obligation` make formulas.
//! 4. `nests`, `functions` and `sums` rewrite them, `cases` and `link` have a solver decide them, and `check` alone makes a
//!    [`Verdict`].

mod cases;
mod check;
mod connective;
mod datatype;
pub mod fold;
mod functions;
pub mod graph;
mod instance;
mod lambda;
mod lasting;
mod lemma;
mod link;
mod nests;
mod obligation;
mod print;
mod problem;
mod progress;
mod rules;
mod shape;
mod signature;
mod sort;
mod store;
mod structure;
mod substitute;
mod sums;
mod term;
mod witness;

pub use crate::syntax::Num;
pub use cases::Casebook;
pub use check::{Refusal, Verdict, check, export};
pub use connective::Connective;
pub use datatype::{Constructor, Datatype, Family, Variant, declare_sorts};
pub use fold::{Branch, Fold, Recursion};
pub use instance::{Instance, LARGEST_SIZE};
pub use lambda::Lambda;
pub use lasting::Lasting;
pub use lemma::Lemma;
#[cfg(test)]
pub use link::z3_commands;
pub use link::{Dialect, Link, NESTED_ARGUMENT, Tactic, launch};
pub use obligation::{Case, Obligation, Point};
pub use print::{Naming, Numbering};
pub use problem::{Equation, Fixpoint, Literal, Pred, Problem, Vocabulary};
pub use rules::Rules;
pub use signature::{Misuse, Op};
pub use sort::{DeclaredSort, MOST_BITS, Sort, Spelling};
pub use substitute::Substitution;
pub use term::{Kind, Quantifier, Term, new_serial};
pub use witness::{Choice, Claim, Method, Range, Ranking, Since, Subject, Witness};

/// A map that iterates in insertion order, so that runs repeat.
pub type Map<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
/// A set that iterates in insertion order.
pub type Set<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
