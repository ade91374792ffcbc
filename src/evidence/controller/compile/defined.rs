//! Games in which the system avoids dividing by zero.
//!
//! A witness holds whatever such a division gives, so its moves may well make one. The equations here allow fewer moves
//! than the game's, so a strategy for them is one for the game.

use crate::formats::terms::constant_value;
use crate::kernel::{Connective, Kind, Map, Num, Op, Problem, Quantifier, Sort, Term};
use crate::syntax::deep;

/// When a move may divide by zero.
#[derive(Clone, Copy)]
enum Tolerance {
    Never,
    /// Where each other move is disabled, or loses at once.
    WhereForced,
}

/// The strictest first. There is none if no move can divide by zero.
pub(super) fn avoiding_division_by_zero(problem: &Problem) -> impl Iterator<Item = Problem> {
    [Tolerance::Never, Tolerance::WhereForced].into_iter().filter_map(|tolerance| restricted(problem, tolerance))
}

fn restricted(problem: &Problem, tolerance: Tolerance) -> Option<Problem> {
    let (mut restriction, mut restricted) = (Restriction::default(), problem.clone());
    for equation in restricted.equations.values_mut().filter(|equation| equation.body.has_calls()) {
        let (inputs, moves) = equation.body.leading(Quantifier::Forall);
        let defined = restriction.moves(moves);
        let moves = match tolerance {
            _ if defined == *moves => continue,
            Tolerance::Never => defined,
            Tolerance::WhereForced => {
                let is_forced = enabled(&defined, problem).negation();
                Term::of(Op::Or, [defined, Term::of(Op::And, [is_forced, moves.clone()])])
            }
        };
        equation.body = Term::bind(Quantifier::Forall, inputs, moves);
    }
    (restricted.equations != problem.equations).then_some(restricted)
}

/// That one of the moves can be made, and does not lose at once.
fn enabled(moves: &Term, problem: &Problem) -> Term {
    deep(|| match moves.kind() {
        Kind::Call(target, _) => Term::bool(!problem.equations[target].body.is_false()),
        Kind::Apply(op, parts) if moves.has_calls() => Term::of(*op, parts.iter().map(|part| enabled(part, problem))),
        Kind::Bind(quantifier, vars, body) if moves.has_calls() => {
            Term::bind(*quantifier, vars.clone(), enabled(body, problem))
        }
        _ => moves.clone(),
    })
}

#[derive(Default)]
struct Restriction {
    defined: Map<Term, Term>,
    sure: Map<(Term, bool), Term>,
}

impl Restriction {
    /// Those whose guards and new values rest on no division by zero. The game's own tests are not the system's to avoid.
    fn moves(&mut self, moves: &Term) -> Term {
        deep(|| match moves.kind() {
            _ if !moves.has_calls() || !may_divide_by_zero(moves) => moves.clone(),
            Kind::Call(_, values) => Term::of(Op::And, [self.all_defined(values), moves.clone()]),
            Kind::Bind(quantifier, vars, body) => Term::bind(*quantifier, vars.clone(), self.moves(body)),
            Kind::Apply(Op::And, parts) => {
                let restricted =
                    |part: &Term| if part.has_calls() { self.moves(part) } else { self.surely(part, true) };
                Term::of(Op::And, parts.iter().map(restricted))
            }
            Kind::Apply(op @ (Op::Or | Op::Ite), parts) => Term::of(*op, parts.iter().map(|part| self.moves(part))),
            _ => unreachable!("the moves of a game have no other connective"),
        })
    }

    /// That the formula has this truth value, with no need to divide by zero.
    fn surely(&mut self, formula: &Term, holds: bool) -> Term {
        if let Some(known) = self.sure.get(&(formula.clone(), holds)) {
            return known.clone();
        }
        let mut each =
            |parts: Vec<(Term, bool)>| Vec::from_iter(parts.iter().map(|(part, sign)| self.surely(part, *sign)));
        let sure = deep(|| match formula.connective(holds) {
            _ if !may_divide_by_zero(formula) => Some(formula.signed(holds)),
            Connective::Same(part, sign) => each(vec![(part, sign)]).pop(),
            Connective::All(parts) => Some(Term::of(Op::And, each(parts))),
            Connective::Any(parts) => Some(Term::of(Op::Or, each(parts))),
            _ => None,
        });
        let sure =
            sure.unwrap_or_else(|| Term::of(Op::And, [self.all_defined(formula.children()), formula.signed(holds)]));
        self.sure.insert((formula.clone(), holds), sure.clone());
        sure
    }

    fn all_defined(&mut self, terms: &[Term]) -> Term {
        Term::of(Op::And, terms.iter().map(|term| self.defined(term)))
    }

    fn defined(&mut self, term: &Term) -> Term {
        if let Some(known) = self.defined.get(term) {
            return known.clone();
        }
        let defined = deep(|| match term.kind() {
            _ if !may_divide_by_zero(term) => Term::bool(true),
            _ if term.sort() == Sort::Bool => Term::of(Op::Or, [true, false].map(|holds| self.surely(term, holds))),
            Kind::Apply(Op::Ite, parts) => {
                let [test, yes, no] = [0, 1, 2].map(|position| self.defined(&parts[position]));
                Term::of(Op::And, [test, Term::of(Op::Ite, [parts[0].clone(), yes, no])])
            }
            _ => {
                let nonzero = |by: &Term| Term::of(Op::Distinct, [by.clone(), Term::number(Num::ZERO, by.sort())]);
                Term::of(Op::And, divisors(term).iter().map(nonzero).chain([self.all_defined(term.children())]))
            }
        });
        self.defined.insert(term.clone(), defined.clone());
        defined
    }
}

fn divisors(term: &Term) -> &[Term] {
    match term.kind() {
        Kind::Apply(Op::Div | Op::Mod | Op::Divide, args) => &args[1..],
        _ => &[],
    }
}

fn may_divide_by_zero(term: &Term) -> bool {
    let mut found = false;
    Term::walk([term], |part| {
        found |= divisors(part).iter().any(|by| constant_value(by).is_none_or(|by| by.is_zero()));
        !found && part.has_irregular_division()
    });
    found
}
