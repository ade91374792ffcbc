//! Conjunctions of literals over the rationals, decided in process.

use super::tableau::{Delta, Optimum, Sparse, Tableau, WeightedBound};
use crate::logic::{Kind, Linear, Map, Num, Relation, Set, Term};

/// How many of the latest disequalities the simplex heeds. Each costs time at every test.
const MOST_DISEQUALITIES: usize = 48;

/// A relaxation of what it has assumed: integers are rationals, though atoms come tightened;
/// products and the like are variables; anything but a comparison only clashes with its own
/// negation. So "infeasible" and "entails" are sure, and their opposites are not.
#[derive(Clone, Default)]
pub struct Simplex {
    tableau: Tableau,
    columns: Map<Term, usize>,
    sums: Map<Linear, usize>,
    others: Set<Term>,
    /// Sums that are not zero.
    nonzero: Vec<Linear>,
    /// The tableau's mark, and the lengths of `others` and `nonzero`, at each `push`.
    scopes: Vec<(usize, usize, usize)>,
}

pub enum Minimum {
    /// The infimum. [`Simplex::value`] now gives a point of the closure that reaches it.
    At(Num),
    /// A direction in which the sum falls for ever.
    Ray(Map<Term, Num>),
}

impl Simplex {
    pub fn of<'a>(facts: impl IntoIterator<Item = &'a Term>) -> Simplex {
        let mut simplex = Simplex::default();
        facts.into_iter().for_each(|fact| simplex.assume(fact));
        simplex
    }

    pub fn push(&mut self) {
        self.scopes.push((self.tableau.mark(), self.others.len(), self.nonzero.len()));
    }

    pub fn pop(&mut self) {
        let (mark, others, nonzero) = self.scopes.pop().expect("a scope");
        self.tableau.undo(mark);
        self.others.truncate(others);
        self.nonzero.truncate(nonzero);
    }

    pub fn assume(&mut self, fact: &Term) {
        match fact.kind() {
            Kind::Bool(true) => {}
            Kind::And(_) => fact.conjuncts().iter().for_each(|part| self.assume(part)),
            Kind::Atom(relation, sum) => self.constrain(*relation, sum),
            kind => {
                if let Kind::Not(inner) = kind
                    && let Kind::Atom(Relation::Eq, sum) = inner.kind()
                {
                    self.nonzero.push(sum.clone());
                } else if self.others.contains(&!fact) {
                    self.others.insert(Term::bool(false));
                } else {
                    self.others.insert(fact.clone());
                }
            }
        }
    }

    /// Assumes `sum relation 0`.
    pub fn constrain(&mut self, relation: Relation, sum: &Linear) {
        let Some((_, leading)) = sum.parts().first() else {
            return self.assume(&Term::bool(relation.holds(&sum.constant)));
        };
        let column = match sum.parts() {
            [(only, _)] => self.column(only),
            _ => {
                let key = sum.with_constant(Num::ZERO).scaled(&(&Num::ONE / leading));
                self.sums.get(&key).copied().unwrap_or_else(|| {
                    let sparse = self.sparse(&key);
                    *self.sums.entry(key).or_insert(self.tableau.add_sum(&sparse))
                })
            }
        };
        let epsilon = if relation == Relation::Gt { leading.signum().into() } else { Num::ZERO };
        let bound = Delta { real: -(&sum.constant / leading), epsilon };
        if relation == Relation::Eq {
            self.tableau.bound(column, leading.is_positive(), bound.clone());
        }
        self.tableau.bound(column, leading.is_negative(), bound);
    }

    fn column(&mut self, summand: &Term) -> usize {
        if let Some(&column) = self.columns.get(summand) {
            return column;
        }
        *self.columns.entry(summand.clone()).or_insert(self.tableau.add_column())
    }

    fn sparse(&mut self, sum: &Linear) -> Sparse {
        sum.parts().iter().map(|(summand, weight)| (self.column(summand), weight.clone())).collect()
    }

    pub fn is_feasible(&mut self) -> bool {
        if self.others.contains(&Term::bool(false)) || !self.tableau.is_feasible() {
            return false;
        }
        let nonzero = std::mem::take(&mut self.nonzero);
        let avoidable =
            nonzero.iter().rev().take(MOST_DISEQUALITIES).all(|sum| {
                !self.value(sum).is_zero() || [sum.clone(), -sum].iter().any(|side| self.can_be_positive(side))
            });
        self.nonzero = nonzero;
        avoidable && self.tableau.is_feasible()
    }

    fn can_be_positive(&mut self, sum: &Linear) -> bool {
        let mark = self.tableau.mark();
        self.assume(&Term::atom(Relation::Gt, sum.clone()));
        let can = self.tableau.is_feasible();
        self.tableau.undo(mark);
        if !can {
            // A failed search leaves the point out of bounds, and the next disequality is tested at it.
            self.tableau.is_feasible();
        }
        can
    }

    /// Whether the fact may hold as well.
    pub fn admits(&mut self, fact: &Term) -> bool {
        self.push();
        self.assume(fact);
        let feasible = self.is_feasible();
        self.pop();
        feasible
    }

    /// A weighted sum of the comparisons that is enough to contradict what has been assumed, by Farkas's lemma.
    /// It has no summand that only they mention. `None` if the rationals allow them all.
    pub fn refuted_sum(&mut self, comparisons: &[Term]) -> Option<Term> {
        self.push();
        let mark = self.tableau.mark();
        comparisons.iter().for_each(|comparison| self.assume(comparison));
        let conflict = self.tableau.conflict_since(mark);
        self.pop();
        let (mut relation, mut total) = (Relation::Ge, Linear::default());
        for WeightedBound { column, bound, weight } in conflict? {
            if !bound.epsilon.is_zero() {
                relation = Relation::Gt;
            }
            total = total.plus_scaled(&self.meaning(column).offset(&-bound.real), &weight);
        }
        Some(Term::atom(relation, total))
    }

    fn meaning(&self, column: usize) -> Linear {
        let summand = self.columns.iter().find(|entry| *entry.1 == column).map(|entry| entry.0.linear());
        let sum = || self.sums.iter().find(|entry| *entry.1 == column).map(|entry| entry.0.clone());
        summand.or_else(sum).expect("a column is a summand or a sum")
    }

    pub fn entails(&mut self, fact: &Term) -> bool {
        match fact.kind() {
            Kind::And(parts) => parts.iter().all(|part| self.entails(part)),
            Kind::Or(_) => self.others.contains(fact) || !self.admits(&fact.negated()),
            _ => !self.admits(&!fact),
        }
    }

    /// `None` if infeasible.
    pub fn minimise(&mut self, sum: &Linear) -> Option<Minimum> {
        let objective = self.sparse(sum);
        if self.others.contains(&Term::bool(false)) || !self.tableau.is_feasible() {
            return None;
        }
        Some(match self.tableau.minimise(&objective) {
            Optimum::At(value) => Minimum::At(value.real + &sum.constant),
            Optimum::Ray(rates) => {
                let rates: Map<usize, Num> = rates.into_iter().collect();
                let rate = |(summand, column): (&Term, &usize)| Some((summand.clone(), rates.get(column)?.clone()));
                Minimum::Ray(self.columns.iter().filter_map(rate).collect())
            }
        })
    }

    /// The greatest lower bound, rounded up for a whole sum. `None` if unbounded or infeasible.
    pub fn lower_bound(&mut self, sum: &Linear) -> Option<Num> {
        match self.minimise(sum)? {
            Minimum::At(bound) if !bound.is_integer() && sum.is_integer() => Some(bound.ceil()),
            Minimum::At(bound) => Some(bound),
            Minimum::Ray(_) => None,
        }
    }

    /// At the current point, which lies in the closure after a feasible answer.
    pub fn value(&self, sum: &Linear) -> Num {
        let known =
            |(summand, weight): &(Term, Num)| Some(&self.tableau.value(*self.columns.get(summand)?).real * weight);
        sum.parts().iter().filter_map(known).fold(sum.constant.clone(), |total, part| total + part)
    }
}

/// The literals without those that follow from `given` and the others. Later ones go first.
pub fn without_redundant(literals: &[Term], given: &[Term]) -> Vec<Term> {
    let mut simplex = Simplex::of(given);
    let mut needed: Vec<Term> = Vec::new();
    simplex.push();
    for literal in literals {
        if !simplex.entails(literal) {
            simplex.assume(literal);
            needed.push(literal.clone());
        }
    }
    simplex.pop();
    // The last does not follow from the others, or it would not be there.
    let Some(last) = needed.pop() else { return needed };
    simplex.assume(&last);
    let mut kept = irredundant(&mut simplex, &needed);
    kept.push(last);
    kept
}

/// Tests each literal, last first, against all before it and those kept after it. By halving, a
/// literal is assumed a logarithmic number of times, and not once for each of the others.
fn irredundant(simplex: &mut Simplex, literals: &[Term]) -> Vec<Term> {
    if literals.len() <= 1 {
        return literals.iter().filter(|literal| !simplex.entails(literal)).cloned().collect();
    }
    let mut given = |assumed: &[Term], tested: &[Term]| {
        simplex.push();
        assumed.iter().for_each(|literal| simplex.assume(literal));
        let kept = irredundant(simplex, tested);
        simplex.pop();
        kept
    };
    let (earlier, later) = literals.split_at(literals.len() / 2);
    let later = given(earlier, later);
    [given(&later, earlier), later].concat()
}
