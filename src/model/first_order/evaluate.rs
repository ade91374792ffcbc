//! The values of expressions in frames whose cells have a bit for each value. A bit is a gate of a circuit, or a
//! [`Mask`](super::Mask) of many states.

use super::expression::{Expr, calculate};
use super::signature::DomainId;
use super::universe::Universe;
use crate::base::{Ticks, spend};
use crate::kernel::Op;
use std::ops::Not;
use std::sync::Arc;

pub trait Algebra {
    type Bit: Copy + PartialEq + Not<Output = Self::Bit>;
    /// One that is being put together.
    type Conjunction;
    const TRUE: Self::Bit;
    const NODE_COST: Ticks;

    fn empty_conjunction() -> Self::Conjunction;
    /// Tells whether it may still hold.
    fn conjoin(conjunction: &mut Self::Conjunction, bit: Self::Bit) -> bool;
    fn finish(&mut self, conjunction: Self::Conjunction) -> Self::Bit;
    fn both(&mut self, left: Self::Bit, right: Self::Bit) -> Self::Bit;
    fn differ(&mut self, left: Self::Bit, right: Self::Bit) -> Self::Bit;
    fn choose(&mut self, test: Self::Bit, yes: Self::Bit, no: Self::Bit) -> Self::Bit;

    fn constant(truth: bool) -> Self::Bit {
        signed(Self::TRUE, truth)
    }
}

pub(super) fn signed<B: Not<Output = B>>(bit: B, positive: bool) -> B {
    if positive { bit } else { !bit }
}

pub(super) enum Value<A: Algebra> {
    Known(i32),
    /// One where the bit is set, and else zero.
    Truth(A::Bit),
    /// Just one has its bit set.
    Cases(Arc<[(i32, A::Bit)]>),
}

impl<A: Algebra> Clone for Value<A> {
    fn clone(&self) -> Self {
        match self {
            Value::Known(value) => Value::Known(*value),
            Value::Truth(bit) => Value::Truth(*bit),
            Value::Cases(cases) => Value::Cases(cases.clone()),
        }
    }
}

impl<A: Algebra> Value<A> {
    pub fn of(cases: Vec<(i32, A::Bit)>) -> Value<A> {
        match cases[..] {
            [(only, _)] => Value::Known(only),
            [(0, _), (1, bit)] => Value::Truth(bit),
            _ => Value::Cases(cases.into()),
        }
    }

    pub fn cases(&self) -> impl Iterator<Item = (i32, A::Bit)> + Clone {
        let count = match self {
            Value::Known(_) => 1,
            Value::Truth(_) => 2,
            Value::Cases(cases) => cases.len(),
        };
        (0..count).map(move |number| match self {
            Value::Known(value) => (*value, A::TRUE),
            Value::Truth(bit) => (number as i32, signed(*bit, number == 1)),
            Value::Cases(cases) => cases[number],
        })
    }

    pub fn is(&self, wanted: i32) -> A::Bit {
        match self {
            Value::Known(value) => A::constant(*value == wanted),
            Value::Truth(bit) if matches!(wanted, 0 | 1) => signed(*bit, wanted == 1),
            Value::Truth(_) => !A::TRUE,
            Value::Cases(cases) => cases.iter().find(|(value, _)| *value == wanted).map_or(!A::TRUE, |(_, bit)| *bit),
        }
    }
}

/// For each declared sort, whether each element exists. Those that do come first.
pub(super) type Existence<B> = [Vec<B>];

pub(super) struct Reader<'a, A: Algebra> {
    pub universe: &'a Universe,
    pub algebra: &'a mut A,
    pub existence: &'a Existence<A::Bit>,
    /// The present one and the next.
    pub frames: [&'a [Value<A>]; 2],
    pub slots: &'a mut [i32],
}

impl<A: Algebra> Reader<'_, A> {
    pub fn exists(&self, domain: DomainId, element: i32) -> A::Bit {
        self.universe.windows[domain].size_cell.map_or(A::TRUE, |sort| self.existence[sort][element as usize])
    }

    pub fn truth(&mut self, formula: &Expr) -> A::Bit {
        spend(A::NODE_COST);
        match formula {
            Expr::Not(inner) => !self.truth(inner),
            Expr::Junction(is_all, parts) => self.junction(*is_all, parts.iter(), Self::truth),
            Expr::Bind(is_all, slot, domain, body) => {
                self.junction(*is_all, self.universe.windows[*domain].values(), |this, element| {
                    this.slots[*slot] = element;
                    let (exists, holds) = (this.exists(*domain, element), this.truth(body));
                    signed(this.algebra.both(exists, signed(holds, !*is_all)), !*is_all)
                })
            }
            Expr::Iff(sides) => {
                let (left, right) = (self.truth(&sides[0]), self.truth(&sides[1]));
                !self.algebra.differ(left, right)
            }
            Expr::Equal(sides) => {
                let (left, right) = (self.value(&sides[0]), self.value(&sides[1]));
                self.equal(&left, &right)
            }
            Expr::Less(sides) => {
                let (left, right) = (self.value(&sides[0]), self.value(&sides[1]));
                self.less(&left, &right)
            }
            Expr::Ite(parts) => {
                let [test, yes, no] = parts.each_ref().map(|part| self.truth(part));
                self.algebra.choose(test, yes, no)
            }
            Expr::Value(_) | Expr::Slot(_) | Expr::Cell { .. } | Expr::Arithmetic(..) | Expr::Sum(..) => {
                self.value(formula).is(1)
            }
        }
    }

    fn junction<T>(
        &mut self,
        is_all: bool,
        parts: impl Iterator<Item = T>,
        truth: impl Fn(&mut Self, T) -> A::Bit,
    ) -> A::Bit {
        let mut conjunction = A::empty_conjunction();
        for part in parts {
            if !A::conjoin(&mut conjunction, signed(truth(self, part), is_all)) {
                return A::constant(!is_all);
            }
        }
        signed(self.algebra.finish(conjunction), is_all)
    }

    pub fn equal(&mut self, left: &Value<A>, right: &Value<A>) -> A::Bit {
        match (left, right) {
            (Value::Known(value), other) | (other, Value::Known(value)) => other.is(*value),
            (Value::Truth(ours), Value::Truth(theirs)) => !self.algebra.differ(*ours, *theirs),
            _ => self.junction(true, left.cases(), |this, (value, bit)| !this.algebra.both(bit, !right.is(value))),
        }
    }

    fn less(&mut self, left: &Value<A>, right: &Value<A>) -> A::Bit {
        let in_doubt = left.cases().filter(|(value, _)| right.cases().any(|(other, _)| other <= *value));
        self.junction(true, in_doubt, |this, (value, bit)| {
            let larger = right.cases().filter(|(other, _)| *other > value).map(|(_, bit)| bit);
            this.junction(false, larger.chain([!bit]), |_, bit| bit)
        })
    }

    pub fn value(&mut self, expr: &Expr) -> Value<A> {
        match expr {
            Expr::Value(value) => Value::Known(*value),
            Expr::Slot(slot) => Value::Known(self.slots[*slot]),
            Expr::Cell { symbol, is_next, indices } => {
                let frame = self.frames[usize::from(*is_next)];
                if let Some(position) = self.known_position(*symbol, indices) {
                    return frame[position].clone();
                }
                let places = self.places(*symbol, indices);
                self.one_of(&Vec::from_iter(places.into_iter().map(|(bit, position)| (bit, frame[position].clone()))))
            }
            Expr::Ite(parts) => match self.truth(&parts[0]) {
                test if test == A::TRUE => self.value(&parts[1]),
                test if test == !A::TRUE => self.value(&parts[2]),
                test => {
                    let options = [(test, self.value(&parts[1])), (!test, self.value(&parts[2]))];
                    self.one_of(&options)
                }
            },
            Expr::Arithmetic(op, sides) => {
                let (left, right) = (self.value(&sides[0]), self.value(&sides[1]));
                self.calculate(*op, &left, &right)
            }
            Expr::Sum(slot, domain, term) => {
                self.universe.windows[*domain].values().fold(Value::Known(0), |total, element| {
                    self.slots[*slot] = element;
                    let exists = self.exists(*domain, element);
                    let options = [(exists, self.value(term)), (!exists, Value::Known(0))];
                    let term = self.one_of(&options[..if exists == A::TRUE { 1 } else { 2 }]);
                    self.calculate(Op::Add, &total, &term)
                })
            }
            _ => Value::Truth(self.truth(expr)),
        }
    }

    fn calculate(&mut self, op: Op, left: &Value<A>, right: &Value<A>) -> Value<A> {
        let pairs = left.cases().flat_map(|one| right.cases().map(move |other| (one, other)));
        let result = |(one, other): ((i32, A::Bit), (i32, A::Bit))| {
            (self.algebra.both(one.1, other.1), Value::Known(calculate(op, one.0, other.0)))
        };
        let results = Vec::from_iter(pairs.map(result));
        self.one_of(&results)
    }

    /// Of a cell whose indices are the same in all states, as most are.
    pub fn known_position(&self, symbol: usize, indices: &[Expr]) -> Option<usize> {
        let (table, mut offset) = (&self.universe.tables[symbol], 0);
        for (index, window) in indices.iter().zip(&table.indices) {
            let value = match index {
                Expr::Slot(slot) => self.slots[*slot],
                Expr::Value(value) => *value,
                Expr::Cell { symbol, is_next, indices } => {
                    match self.frames[usize::from(*is_next)][self.known_position(*symbol, indices)?] {
                        Value::Known(value) => value,
                        _ => return None,
                    }
                }
                _ => return None,
            };
            offset = window.extend(offset, value);
        }
        Some(table.cells.start + offset)
    }

    /// The positions that a cell may have, each with the condition for that.
    pub fn places(&mut self, symbol: usize, indices: &[Expr]) -> Vec<(A::Bit, usize)> {
        let (table, mut places) = (&self.universe.tables[symbol], vec![(A::TRUE, 0)]);
        for (index, window) in indices.iter().zip(&table.indices) {
            let index = self.value(index);
            let pairs = places.iter().flat_map(|place| index.cases().map(move |case| (*place, case)));
            places = pairs
                .map(|((here, offset), (value, bit))| (self.algebra.both(here, bit), window.extend(offset, value)))
                .collect();
        }
        places.iter_mut().for_each(|(_, offset)| *offset += table.cells.start);
        places
    }

    /// Just one of the conditions holds.
    pub fn one_of(&mut self, options: &[(A::Bit, Value<A>)]) -> Value<A> {
        if let [(_, only)] = options {
            return only.clone();
        }
        let mut is = |value: i32| {
            spend(A::NODE_COST * options.len() as Ticks);
            self.junction(false, options.iter(), |this, (bit, option)| this.algebra.both(*bit, option.is(value)))
        };
        if options.iter().all(|(_, value)| matches!(value, Value::Truth(_) | Value::Known(0 | 1))) {
            return Value::Truth(is(1));
        }
        let mut values = Vec::from_iter(options.iter().flat_map(|(_, value)| value.cases()).map(|(value, _)| value));
        values.sort_unstable();
        values.dedup();
        Value::of(values.into_iter().map(|value| (value, is(value))).collect())
    }
}
