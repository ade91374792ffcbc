//! Has the kernel prove the ending `(forever f)`.
//!
//! The ending becomes a problem of its own: the winner's equations, with every way to stop taken out, the region
//! put in, and each cycle that avoids the last call's predicate made to lose. If the last call holds there, then a
//! run from it never ends, keeps to the region, comes back to that predicate again and again, and wins by the nesting
//! of the user's equations. For a system, a run that wins is a fair one that refutes the property.

use super::Subject;
use crate::base::{Halt, Work};
use crate::certify;
use crate::evidence::call::packed;
use crate::evidence::play::Playbook;
use crate::evidence::{Call, Means, Simplifier, raised_to};
use crate::kernel::graph::CallGraph;
use crate::kernel::{
    Claim, Connective, Equation, Fixpoint, Literal, Map, Method, Op, Problem, Quantifier, Set, Substitution, Term,
    Witness,
};
use crate::logic::{self, deep, lower, raise};
use std::sync::Arc;

/// For proving by the witness's own claims that a run goes on for ever.
const ENDING_BY_CLAIMS: Work = Work(30_000);

/// An ending that the kernel has accepted. Only [`Conjecture`] makes one.
pub(super) struct Endless {
    start: Call,
    region: Region,
}

impl Endless {
    pub fn region(&self) -> &logic::Term {
        &self.region.formula
    }

    /// That the calls are within the region, and that the last is the one from which the run was proved to go on.
    pub fn follows(&self, calls: &[Call]) -> logic::Term {
        let Region { formula, variables, .. } = &self.region;
        let confined = calls.iter().filter(|call| self.region.confines(call.literal));
        let are_inside = confined.map(|call| formula.substitute(variables, &call.args[..variables.len()]));
        logic::Term::and(are_inside.chain([logic::Term::bool(calls.last() == Some(&self.start))]))
    }
}

#[derive(Clone)]
struct Region {
    formula: logic::Term,
    /// They stand for the first arguments of a call.
    variables: Vec<logic::Term>,
    /// The one literal that it is about. In a system it is about all, since each starts with the state.
    literal: Option<Literal>,
}

impl Region {
    fn confines(&self, literal: Literal) -> bool {
        self.literal.is_none_or(|own| own == literal)
    }

    /// The states of these claims.
    fn of(book: &Playbook, claims: &[usize], last: Literal, subject: Subject, means: Means) -> Region {
        let (variables, literal) = match subject {
            Subject::System(translation) => (&translation.system.variables, None),
            Subject::Equations | Subject::Locations => (&book.problem.equation(last).params, Some(last)),
        };
        let region =
            Region { formula: logic::Term::bool(true), variables: variables.iter().map(lower).collect(), literal };
        let states = |claim: &Claim<logic::Term>| {
            let (state, memory) = claim.params.split_at(region.variables.len());
            logic::Term::exists([memory, &claim.ghosts].concat(), claim.region.clone())
                .substitute(state, &region.variables)
        };
        let own = claims.iter().map(|&index| &book.claims[index]).filter(|claim| region.confines(claim.literal));
        let union = book.constants().substitution().apply(&logic::Term::or(own.map(states)));
        Region { formula: Simplifier::new(means.solvers, means.stop).simplified(&union), ..region }
    }

    /// That a call of the literal, at its own parameters, is inside.
    fn condition(&self, literal: Literal, params: &[Term]) -> Option<Term> {
        let variables = Vec::from_iter(self.variables.iter().map(raise));
        self.confines(literal).then(|| raise(&self.formula).substitute(&variables, &params[..variables.len()]))
    }
}

/// That a run goes on for ever from a call, within some of the witness's claims.
pub(super) struct Conjecture {
    start: Call,
    region: Region,
    problem: Arc<Problem>,
    /// Those claims, about the new equations.
    witness: Witness,
}

impl Conjecture {
    /// `None` if no cycle through the call's literal can win.
    pub fn new(
        book: &Playbook,
        start: Call,
        claims: &Set<usize>,
        subject: Subject,
        means: Means,
    ) -> Option<Conjecture> {
        let cycles = Cycles::through(start.literal, book, claims)?;
        let claims = Vec::from_iter(claims.iter().copied().filter(|&index| cycles.has(book.claims[index].literal)));
        let region = Region::of(book, &claims, start.literal, subject, means);

        let values = book.constants();
        let value = |constant: &Term| raised_to(&values.0[&lower(constant)].to_term(), constant.sort());
        let values = Vec::from_iter(book.problem.constants.iter().map(value));
        let mut constants = Substitution::new(&book.problem.constants, &values);
        let problem = Arc::new(cycles.problem(book.problem, &start, &region, &mut constants));

        let own = |literal: Literal| Literal { pred: packed(literal), positive: true };
        let restated = |&index: &usize| {
            let claim = &book.witness.claims[index];
            let measure = claim.measure.iter().map(|level| constants.apply_all(level)).collect();
            Claim { literal: own(claim.literal), region: constants.apply(&claim.region), measure, ..claim.clone() }
        };
        let witness = Witness {
            claims: claims.iter().map(restated).collect(),
            priorities: cycles.literals.keys().map(|&literal| (own(literal), book.rules.priority(literal))).collect(),
            ranges: book.witness.ranges.clone(),
            ..Witness::new(true, Method::Parity)
        };
        Some(Conjecture { start, region, problem, witness })
    }

    /// Proves it by the claims as they are.
    pub fn by_claims(&self, means: Means) -> Result<Option<Endless>, Halt> {
        let stop = means.stop.with_budget(ENDING_BY_CLAIMS);
        let is_proved = certify::check(&self.problem, self.witness.clone(), means.solvers, &stop).is_ok();
        means.stop.check().map(|()| is_proved.then(|| self.proved()))
    }

    /// Proves it by a search, to which the claims are suggested.
    pub fn by_search(&self, budget: Work, means: Means) -> Result<Option<Endless>, Halt> {
        let problem = logic::Problem::from(self.problem.clone()).with_suggestions(&self.witness.claims);
        let verdict = Means { stop: &means.stop.with_budget(budget), ..means }.solve(&problem);
        let is_proved =
            verdict.is_ok_and(|verdict| verdict.is_valid() && Arc::ptr_eq(verdict.problem(), &self.problem));
        means.stop.check().map(|()| is_proved.then(|| self.proved()))
    }

    fn proved(&self) -> Endless {
        Endless { start: self.start.clone(), region: self.region.clone() }
    }
}

/// The literals on the cycles through one literal.
struct Cycles {
    /// Outermost first, each with the fixed point that it gets.
    literals: Map<Literal, Fixpoint>,
}

impl Cycles {
    /// They avoid the literals that have claims, but none of these.
    fn through(last: Literal, book: &Playbook, claims: &Set<usize>) -> Option<Cycles> {
        let is_avoided = |literal| {
            let own = book.rules.claims_of(literal);
            !own.is_empty() && !own.iter().any(|index| claims.contains(index))
        };
        let graph = CallGraph::new(book.problem, [last], is_avoided);
        let mut members = graph.components().into_iter().find(|members| members.contains(&last))?;
        if !graph.is_cyclic(&members) {
            return None;
        }
        let others = graph.components_among(members.iter().copied().filter(|&member| member != last));
        let bypassing = Set::from_iter(others.into_iter().filter(|members| graph.is_cyclic(members)).flatten());

        // A greatest literal that a run could keep to instead becomes least and innermost. Then it decides only the
        // runs that keep to such literals, and every run that still wins also wins by the user's order.
        let is_demoted = |literal: Literal| bypassing.contains(&literal) && !book.problem.is_least(literal);
        members.sort_by_key(|&member| (is_demoted(member), book.problem.position(member)));
        let fixpoint = |literal| match book.problem.is_least(literal) || bypassing.contains(&literal) {
            true => Fixpoint::Least,
            false => Fixpoint::Greatest,
        };
        let literals = Map::from_iter(members.into_iter().map(|member| (member, fixpoint(member))));
        literals.values().any(|fixpoint| *fixpoint == Fixpoint::Greatest).then_some(Cycles { literals })
    }

    fn has(&self, literal: Literal) -> bool {
        self.literals.contains_key(&literal)
    }

    fn problem(&self, original: &Problem, start: &Call, region: &Region, constants: &mut Substitution) -> Problem {
        let mut bodies = Bodies { cycles: self, done: Map::default() };
        let equation = |(&literal, &fixpoint): (&Literal, &Fixpoint)| {
            let equation = original.equation(literal);
            let goes_on = bodies.formula(&constants.apply(&equation.body), literal.positive, Demand::GoesOn);
            let body = Term::of(Op::And, region.condition(literal, &equation.params).into_iter().chain([goes_on]));
            (packed(literal), Equation { fixpoint, body, ..equation.clone() })
        };
        let equations = self.literals.iter().map(equation).collect();
        let params = original.equation(start.literal).params.iter();
        let args = Vec::from_iter(start.args.iter().zip(params).map(|(arg, param)| raised_to(arg, param.sort())));
        let goal = self.call(start.literal, &args);
        Problem { vocabulary: original.vocabulary.clone(), ..Problem::closed(equations, goal) }
    }

    /// A call that leaves the cycles loses.
    fn call(&self, literal: Literal, args: &[Term]) -> Term {
        if !self.has(literal) {
            return Term::bool(false);
        }
        let sorts = Vec::from_iter(args.iter().map(Term::sort));
        Term::call(packed(literal), &sorts, args.to_vec()).expect("the arguments of a call")
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Demand {
    Holds,
    /// It holds, and makes a call.
    GoesOn,
}

/// Rewrites the user's bodies for the new equations.
struct Bodies<'c> {
    cycles: &'c Cycles,
    done: Map<(Term, bool, Demand), Term>,
}

impl Bodies<'_> {
    /// Implies the formula, or its negation.
    fn formula(&mut self, written: &Term, positive: bool, demand: Demand) -> Term {
        if !written.has_calls() {
            return if demand == Demand::Holds { written.signed(positive) } else { Term::bool(false) };
        }
        let key = (written.clone(), positive, demand);
        if let Some(known) = self.done.get(&key) {
            return known.clone();
        }
        let formula = deep(|| match written.connective(positive) {
            Connective::Atom => unreachable!("only connectives have calls below them"),
            Connective::Call(literal, args) => self.cycles.call(literal, args),
            Connective::Same(part, sign) => self.formula(&part, sign, demand),
            Connective::Any(parts) => Term::of(Op::Or, self.parts(&parts, demand)),
            Connective::All(parts) if demand == Demand::Holds => Term::of(Op::And, self.parts(&parts, demand)),
            Connective::All(parts) => self.conjunction_that_goes_on(parts),
            Connective::Bind(Quantifier::Forall, vars, body) if demand == Demand::GoesOn => {
                let somewhere = Term::bind(Quantifier::Exists, vars.to_vec(), self.formula(body, positive, demand));
                Term::of(Op::And, [self.formula(written, positive, Demand::Holds), somewhere])
            }
            Connective::Bind(quantifier, vars, body) => {
                Term::bind(quantifier, vars.to_vec(), self.formula(body, positive, demand))
            }
        });
        self.done.insert(key, formula.clone());
        formula
    }

    fn parts(&mut self, parts: &[(Term, bool)], demand: Demand) -> Vec<Term> {
        parts.iter().map(|(part, sign)| self.formula(part, *sign, demand)).collect()
    }

    /// All parts hold, and one goes on.
    fn conjunction_that_goes_on(&mut self, mut parts: Vec<(Term, bool)>) -> Term {
        let calling = Vec::from_iter(parts.iter().filter(|(part, _)| part.has_calls()).cloned());
        if calling.len() == 1 {
            parts.retain(|(part, _)| !part.has_calls());
        }
        let one_goes_on = Term::of(Op::Or, self.parts(&calling, Demand::GoesOn));
        Term::of(Op::And, self.parts(&parts, Demand::Holds).into_iter().chain([one_goes_on]))
    }
}
