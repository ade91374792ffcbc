//! The winner's choices, as terms by cases over the user's own variables.
//!
//! Each claim has choices of its own. Where regions overlap, the claim with the lowest leading constants decides,
//! which is the usual way from a progress measure to a strategy without memory. That can fail, so the result is
//! put into the equations, and the verdict is checked again for what is left.

use super::play::{Node, Place, Playbook, Reading, Round, picked};
use super::{Means, NEEDS_MEMORY, NO_TERMS, Simplifier, lacking, restrict};
use crate::base::Halt;
use crate::certify;
use crate::kernel::graph::CallGraph;
use crate::kernel::{self, Claim, Connective, Kind, Op, Quantifier, Subject, Verdict, Witness};
use crate::logic::{Literal, Map, Problem, Set, Term, lower, solve_by_matching};
use index_vec::IndexVec;
use std::sync::Arc;

pub struct Strategy {
    pub problem: Arc<kernel::Problem>,
    pub decisions: Vec<Decision>,
}

/// What the winner does at one disjunction or `exists` of the user's.
pub struct Decision {
    /// Whose body holds it. `None` for the query.
    pub owner: Option<Literal>,
    pub written: kernel::Term,
    pub positive: bool,
    /// The owner's parameters, and the bound variables that it can see.
    pub vars: Vec<Term>,
    pub options: Options,
    /// The first whose condition holds counts, and the last condition is `true`.
    pub cases: Vec<(Term, Vec<Term>)>,
}

pub enum Options {
    /// The parts that have calls, each with its sign. A case has the number of one, from 1.
    /// A part without calls is taken wherever it holds.
    Branches(Vec<(kernel::Term, bool)>),
    /// A case has a term for each.
    Variables(Vec<Term>),
}

impl Options {
    /// `None` if there is nothing to decide there.
    pub(super) fn at(written: &kernel::Term, positive: bool) -> Option<Options> {
        match written.connective(positive) {
            Connective::Any(mut parts) if !matches!(written.kind(), Kind::Apply(Op::Ite, _)) => {
                parts.retain(|(part, _)| part.has_calls());
                (parts.len() > 1).then_some(Options::Branches(parts))
            }
            Connective::Bind(Quantifier::Exists, ..) => {
                Some(Options::Variables(picked(written, positive).0.iter().map(lower).collect()))
            }
            _ => None,
        }
    }
}

impl Decision {
    /// The term by cases for a branch's number, or for the variable at this position.
    pub fn term(&self, position: usize) -> Term {
        let (last, earlier) = self.cases.split_last().expect("a case");
        let case = |rest: Term, (condition, terms): &(Term, Vec<Term>)| Term::ite(condition, &terms[position], &rest);
        earlier.iter().rfold(last.1[position].clone(), case)
    }
}

/// Whether in some body the winner chooses between calls, or picks a value for one.
pub fn has_decisions(verdict: &Verdict) -> bool {
    let (problem, valid) = (verdict.problem(), verdict.is_valid());
    let literals = CallGraph::new(problem, problem.asked(valid), |_| false).0.into_keys();
    let mut parts: Set<_> =
        literals.map(|literal| (problem.equation(literal).body.clone(), literal.positive)).collect();
    let mut next = 0;
    while let Some((part, positive)) = parts.get_index(next).cloned() {
        match part.connective(positive) {
            _ if !part.has_calls() => {}
            _ if Options::at(&part, positive).is_some() => return true,
            Connective::Same(inner, sign) => drop(parts.insert((inner, sign))),
            Connective::Bind(_, _, body) => drop(parts.insert((body.clone(), positive))),
            Connective::All(inner) | Connective::Any(inner) => parts.extend(inner),
            Connective::Call(..) | Connective::Atom => {}
        }
        next += 1;
    }
    false
}

pub fn strategy(verdict: &Verdict, means: Means) -> Result<Strategy, Halt> {
    let verdict = means.playable(verdict)?;
    match checked_strategy(&verdict, means) {
        Err(Halt::GaveUp(why)) => log::info!("no strategy from the first witness: {why}"),
        result => return result,
    }
    // A choice in an equation without claims may rest on its caller's measure. With claims of its own it does not.
    let problem = Problem::from(verdict.problem().clone());
    let keep = |(&pred, equation): (_, &kernel::Equation<Term>)| Claim {
        literal: Literal { pred, positive: true },
        params: equation.params.clone(),
        ghosts: Vec::new(),
        region: Term::bool(false),
        measure: Vec::new(),
    };
    let suggestions = problem.all_equations().map(keep).collect();
    checked_strategy(&means.solve(&Problem { suggestions, ..problem })?, means)
}

/// A `value` for a leading variable of the query is a decision too, so it is turned into a choice.
fn with_query_choices(verdict: &Verdict, means: Means) -> Result<Witness, Halt> {
    let (problem, mut witness) = (verdict.problem(), verdict.witness().clone());
    witness.values.retain(|var, _| problem.constants.contains(var));
    if witness.values.len() == verdict.witness().values.len() {
        return Ok(witness);
    }
    witness.choices.shift_remove(&Subject::Query);
    certify::with_choices(problem, witness, means.solvers, means.stop)
}

fn checked_strategy(verdict: &Verdict, means: Means) -> Result<Strategy, Halt> {
    let witness = with_query_choices(verdict, means)?;
    let mut book = Playbook::new(verdict.problem(), &witness)?;
    let simplifier = Simplifier::new(means.solvers, means.stop);
    let mut claims = Vec::from_iter((0..book.claims.len()).filter(|&claim| !book.claims[claim].region.is_false()));
    let leading_constants =
        |claim: &Claim<Term>| Vec::from_iter(claim.measure.iter().flatten().map_while(Term::as_num).cloned());
    claims.sort_by_cached_key(|&claim| leading_constants(&book.claims[claim]));

    let mut drafts: Map<(Option<Literal>, kernel::Term, bool), Draft> = Map::default();
    for claim in [None].into_iter().chain(claims.into_iter().map(Some)) {
        means.stop.check()?;
        let round = book.round(claim);
        for (place, condition, terms) in moves(&round)? {
            let key = (place.owner, place.written.clone(), place.positive);
            let draft = drafts.entry(key).or_insert_with(|| Draft::new(place, &book));
            draft.add(place, &condition, &terms, &simplifier)?;
        }
    }
    let mut decisions = Vec::from_iter(drafts.into_values().filter_map(|draft| draft.finished(&simplifier)));
    decisions.sort_by_key(|decision| {
        (decision.owner.map(|owner| book.problem.position(owner)), usize::MAX - decision.written.size())
    });
    restrict::check(&book, &decisions, means)?;
    Ok(Strategy { problem: verdict.problem().clone(), decisions })
}

/// Where a decision is made, when, and its terms.
type Move<'a> = (&'a Place, Term, Vec<Term>);

/// Each move of a round that is a decision.
fn moves(round: &Round) -> Result<Vec<Move<'_>>, Halt> {
    let mut arrivals: IndexVec<_, Vec<Term>> = round.nodes.iter().map(|_| Vec::new()).collect();
    arrivals[round.root].push(round.own_region());
    let mut found = Vec::new();
    for (id, node) in round.nodes.iter_enumerated().rev() {
        let mut left = Term::or(std::mem::take(&mut arrivals[id]));
        if left.is_false() {
            continue;
        }
        // The first option that wins is taken.
        let mut take = |option| {
            let wins = round.formula(option, Reading::Checked);
            let taken = Term::and([left.clone(), wins.clone()]);
            left = Term::and([left.clone(), !wins]);
            arrivals[option].push(taken.clone());
            taken
        };
        match node {
            Node::Condition(_) | Node::Claimed(..) => {}
            Node::All(parts) => parts.iter().for_each(|&part| arrivals[part].push(left.clone())),
            Node::Forall { then, .. } | Node::Unfolded(_, then) => arrivals[*then].push(left),
            Node::Exists(_, picks) if picks.iter().any(|pick| !pick.unknown.is_empty()) => {
                return Err(lacking(NO_TERMS));
            }
            Node::Exists(place, picks) => {
                found.extend(picks.iter().map(|pick| (place, take(pick.then), pick.terms.clone())))
            }
            Node::Any(place, options) => {
                let Connective::Any(parts) = place.written.connective(place.positive) else {
                    unreachable!("a disjunction")
                };
                let (calling, plain): (Vec<_>, Vec<_>) =
                    options.iter().zip(&parts).partition(|(_, part)| part.0.has_calls());
                plain.into_iter().for_each(|(&option, _)| drop(take(option)));
                let taken = calling
                    .into_iter()
                    .zip(1..)
                    .map(|((&option, _), number)| (place, take(option), vec![Term::int(number)]));
                let taken = Vec::from_iter(taken);
                if Options::at(&place.written, place.positive).is_some() {
                    found.extend(taken);
                }
            }
        }
    }
    found.retain(|(_, condition, _)| !condition.is_false());
    Ok(found)
}

/// A decision while its cases are gathered. Of those that apply, the first counts.
struct Draft {
    decision: Decision,
    /// The variables that it may mention.
    visible: Set<Term>,
}

impl Draft {
    fn new(place: &Place, book: &Playbook) -> Draft {
        let params = place.owner.into_iter().flat_map(|owner| book.problem.equation(owner).params.iter().cloned());
        let mut vars: Set<kernel::Term> = params.chain(kernel::Term::free_vars([&place.written])).collect();
        vars.retain(|var| !book.problem.constants.contains(var));
        let vars = Vec::from_iter(vars.iter().map(lower));
        let visible = vars.iter().chain(&book.open).cloned().collect();
        let options = Options::at(&place.written, place.positive).expect("a decision");
        let Place { owner, written, positive, .. } = place.clone();
        Draft { decision: Decision { owner, written, positive, vars, options, cases: Vec::new() }, visible }
    }

    /// Adds a case that is over the variables of a round.
    fn add(&mut self, place: &Place, condition: &Term, terms: &[Term], simplifier: &Simplifier) -> Result<(), Halt> {
        let is_hidden = |var: &Term| !self.visible.contains(var);
        let meanings = self.decision.vars.iter().map(|var| var.equals(&place.scope[var]));
        let facts = Term::and(meanings.chain([condition.nnf()]));
        let hidden = Term::free_vars_of(terms.iter().chain([&facts])).into_iter().filter(is_hidden).collect();
        let (definitions, rest) = solve_by_matching(&hidden, facts.conjuncts());
        let (rest, terms) =
            (Term::and(rest), Vec::from_iter(terms.iter().map(|term| term.substitute_from(&definitions))));
        let condition = Term::exists(rest.free_vars().into_iter().filter(is_hidden).collect(), rest);
        if Term::free_vars_of(&terms).iter().any(is_hidden) {
            return Err(lacking(NEEDS_MEMORY));
        }
        self.decision.cases.push((simplifier.without_quantifiers(&condition), terms));
        Ok(())
    }

    /// One case for each outcome, with a condition that only has to tell it from the later ones.
    fn finished(mut self, simplifier: &Simplifier) -> Option<Decision> {
        let mut outcomes: Map<Vec<Term>, Vec<Term>> = Map::default();
        let mut covered = Term::bool(false);
        for (condition, terms) in std::mem::take(&mut self.decision.cases) {
            let region = Term::and([condition.clone(), !&covered]);
            if !simplifier.is_unsatisfiable(&region) {
                outcomes.entry(terms).or_default().push(region);
                covered = Term::or([covered, condition]);
            }
        }
        let mut outcomes =
            merged(outcomes.into_iter().map(|(terms, regions)| (Term::or(regions), terms)).collect(), simplifier);
        for index in 0..outcomes.len() {
            let undecided = Term::or(outcomes[index..].iter().map(|(region, _)| region.clone()));
            let is_last = index + 1 == outcomes.len();
            outcomes[index].0 =
                if is_last { Term::bool(true) } else { simplifier.simplified_within(&undecided, &outcomes[index].0) };
        }
        (!outcomes.is_empty()).then_some(Decision { cases: outcomes, ..self.decision })
    }
}

/// Gives a region to another outcome whose terms have the same values there. Long terms give way first.
fn merged(mut outcomes: Vec<(Term, Vec<Term>)>, simplifier: &Simplifier) -> Vec<(Term, Vec<Term>)> {
    outcomes.sort_by_key(|(_, terms)| terms.iter().map(Term::size).sum::<usize>());
    for index in (0..outcomes.len()).rev() {
        let (region, terms) = outcomes.remove(index);
        let agrees = |others: &[Term]| {
            let same = Term::and(Term::equalities(&terms, others));
            !same.is_false() && simplifier.is_unsatisfiable(&Term::and([region.clone(), !same]))
        };
        match outcomes.iter_mut().find(|(_, others)| agrees(others)) {
            Some((other, _)) => *other = Term::or([other.clone(), region]),
            None => outcomes.insert(index, (region, terms)),
        }
    }
    outcomes
}
