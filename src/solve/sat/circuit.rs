//! Boolean gates. Equal gates are built once, and constants never reach a gate.

use crate::base::{Ticks, spend};
use crate::logic::Set;
use std::ops::Not;
use std::sync::Arc;

/// What looking up or building a gate costs.
const GATE_COST: Ticks = 80;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(u32);

impl Bit {
    pub const FALSE: Bit = Bit(0);
    pub const TRUE: Bit = Bit(1);

    pub fn constant(value: bool) -> Bit {
        Bit(value.into())
    }

    pub fn is_constant(self) -> bool {
        self.gate() == 0
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, condition: bool) -> Bit {
        Bit(self.0 ^ u32::from(condition))
    }

    /// The position of its gate in the circuit.
    pub fn gate(self) -> usize {
        self.index() / 2
    }

    /// A dense number, which differs from that of its negation.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    fn without_negation(self) -> Bit {
        Bit(self.0 & !1)
    }
}

impl Not for Bit {
    type Output = Bit;
    fn not(self) -> Bit {
        Bit(self.0 ^ 1)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Gate {
    False,
    /// Its position tells it from other inputs.
    Input(usize),
    And(Arc<[Bit]>),
    Xor(Bit, Bit),
    Ite(Bit, Bit, Bit),
    Majority([Bit; 3]),
    /// That each pair agrees. Where it is only ever required, as a copy of a word is, it needs no gate for each pair.
    Equal(Arc<[[Bit; 2]]>),
}

pub struct Circuit {
    gates: Set<Gate>,
    /// Clauses that must hold, and that the solver has yet to get.
    pub required: Vec<Vec<Bit>>,
    /// Gates whose values will be read from models, and of which the solver has yet to hear.
    pub observed: Vec<Bit>,
}

impl Default for Circuit {
    fn default() -> Circuit {
        Circuit { gates: Set::from_iter([Gate::False]), required: Vec::new(), observed: Vec::new() }
    }
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, bit: Bit) -> &Gate {
        &self.gates[bit.gate()]
    }

    pub fn require(&mut self, clause: impl Into<Vec<Bit>>) {
        self.required.push(clause.into());
    }

    pub fn input(&mut self) -> Bit {
        self.output_of(Gate::Input(self.size()))
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Bit>) -> Bit {
        let mut parts = Vec::from_iter(parts.into_iter().filter(|part| *part != Bit::TRUE));
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Bit::TRUE,
            [only] => only,
            [Bit::FALSE, ..] => Bit::FALSE,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.output_of(Gate::And(parts.into())),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Bit>) -> Bit {
        !self.and(parts.into_iter().map(Bit::not))
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let (first, second) = (a.min(b).without_negation(), a.max(b).without_negation());
        let output = match first {
            Bit::FALSE => second,
            _ if first == second => Bit::FALSE,
            _ => self.output_of(Gate::Xor(first, second)),
        };
        output.negated_if(a.is_negated() != b.is_negated())
    }

    pub fn ite(&mut self, test: Bit, yes: Bit, no: Bit) -> Bit {
        if test.is_negated() {
            self.ite(!test, no, yes)
        } else if test == Bit::FALSE || yes == no {
            no
        } else if yes == !no {
            self.xor(test, no)
        } else if yes.is_negated() {
            !self.ite(test, !yes, !no)
        } else if yes == Bit::FALSE {
            self.and([!test, no])
        } else if yes == test {
            self.or([test, no])
        } else if no == Bit::FALSE || no == test {
            self.and([test, yes])
        } else if no == Bit::TRUE || no == !test {
            self.or([!test, yes])
        } else {
            self.output_of(Gate::Ite(test, yes, no))
        }
    }

    /// Whether at least two hold.
    pub fn majority(&mut self, mut parts: [Bit; 3]) -> Bit {
        parts.sort_unstable();
        match parts {
            [a, b, c] if a == b || b == c => b,
            [a, b, c] if a == !b => c,
            [a, b, c] if b == !c => a,
            [Bit::FALSE, b, c] => self.and([b, c]),
            [Bit::TRUE, b, c] => self.or([b, c]),
            [a, ..] if a.is_negated() => !self.output_of(Gate::Majority(parts.map(Bit::not))),
            _ => self.output_of(Gate::Majority(parts)),
        }
    }

    pub fn equal(&mut self, left: &[Bit], right: &[Bit]) -> Bit {
        let (mut conditions, mut pairs) = (Vec::new(), Vec::new());
        for (&a, &b) in left.iter().zip(right) {
            if a.is_constant() || b.is_constant() || a.gate() == b.gate() {
                conditions.push(!self.xor(a, b));
            } else {
                pairs.push([a.min(b), a.max(b)]);
            }
        }
        pairs.dedup();
        if !pairs.is_empty() {
            conditions.push(self.output_of(Gate::Equal(pairs.into())));
        }
        self.and(conditions)
    }

    fn output_of(&mut self, gate: Gate) -> Bit {
        spend(GATE_COST);
        Bit(2 * self.gates.insert_full(gate).0 as u32)
    }
}
