//! A reading in which the prover follows one promise at a time.
//!
//! The equations of a temporal property have a Boolean for each subformula, by which the opponent promises to refute it.
//! There are exponentially many sets of promises, but the prover needs just one that is broken. So a number takes the
//! place of the Booleans, and says which. That undoes the subset construction, back to the alternating automaton of
//! Vardi, "An Automata-Theoretic Approach to Linear Temporal Logic" (1996).
//!
//! ```text
//! P(x, a, b) = forall c, d. (a and (x > 1 or not c)) or (b and (x > 2 or not d)) or P(x + 1, c, d)
//! P(x, n)    = (n = 0 => x > 1 or P(x + 1, 0)) and (n = 1 => x > 2 or P(x + 1, 1))
//! ```
//!
//! A win here is one in the game, but a loss says nothing. On the way back the number is a ghost that names a true Boolean.

use crate::game::{Callee, Game, NodeId, PerNode, Piece};
use crate::logic::{Kind, Map, Num, Pred, Quantifier, Set, Sort, Term, deep};
use std::sync::Arc;

/// With fewer promises, their sets are few enough for the engines.
const FEWEST_PROMISES: usize = 6;
/// The size of a necessary condition. Unfolding a choice of actions would double it with each `next`.
const LARGEST_CONDITION: usize = 200;

impl Game {
    /// For the primal side. `None` if it has few promises, or the prover chooses between calls.
    pub fn following_one_promise(&self) -> Option<Game> {
        let promises: PerNode<Set<usize>> =
            self.nodes.iter().map(|node| promises_of(&node.params, &node.body)).collect();
        if promises.iter().all(|own| own.len() < FEWEST_PROMISES) {
            return None;
        }
        let (mut game, follower) = (self.clone(), Follower { promises: &promises });
        let mut regions = Map::default();
        for ((id, node), own) in game.nodes.iter_mut_enumerated().zip(&promises) {
            let (flags, others) = split(&node.params, own);
            if flags.is_empty() {
                node.body = follower.read(&node.body)?;
                continue;
            }
            let case = |index: usize| {
                let only_this = Vec::from_iter((0..flags.len()).map(|other| Term::bool(other == index)));
                follower.read(&node.body.substitute(&flags, &only_this))
            };
            let cases = (0..flags.len()).map(case).collect::<Option<Vec<Term>>>()?;
            let followed = Term::var("promise", Sort::Int);
            let is_followed = |index: i64| followed.equals(&Term::int(index));
            let by_promise = |parts: Vec<Term>| {
                Term::and(
                    parts.into_iter().zip(0..).map(|(part, index)| Term::or([is_followed(index).negated(), part])),
                )
            };
            regions.insert(id, vec![Piece::new(id, by_promise(necessary_conditions(id, &others, &cases)))]);
            node.body = by_promise(cases);
            let is_made = flags.into_iter().zip(0..).map(|(flag, index)| Term::and([is_followed(index), flag]));
            node.context = Term::and([node.context.clone(), Term::or(is_made)]);
            node.params = [others, vec![followed.clone()]].concat();
            Arc::make_mut(&mut game.origin).ghosts.insert(node.literal, followed);
        }
        game.query = Term::forall(self.inputs.clone(), follower.read(self.open_query())?);
        let query = game.keep_within(&regions);
        game.encode(Map::<Term, Term>::default(), false, self.inputs.clone(), query);
        Some(game)
    }
}

/// For each promise, what the prover needs in order to win its case, with the cases of later promises unfolded.
/// Along a chain of `next` that is all that it needs, so no engine has to find the chain's invariant.
fn necessary_conditions(node: NodeId, params: &[Term], cases: &[Term]) -> Vec<Term> {
    let mut conditions = vec![Term::bool(true); cases.len()];
    for (index, case) in cases.iter().enumerate().rev() {
        let condition = case.map_calls(|pred, args| match args.last().and_then(Term::as_num).and_then(Num::to_i64) {
            Some(followed) if Callee::from(pred).node == node => {
                conditions[followed as usize].substitute(params, &args[..params.len()])
            }
            _ => Term::bool(true),
        });
        let condition = condition.with_fewer_quantifiers();
        if condition.size() <= LARGEST_CONDITION && !condition.has_quantifiers() {
            conditions[index] = condition;
        }
    }
    conditions
}

/// The positions of the Booleans that can only help the prover, since the body tests them, and never negated.
fn promises_of(params: &[Term], body: &Term) -> Set<usize> {
    let (mut tested, mut otherwise_used) = (Set::default(), Set::default());
    body.walk(|part| {
        match part.kind() {
            Kind::And(_) | Kind::Or(_) | Kind::Bind(..) => return true,
            Kind::Var { .. } => drop(tested.insert(part.clone())),
            _ => otherwise_used.extend(part.free_vars()),
        }
        false
    });
    (0..params.len()).filter(|&at| tested.contains(&params[at]) && !otherwise_used.contains(&params[at])).collect()
}

/// The terms at these positions, and the others.
fn split(terms: &[Term], positions: &Set<usize>) -> (Vec<Term>, Vec<Term>) {
    let others = (0..terms.len()).filter(|at| !positions.contains(at));
    (positions.iter().map(|&at| terms[at].clone()).collect(), others.map(|at| terms[at].clone()).collect())
}

/// Rewrites formulas so that each call follows one promise.
struct Follower<'a> {
    promises: &'a PerNode<Set<usize>>,
}

impl Follower<'_> {
    fn read(&self, formula: &Term) -> Option<Term> {
        Some(self.read_under(formula, &Set::default(), &Term::bool(false))?.with_fewer_quantifiers())
    }

    /// Reads `forall picked. excuse or formula`. The Booleans and the excuse move inward, to the calls.
    fn read_under(&self, formula: &Term, picked: &Set<Term>, excuse: &Term) -> Option<Term> {
        let closed =
            |matrix: Term| Term::forall(picked.iter().filter(|var| matrix.mentions(var)).cloned().collect(), matrix);
        deep(|| match formula.kind() {
            _ if !formula.has_calls() => Some(closed(Term::or([excuse.clone(), formula.clone()]))),
            Kind::Call(pred, args) => Some(closed(self.call(*pred, args, picked, excuse))),
            Kind::And(parts) => {
                let parts = parts.iter().map(|part| self.read_under(part, picked, excuse));
                parts.collect::<Option<Vec<Term>>>().map(Term::and)
            }
            Kind::Or(parts) => {
                let (calling, tests): (Vec<Term>, Vec<Term>) = parts.iter().cloned().partition(Term::has_calls);
                let [only] = &calling[..] else { return None };
                self.read_under(only, picked, &Term::or([excuse.clone(), Term::or(tests)]))
            }
            Kind::Bind(Quantifier::Forall, ..) => {
                let (_, vars, body) = formula.open()?;
                let (flags, others): (Vec<Term>, Vec<Term>) =
                    vars.into_iter().partition(|var| var.sort() == Sort::Bool);
                let picked = picked.iter().cloned().chain(flags).collect();
                Some(Term::forall(others, self.read_under(&body, &picked, excuse)?))
            }
            _ => None,
        })
    }

    /// The opponent gains nothing by a promise that the prover can break. So where it picks the Boolean, "it is false"
    /// becomes "the call that follows it holds".
    fn call(&self, pred: Pred, args: &[Term], picked: &Set<Term>, excuse: &Term) -> Term {
        let (flags, others) = split(args, &self.promises[Callee::from(pred).node]);
        if flags.is_empty() {
            return Term::or([excuse.clone(), Term::call(pred, others)]);
        }
        let (mut literals, mut given) = (Map::default(), Vec::new());
        for (index, flag) in flags.into_iter().enumerate() {
            let follows = || Term::call(pred, [&others[..], &[Term::int(index as i64)]].concat());
            if !picked.contains(&flag) {
                given.push(Term::and([flag.nnf(), follows()]));
            } else if excuse.mentions(&flag) {
                literals.extend([(!&flag, follows()), (flag, Term::bool(false))]);
            }
        }
        let is_affected =
            |part: &Term| matches!(part.kind(), Kind::And(_) | Kind::Or(_)) || literals.contains_key(part);
        let excuse = excuse
            .rewrite(is_affected, |part, go| literals.get(part).cloned().unwrap_or_else(|| part.map_children(go)));
        Term::or(given.into_iter().chain([excuse]))
    }
}
