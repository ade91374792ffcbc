//! Checks a strategy: with its decisions put into the equations, the winner must still win.

use super::call::packed;
use super::play::{Playbook, picked};
use super::{Decision, Means, NEEDS_MEMORY, Options, lacking};
use crate::base::Halt;
use crate::certify;
use crate::kernel::graph::CallGraph;
use crate::kernel::{
    Claim, Connective, Equation, Fixpoint, Literal, Map, Method, Op, Problem, Quantifier, Term, Witness,
};
use crate::logic::{Raising, deep};
use std::sync::Arc;

pub(super) fn check(book: &Playbook, decisions: &[Decision], means: Means) -> Result<(), Halt> {
    let problem = Arc::new(restricted(book, decisions));
    let own = |literal: Literal| Literal { pred: packed(literal), positive: true };
    let claim = |claim: &Claim| Claim { literal: own(claim.literal), ..claim.clone() };
    let witness = Witness {
        claims: book.witness.claims.iter().map(claim).collect(),
        priorities: book.witness.priorities.iter().map(|(&literal, &priority)| (own(literal), priority)).collect(),
        ranges: book.witness.ranges.clone(),
        ..Witness::new(true, Method::Parity)
    };
    let claims_still_hold = certify::check(&problem, witness, means.solvers, means.stop).is_ok();
    if claims_still_hold || means.solve(&problem.into())?.is_valid() {
        return Ok(());
    }
    Err(lacking(NEEDS_MEMORY))
}

/// The winner's side as a problem of its own, with an equation for each literal and no decision left to make.
fn restricted(book: &Playbook, decisions: &[Decision]) -> Problem {
    let (problem, witness) = (book.problem, book.witness);
    let decisions = decisions.iter().map(|each| ((each.owner, each.written.clone(), each.positive), each)).collect();
    let mut restriction = Restriction { decisions, raising: Raising::default(), done: Map::default() };
    let roots = problem.asked(witness.valid).into_iter().chain(witness.claims.iter().map(|claim| claim.literal));
    let mut literals = Vec::from_iter(CallGraph::new(problem, roots, |_| false).0.into_keys());
    literals.sort_by_key(|&literal| problem.position(literal));
    let mut equations = Map::default();
    for literal in literals {
        let equation = problem.equation(literal);
        let fixpoint = if problem.is_least(literal) { Fixpoint::Least } else { Fixpoint::Greatest };
        let body = restriction.formula(Some(literal), &equation.body, literal.positive);
        equations.insert(packed(literal), Equation { fixpoint, body, ..equation.clone() });
    }
    let value = |constant: &Term| Some(Term::of(Op::Equal, [constant.clone(), witness.values.get(constant)?.clone()]));
    let assumptions = problem.constants.iter().filter_map(value).collect();
    let goal = restriction.formula(None, &book.rules.query(), witness.valid);
    Problem { equations, assumptions, goal, ..problem.clone() }
}

type Key = (Option<Literal>, Term, bool);

struct Restriction<'a> {
    decisions: Map<Key, &'a Decision>,
    raising: Raising,
    done: Map<Key, Term>,
}

impl Restriction<'_> {
    /// Implies the formula, or its negation. A decision that the strategy does not make loses.
    fn formula(&mut self, owner: Option<Literal>, written: &Term, positive: bool) -> Term {
        let key = (owner, written.clone(), positive);
        if let Some(known) = self.done.get(&key) {
            return known.clone();
        }
        let (has_moves, decision) =
            (written.has_calls() || written.has_quantifiers(), self.decisions.get(&key).copied());
        let restricted = deep(|| match if has_moves { written.connective(positive) } else { Connective::Atom } {
            Connective::Atom => written.signed(positive),
            Connective::Same(part, sign) => self.formula(owner, &part, sign),
            Connective::All(parts) => Term::of(Op::And, self.parts(owner, &parts)),
            Connective::Any(parts) if Options::at(written, positive).is_none() => {
                Term::of(Op::Or, self.parts(owner, &parts))
            }
            Connective::Any(parts) => self.branch(owner, parts, decision),
            Connective::Bind(Quantifier::Forall, vars, body) => {
                Term::bind(Quantifier::Forall, vars.to_vec(), self.formula(owner, body, positive))
            }
            Connective::Bind(Quantifier::Exists, ..) => {
                decision.map_or(Term::bool(false), |decision| self.pick(decision))
            }
            Connective::Call(literal, args) => {
                let sorts = Vec::from_iter(args.iter().map(Term::sort));
                Term::call(packed(literal), &sorts, args.to_vec()).expect("the arguments of a call")
            }
        });
        self.done.insert(key, restricted.clone());
        restricted
    }

    fn parts(&mut self, owner: Option<Literal>, parts: &[(Term, bool)]) -> Vec<Term> {
        parts.iter().map(|(part, sign)| self.formula(owner, part, *sign)).collect()
    }

    fn branch(&mut self, owner: Option<Literal>, parts: Vec<(Term, bool)>, decision: Option<&Decision>) -> Term {
        let (calling, plain): (Vec<_>, Vec<_>) = parts.into_iter().partition(|(part, _)| part.has_calls());
        let number = decision.map_or(Term::int(0), |decision| self.raising.term(&decision.term(0)));
        let if_taken = |(part, own)| Term::of(Op::And, [Term::of(Op::Equal, [number.clone(), Term::int(own)]), part]);
        let calling = Vec::from_iter(self.parts(owner, &calling).into_iter().zip(1..).map(if_taken));
        Term::of(Op::Or, [self.parts(owner, &plain), calling].concat())
    }

    fn pick(&mut self, decision: &Decision) -> Term {
        let Decision { owner, written, positive, .. } = decision;
        let (vars, body) = picked(written, *positive);
        let term = |(position, var): (usize, &Term)| {
            self.raising.term(&decision.term(position)).fitted(var.sort()).expect("a term of the variable's sort")
        };
        let terms = Vec::from_iter(vars.iter().enumerate().map(term));
        self.formula(*owner, body, *positive).substitute(&vars, &terms)
    }
}
