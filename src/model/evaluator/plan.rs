//! Turns a formula into a program that lists its solutions, as TLC does with an action.
//!
//! ```text
//! x < 3 and (y = x + 1 or 0 <= y <= x)    becomes    test x < 3; either y := x + 1, or y := each of 0..x
//! ```
//!
//! A block is compiled when a run first comes to it, so the cases that never arise cost nothing.

use super::expression::{ExpressionId, Expressions, Slot};
use super::word::{Values, Word};
use crate::arith::shadow;
use crate::logic::{Kind, Linear, Map, Num, Relation, Set, Sort, Term, all_values, default_value};
use crate::model::predicates::atoms;
use std::sync::Arc;

/// A sort with more values is sampled, not listed.
const MOST_LISTED: usize = 256;
/// With more comparisons than this, a number's bounds are only those that stand alone.
const MOST_PROJECTED: usize = 40;
const MOST_LANDMARKS: usize = 16;
/// A counter that so many disjunctions constrain is chosen first, since splitting each would double the cases.
const FEWEST_CONSTRAINTS: usize = 4;
/// The largest upper bound of such a counter.
const LARGEST_COUNTER: i64 = 64;

pub(super) type BlockId = usize;

/// What is left to solve.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Residue {
    conjuncts: Vec<Term>,
    /// The outputs and the variables of the conjuncts that have no value yet.
    unknowns: Vec<Term>,
}

pub(super) struct Block {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

pub(super) enum Instruction {
    Test(ExpressionId),
    Assign(Slot, ExpressionId),
}

pub(super) enum Exit {
    Solved,
    If(ExpressionId, BlockId, BlockId),
    Either(Vec<Alternative>),
    Choose(Term, Slot, Domain, BlockId),
}

pub(super) struct Alternative {
    /// Its conjuncts that are Boolean variables or their negations.
    pub flags: Vec<Term>,
    /// Those that can be tested at once.
    pub guard: ExpressionId,
    pub block: BlockId,
}

pub(super) enum Domain {
    All(Vec<Word>),
    Some(Vec<Word>),
    /// The landmarks are the constants that the number is compared with.
    Numbers {
        lower: Vec<ExpressionId>,
        upper: Vec<ExpressionId>,
        landmarks: Vec<Num>,
        /// Whether a random run too tries every value of a short range, since few may fit.
        is_counter: bool,
    },
}

#[derive(Default)]
pub(super) struct Plan {
    pub expressions: Expressions,
    blocks: Map<Residue, Option<Arc<Block>>>,
}

/// A block while it is compiled.
struct Draft<'a> {
    plan: &'a mut Plan,
    values: &'a mut Values,
    outputs: &'a Set<Term>,
    conjuncts: Vec<Term>,
    unknowns: Set<Term>,
    instructions: Vec<Instruction>,
}

impl Plan {
    /// The block that solves a formula for the outputs, once the inputs have values.
    pub fn entry(&mut self, formula: &Term, outputs: &Set<Term>) -> BlockId {
        let is_input = |var: &Term| {
            self.expressions.variables.get_index_of(var).is_some_and(|slot| slot < self.expressions.inputs)
        };
        let unknowns = Set::from_iter(outputs.iter().cloned().chain(formula.free_vars()).filter(|var| !is_input(var)));
        unknowns.iter().for_each(|var| _ = self.expressions.slot(var));
        self.register(formula.conjuncts(), &unknowns, outputs)
    }

    pub fn size(&self) -> usize {
        self.blocks.len()
    }

    pub fn forget_blocks(&mut self) {
        self.blocks.clear();
    }

    pub fn block(&mut self, id: BlockId, outputs: &Set<Term>, values: &mut Values) -> Arc<Block> {
        if let Some(block) = &self.blocks[id] {
            return block.clone();
        }
        let Residue { conjuncts, unknowns } = self.blocks.keys()[id].clone();
        let unknowns = Set::from_iter(unknowns);
        let mut draft = Draft { plan: self, values, outputs, conjuncts, unknowns, instructions: Vec::new() };
        while draft.settle_conjuncts() {}
        let exit = draft.exit();
        let block = Arc::new(Block { instructions: draft.instructions, exit });
        self.blocks[id] = Some(block.clone());
        block
    }

    fn register(&mut self, mut conjuncts: Vec<Term>, unknowns: &Set<Term>, outputs: &Set<Term>) -> BlockId {
        conjuncts.sort();
        conjuncts.dedup();
        let mentioned = Term::free_vars_of(&conjuncts);
        let unknowns =
            unknowns.iter().filter(|var| outputs.contains(*var) || mentioned.contains(*var)).cloned().collect();
        let entry = self.blocks.entry(Residue { conjuncts, unknowns });
        let id = entry.index();
        entry.or_default();
        id
    }
}

impl Draft<'_> {
    fn compile(&mut self, term: &Term) -> ExpressionId {
        self.plan.expressions.compile(term, self.values)
    }

    fn is_known(&self, term: &Term) -> bool {
        let mut is_known = true;
        term.walk(|part| {
            is_known &= !self.unknowns.contains(part);
            is_known
        });
        is_known
    }

    /// Makes instructions of the conjuncts that are tests or definitions. Tells whether a variable got its value.
    fn settle_conjuncts(&mut self) -> bool {
        let (tests, open): (Vec<Term>, Vec<Term>) =
            std::mem::take(&mut self.conjuncts).into_iter().partition(|conjunct| self.is_known(conjunct));
        for test in tests {
            let test = self.compile(&test);
            self.instructions.push(Instruction::Test(test));
        }
        let before = self.unknowns.len();
        for conjunct in open {
            match self.definition(&conjunct) {
                Some((var, value)) => self.define(&var, &value),
                None => self.conjuncts.push(conjunct),
            }
        }
        self.unknowns.len() < before
    }

    fn define(&mut self, var: &Term, value: &Term) {
        if !value.sort().fits(var.sort()) {
            self.conjuncts.push(value.equals(&value.floor()));
        }
        let (slot, value) = (self.plan.expressions.slot(var), self.compile(value));
        self.instructions.push(Instruction::Assign(slot, value));
        self.unknowns.swap_remove(var);
    }

    /// The unknown that a conjunct equates with a known term, and that term.
    fn definition(&self, conjunct: &Term) -> Option<(Term, Term)> {
        let solved = |side: &Term, value: &Term| match side.kind() {
            _ if !self.is_known(value) => None,
            Kind::Not(flag) if self.unknowns.contains(flag) => Some((flag.clone(), !value)),
            _ => self.unknowns.contains(side).then(|| (side.clone(), value.clone())),
        };
        match conjunct.kind() {
            Kind::Var { .. } | Kind::Not(_) => solved(conjunct, &Term::bool(true)),
            Kind::Eq(left, right) => solved(left, right).or_else(|| solved(right, left)),
            Kind::Ite(left, right, otherwise) if *otherwise == !right || *otherwise == right.negated() => {
                solved(left, right).or_else(|| solved(right, left))
            }
            Kind::Atom(Relation::Eq, sum) => {
                let var = sum.terms().find(|summand| self.unknowns.contains(*summand))?;
                solved(var, &sum.solved_for(var).into_term())
            }
            _ => None,
        }
    }

    fn exit(&mut self) -> Exit {
        if let Some(counter) = self.much_constrained_counter() {
            let domain = self.bounds(&counter, true);
            return self.choose(&counter, domain);
        }
        let splittable =
            (0..self.conjuncts.len()).filter(|&position| self.is_worth_splitting(&self.conjuncts[position]));
        if let Some(largest) = splittable.max_by_key(|&position| self.conjuncts[position].size()) {
            let disjunction = self.conjuncts.swap_remove(largest);
            return self.split(&disjunction);
        }
        let mentioned = Term::free_vars_of(&self.conjuncts);
        let matters = |var: &&Term| self.outputs.contains(*var) || mentioned.contains(*var);
        // The outputs come first among the unknowns, but the locals tend to define them.
        let rank = |var: &&Term| (!mentioned.contains(*var), self.is_defined_later(var), var.sort().is_numeric());
        let Some(var) = self.unknowns.iter().filter(matters).min_by_key(rank).cloned() else { return Exit::Solved };
        let domain = self.domain(&var);
        self.choose(&var, domain)
    }

    fn choose(&mut self, var: &Term, domain: Domain) -> Exit {
        self.unknowns.swap_remove(var);
        Exit::Choose(var.clone(), self.plan.expressions.slot(var), domain, self.continuation(&Term::bool(true)))
    }

    /// An integer with a lower bound and a small upper one, which many disjunctions mention.
    fn much_constrained_counter(&self) -> Option<Term> {
        let bounds = self.conjuncts.iter().filter_map(|conjunct| self.as_bound(conjunct));
        let (lower, upper): (Vec<_>, Vec<_>) = bounds.partition(|(var, sum)| sum.weight(var).is_positive());
        let is_small = |sum: &Linear| sum.parts().len() == 1 && sum.constant <= LARGEST_COUNTER.into();
        let is_much_constrained = |var: &Term| {
            let disjunctions = self.conjuncts.iter().filter(|conjunct| matches!(conjunct.kind(), Kind::Or(_)));
            disjunctions.filter(|disjunction| disjunction.mentions(var)).count() >= FEWEST_CONSTRAINTS
        };
        let counters = upper.into_iter().filter(|(var, sum)| is_small(sum) && lower.iter().any(|(own, _)| own == var));
        counters.map(|(var, _)| var).find(|var| is_much_constrained(var)).cloned()
    }

    /// For an inequality with one unknown, an integer: that, and the sum which is at least zero.
    fn as_bound<'t>(&self, conjunct: &'t Term) -> Option<(&'t Term, &'t Linear)> {
        let Kind::Atom(Relation::Ge, sum) = conjunct.kind() else { return None };
        match Vec::from_iter(sum.terms().filter(|summand| !self.is_known(summand)))[..] {
            [var] if var.is_var() && var.sort() == Sort::Int => Some((var, sum)),
            _ => None,
        }
    }

    fn is_defined_later(&self, var: &Term) -> bool {
        let equates = |conjunct: &Term| match conjunct.kind() {
            Kind::Eq(left, right) | Kind::Ite(left, right, _) => left == var || right == var,
            Kind::Atom(Relation::Eq, sum) => !sum.weight(var).is_zero(),
            _ => false,
        };
        self.outputs.contains(var) && self.conjuncts.iter().any(equates)
    }

    /// A disjunction is split if that may define something. One that only constrains is tested once its variables are chosen.
    fn is_worth_splitting(&self, conjunct: &Term) -> bool {
        let unknowns = || Vec::from_iter(conjunct.free_vars().into_iter().filter(|var| self.unknowns.contains(var)));
        let has_flags_alone = || unknowns().iter().all(|var| var.sort() == Sort::Bool);
        match conjunct.kind() {
            Kind::Ite(test, ..) => self.is_known(test) || !has_flags_alone(),
            Kind::Or(parts) => parts.iter().any(|part| matches!(part.kind(), Kind::And(_))) || !has_flags_alone(),
            _ => false,
        }
    }

    fn split(&mut self, disjunction: &Term) -> Exit {
        let cases = match disjunction.kind() {
            Kind::Ite(test, yes, no) if self.is_known(test) => return self.branch(test, &yes.nnf(), &no.nnf()),
            Kind::Ite(test, yes, no) => vec![Term::and([test.nnf(), yes.nnf()]), Term::and([test.negated(), no.nnf()])],
            _ => disjunction.disjuncts(),
        };
        let (known, open): (Vec<Term>, Vec<Term>) = cases.into_iter().partition(|case| self.is_known(case));
        if !known.is_empty() {
            return self.branch(&Term::or(known), &Term::bool(true), &Term::or(open));
        }
        Exit::Either(open.iter().map(|case| self.alternative(case)).collect())
    }

    fn branch(&mut self, test: &Term, yes: &Term, no: &Term) -> Exit {
        Exit::If(self.compile(test), self.continuation(yes), self.continuation(no))
    }

    fn alternative(&mut self, case: &Term) -> Alternative {
        let is_flag = |part: &&Term| part.is_var() || matches!(part.kind(), Kind::Not(inner) if inner.is_var());
        let flags = case.conjuncts().iter().filter(is_flag).cloned().collect();
        let (known, open): (Vec<Term>, Vec<Term>) = case.conjuncts().into_iter().partition(|part| self.is_known(part));
        Alternative { flags, guard: self.compile(&Term::and(known)), block: self.continuation(&Term::and(open)) }
    }

    fn continuation(&mut self, added: &Term) -> BlockId {
        let conjuncts =
            self.conjuncts.iter().cloned().chain(added.conjuncts()).filter(|part| !part.is_true()).collect();
        self.plan.register(conjuncts, &self.unknowns, self.outputs)
    }

    fn domain(&mut self, var: &Term) -> Domain {
        if var.sort().is_numeric() {
            return self.bounds(var, false);
        }
        let mut words = |values: Vec<Term>| values.iter().map(|value| self.values.word_of(value)).collect();
        match (all_values(var.sort(), MOST_LISTED), var.sort().width()) {
            (Some(all), _) => Domain::All(words(all)),
            (None, Some(width)) => {
                Domain::Some(words([0, 1, 2, -1].map(|value| Term::bits(&value.into(), width)).into()))
            }
            (None, None) => Domain::Some(words(vec![default_value(var.sort())])),
        }
    }

    /// Those that the comparisons put on a number, whatever the other unknowns are.
    fn bounds(&mut self, var: &Term, is_counter: bool) -> Domain {
        let mut comparisons = self.conjuncts.clone();
        comparisons.retain(|conjunct| matches!(conjunct.kind(), Kind::Atom(..)));
        if comparisons.len() <= MOST_PROJECTED {
            comparisons = shadow(&comparisons, |summand| summand == var || self.is_known(summand));
        }
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for comparison in &comparisons {
            let Kind::Atom(relation, sum) = comparison.kind() else { continue };
            let weight = sum.weight(var);
            let Some(bound) = (!weight.is_zero()).then(|| sum.solved_for(var).into_term()) else { continue };
            if self.is_known(&bound) {
                let bound = self.compile(&bound);
                lower.extend((weight.is_positive() || *relation == Relation::Eq).then_some(bound));
                upper.extend((weight.is_negative() || *relation == Relation::Eq).then_some(bound));
            }
        }
        let landmark = |atom: Term| match atom.kind() {
            Kind::Atom(_, sum) if sum.terms().eq([var]) => Some(sum.solved_for(var).constant),
            _ => None,
        };
        let landmarks = Set::from_iter(atoms(&self.conjuncts).into_iter().filter_map(landmark));
        Domain::Numbers { lower, upper, landmarks: landmarks.into_iter().take(MOST_LANDMARKS).collect(), is_counter }
    }
}
