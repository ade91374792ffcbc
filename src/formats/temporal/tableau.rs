//! What a run must satisfy, as Boolean memory with a condition on each step.
//!
//! A run satisfies the formulas just if the memory can be given values along it such that every step meets the
//! condition, and each *justice* condition holds infinitely often. The memory has a variable for each temporal
//! subformula, after Clarke, Grumberg and Hamaguchi, "Another Look at LTL Model Checking" (1994). A true variable
//! promises its formula, and a false one promises nothing.

use super::fairness::Checklist;
use super::operators::{Operators, Temporal};
use crate::kernel::{Connective, Map, Op, Set, Sort, Term};
use crate::syntax::deep;

/// A formula, and whether it is unnegated.
pub(super) type Signed = (Term, bool);

#[derive(Default)]
pub(super) struct Tableau {
    pub memory: Vec<Cell>,
    /// Over the state, the inputs, and the memory before and after the step.
    pub conditions: Vec<Term>,
    pub justice: Vec<Term>,
    /// What the justice conditions of single values remember within a round.
    pub checklists: Vec<Checklist>,
    /// Whether some promise may stand for ever. If none can, a run is done once the memory is all false.
    pub has_lasting_promise: bool,
}

/// One variable of the memory.
pub(super) struct Cell {
    pub before: Term,
    /// `false` if nothing asks for it, and else a variable.
    pub after: Term,
    /// For an array, in each of its cells.
    pub initially: bool,
}

struct Builder<'a> {
    operators: &'a Operators,
    tableau: Tableau,
    /// The cell that promises a formula from this position on.
    owed: Map<Signed, usize>,
    /// The cell that says that a formula held at the position before.
    held: Map<Signed, usize>,
    expanded: Map<Signed, Term>,
}

pub(super) fn all(parts: impl IntoIterator<Item = Term>) -> Term {
    Term::of(Op::And, parts)
}

pub(super) fn any(parts: impl IntoIterator<Item = Term>) -> Term {
    Term::of(Op::Or, parts)
}

impl Operators {
    /// The parts of nested conjunctions if `are_conjuncts`, else of nested disjunctions. Only temporal ones are split.
    pub(super) fn juncts(&self, formula: Signed, are_conjuncts: bool) -> Vec<Signed> {
        let (mut pending, mut next) = (Set::from_iter([formula]), 0);
        let mut found = Vec::new();
        while let Some((part, positive)) = pending.get_index(next).cloned() {
            match (part.connective(positive), are_conjuncts) {
                _ if self.first_in([&part]).is_none() => found.push((part, positive)),
                (Connective::Same(inner, sign), _) => drop(pending.insert((inner, sign))),
                (Connective::All(inner), true) | (Connective::Any(inner), false) => pending.extend(inner),
                _ => found.push((part, positive)),
            }
            next += 1;
        }
        found
    }
}

impl Tableau {
    /// For the runs that satisfy all the formulas, which have no path quantifier.
    pub fn new(formulas: Vec<Signed>, operators: &Operators) -> Tableau {
        let (tableau, owed, held, expanded) = Default::default();
        let mut builder = Builder { operators, tableau, owed, held, expanded };
        for conjunct in formulas.into_iter().flat_map(|formula| operators.juncts(formula, true)) {
            match operators.awaited(&conjunct.0) {
                Some(excluded) if !conjunct.1 => builder.demand_always((excluded.clone(), false)),
                _ => {
                    let cell = builder.promise(conjunct);
                    builder.tableau.memory[cell].initially = true;
                }
            }
        }
        builder.tableau
    }
}

impl Builder<'_> {
    /// What is promised at every position needs no memory, and `always eventually f` is just a justice condition.
    fn demand_always(&mut self, formula: Signed) {
        self.tableau.has_lasting_promise = true;
        for conjunct in self.operators.juncts(formula, true) {
            match self.operators.awaited(&conjunct.0).filter(|_| conjunct.1) {
                Some(goal) => {
                    let is_reached = self.now(goal, true);
                    self.tableau.justice.push(is_reached);
                }
                None => {
                    let holds = self.now(&conjunct.0, conjunct.1);
                    self.tableau.conditions.push(holds);
                }
            }
        }
    }

    fn new_cell(&mut self, stem: &str, initially: bool) -> usize {
        let before = Term::var(format!("{stem}{}", self.tableau.memory.len() + 1), Sort::Bool);
        self.tableau.memory.push(Cell { before, after: Term::bool(false), initially });
        self.tableau.memory.len() - 1
    }

    fn after(&mut self, cell: usize) -> Term {
        let cell = &mut self.tableau.memory[cell];
        if cell.after.is_false() {
            cell.after = cell.before.fresh_copy();
        }
        cell.after.clone()
    }

    fn promise(&mut self, formula: Signed) -> usize {
        if !self.owed.contains_key(&formula) {
            let cell = self.new_cell("owed", false);
            self.owed.insert(formula.clone(), cell);
            let holds = self.now(&formula.0, formula.1);
            self.tableau.conditions.push(self.tableau.memory[cell].before.implies(&holds));
        }
        self.owed[&formula]
    }

    /// That the formula is promised from the next position on.
    fn next(&mut self, formula: &Term, positive: bool) -> Term {
        let cell = self.promise((formula.clone(), positive));
        self.after(cell)
    }

    /// That the formula held at the position before. At the start only a negated one counts as having held.
    fn previous(&mut self, formula: &Term, positive: bool) -> Term {
        let key = (formula.clone(), positive);
        if !self.held.contains_key(&key) {
            let cell = self.new_cell("held", !positive);
            self.held.insert(key.clone(), cell);
            let recorded = self.after(cell).implies(&self.now(formula, positive));
            self.tableau.conditions.push(recorded);
        }
        self.tableau.memory[self.held[&key]].before.clone()
    }

    /// What the formula asks of this step.
    fn now(&mut self, formula: &Term, positive: bool) -> Term {
        let key = (formula.clone(), positive);
        if let Some(known) = self.expanded.get(&key) {
            return known.clone();
        }
        let expanded = deep(|| match (self.operators.meanings.get(formula), formula.connective(positive)) {
            (Some(meaning), _) => self.unfolded(formula, meaning, positive),
            _ if self.operators.first_in([formula]).is_none() => formula.signed(positive),
            (_, Connective::Same(part, sign)) => self.now(&part, sign),
            (_, Connective::All(parts)) => all(parts.iter().map(|(part, sign)| self.now(part, *sign))),
            (_, Connective::Any(parts)) => any(parts.iter().map(|(part, sign)| self.now(part, *sign))),
            _ => unreachable!("the reader has refused a misplaced operator"),
        });
        self.expanded.insert(key, expanded.clone());
        expanded
    }

    fn unfolded(&mut self, proxy: &Term, meaning: &Temporal, positive: bool) -> Term {
        let (meanwhile, goal, rest) = match meaning {
            Temporal::Next(formula) => return self.next(formula, positive),
            Temporal::Previous(formula) => return self.previous(formula, positive),
            Temporal::Until(meanwhile, goal) => (meanwhile, goal, self.next(proxy, positive)),
            Temporal::Since(meanwhile, goal) => (meanwhile, goal, self.previous(proxy, positive)),
            Temporal::AllRuns(_) => unreachable!("path quantifiers are translated first"),
        };
        let (meanwhile, goal) = (self.now(meanwhile, positive), self.now(goal, positive));
        if !positive {
            self.tableau.has_lasting_promise = true;
            return all([goal, any([meanwhile, rest])]);
        }
        let is_met = any([goal.clone(), rest.negation()]);
        if matches!(meaning, Temporal::Until(..)) && !self.tableau.justice.contains(&is_met) {
            self.tableau.justice.push(is_met);
        }
        any([goal, all([meanwhile, rest])])
    }
}
