//! From terms to gates.

use super::circuit::{Bit, Circuit, Gate};
use super::cnf::Cnf;
use super::integers::Integers;
use super::words::{self, Word};
use crate::logic::{Interval, Kind, Linear, Map, Model, Num, Op, Relation, Sort, Term, Value, deep};
use num_bigint::BigInt;

/// More gates and terms would take too much memory.
const LARGEST_CIRCUIT: usize = 3_000_000;

/// Each translation gives `None` for a term that has no circuit, or none that is small enough.
#[derive(Default)]
pub struct Blaster {
    pub circuit: Circuit,
    pub integers: Integers,
    bits: Map<Term, Bit>,
    words: Map<Term, Word>,
}

impl Blaster {
    pub fn assert(&mut self, formula: &Term) -> Option<()> {
        for conjunct in formula.conjuncts() {
            if !self.define_variable_by(&conjunct)? {
                self.assert_unless(Bit::FALSE, &conjunct)?;
            }
        }
        Some(())
    }

    /// A disjunction becomes one clause, with no gate of its own.
    pub fn assert_unless(&mut self, excuse: Bit, formula: &Term) -> Option<()> {
        let mut clause = vec![excuse];
        for disjunct in formula.disjuncts() {
            let bit = self.bit(&disjunct)?;
            match (disjunct.kind(), self.circuit.gate(bit)) {
                (Kind::Not(inner), Gate::And(parts)) if matches!(inner.kind(), Kind::And(_)) && bit.is_negated() => {
                    clause.extend(parts.iter().map(|part| !*part));
                }
                _ => clause.push(bit),
            }
        }
        self.circuit.require(clause);
        Some(())
    }

    pub fn bit(&mut self, formula: &Term) -> Option<Bit> {
        if let Some(known) = self.bits.get(formula) {
            return Some(*known);
        }
        self.has_room_for(1)?;
        let bit = deep(|| self.new_bit(formula))?;
        self.bits.insert(formula.clone(), bit);
        Some(bit)
    }

    /// After `sat`. A variable that no formula has gets its default.
    pub fn value(&self, var: &Term, cnf: &Cnf) -> Value {
        let known = match var.sort() {
            Sort::Bool => self.bits.get(var).map(|&bit| Value::Bool(cnf.value(bit))),
            Sort::Int => Some(Value::Num(self.integers.value(var, cnf))),
            _ => self.words.get(var).map(|word| {
                let number = word.iter().rev().fold(BigInt::ZERO, |high, &bit| (high << 1) + u8::from(cnf.value(bit)));
                Value::Theory(Term::bits(&Num::from_integer(number), word.len() as u32))
            }),
        };
        known.unwrap_or_else(|| Value::default_of(var.sort()))
    }

    /// After `sat`: the values of all variables.
    pub fn model(&self, cnf: &Cnf) -> Model {
        let terms = self.bits.keys().chain(self.words.keys()).chain(self.integers.variables());
        terms.filter(|term| term.is_var()).map(|var| (var.clone(), self.value(var, cnf))).collect()
    }

    fn has_room_for(&self, gates: usize) -> Option<()> {
        (gates.saturating_add(self.circuit.size() + self.bits.len()) <= LARGEST_CIRCUIT).then_some(())
    }

    /// If the formula equates a new variable with a term, the variable takes that term's bits. So constants pass from one
    /// step of an unrolling to the next. Tells whether it did.
    fn define_variable_by(&mut self, formula: &Term) -> Option<bool> {
        let (left, right) = match formula.kind() {
            Kind::Eq(left, right) => (left.clone(), right.clone()),
            Kind::Ite(test, yes, no) if *no == !yes => (test.clone(), yes.clone()),
            Kind::Not(inner) => (inner.clone(), Term::bool(false)),
            _ => (formula.clone(), Term::bool(true)),
        };
        for (var, definition) in [(&right, &left), (&left, &right)] {
            if !self.is_new_variable(var) {
                continue;
            }
            let bits = self.bits_of(definition)?;
            // The definition may have the variable in it.
            if self.is_new_variable(var) {
                self.circuit.observed.extend(&bits);
                match var.sort() {
                    Sort::Bool => drop(self.bits.insert(var.clone(), bits[0])),
                    _ => drop(self.words.insert(var.clone(), bits)),
                }
                return Some(true);
            }
        }
        Some(false)
    }

    fn is_new_variable(&self, term: &Term) -> bool {
        term.is_var() && !self.bits.contains_key(term) && !self.words.contains_key(term)
    }

    fn bits_of(&mut self, term: &Term) -> Option<Word> {
        if term.sort() == Sort::Bool { Some(vec![self.bit(term)?]) } else { self.word(term) }
    }

    fn new_bit(&mut self, formula: &Term) -> Option<Bit> {
        let mut each = |parts: &[Term]| parts.iter().map(|part| self.bit(part)).collect::<Option<Vec<Bit>>>();
        Some(match formula.kind() {
            Kind::Bool(value) => Bit::constant(*value),
            Kind::Var { .. } => self.circuit.input(),
            Kind::Not(inner) => !self.bit(inner)?,
            Kind::And(parts) => each(parts).map(|parts| self.circuit.and(parts))?,
            Kind::Or(parts) => each(parts).map(|parts| self.circuit.or(parts))?,
            Kind::Ite(test, yes, no) => {
                let (test, yes, no) = (self.bit(test)?, self.bit(yes)?, self.bit(no)?);
                self.circuit.ite(test, yes, no)
            }
            Kind::Eq(left, right) => {
                let (left, right) = (self.word(left)?, self.word(right)?);
                self.circuit.equal(&left, &right)
            }
            Kind::Atom(relation, sum) => self.comparison(*relation, sum)?,
            _ => self.application(formula)?[0],
        })
    }

    fn word(&mut self, term: &Term) -> Option<Word> {
        if let Some(known) = self.words.get(term) {
            return Some(known.clone());
        }
        let width = term.sort().width()? as usize;
        self.has_room_for(width)?;
        let word = deep(|| self.new_word(term, width))?;
        self.words.insert(term.clone(), word.clone());
        Some(word)
    }

    fn new_word(&mut self, term: &Term, width: usize) -> Option<Word> {
        match (term.kind(), term.as_theory()) {
            (Kind::Bits(value, _), _) => Some(words::constant(value, width)),
            (Kind::Var { .. }, _) => Some((0..width).map(|_| self.circuit.input()).collect()),
            (Kind::Ite(test, yes, no), _) => {
                let (test, yes, no) = (self.bit(test)?, self.word(yes)?, self.word(no)?);
                Some(self.circuit.choice(test, &yes, &no))
            }
            (_, Some((Op::ToBits(_), [number]))) => self.low_bits(number, width),
            _ => self.application(term),
        }
    }

    fn application(&mut self, term: &Term) -> Option<Word> {
        let (op, args) = term.as_theory()?;
        let args = args.iter().map(|arg| self.word(arg)).collect::<Option<Vec<Word>>>()?;
        if words::is_quadratic(op) {
            self.has_room_for(args[0].len().saturating_pow(2).saturating_mul(args.len()))?;
        }
        self.circuit.apply(op, &args)
    }

    /// An integer that is made of the values of bit-vectors, modulo two to the width.
    fn low_bits(&mut self, number: &Term, width: usize) -> Option<Word> {
        let low_bits = |this: &mut Blaster, part: &Term| this.word(&to_bits(part, width));
        match (number.kind(), number.as_theory()) {
            (_, Some((Op::ToNat, [word]))) => Some(words::resized(&self.word(word)?, width)),
            (Kind::Ite(test, yes, no), _) => self.word(&Term::ite(test, &to_bits(yes, width), &to_bits(no, width))),
            (Kind::Sum(sum), _) => {
                let mut total = words::constant(&sum.constant, width);
                for (part, weight) in sum.parts() {
                    self.has_room_for(width.saturating_pow(2))?;
                    let part = low_bits(self, part)?;
                    let weighted = self.circuit.product(&part, &words::constant(weight, width));
                    total = self.circuit.sum(&total, &weighted);
                }
                Some(total)
            }
            _ => None,
        }
    }

    fn comparison(&mut self, relation: Relation, sum: &Linear) -> Option<Bit> {
        if !sum.is_integer() {
            return None;
        }
        let Some(compound) = sum.terms().filter(|part| !part.is_var()).last() else {
            return Some(self.comparison_of_variables(relation, sum));
        };
        let Kind::Ite(test, yes, no) = compound.kind() else { return self.comparison_in_binary(relation, sum) };
        let (rest, weight) = (sum.without(compound), sum.weight(compound));
        let [yes, no] = [yes, no].map(|branch| Term::atom(relation, rest.plus_scaled(&branch.linear(), &weight)));
        let (test, yes, no) = (self.bit(test)?, self.bit(&yes)?, self.bit(&no)?);
        Some(self.circuit.ite(test, yes, no))
    }

    fn comparison_of_variables(&mut self, relation: Relation, sum: &Linear) -> Bit {
        if relation != Relation::Eq {
            return self.integers.is_nonnegative(sum, &mut self.circuit);
        }
        if let Some([left, right]) = as_difference(sum) {
            return self.integers.are_equal(left, right, &mut self.circuit);
        }
        let halves = [sum, &-sum].map(|half| self.integers.is_nonnegative(half, &mut self.circuit));
        self.circuit.and(halves)
    }

    /// Computes the sum on so many bits that it cannot overflow.
    fn comparison_in_binary(&mut self, relation: Relation, sum: &Linear) -> Option<Bit> {
        let number = sum.clone().into_term();
        let Interval { least, most } = Interval::of(&number, &Interval::of_conversion, &mut Map::default())?;
        let width = least?.abs().max(most?.abs()).to_integer().bits() as usize + 1;
        let word = self.word(&to_bits(&number, width))?;
        Some(if relation == Relation::Eq { !self.circuit.or(word) } else { !words::sign(&word) })
    }
}

fn to_bits(number: &Term, width: usize) -> Term {
    Term::theory(Op::ToBits(width as u32), vec![number.clone()])
}

/// The two summands, if the sum is one less the other.
pub fn as_difference(sum: &Linear) -> Option<[&Term; 2]> {
    let [(left, weight), (right, opposite)] = sum.parts() else { return None };
    (sum.constant.is_zero() && *weight == -opposite).then_some([left, right])
}
