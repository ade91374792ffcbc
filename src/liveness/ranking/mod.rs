//! Finds measures for a graph of calls: ranking functions, with control-flow refinement.
//!
//! The basic step is Alias, Darte, Feautrier and Gonnord's ("Multi-dimensional Rankings, Program
//! Termination, and Complexity Bounds of Flowchart Programs", 2010): find affine functions that no
//! transition of a cycle raises and that some transitions lower, set those transitions aside, and
//! go on with the cycles that remain. Each round adds a component to a lexicographic measure. A
//! round may use several functions, nested as in Leike and Heizmann's "Ranking Templates for Linear
//! Loops" (2014). A cycle that stays unranked has its locations split and is tried again, as in
//! Doménech, Gallagher and Genaim's "Control-Flow Refinement by Partial Evaluation, and its
//! Application to Termination and Cost Analysis" (2019).
//!
//! The invariant: every transition is either marked as unranked, or makes the progress that its
//! priority asks for under the measures so far. No unranked transition raises them, so components
//! can be appended, and the copies of a location can inherit its measure.
//!
//! Departures: calls have priorities, so a cycle whose lowest priority is even needs no function,
//! and components go to the level of the lowest odd one. Linear programs are solved by cutting
//! planes rather than with Farkas multipliers (`template.rs`). On a long cycle a guess comes first
//! (`guess.rs`). No SMT solver is called.

mod candidates;
mod graph;
mod guess;
mod measure;
mod ranker;
mod refine;
mod split;
mod template;
#[cfg(test)]
mod tests;
pub mod tuning;

pub use ranker::{Ranking, RankingProblem, Won};
