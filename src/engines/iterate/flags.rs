//! Finds the numbers that serve as names: program counters, modes, Booleans written as 0 and 1.
//!
//! Their order means nothing, so `x != 1` is better kept whole than split into two cases.

use crate::game::{Callee, Game};
use crate::logic::graph::closure;
use crate::logic::{Kind, Map, Relation, Set, Sort, Term};

/// The parameters that are only passed on, and tested for equality with numbers.
pub fn flags(game: &Game) -> Set<Term> {
    let mut computed = Vec::new();
    let mut sources: Map<&Term, Vec<&Term>> = Map::default();
    Term::walk_all(game.nodes.iter().map(|node| &node.body), |term| {
        match term.kind() {
            Kind::Atom(Relation::Eq, sum) if sum.parts().len() == 1 && term.is_affine() => {}
            Kind::Atom(..) | Kind::Sum(_) => computed.push(term),
            Kind::Call(pred, args) => {
                for (param, arg) in game.nodes[Callee::from(*pred).node].params.iter().zip(args) {
                    match arg.is_var() {
                        true => sources.entry(param).or_default().push(arg),
                        false => computed.push(arg),
                    }
                }
            }
            _ => return true,
        }
        false
    });
    let computed = Term::free_vars_of(computed);
    let counters = closure(&computed, |counter| sources.get(counter).into_iter().flatten().copied());
    let params = game.nodes.iter().flat_map(|node| &node.params);
    params.filter(|param| param.sort() != Sort::Bool && !counters.contains(*param)).cloned().collect()
}
