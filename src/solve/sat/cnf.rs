//! A circuit as clauses in the SAT solver, and the search under a `Stop`.
//!
//! A gate gets clauses only once something rests on it, and only for the polarity in which it is used (Plaisted and
//! Greenbaum, 1986). So a literal implies its bit, and the converse holds just for inputs and observed gates.

use super::circuit::{Bit, Circuit, Gate};
use crate::base::{Halt, Stop, Ticks, spend};
use crate::logic::Set;
use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};
use fixedbitset::FixedBitSet;
use std::cell::Cell;

const CLAUSE_COST: Ticks = 150;
const PROPAGATION_COST: Ticks = 100;
const DECISION_COST: Ticks = 150;
const CONFLICT_COST: Ticks = 5_000;
/// The solver tells its propagations only at the end. Until then, a conflict counts as one for so many variables.
const VARIABLES_PER_PROPAGATION: u64 = 30;
/// How much work may pass between two looks at the stop.
const POLLING_INTERVAL: Ticks = 50_000;

pub struct Cnf {
    solver: Solver<Meter>,
    /// By gate.
    variables: Vec<Option<Var>>,
    /// The bits whose literals imply them, or will once `undefined` is empty.
    defined: FixedBitSet,
    undefined: Vec<Bit>,
    clause: Vec<Lit>,
}

impl Default for Cnf {
    fn default() -> Cnf {
        Cnf {
            solver: Solver::new(SolverOpts::default(), Meter::new(Stop::never(), 0)),
            variables: Vec::new(),
            defined: FixedBitSet::new(),
            undefined: Vec::new(),
            clause: Vec::new(),
        }
    }
}

impl Cnf {
    /// Whether all that the circuit requires can hold together with the assumptions.
    pub fn solve(&mut self, circuit: &mut Circuit, assumptions: &[Bit], stop: &Stop) -> Result<bool, Halt> {
        let assumptions = Vec::from_iter(assumptions.iter().map(|&bit| self.literal(bit)));
        self.catch_up(circuit, stop)?;
        let propagations_before = self.solver.num_propagations();
        let propagations_per_conflict = u64::from(self.solver.num_vars()) / VARIABLES_PER_PROPAGATION;
        *self.solver.cb_mut() = Meter::new(stop.clone(), propagations_per_conflict);
        let answer = self.solver.solve_limited(&assumptions);
        let propagations = self.solver.num_propagations() - propagations_before;
        spend(propagations.saturating_sub(self.solver.cb().propagations_paid) * PROPAGATION_COST);
        if answer == lbool::UNDEF { Err(Halt::Stopped) } else { Ok(answer == lbool::TRUE) }
    }

    /// After `sat`, of an input or an observed gate. An input on which nothing rests is false.
    pub fn value(&self, bit: Bit) -> bool {
        self.variable(bit).is_some_and(|var| self.solver.value_var(var) == lbool::TRUE) != bit.is_negated()
    }

    /// After `unsat`: the positions of assumptions that suffice for it. Of equal ones it has the first.
    pub fn core(&self, assumptions: &[Bit]) -> Vec<usize> {
        let mut conflict = Set::from_iter(self.solver.unsat_core().iter().copied());
        let mut takes =
            |bit: Bit| self.variable(bit).is_some_and(|var| conflict.swap_remove(&Lit::new(var, bit.is_negated())));
        (0..assumptions.len()).filter(|&position| takes(assumptions[position])).collect()
    }

    fn variable(&self, bit: Bit) -> Option<Var> {
        *self.variables.get(bit.gate())?
    }

    fn catch_up(&mut self, circuit: &mut Circuit, stop: &Stop) -> Result<(), Halt> {
        for clause in std::mem::take(&mut circuit.required) {
            self.add(&clause);
        }
        for bit in circuit.observed.drain(..) {
            self.literal(bit);
            self.literal(!bit);
        }
        for count in 1_usize.. {
            let Some(bit) = self.undefined.pop() else { break };
            self.define(bit, circuit);
            if count.is_multiple_of(256) {
                stop.check()?;
            }
        }
        Ok(())
    }

    /// A literal that implies the bit.
    fn literal(&mut self, bit: Bit) -> Lit {
        if self.variables.len() <= bit.gate() {
            self.variables.resize(2 * bit.gate() + 1, None);
            self.defined.grow(2 * self.variables.len());
        }
        if !self.defined.put(bit.index()) {
            self.undefined.push(bit);
        }
        let var = *self.variables[bit.gate()].get_or_insert_with(|| self.solver.new_var_default());
        Lit::new(var, !bit.is_negated())
    }

    fn add(&mut self, clause: &[Bit]) {
        self.add_with(None, clause);
    }

    fn add_with(&mut self, extra: Option<Lit>, bits: &[Bit]) {
        if bits.contains(&Bit::TRUE) {
            return;
        }
        spend(CLAUSE_COST);
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        clause.extend(bits.iter().filter(|bit| **bit != Bit::FALSE).map(|&bit| self.literal(bit)).chain(extra));
        self.solver.add_clause_reuse(&mut clause);
        self.clause = clause;
    }

    /// Adds the clauses by which the bit's literal implies it.
    fn define(&mut self, bit: Bit, circuit: &mut Circuit) {
        let unless = Some(!self.literal(bit));
        let mut implies = |clause: &[Bit]| self.add_with(unless, clause);
        let signed = |part: Bit| part.negated_if(bit.is_negated());
        match circuit.gate(bit).clone() {
            Gate::Input(_) => {}
            Gate::False => implies(&[bit]),
            Gate::And(parts) if bit.is_negated() => implies(&Vec::from_iter(parts.iter().map(|part| !*part))),
            Gate::And(parts) => parts.iter().for_each(|part| implies(&[*part])),
            Gate::Xor(a, b) => {
                implies(&[a, signed(b)]);
                implies(&[!a, !signed(b)]);
            }
            Gate::Ite(test, yes, no) => {
                implies(&[!test, signed(yes)]);
                implies(&[test, signed(no)]);
            }
            Gate::Majority([a, b, c]) => [[a, b], [a, c], [b, c]].into_iter().for_each(|two| implies(&two.map(signed))),
            Gate::Equal(pairs) if bit.is_negated() => {
                implies(&Vec::from_iter(pairs.iter().map(|&[a, b]| circuit.xor(a, b))));
            }
            Gate::Equal(pairs) => {
                for &[a, b] in pairs.iter() {
                    implies(&[a, !b]);
                    implies(&[!a, b]);
                }
            }
        }
    }
}

/// Counts the search's work as it goes, and ends it with the stop.
struct Meter {
    stop: Stop,
    propagations_per_conflict: u64,
    propagations_paid: u64,
    since_poll: Cell<Ticks>,
    has_fired: Cell<bool>,
}

impl Meter {
    fn new(stop: Stop, propagations_per_conflict: u64) -> Meter {
        let (since_poll, has_fired) = Default::default();
        Meter { stop, propagations_per_conflict, propagations_paid: 0, since_poll, has_fired }
    }

    fn pay(&self, ticks: Ticks) {
        spend(ticks);
        self.since_poll.set(self.since_poll.get() + ticks);
    }
}

impl Callbacks for Meter {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.propagations_paid += self.propagations_per_conflict;
            self.pay(CONFLICT_COST + self.propagations_per_conflict * PROPAGATION_COST);
        }
    }

    /// The solver asks before each decision.
    fn stop(&self) -> bool {
        self.pay(DECISION_COST);
        if self.since_poll.get() >= POLLING_INTERVAL {
            self.since_poll.set(0);
            self.has_fired.set(self.stop.check().is_err());
        }
        self.has_fired.get()
    }
}
