//! Integer variables in the order encoding, with a bit for `x ≥ c` only at the thresholds c that matter.
//!
//! A comparison with a constant is exact at once, and no variable needs a range. A comparison of several variables starts
//! as a free bit, and gets a lemma wherever a model gives it the wrong value, as in lazy clause generation (Ohrimenko,
//! Stuckey and Codish, 2009). That ends if the ranges are finite. Copies are common, so variables that an equality joins
//! share their thresholds, and have their lemmas from the start.

use super::circuit::{Bit, Circuit};
use super::cnf::Cnf;
use crate::base::spend_on_entries;
use crate::logic::{Linear, Map, Num, Term};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Integers {
    variables: Map<Term, Variable>,
    equalities: Vec<Equality>,
    /// Each bit stands for its sum being at least zero.
    inequalities: Vec<(Linear, Bit)>,
}

#[derive(Default)]
struct Variable {
    /// For each threshold, that the variable is at least that.
    thresholds: BTreeMap<Num, Bit>,
    equalities: Vec<Equality>,
}

#[derive(Clone, Copy)]
struct Equality {
    /// Positions of variables.
    sides: [usize; 2],
    holds: Bit,
}

/// A comparison that a model gets wrong, and the values that show it.
pub enum Violation {
    Equality {
        variable: usize,
        value: Num,
    },
    /// The bit follows if each variable is at least, or with a negative weight at most, its value.
    Inequality {
        weighted_values: Vec<(usize, Num, Num)>,
        implied: Bit,
    },
}

impl Integers {
    pub fn variables(&self) -> impl Iterator<Item = &Term> {
        self.variables.keys()
    }

    /// That the sum of variables is at least zero. Its weights are coprime whole numbers.
    pub fn is_nonnegative(&mut self, sum: &Linear, circuit: &mut Circuit) -> Bit {
        let positions = Vec::from_iter(sum.terms().map(|var| self.position(var)));
        if let [(_, weight)] = sum.parts() {
            return self.is_beyond(positions[0], weight, &(&-&sum.constant * weight), circuit);
        }
        let holds = circuit.input();
        self.inequalities.push((sum.clone(), holds));
        holds
    }

    pub fn are_equal(&mut self, left: &Term, right: &Term, circuit: &mut Circuit) -> Bit {
        let equality = Equality { sides: [self.position(left), self.position(right)], holds: circuit.input() };
        let thresholds = equality.sides.map(|side| Vec::from_iter(self.variables[side].thresholds.keys().cloned()));
        for threshold in thresholds.iter().flatten() {
            for side in equality.sides {
                self.is_at_least(side, threshold, circuit);
            }
        }
        for threshold in self.variables[equality.sides[0]].thresholds.keys() {
            self.link(equality, threshold, circuit);
        }
        for side in equality.sides {
            self.variables[side].equalities.push(equality);
        }
        self.equalities.push(equality);
        equality.holds
    }

    /// After `sat`.
    pub fn value(&self, var: &Term, cnf: &Cnf) -> Num {
        self.variables.get(var).map_or(Num::ZERO, |variable| variable.value(cnf))
    }

    /// After `sat`. If there are none, the model is one over the integers.
    pub fn violations(&self, cnf: &Cnf) -> Vec<Violation> {
        if self.equalities.is_empty() && self.inequalities.is_empty() {
            return Vec::new();
        }
        spend_on_entries(self.variables.len() + self.equalities.len() + self.inequalities.len());
        let values = Vec::from_iter(self.variables.values().map(|variable| variable.value(cnf)));
        let mut violations = Vec::new();
        for &Equality { sides: [left, right], holds } in &self.equalities {
            if cnf.value(holds) != (values[left] == values[right]) {
                violations.push(Violation::Equality { variable: left, value: values[left].clone() });
            }
        }
        for (sum, holds) in &self.inequalities {
            let position = |var: &Term| self.variables.get_index_of(var).expect("a known variable");
            let summands = sum.parts().iter().map(|(var, weight)| weight * &values[position(var)]);
            let is_negative = summands.fold(sum.constant.clone(), |total, next| total + next).is_negative();
            if cnf.value(*holds) == is_negative {
                let weighted_value = |(var, weight): &(Term, Num)| {
                    (position(var), if is_negative { -weight } else { weight.clone() }, values[position(var)].clone())
                };
                let weighted_values = sum.parts().iter().map(weighted_value).collect();
                violations.push(Violation::Inequality { weighted_values, implied: holds.negated_if(is_negative) });
            }
        }
        violations
    }

    pub fn exclude(&mut self, violation: Violation, circuit: &mut Circuit) {
        match violation {
            Violation::Equality { variable, value } => {
                self.is_at_least(variable, &value, circuit);
                self.is_at_least(variable, &(value + Num::ONE), circuit);
            }
            Violation::Inequality { weighted_values, implied } => {
                let mut lemma = vec![implied];
                for (variable, weight, value) in weighted_values {
                    lemma.push(!self.is_beyond(variable, &weight, &value, circuit));
                }
                circuit.require(lemma);
            }
        }
    }

    fn position(&mut self, var: &Term) -> usize {
        let entry = self.variables.entry(var.clone());
        let position = entry.index();
        entry.or_default();
        position
    }

    /// That the variable is at least the value or, if the weight is negative, at most that.
    fn is_beyond(&mut self, variable: usize, weight: &Num, value: &Num, circuit: &mut Circuit) -> Bit {
        if weight.is_negative() {
            !self.is_at_least(variable, &(value + &Num::ONE), circuit)
        } else {
            self.is_at_least(variable, value, circuit)
        }
    }

    /// A new threshold goes to all the variables that equalities join with this one.
    fn is_at_least(&mut self, variable: usize, threshold: &Num, circuit: &mut Circuit) -> Bit {
        let (mut pending, mut unlinked) = (vec![variable], Vec::new());
        while let Some(position) = pending.pop() {
            let member = &mut self.variables[position];
            if !member.thresholds.contains_key(threshold) {
                member.add_threshold(threshold, circuit);
                pending.extend(member.equalities.iter().flat_map(|equality| equality.sides));
                unlinked.extend(member.equalities.iter().filter(|equality| equality.sides[0] == position).copied());
            }
        }
        unlinked.into_iter().for_each(|equality| self.link(equality, threshold, circuit));
        self.variables[variable].thresholds[threshold]
    }

    /// Equal variables are on one side of the threshold, and variables that share a value next to it are equal.
    fn link(&self, equality: Equality, threshold: &Num, circuit: &mut Circuit) {
        let [left, right] = equality.sides.map(|side| &self.variables[side].thresholds);
        let both_at = |threshold: &Num| Some([*left.get(threshold)?, *right.get(threshold)?]);
        let [a, b] = both_at(threshold).expect("a shared threshold");
        circuit.require([!equality.holds, a, !b]);
        circuit.require([!equality.holds, !a, b]);
        for value in [threshold - &Num::ONE, threshold.clone()] {
            if let (Some([a, b]), Some([above_a, above_b])) = (both_at(&value), both_at(&(value + Num::ONE))) {
                circuit.require([equality.holds, !a, !b, above_a, above_b]);
            }
        }
    }
}

impl Variable {
    fn add_threshold(&mut self, threshold: &Num, circuit: &mut Circuit) {
        // The solver first tries false for an input, which is then the side of zero.
        let holds = circuit.input().negated_if(!threshold.is_positive());
        if let Some((_, &lower)) = self.thresholds.range(..threshold).next_back() {
            circuit.require([!holds, lower]);
        }
        if let Some((_, &higher)) = self.thresholds.range(threshold..).next() {
            circuit.require([!higher, holds]);
        }
        self.thresholds.insert(threshold.clone(), holds);
    }

    /// Of those that the model allows, the nearest to zero.
    fn value(&self, cnf: &Cnf) -> Num {
        let mut value = Num::ZERO;
        for (threshold, &holds) in &self.thresholds {
            if !cnf.value(holds) {
                return value.min(threshold - &Num::ONE);
            }
            value = value.max(threshold.clone());
        }
        value
    }
}
