//! Lists the paths through a formula of a [program](super::program), with no solver.
//!
//! An equality binds a variable to a sum of others, and any other comparison joins the path condition. Integers count as
//! rationals, and a term that is neither a sum nor constant as a variable, so a path that is listed may still be infeasible.

use crate::arith::{Simplex, shadow, without_redundant};
use crate::base::{Halt, Stop, Ticks, Work, spend};
use crate::logic::{Kind, Linear, Map, Num, Relation, Set, Sort, Substitution, Term, deep};

/// For all paths from one state.
const STATE: Work = Work(300);
/// Through how many nested disjunctions a case is looked at before it is entered.
const LOOKAHEAD: usize = 2;
/// For one look at a literal.
const LITERAL: Ticks = 100;

pub(super) struct Executor<'a> {
    /// The variables of the state before the step.
    before: &'a Set<Term>,
    /// In the order in which they were made. Each value was over unbound variables then. Truth is 1.
    bindings: Map<Term, Value>,
    conditions: Vec<Comparison>,
    /// The literals of the path so far.
    pub path: Vec<Term>,
    stop: Stop,
}

struct Value {
    sum: Linear,
    /// Whether it rests on a test of something that the state had left open.
    is_assumed: bool,
}

/// Of a sum with zero. `None` is for a disequality.
struct Comparison(Option<Relation>, Linear);

/// What to do at the end of a path.
pub(super) type Visitor<'v> = dyn FnMut(&mut Executor) -> Flow + 'v;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Continue,
    Break,
}

/// A literal's variable or atom, and its sign.
fn signed(literal: &Term) -> (&Term, bool) {
    if let Kind::Not(inner) = literal.kind() { (inner, false) } else { (literal, true) }
}

impl<'a> Executor<'a> {
    /// In a state, whose literals are over the `vars` that stand in the places of those `before`.
    pub fn new(before: &'a Set<Term>, vars: &Set<Term>, state: &[Term], stop: &Stop) -> Executor<'a> {
        let (bindings, conditions, path) = Default::default();
        let mut executor = Executor { before, bindings, conditions, path, stop: stop.child() };
        let renamed = |var: &Term| before[vars.get_index_of(var).expect("a variable of the state")].clone();
        for (atom, sign) in state.iter().map(signed) {
            match atom.kind() {
                Kind::Atom(relation, sum) => executor.assume_comparison(*relation, &sum.map(renamed), sign),
                _ => executor.assume_flag(&renamed(atom), sign),
            };
        }
        executor.bindings.values_mut().for_each(|value| value.is_assumed = false);
        executor
    }

    /// Visits each path through all the formulas, and comes back to the present one.
    pub fn explore(&mut self, formulas: Vec<&Term>, visit: &mut Visitor) -> Result<Flow, Halt> {
        self.stop.check()?;
        if self.stop.spent() > STATE {
            return Err(Halt::GaveUp("a state has too many paths".into()));
        }
        self.scoped(|this| {
            let Some(mut open) = this.propagate(formulas).filter(|_| this.is_feasible()) else {
                return Ok(Flow::Continue);
            };
            let Some(Kind::Or(cases)) = open.first().map(|first| first.kind()) else { return Ok(visit(this)) };
            for case in cases {
                open[0] = case;
                if this.truth(case, LOOKAHEAD) != Some(false)
                    && deep(|| this.explore(open.clone(), visit))? == Flow::Break
                {
                    return Ok(Flow::Break);
                }
            }
            Ok(Flow::Continue)
        })
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (bindings, conditions, path) = (self.bindings.len(), self.conditions.len(), self.path.len());
        let result = work(self);
        self.bindings.truncate(bindings);
        self.conditions.truncate(conditions);
        self.path.truncate(path);
        result
    }

    /// Assumes all that needs no guess. Gives the disjunctions that are left, or `None` at a contradiction.
    fn propagate<'t>(&mut self, mut open: Vec<&'t Term>) -> Option<Vec<&'t Term>> {
        let mut is_stale = true;
        while std::mem::take(&mut is_stale) {
            let mut pending = Vec::from_iter(open.drain(..).rev());
            while let Some(formula) = pending.pop() {
                match formula.kind() {
                    Kind::And(parts) => pending.extend(parts.iter().rev()),
                    Kind::Or(cases) => match self.viable(cases)[..] {
                        [] => return None,
                        [only] => pending.push(only),
                        _ => open.push(formula),
                    },
                    _ => {
                        let known = self.bindings.len();
                        self.assume(formula).then_some(())?;
                        is_stale |= !open.is_empty() && self.bindings.len() > known;
                    }
                }
            }
        }
        Some(open)
    }

    /// The first case that plainly holds, or else up to two that may.
    fn viable<'t>(&self, cases: &'t [Term]) -> Vec<&'t Term> {
        let mut viable = Vec::new();
        for case in cases {
            match self.truth(case, LOOKAHEAD) {
                Some(true) => return vec![case],
                None if viable.len() < 2 => viable.push(case),
                _ => {}
            }
        }
        viable
    }

    /// As far as the constants decide it.
    fn truth(&self, formula: &Term, lookahead: usize) -> Option<bool> {
        let junction = |parts: &[Term], deciding: bool, lookahead: usize| {
            let mut is_decided = true;
            for part in parts {
                match self.truth(part, lookahead) {
                    Some(value) if value == deciding => return Some(deciding),
                    value => is_decided &= value.is_some(),
                }
            }
            is_decided.then_some(!deciding)
        };
        spend(LITERAL);
        match formula.kind() {
            Kind::And(parts) => junction(parts, false, lookahead),
            Kind::Or(parts) => junction(parts, true, lookahead.checked_sub(1)?),
            Kind::Not(inner) => self.truth(inner, lookahead).map(|value| !value),
            Kind::Atom(relation, sum) => Some(relation.holds(&self.constant(sum)?)),
            Kind::Bool(value) => Some(*value),
            _ => Some(self.bindings.get(formula)?.sum.constant.is_one()),
        }
    }

    fn constant(&self, sum: &Linear) -> Option<Num> {
        let add = |total: Num, (summand, weight): &(Term, Num)| {
            let value = match self.bindings.get(summand) {
                Some(bound) => deep(|| self.constant(&bound.sum))?,
                None => self.evaluated(summand)?,
            };
            Some(total + &value * weight)
        };
        sum.parts().iter().try_fold(sum.constant.clone(), add)
    }

    /// The value of a summand such as a remainder, if its variables have constants.
    fn evaluated(&self, summand: &Term) -> Option<Num> {
        if summand.is_var() {
            return None;
        }
        let entry = |var: Term| {
            let value = deep(|| self.constant(&self.bindings.get(&var)?.sum))?;
            let value = if var.sort() == Sort::Bool { Term::bool(value.is_one()) } else { Term::num(value) };
            Some((var, value))
        };
        let mut values: Substitution = summand.free_vars().into_iter().map(entry).collect::<Option<_>>()?;
        values.apply(summand).as_num().cloned()
    }

    /// Whether the literal may hold.
    fn assume(&mut self, literal: &Term) -> bool {
        spend(4 * LITERAL);
        self.path.push(literal.clone());
        let (atom, sign) = signed(literal);
        match atom.kind() {
            Kind::Bool(value) => *value == sign,
            Kind::Atom(relation, sum) => self.assume_comparison(*relation, sum, sign),
            _ => self.assume_flag(atom, sign),
        }
    }

    fn assume_flag(&mut self, flag: &Term, sign: bool) -> bool {
        let value = || Value { sum: Num::from(i64::from(sign)).into(), is_assumed: self.before.contains(flag) };
        self.bindings.entry(flag.clone()).or_insert_with(value).sum.constant.is_one() == sign
    }

    /// Only an equality comes negated.
    fn assume_comparison(&mut self, relation: Relation, sum: &Linear, sign: bool) -> bool {
        let Value { sum, is_assumed } = self.resolved(sum);
        if let Some(constant) = sum.as_num() {
            return relation.holds(constant) == sign;
        }
        let pivot = sum.terms().min_by_key(|var| self.before.contains(*var)).expect("not a constant");
        if relation == Relation::Eq && sign && !self.is_circular(pivot, &sum) {
            let is_assumed = is_assumed || self.before.contains(pivot);
            self.bindings.insert(pivot.clone(), Value { sum: sum.solved_for(pivot), is_assumed });
        } else {
            self.conditions.push(Comparison(sign.then_some(relation), sum));
        }
        true
    }

    /// Whether the rest of a resolved sum depends on the pivot, as in `x = x mod 2`. Such an equality defines nothing.
    fn is_circular(&self, pivot: &Term, sum: &Linear) -> bool {
        let mut pending = Vec::from_iter(sum.terms().filter(|term| *term != pivot && !term.is_var()).cloned());
        let mut seen = Set::default();
        while let Some(term) = pending.pop() {
            if term == *pivot {
                return true;
            }
            if seen.insert(term.clone()) {
                pending.extend(term.free_vars());
                pending.extend(self.bindings.get(&term).into_iter().flat_map(|bound| bound.sum.terms().cloned()));
            }
        }
        false
    }

    /// The sum over unbound variables.
    fn resolved(&self, sum: &Linear) -> Value {
        let mut total = Value { sum: sum.clone(), is_assumed: false };
        for (var, weight) in sum.parts() {
            if let Some(bound) = self.bindings.get(var) {
                let value = deep(|| self.resolved(&bound.sum));
                total.sum = total.sum.without(var).plus_scaled(&value.sum, weight);
                total.is_assumed |= bound.is_assumed || value.is_assumed;
            } else if let Some(value) = self.evaluated(var) {
                total.sum = total.sum.without(var).offset(&(&value * weight));
            }
        }
        total
    }

    /// The path condition, over unbound variables.
    fn conditions(&self) -> Vec<Term> {
        let literal = |Comparison(relation, sum): &Comparison| match relation {
            Some(relation) => Term::atom(*relation, self.resolved(sum).sum),
            None => !Term::atom(Relation::Eq, self.resolved(sum).sum),
        };
        self.conditions.iter().map(literal).filter(|literal| !literal.is_true()).collect()
    }

    fn is_feasible(&self) -> bool {
        let conditions = self.conditions();
        let bounds = conditions.iter().filter(|literal| matches!(literal.kind(), Kind::Atom(..)));
        !conditions.iter().any(Term::is_false) && (bounds.count() < 2 || Simplex::of(&conditions).is_feasible())
    }

    /// The literal that gives `var` the constant value of `source`, if that has one, and whether it is assumed.
    pub fn constant_copy(&self, source: &Term, var: &Term) -> Option<(Term, bool)> {
        let bound = self.bindings.get(source)?;
        let value = self.resolved(&bound.sum);
        let constant = value.sum.as_num()?;
        let literal = match var.sort() {
            Sort::Bool if constant.is_one() => var.clone(),
            Sort::Bool => !var,
            _ => Term::atom(Relation::Eq, var.linear().offset(&-constant)),
        };
        Some((literal, bound.is_assumed || value.is_assumed))
    }

    /// What the path says of new variables, each of which copies a number of the path. The equalities are solved for
    /// the later variables, so equal sets of points mostly get equal literals.
    pub fn relations(&mut self, copies: &[(&Term, &Term)]) -> Vec<Term> {
        let own = Set::from_iter(copies.iter().map(|(_, var)| *var));
        self.scoped(|this| {
            let mut equalities = Vec::new();
            for (source, var) in copies {
                let sum = this.resolved(&(&source.linear() - &var.linear())).sum;
                if let Some(pivot) = sum.terms().find(|summand| !own.contains(summand)) {
                    this.bindings.insert(pivot.clone(), Value { sum: sum.solved_for(pivot), is_assumed: false });
                } else {
                    equalities.push(Term::atom(Relation::Eq, sum.clone()));
                }
            }
            let conditions = this.conditions();
            let is_own = |literal: &&Term| match signed(literal).0.kind() {
                Kind::Atom(_, sum) => sum.terms().all(|summand| own.contains(&summand)),
                _ => false,
            };
            let mut kept = shadow(&conditions, |summand| own.contains(&summand));
            kept.extend(conditions.iter().filter(is_own).cloned());
            kept.sort();
            [equalities, without_redundant(&kept, &[])].concat()
        })
    }
}
