//! The test for a cycle that repeats for ever, while each number moves by a constant *shift* from one turn to the next.
//!
//! A comparison `sum >= 0` holds in every turn if it holds in the first, and the sum's own shift is not negative. A
//! formula does so if the same comparisons make it true in every turn. This is the linear case of Leike and Heizmann,
//! "Geometric Nontermination Arguments" (2018), for any Boolean structure.
//!
//! ```text
//! formula:        x < y and z = x + 3
//! in every turn:  x < y and dx <= dy and z = x + 3 and dz = dx
//! ```

use crate::logic::{Kind, Linear, Map, Model, Num, Operator, Relation, Substitution, Term, deep};

/// A larger conditional number must stay the same in every turn.
const LARGEST_SHIFTED_CONDITIONAL: usize = 200;

/// For each number that may move, an unknown for its shift. All other variables are the same in every turn.
pub struct Shifts(Map<Term, Term>);

impl Shifts {
    /// The numbers among these variables may move.
    pub fn new<'a>(vars: impl IntoIterator<Item = &'a Term>) -> Shifts {
        let numbers = vars.into_iter().filter(|var| var.sort().is_numeric());
        Shifts(numbers.map(|var| (var.clone(), Term::var("shift", var.sort()))).collect())
    }

    pub fn of(&self, var: &Term) -> Option<&Term> {
        self.0.get(var)
    }

    /// The shifts of those of the variables that may move.
    pub fn of_all(&self, vars: &[Term]) -> Vec<Term> {
        vars.iter().filter_map(|var| self.of(var)).cloned().collect()
    }

    pub fn unknowns(&self) -> impl Iterator<Item = &Term> {
        self.0.values()
    }

    /// The shift that a model gives to each number.
    pub fn values(&self, model: &Model) -> Map<Term, Num> {
        self.0.iter().map(|(var, shift)| (var.clone(), model.number(shift).unwrap_or_default())).collect()
    }

    /// Puts in each variable's value so many turns later.
    pub fn after(&self, turns: i64) -> Substitution {
        self.0.iter().map(|(var, shift)| (var.clone(), var + &shift.scaled(&turns.into()))).collect()
    }

    /// A formula that implies this one after any number of turns.
    pub fn in_every_turn(&self, formula: &Term) -> Term {
        Persistence { shifts: self, known: Map::default() }.of(formula, true)
    }
}

/// The walk of [`Shifts::in_every_turn`].
struct Persistence<'a> {
    shifts: &'a Shifts,
    known: Map<(Term, bool), Term>,
}

impl Persistence<'_> {
    /// That the formula has this truth value in every turn.
    fn of(&mut self, formula: &Term, truth: bool) -> Term {
        let key = (formula.clone(), truth);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let persists = deep(|| match formula.kind() {
            _ if !self.may_move(formula) => now(formula, truth),
            Kind::Not(inner) => self.of(inner, !truth),
            Kind::And(parts) => Term::junction(truth, parts.iter().map(|part| self.of(part, truth))),
            Kind::Or(parts) => Term::junction(!truth, parts.iter().map(|part| self.of(part, truth))),
            Kind::Ite(test, yes, no) => {
                let case = |(passes, branch)| Term::and([self.of(test, passes), self.of(branch, truth)]);
                Term::or([(true, yes), (false, no)].map(case))
            }
            Kind::Atom(Relation::Eq, sum) if !truth => {
                Term::or([sum.clone(), -sum].map(|side| self.of(&Term::atom(Relation::Gt, side), true)))
            }
            Kind::Atom(..) if !truth => self.of(&!formula, true),
            Kind::Atom(relation, sum) => {
                let mut conditions = vec![formula.clone()];
                let shift = self.shift_of(sum, &mut conditions);
                conditions.push(Term::atom(if *relation == Relation::Eq { Relation::Eq } else { Relation::Ge }, shift));
                Term::and(conditions)
            }
            _ => Term::and([now(formula, truth), self.stays(formula)]),
        });
        self.known.insert(key, persists.clone());
        persists
    }

    /// By how much a sum moves in each turn, given the conditions that this adds.
    fn shift_of(&mut self, sum: &Linear, conditions: &mut Vec<Term>) -> Linear {
        let shift = |(summand, weight): &(Term, Num)| (self.shift_of_summand(summand, conditions), weight.clone());
        Linear::weighted(Vec::from_iter(sum.parts().iter().map(shift)))
    }

    fn shift_of_summand(&mut self, summand: &Term, conditions: &mut Vec<Term>) -> Term {
        let zero = Term::int(0);
        match summand.kind() {
            Kind::Var { .. } => self.shifts.of(summand).cloned().unwrap_or(zero),
            Kind::Ite(test, yes, no) if summand.size() <= LARGEST_SHIFTED_CONDITIONAL && self.may_move(summand) => {
                conditions.push(Term::or([true, false].map(|passes| self.of(test, passes))));
                let [yes, no] = [yes, no].map(|branch| self.shift_of(&branch.linear(), conditions).into_term());
                Term::ite(test, &yes, &no)
            }
            // A dividend may move by multiples of a constant divisor.
            Kind::Apply(operator @ (Operator::Div | Operator::Mod), args) if !summand.is_nonlinear() => {
                let shift = self.shift_of(&args[0].linear(), conditions).into_term();
                conditions.push(shift.modulo(&args[1]).equals(&zero));
                if *operator == Operator::Div { shift.int_div(&args[1]) } else { zero }
            }
            _ => {
                conditions.push(self.stays(summand));
                zero
            }
        }
    }

    fn may_move(&self, term: &Term) -> bool {
        term.free_vars().iter().any(|var| self.shifts.of(var).is_some())
    }

    /// That none of the term's variables moves.
    fn stays(&self, term: &Term) -> Term {
        Term::and(term.free_vars().iter().filter_map(|var| Some(self.shifts.of(var)?.equals(&Term::int(0)))))
    }
}

fn now(formula: &Term, truth: bool) -> Term {
    if truth { formula.clone() } else { formula.negated() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Sort, Value};

    /// Each formula comes with values of `x`, `y` and their shifts for which the test must succeed.
    #[test]
    fn what_passes_the_test_holds_in_later_turns() {
        let vars = ["x", "y"].map(|name| Term::var(name, Sort::Int));
        let ([x, y], [zero, one, two]) = (&vars, [0, 1, 2].map(Term::int));
        let shifts = Shifts::new(&vars);
        let model = |values: [i64; 4]| {
            let unknowns = vars.iter().chain(shifts.unknowns()).cloned();
            Model::from_iter(unknowns.zip(values.map(|value| Value::Num(value.into()))))
        };
        for (formula, example) in [
            (x.below(y), [0, 1, -1, 2]),
            (!x.equals(y), [1, 0, 2, 1]),
            (Term::or([x.above(&one), y.equals(&zero)]), [2, 1, 1, 1]),
            (x.abs().at_least(y), [-1, 0, -2, 1]),
            (x.modulo(&two).equals(y), [1, 1, 2, 0]),
            (x.int_div(&two).equals(y), [3, 1, -2, -1]),
            ((x * x).at_least(y), [1, 0, 0, -1]),
        ] {
            let test = shifts.in_every_turn(&formula);
            assert_eq!(model(example).truth(&test), Some(true), "{formula:?}");
            let later = Term::and((0..8).map(|turns| shifts.after(turns).apply(&formula)));
            for number in 0..5_i64.pow(4) {
                let values = [0, 1, 2, 3].map(|digit| number / 5_i64.pow(digit) % 5 - 2);
                assert_eq!(model(values).truth(&test.implies(&later)), Some(true), "{formula:?} at {values:?}");
            }
        }
    }
}
