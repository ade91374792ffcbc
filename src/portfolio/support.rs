//! Which pieces support which: trims a proof to those that it uses, and finds false ones.
//!
//! Both ask about a piece's obligation on the game, as [`Piece`] states it. Neither is trusted.

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::game::{Callee, Game, NodeId, PerNode, Piece, Priority, Proof, callees};
use crate::logic::{Kind, Map, Quantifier, Set, Sort, Substitution, Term, solve_equalities};
use crate::model::Task;
use crate::solve::Smt;

/// For one query of trimming.
const TRIM_QUERY: Work = Work(100);
/// An obligation whose callees have more pieces than this is not asked which of them it uses.
const MOST_TRIM_CANDIDATES: usize = 100;
/// For asking whether one piece is supported.
const AUDIT_QUERY: Work = Work(1000);

/// Pieces of one side's game, by their positions in a list.
struct Support<'a> {
    game: &'a Game,
    pieces: &'a [Piece],
    at_node: PerNode<Vec<usize>>,
    component: PerNode<usize>,
}

/// The proof without those pieces of the ledger that it does not use. The task is of its side.
///
/// From the query down, an unsat core tells which pieces each obligation needs. Once `is_affordable`
/// says no, or where that takes a quantifier, an obligation keeps all pieces of the nodes it calls.
pub(super) fn trimmed(
    task: &Task,
    proof: &Proof,
    is_affordable: impl Fn() -> bool,
    stop: &Stop,
) -> Result<Proof, Halt> {
    let recorded = task.ledger.pieces(proof.side);
    let shared = recorded.values().zip(&proof.pieces).take_while(|(recorded, taken)| recorded == taken).count();
    if shared == 0 || !proof.descents.is_empty() {
        return Ok(proof.clone());
    }
    let support = Support::new(task.game, &proof.pieces);
    let mut smt = task.solvers.lease(stop)?;
    smt.set_limit(Some(TRIM_QUERY));

    // The finder's own pieces all stay. `kept` is also the queue of obligations, after the query's.
    let mut kept: Set<usize> = (shared..proof.pieces.len()).collect();
    let mut wholly_kept: Set<NodeId> = Set::default();
    let (mut caller, mut next) = (None, 0);
    while kept.len() < proof.pieces.len() {
        stop.check()?;
        let called = callees(support.body(caller));
        let candidates = || called.iter().flat_map(|&node| &support.at_node[node]).copied();
        let is_worth_asking = is_affordable()
            && candidates().nth(MOST_TRIM_CANDIDATES).is_none()
            && candidates().any(|index| !kept.contains(&index));
        let mut used = None;
        if is_worth_asking {
            let optional = Vec::from_iter(candidates().filter(|index| !kept.contains(index)));
            used = unless_unknown(support.used_by(caller, &optional, &mut smt), None)?;
        }
        match used {
            Some(used) => kept.extend(used),
            None => {
                let nodes = called.iter().filter(|&&node| wholly_kept.insert(node));
                kept.extend(nodes.flat_map(|&node| &support.at_node[node]));
            }
        }
        let Some(&index) = kept.get_index(next) else { break };
        (caller, next) = (Some(&proof.pieces[index]), next + 1);
    }
    kept.sort_unstable();
    Ok(Proof { pieces: kept.into_iter().map(|index| proof.pieces[index].clone()).collect(), ..proof.clone() })
}

/// Evicts the side's pieces whose obligations fail, then those that rested on them. Returns how many.
pub(super) fn evict_false_pieces(task: &Task, stop: &Stop) -> usize {
    let (ids, pieces): (Vec<_>, Vec<Piece>) = task.ledger.pieces(task.game.side).into_iter().unzip();
    let mut failed = Set::default();
    if let Err(halt) = Support::new(task.game, &pieces).find_unsupported(0, &mut failed, task, stop) {
        log::info!("the search for false pieces ended early: {halt}");
    }
    task.ledger.evict(task.game.side, failed.iter().map(|&index| ids[index]));
    failed.len()
}

/// The greatest set of these pieces that is not seen to need more than itself and the ledger.
pub(super) fn supported_among(task: &Task, candidates: Vec<Piece>, stop: &Stop) -> Result<Vec<Piece>, Halt> {
    let (all, mut failed) = (task.ledger.followed_by(task.game.side, candidates.clone()), Set::default());
    let first = all.len() - candidates.len();
    Support::new(task.game, &all).find_unsupported(first, &mut failed, task, stop)?;
    let supported = candidates.into_iter().zip(first..).filter(|(_, index)| !failed.contains(index));
    Ok(supported.map(|(piece, _)| piece).collect())
}

impl<'a> Support<'a> {
    fn new(game: &'a Game, pieces: &'a [Piece]) -> Support<'a> {
        let mut at_node: PerNode<Vec<usize>> = game.nodes.iter().map(|_| Vec::new()).collect();
        pieces.iter().enumerate().for_each(|(index, piece)| at_node[piece.node].push(index));
        Support { game, pieces, at_node, component: game.component_numbers() }
    }

    /// What must hold for a piece, or with `None` for the query.
    fn body(&self, caller: Option<&Piece>) -> &'a Term {
        caller.map_or(&self.game.query, |piece| &self.game.nodes[piece.node].body)
    }

    /// Which of the optional pieces the obligation needs beside all others. `None` if that is unclear.
    fn used_by(&self, caller: Option<&Piece>, optional: &[usize], smt: &mut Smt) -> Result<Option<Vec<usize>>, Halt> {
        let switches: Map<usize, Term> = optional.iter().map(|&index| (index, Term::var("used", Sort::Bool))).collect();
        let is_on = |index| switches.get(&index).cloned().unwrap_or(Term::bool(true));
        let violation = match caller {
            Some(piece) => {
                let (premise, failure) = self.violation(piece, is_on);
                Term::and([premise, failure])
            }
            None if self.game.side.is_primal() || self.game.inputs.is_empty() => {
                self.supported(&self.game.query, None, is_on).negated()
            }
            // The prover picks the inputs, and one winning choice is enough.
            None => {
                let winning = self.supported(self.game.open_query(), None, |_| Term::bool(true));
                let Some(inputs) = smt.decide(&winning, &self.game.inputs)? else { return Ok(None) };
                inputs.substitution().apply(&self.supported(self.game.open_query(), None, is_on)).negated()
            }
        };
        let violation = violation.with_fewer_quantifiers();
        if has_forall(&violation) {
            return Ok(None);
        }
        smt.scoped(|smt| {
            smt.assert(&violation);
            if smt.check_assuming(&Vec::from_iter(switches.values().cloned()))? {
                return Ok(None);
            }
            Ok(Some(smt.core()?.into_iter().map(|position| optional[position]).collect()))
        })
    }

    /// Grows `failed` until no other piece from `first` on is seen to fail without them. An undecided one stays.
    fn find_unsupported(&self, first: usize, failed: &mut Set<usize>, task: &Task, stop: &Stop) -> Result<(), Halt> {
        let mut smt = task.solvers.lease(stop)?;
        smt.set_limit(Some(AUDIT_QUERY));
        loop {
            let before = failed.len();
            for (index, piece) in self.pieces.iter().enumerate().skip(first) {
                if !failed.contains(&index) {
                    let (premise, failure) = self.violation(piece, |other| Term::bool(!failed.contains(&other)));
                    if unless_unknown(is_satisfiable(&premise, &failure, &mut smt), false)? {
                        failed.insert(index);
                    }
                }
            }
            if failed.len() == before {
                return Ok(());
            }
        }
    }

    /// That a point is in the piece's region, and that its body fails there.
    fn violation(&self, piece: &Piece, is_on: impl Fn(usize) -> Term) -> (Term, Term) {
        // The caller's variables are renamed, since a callee may have the same.
        let node = &self.game.nodes[piece.node];
        let vars = [&node.params[..], &piece.ghosts].concat();
        let mut renaming = Substitution::new(&vars, &Vec::from_iter(vars.iter().map(Term::fresh_copy)));
        let measure = piece.measure.iter().map(|level| renaming.apply_all(level)).collect();
        let caller = Piece { measure, ..piece.clone() };
        let body = self.supported(&renaming.apply(&node.body), Some(&caller), is_on);
        (Term::and([renaming.apply(&node.invariant), renaming.apply(&piece.region)]), body.negated())
    }

    /// The formula with each call replaced by the callee's pieces that are on and make progress.
    fn supported(&self, formula: &Term, caller: Option<&Piece>, is_on: impl Fn(usize) -> Term) -> Term {
        self.game.expand(formula, |callee: Callee| {
            Term::or(self.at_node[callee.node].iter().map(|&index| {
                let piece = &self.pieces[index];
                let progress = caller.map_or(Term::bool(true), |caller| self.progress(caller, piece, callee.priority));
                let entered = Term::exists(piece.ghosts.clone(), Term::and([piece.region.clone(), progress]));
                Term::and([is_on(index), entered])
            }))
        })
    }

    fn progress(&self, from: &Piece, to: &Piece, priority: Priority) -> Term {
        if self.component[from.node] != self.component[to.node] || to.stage < from.stage || priority.levels() == 0 {
            return Term::bool(true);
        }
        if to.stage > from.stage { Term::bool(false) } else { priority.progress(&from.measure, &to.measure) }
    }
}

/// Whether both can hold. Solvers are slow to see that equal words or factors give equal results, so with those each
/// way to fail is asked about alone, with its equalities put in.
fn is_satisfiable(premise: &Term, failure: &Term, smt: &mut Smt) -> Result<bool, Halt> {
    if !failure.has_bit_vectors() && !failure.is_nonlinear() {
        return Ok(smt.decide(&Term::and([premise.clone(), failure.clone()]).with_fewer_quantifiers(), &[])?.is_some());
    }
    for way in failure.with_fewer_quantifiers().disjuncts() {
        let matrix = match way.open() {
            Some((Quantifier::Exists, _, matrix)) => matrix,
            _ => way,
        };
        let case = Term::and([premise.nnf(), matrix]);
        let (_, rest) = solve_equalities(&case.free_vars(), case.conjuncts());
        if smt.decide(&Term::and(rest), &[])?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// For a formula in negation normal form, whether an incremental solver would have to instantiate.
fn has_forall(formula: &Term) -> bool {
    let mut found = false;
    formula.walk(|term| {
        found |= matches!(term.kind(), Kind::Bind(Quantifier::Forall, ..));
        term.has_quantifiers()
    });
    found
}

#[cfg(test)]
mod tests;
