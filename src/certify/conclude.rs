//! From an engine's proof to the kernel's verdict.

use super::{check, history, inputs, raised};
use crate::base::Stop;
use crate::game::{Game, PerNode, Proof};
use crate::kernel::{Method, Refusal, Verdict};
use crate::logic::{Problem, Term};
use crate::solve::Solvers;

/// Lifts the proof to a witness, finds the values of a counterexample, and has the result checked.
pub fn conclude(
    problem: &Problem,
    game: &Game,
    proof: &Proof,
    solvers: &Solvers,
    stop: &Stop,
) -> Result<Verdict, Refusal> {
    let mut witness = game.lift(problem, proof);
    let inputs = game.original_inputs();
    if !game.side.is_primal() && !inputs.is_empty() && !matches!(proof.method, Method::Equational { .. }) {
        let winning = game.decoded(&winning_inputs(game, proof));
        match solvers.lease(stop).and_then(|mut smt| inputs::satisfying(&winning, inputs, &mut smt)) {
            Ok(Some(values)) => witness.values = inputs.iter().cloned().zip(values).collect(),
            Ok(None) => return Err(excused(Refusal::Rejected("no input leads into the claims".into()), problem, game)),
            Err(halt) => return Err(Refusal::Undecided(halt.to_string())),
        }
    }
    let mut witness = raised(&witness);
    history::add_choices(problem, game, proof, &mut witness);
    check(&problem.source, witness, solvers, stop).map_err(|refusal| excused(refusal, problem, game))
}

/// A rejection is an engine's fault, unless the engine was allowed to assume more than the kernel does.
fn excused(refusal: Refusal, problem: &Problem, game: &Game) -> Refusal {
    let bodies = problem.all_equations().map(|(_, equation)| &equation.body);
    let may_be_unspecified = bodies.chain(&problem.assumptions).chain([&problem.goal]).any(Term::may_be_unspecified);
    match refusal {
        Refusal::Rejected(why) if !game.is_exact() => Refusal::Undecided(format!("{why} beyond the abstraction")),
        Refusal::Rejected(why) if problem.formulas().any(|formula| formula.has_folds()) => {
            Refusal::Undecided(format!("{why} without an induction"))
        }
        Refusal::Rejected(why) if may_be_unspecified => {
            let open = if problem.has_theory() { "that is unspecified" } else { "of a division by zero" };
            Refusal::Undecided(format!("{why} for every value {open}"))
        }
        refusal => refusal,
    }
}

fn winning_inputs(game: &Game, proof: &Proof) -> Term {
    let mut regions: PerNode<_> = index_vec::index_vec![Vec::new(); game.nodes.len()];
    for piece in &proof.pieces {
        regions[piece.node].push(piece);
    }
    game.expand(game.open_query(), |callee| Term::or(regions[callee.node].iter().map(|piece| piece.states())))
}
