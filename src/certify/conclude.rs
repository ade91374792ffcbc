//! From an engine's proof to the kernel's verdict.

use super::{check, raised};
use crate::base::Stop;
use crate::game::{Game, PerNode, Proof};
use crate::kernel::{Method, Refusal, Verdict};
use crate::logic::{Problem, Term};
use crate::smt::Solvers;

/// Lifts the proof to a witness, finds the values of a counterexample, and has the result checked.
pub fn conclude(
    problem: &Problem,
    game: &Game,
    proof: &Proof,
    solvers: &Solvers,
    stop: &Stop,
) -> Result<Verdict, Refusal> {
    let mut witness = game.lift(problem, proof);
    if !game.side.is_primal() && !game.inputs.is_empty() && !matches!(proof.method, Method::Equational { .. }) {
        let found = solvers.lease(stop).and_then(|mut smt| smt.decide(&winning_inputs(game, proof), &game.inputs));
        match found {
            Ok(Some(model)) => {
                witness.values = model.0.into_iter().map(|(var, value)| (var, value.to_term())).collect()
            }
            Ok(None) => return Err(Refusal::Rejected("no input leads into the claims".into())),
            Err(halt) => return Err(Refusal::Undecided(halt.to_string())),
        }
    }
    check(&problem.source, raised(&witness), solvers, stop).map_err(|refusal| match refusal {
        // Engines may rely on one value of a division by zero, so this is no fault of theirs.
        Refusal::Rejected(why) if may_divide_by_zero(problem) => {
            Refusal::Undecided(format!("{why} for every value of a division by zero"))
        }
        refusal => refusal,
    })
}

fn may_divide_by_zero(problem: &Problem) -> bool {
    let bodies = problem.equations.values().map(|equation| &equation.body);
    bodies.chain(&problem.assumptions).chain([&problem.goal]).any(Term::may_divide_by_zero)
}

fn winning_inputs(game: &Game, proof: &Proof) -> Term {
    let mut regions: PerNode<_> = index_vec::index_vec![Vec::new(); game.nodes.len()];
    for piece in &proof.pieces {
        regions[piece.node].push(piece);
    }
    game.expand(game.open_query(), |callee| Term::or(regions[callee.node].iter().map(|piece| piece.states())))
}
