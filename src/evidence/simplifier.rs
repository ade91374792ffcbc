//! Formulas made short enough to read.

use crate::arith::project::Eliminator;
use crate::arith::with_equalities;
use crate::base::{Halt, Stop, Work};
use crate::logic::{Kind, Set, Term};
use crate::solve::{Smt, Solvers};

/// For simplifying all formulas of one reply.
const SIMPLIFYING: Work = Work(3000);
/// The most queries for one formula's cases.
const MOST_CASE_QUERIES: usize = 400;

/// All its work shares one budget. Once that is spent, formulas stay as they are.
pub struct Simplifier {
    solvers: Solvers,
    stop: Stop,
}

impl Simplifier {
    pub fn new(solvers: &Solvers, stop: &Stop) -> Simplifier {
        Simplifier { solvers: solvers.clone(), stop: stop.with_budget(SIMPLIFYING) }
    }

    pub fn simplified(&self, formula: &Term) -> Term {
        self.simplified_within(&Term::bool(true), formula)
    }

    /// A formula that agrees with this one wherever the context holds. Neither has a call.
    pub fn simplified_within(&self, context: &Term, formula: &Term) -> Term {
        let formula = formula.nnf().with_fewer_quantifiers();
        let is_literal = !matches!(formula.kind(), Kind::And(_) | Kind::Or(_) | Kind::Bind(..) | Kind::Ite(..));
        if formula.as_bool().is_some() || is_literal && context.is_true() {
            return formula;
        }
        let shortest = self.solvers.lease(&self.stop).and_then(|mut smt| shortest(context, &formula, &mut smt));
        shortest.ok().filter(|short| formula.has_quantifiers() || short.size() <= formula.size()).unwrap_or(formula)
    }

    /// An equivalent formula without quantifiers, if the budget finds one.
    pub(super) fn without_quantifiers(&self, formula: &Term) -> Term {
        let formula = formula.nnf().with_fewer_quantifiers();
        let eliminated = self
            .solvers
            .lease(&self.stop)
            .and_then(|mut smt| eliminator(&mut smt, |all| all.without_quantifiers(&formula)));
        eliminated.unwrap_or(formula)
    }

    /// `false` also if that is not clear.
    pub(super) fn is_unsatisfiable(&self, formula: &Term) -> bool {
        formula.is_false() || self.solvers.lease(&self.stop).and_then(|mut smt| smt.decide(formula, &[])) == Ok(None)
    }
}

fn eliminator<T>(smt: &mut Smt, work: impl FnOnce(&mut Eliminator) -> T) -> T {
    work(&mut Eliminator { smt, checks_left: MOST_CASE_QUERIES, flags: &Set::default() })
}

/// The shorter of a disjunctive and a conjunctive form.
fn shortest(context: &Term, formula: &Term, smt: &mut Smt) -> Result<Term, Halt> {
    let [context, formula] = [context, formula].map(|each| eliminator(smt, |all| all.without_quantifiers(each)));
    smt.assert(&context?);
    let formula = formula?;
    let (inside, outside) = (prime_cubes(&formula, smt), prime_cubes(&formula.negated(), smt));
    let forms = inside
        .clone()
        .into_iter()
        .chain(outside.map(|outside| Term::and(with_equalities(outside.negated().conjuncts()))));
    forms.min_by_key(Term::size).map_or(inside, Ok)
}

/// A union of cubes, with no literal and no cube to spare.
fn prime_cubes(formula: &Term, smt: &mut Smt) -> Result<Term, Halt> {
    let mut cubes = Vec::new();
    eliminator(smt, |all| all.cover(&[], formula, &mut cubes))?;
    let mut cubes = Vec::from_iter(cubes.into_iter().map(|cube| Term::and(with_equalities(cube))));
    for index in (0..cubes.len()).rev() {
        let cube = cubes.remove(index);
        if smt.is_sat(&Term::and([cube.clone(), !Term::or(cubes.iter().cloned())]))? {
            cubes.insert(index, cube);
        }
    }
    Ok(Term::or(cubes))
}
