//! What a call in a game refers to.
//!
//! A term's call holds only a [`Pred`]. In a game that is a packed [`Callee`], so that calls of one
//! node at different priorities are different terms, and rewriting needs no table on the side.
//! From the highest bit down, the `Pred` holds
//!
//! | 24 bits | 20 bits | 20 bits |
//! |---|---|---|
//! | node | priority | dual priority |
//!
//! Only this file knows the layout.

use super::{NodeId, Priority};
use crate::logic::{Pred, Term};

const NODE_BITS: u32 = 24;
const PRIORITY_BITS: u32 = 20;

/// The target of a call, and what the call costs each side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Callee {
    pub node: NodeId,
    /// The lowest among the caller and what was inlined on the way.
    pub priority: Priority,
    /// The call's priority in the dual game.
    pub dual_priority: Priority,
}

/// Only for the calls of a game: a problem's predicates are numbered otherwise.
impl From<Pred> for Callee {
    fn from(Pred(bits): Pred) -> Callee {
        let field = |shift: u32, width: u32| ((bits >> shift) & ((1 << width) - 1)) as usize;
        Callee {
            node: NodeId::new(field(2 * PRIORITY_BITS, NODE_BITS)),
            priority: Priority(field(PRIORITY_BITS, PRIORITY_BITS)),
            dual_priority: Priority(field(0, PRIORITY_BITS)),
        }
    }
}

/// Panics if a field does not fit, since it would spill into its neighbour and name another node.
impl From<Callee> for Pred {
    fn from(callee: Callee) -> Pred {
        let append = |bits: u64, (field, width): (usize, u32)| {
            assert!(field < 1 << width, "a game has too many nodes or priorities");
            bits << width | field as u64
        };
        let Callee { node, priority, dual_priority } = callee;
        let fields = [(node.index(), NODE_BITS), (priority.0, PRIORITY_BITS), (dual_priority.0, PRIORITY_BITS)];
        Pred(fields.into_iter().fold(0, append))
    }
}

impl Callee {
    /// For calls that the prover may repeat for ever.
    pub fn greatest(node: NodeId) -> Callee {
        Callee { node, priority: Priority(0), dual_priority: Priority(1) }
    }

    pub fn call(self, args: Vec<Term>) -> Term {
        Term::call(self.into(), args)
    }

    pub(super) fn dual(self) -> Callee {
        Callee { node: self.node, priority: self.dual_priority, dual_priority: self.priority }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn callee(node: usize, priority: usize, dual_priority: usize) -> Callee {
        Callee { node: NodeId::new(node), priority: Priority(priority), dual_priority: Priority(dual_priority) }
    }

    #[test]
    fn a_full_field_leaves_its_neighbours_alone() {
        let (node, priority) = ((1 << NODE_BITS) - 1, (1 << PRIORITY_BITS) - 1);
        for packed in [callee(node, 0, 0), callee(0, priority, 0), callee(0, 0, priority), callee(1, 2, 3)] {
            assert_eq!(Callee::from(Pred::from(packed)), packed);
        }
    }

    #[test]
    #[should_panic(expected = "too many")]
    fn a_field_that_does_not_fit_is_refused() {
        callee(0, 1 << PRIORITY_BITS, 0).call(Vec::new());
    }
}
