//! Adds moves for the prover until they cover every state in which a case must hold.
//!
//! The *spine* of a case is the case with the forced ones below it, which are always taken. A point on the
//! spine that has other cases is *open*. Invariant of the loop: where an open point's `covered` holds, one of
//! the moves found for it wins.

use super::plan::Plan;
use super::skolem::skolem_terms;
use super::tree::{CaseId, ChoicePoint, ROOT, Tree};
use crate::arith::project::{Eliminator, implicant};
use crate::base::Halt;
use crate::logic::{Map, Model, Set, Sort, Substitution, Term, Value, deep};
use crate::solve::Smt;

/// An obligation that is not covered after this many moves keeps its quantifiers.
const MOST_MOVES: usize = 300;
/// For finding where the prover wins a case in which the opponent moves again.
const MOST_ELIMINATION_QUERIES: usize = 2000;

/// `None` if in some state the prover has no winning move among the tree's cases.
pub(super) fn plan(tree: &Tree, smt: &mut Smt) -> Result<Option<Plan>, Halt> {
    let mut search = Search { tree, smt, selectors: Map::default(), winning: Map::default(), moves: 0 };
    Ok(search.cover(ROOT, &Term::bool(true))?.map(|below| Plan { case: ROOT, terms: Map::default(), below }))
}

struct Search<'a> {
    tree: &'a Tree,
    smt: &'a mut Smt,
    /// For each case that is not forced, a Boolean variable that says that it is taken.
    selectors: Map<CaseId, Term>,
    /// For cases in which the opponent moves again: where the prover wins them, free of quantifiers.
    winning: Map<CaseId, Term>,
    moves: usize,
}

struct OpenPoint {
    /// The cases that are not forced, each with its formula over its unknowns and those below it.
    offers: Vec<(CaseId, Term)>,
    covered: Term,
}

/// The open points, by their proxies.
type OpenPoints = Map<Term, OpenPoint>;

/// The cases to take in one state, and terms for their unknowns.
struct Move {
    taken: Set<CaseId>,
    terms: Map<Term, Term>,
}

impl Search<'_> {
    /// Plans for the cases below `top` that make it hold wherever `context` does.
    fn cover(&mut self, top: CaseId, context: &Term) -> Result<Option<Vec<Plan>>, Halt> {
        let mut open = OpenPoints::default();
        let spine = self.spine(top, &mut open)?;
        let is_premise = |part: &Term| !part.free_vars().iter().any(|var| open.contains_key(var));
        let premises = Term::and(spine.negated().conjuncts().into_iter().filter(is_premise).chain([context.clone()]));
        let mut found: Map<usize, Vec<Plan>> = Map::default();

        // With nothing to choose and nothing left out, the kernel's own query will tell.
        while !open.is_empty() || self.tree.is_narrowed {
            let covered = with_points(&spine, &open, |point| point.covered.clone());
            let offered = with_points(&spine, &open, |point| {
                Term::or([point.covered.clone()].into_iter().chain(point.offers.iter().map(|offer| offer.1.clone())))
            });
            let unknowns = self.unknowns_in(&offered, &open);
            let state: Vec<Term> = offered.free_vars().into_iter().filter(|var| !unknowns.contains(var)).collect();
            let Some(model) = self.find(&Term::and([context.clone(), covered.negated()]), &state)? else { break };
            let Some(next) = self.winning_move(&offered, &unknowns, model)? else { return Ok(None) };

            for point in open.values_mut() {
                for (case, offer) in point.offers.iter().filter(|(case, _)| next.taken.contains(case)) {
                    let Some(plan) = self.plan_of(*case, &next, &premises)? else { return Ok(None) };
                    found.entry(self.tree.cases[*case].point).or_default().push(plan);
                    point.covered = Term::or([point.covered.clone(), self.under(&next, offer)]);
                }
            }
        }
        Ok(Some(self.spine_plans(top, &mut found)))
    }

    /// The formula of the spine, in which a proxy stands for the cases of an open point that are not forced.
    fn spine(&mut self, top: CaseId, open: &mut OpenPoints) -> Result<Term, Halt> {
        self.filled(top, |search, point| {
            let (mut alternatives, mut offers) = (Vec::new(), Vec::new());
            for &case in &point.cases {
                match search.tree.is_forced(case) {
                    true => alternatives.push(search.spine(case, open)?),
                    false => offers.push((case, search.offer(case)?)),
                }
            }
            if !offers.is_empty() {
                open.insert(point.proxy.clone(), OpenPoint { offers, covered: Term::bool(false) });
                alternatives.push(point.proxy.clone());
            }
            Ok(Term::or(alternatives))
        })
    }

    fn spine_plans(&self, top: CaseId, found: &mut Map<usize, Vec<Plan>>) -> Vec<Plan> {
        let mut plans = Vec::new();
        for case in self.tree.below(top).filter(|&case| self.tree.is_forced(case)) {
            plans.push(Plan { case, terms: Map::default(), below: deep(|| self.spine_plans(case, found)) });
        }
        plans.extend(self.tree.cases[top].points.clone().filter_map(|point| found.swap_remove(&point)).flatten());
        plans
    }

    /// That the case is taken and holds, with its unknowns free, and those below it up to the opponent's next move.
    fn offer(&mut self, case: CaseId) -> Result<Term, Halt> {
        let holds = if self.tree.cases[case].arbitrary.is_empty() {
            self.filled(case, |search, point| {
                point.cases.iter().map(|&below| search.offer(below)).collect::<Result<Vec<_>, _>>().map(Term::or)
            })?
        } else {
            self.winning_region(case)?
        };
        if self.tree.is_forced(case) {
            return Ok(holds);
        }
        let selector = self.selectors.entry(case).or_insert_with(|| Term::var("taken", Sort::Bool));
        Ok(Term::and([selector.clone(), holds]))
    }

    fn winning_region(&mut self, case: CaseId) -> Result<Term, Halt> {
        if !self.winning.contains_key(&case) {
            let meaning = meaning(self.tree, case);
            refuse_calls(&meaning)?;
            let checks_left = MOST_ELIMINATION_QUERIES;
            let mut eliminator = Eliminator { smt: self.smt, checks_left, flags: &Set::default() };
            self.winning.insert(case, eliminator.without_quantifiers(&meaning)?);
        }
        Ok(self.winning[&case].clone())
    }

    fn filled(
        &mut self,
        case: CaseId,
        mut fill: impl FnMut(&mut Self, &ChoicePoint) -> Result<Term, Halt>,
    ) -> Result<Term, Halt> {
        let (tree, mut failure) = (self.tree, None);
        let formula = tree.filled(case, |point| match failure {
            Some(_) => Term::bool(false),
            None => deep(|| fill(self, point)).unwrap_or_else(|halt| {
                failure = Some(halt);
                Term::bool(false)
            }),
        });
        failure.map_or(Ok(formula), Err)
    }

    /// The selectors and unknowns that the offers have free, outer ones first.
    fn unknowns_in(&self, offered: &Term, open: &OpenPoints) -> Set<Term> {
        let mut cases: Vec<CaseId> = open.values().flat_map(|point| &point.offers).map(|offer| offer.0).collect();
        let (mut unknowns, present) = (Set::default(), offered.free_vars());
        while let Some(case) = cases.pop() {
            let own = self.selectors.get(&case).into_iter().chain(&self.tree.cases[case].unknown);
            unknowns.extend(own.filter(|var| present.contains(*var)).cloned());
            cases.extend(self.tree.below(case));
        }
        unknowns
    }

    fn find(&mut self, formula: &Term, vars: &[Term]) -> Result<Option<Model>, Halt> {
        refuse_calls(formula)?;
        match formula.as_bool() {
            Some(holds) => {
                Ok(holds.then(|| vars.iter().map(|var| (var.clone(), Value::default_of(var.sort()))).collect()))
            }
            None => self.smt.decide(formula, vars),
        }
    }

    /// A move that makes `offered` true in the model's state.
    fn winning_move(&mut self, offered: &Term, unknowns: &Set<Term>, mut model: Model) -> Result<Option<Move>, Halt> {
        self.moves += 1;
        if self.moves > MOST_MOVES {
            return Err(Halt::GaveUp("the prover needs too many moves".into()));
        }
        let in_state = model.substitution().apply(offered);
        let Some(values) = self.find(&in_state, &Vec::from_iter(unknowns.iter().cloned()))? else { return Ok(None) };
        model.0.extend(values.0);
        let no_value = || Halt::GaveUp("a formula has no value in a model".into());
        let literals: Set<Term> = implicant(offered, &model).ok_or_else(no_value)?.into_iter().collect();
        let taken = self.selectors.iter().filter(|(_, selector)| literals.contains(*selector));
        let taken: Set<CaseId> = taken.map(|(&case, _)| case).collect();
        if taken.is_empty() {
            // The solver chose a value for a division by zero that evaluation does not know.
            return Err(no_value());
        }
        let mut cases = Vec::from_iter(taken.iter().copied());
        cases.sort();
        let needed: Vec<Term> = cases.iter().flat_map(|&case| self.tree.cases[case].unknown.clone()).collect();
        Ok(Some(Move { taken, terms: skolem_terms(literals.into_iter().collect(), &needed, &model) }))
    }

    /// What becomes of an offer under the move.
    fn under(&self, next: &Move, offer: &Term) -> Term {
        let selection = self.selectors.iter().map(|(case, var)| (var.clone(), Term::bool(next.taken.contains(case))));
        selection.collect::<Substitution>().apply(offer).substitute_from(&next.terms)
    }

    /// The plan for a case that the move takes, or that is forced below one.
    fn plan_of(&mut self, id: CaseId, next: &Move, context: &Term) -> Result<Option<Plan>, Halt> {
        let (tree, case) = (self.tree, &self.tree.cases[id]);
        let terms: Map<Term, Term> = case.unknown.iter().map(|var| (var.clone(), next.terms[var].clone())).collect();
        let context = Term::and(terms.iter().map(|(var, term)| var.equals(term)).chain([context.clone()]));
        let below = if case.arbitrary.is_empty() {
            let taken = tree.below(id).filter(|case| tree.is_forced(*case) || next.taken.contains(case));
            taken.map(|case| deep(|| self.plan_of(case, next, &context))).collect::<Result<_, _>>()?
        } else {
            let context = Term::and([context, self.winning[&id].clone()]);
            deep(|| self.cover(id, &context))?
        };
        Ok(below.map(|below| Plan { case: id, terms, below }))
    }
}

fn with_points(spine: &Term, open: &OpenPoints, meaning: impl Fn(&OpenPoint) -> Term) -> Term {
    open.iter().map(|(proxy, point)| (proxy.clone(), meaning(point))).collect::<Substitution>().apply(spine)
}

/// Where the prover wins the case, given its chosen variables.
fn meaning(tree: &Tree, case: CaseId) -> Term {
    let some_case = |point: &ChoicePoint| {
        let holds = |&below: &CaseId| Term::exists(tree.cases[below].unknown.clone(), deep(|| meaning(tree, below)));
        Term::or(point.cases.iter().map(holds))
    };
    Term::forall(tree.cases[case].arbitrary.clone(), tree.filled(case, some_case))
}

/// Only an equational witness leaves calls in its obligation, and a model gives them no value.
fn refuse_calls(formula: &Term) -> Result<(), Halt> {
    if formula.has_calls() { Err(Halt::GaveUp("a choice depends on a predicate".into())) } else { Ok(()) }
}
