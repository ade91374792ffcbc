//! The text of a stack of assertions, with the declarations that they need.

use std::fmt::Write;

use super::Declared;
use crate::kernel::declare_sorts;
use crate::logic::{
    ById, Kind, MOST_TABLED, Map, Naming, Num, Op, Operator, Pred, Set, Sort, Spelling, Term, all_values,
};

/// SMT-LIB commands that rebuild the open scopes. Names are numbered in order of appearance, so
/// that the text does not depend on which other terms the process has made.
#[derive(Default)]
pub struct Script {
    text: String,
    /// Variables, and formulas that have a switch, in order of declaration.
    declared: Set<Term>,
    predicates: Map<Pred, Vec<Sort>>,
    theory: Declared,
    scopes: Vec<Scope>,
    scratch: String,
    /// For cvc5, which fails where two constant arrays meet.
    pub(super) writes_cells: bool,
}

/// The sizes to go back to.
struct Scope {
    text: usize,
    declared: usize,
    predicates: usize,
    sorts: usize,
    folds: usize,
}

impl Script {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn push(&mut self) {
        self.scopes.push(Scope {
            text: self.text.len(),
            declared: self.declared.len(),
            predicates: self.predicates.len(),
            sorts: self.theory.sorts.len(),
            folds: self.theory.folds.len(),
        });
        self.text.push_str("(push 1)\n");
    }

    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a pop has its push");
        self.text.truncate(scope.text);
        self.declared.truncate(scope.declared);
        self.predicates.truncate(scope.predicates);
        self.theory.sorts.truncate(scope.sorts);
        self.theory.folds.truncate(scope.folds);
    }

    pub(super) fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// The number in the name of a declared variable, or of a formula's switch.
    pub(super) fn number(&self, term: &Term) -> Option<usize> {
        self.declared.get_index_of(term)
    }

    /// Makes calls of `pred` stand for an arbitrary relation.
    pub fn declare_predicate(&mut self, pred: Pred, sorts: Vec<Sort>) {
        if !self.predicates.contains_key(&pred) {
            self.text += &declare_sorts(sorts.iter().copied(), &mut self.theory.sorts);
            let names = Sort::list(sorts.iter().copied(), Spelling::Solver);
            let _ = writeln!(self.text, "(declare-fun p{} ({names}) Bool)", pred.0);
            self.predicates.insert(pred, sorts);
        }
    }

    pub fn assert(&mut self, formula: &Term) {
        self.render(formula);
        self.text.extend(["(assert ", &self.scratch, ")\n"]);
    }

    /// Appends to `out` a symbol whose truth implies the formula, and gives its number.
    pub(super) fn write_switch(&mut self, formula: &Term, out: &mut String) -> usize {
        let number = self.number(formula).unwrap_or_else(|| self.declare_switch(formula));
        let _ = write!(out, "{}{number}", if formula.is_var() { 'v' } else { 's' });
        number
    }

    fn declare_switch(&mut self, formula: &Term) -> usize {
        if formula.is_var() {
            return declare(formula, &mut self.declared, &mut self.text);
        }
        self.render(formula);
        let (number, _) = self.declared.insert_full(formula.clone());
        let _ = writeln!(self.text, "(declare-const s{number} Bool)(assert (=> s{number} {}))", self.scratch);
        number
    }

    /// Prints the formula into `scratch`, and declares its new variables.
    fn render(&mut self, formula: &Term) {
        let formula = &if self.writes_cells { with_written_cells(formula) } else { formula.clone() };
        if formula.has_theory() {
            self.text += &self.theory.add([formula]);
        }
        let mut naming = Declaring {
            text: &mut self.text,
            declared: &mut self.declared,
            predicates: &self.predicates,
            bound: Map::default(),
        };
        self.scratch.clear();
        with_positive_divisors(formula).write(Sort::Bool, &mut naming, &mut self.scratch);
    }
}

/// Each constant array over an enumeration, as stores to all the cells of a new one.
fn with_written_cells(formula: &Term) -> Term {
    formula.rewrite(Term::has_theory, |term, go| {
        let Some((Op::Constant(sort), [element])) = term.as_theory() else { return term.map_children(go) };
        let index = Some(sort.arguments()[0]).filter(|index| index.as_datatype().is_some() && index.parts().is_empty());
        let (indices, element) = (index.and_then(|index| all_values(index, MOST_TABLED)), go(element));
        match indices {
            Some(all) => Term::var("cells", sort).store_all(all.into_iter().map(|index| (index, element.clone()))),
            None => Term::theory(Op::Constant(sort), vec![element]),
        }
    })
}

/// z3's `qe` tactic is unsound for a negative constant divisor, so no solver is shown one.
/// `mod` already has none: its constructor drops the sign.
fn with_positive_divisors(formula: &Term) -> Term {
    let negative = |term: &Term| match term.as_application() {
        Some((Operator::Div, [_, divisor])) => divisor.as_num().is_some_and(Num::is_negative),
        _ => false,
    };
    if formula.is_affine() || !formula.has_part(|term| !term.is_affine(), negative) {
        return formula.clone();
    }
    formula.rewrite(
        |term| !term.is_affine(),
        |term, go| match term.kind() {
            Kind::Apply(Operator::Div, args) if negative(term) => -&go(&args[0]).int_div(&-&args[1]),
            _ => term.map_children(go),
        },
    )
}

/// Gives the variable's number.
fn declare(var: &Term, declared: &mut Set<Term>, text: &mut String) -> usize {
    let (number, _) = declared.insert_full(var.clone());
    let _ = writeln!(text, "(declare-const v{number} {})", var.sort().text(Spelling::Solver));
    number
}

/// Declares free variables as the printer meets them, which saves a pass.
struct Declaring<'a> {
    text: &'a mut String,
    declared: &'a mut Set<Term>,
    predicates: &'a Map<Pred, Vec<Sort>>,
    /// How many enclosing binders bind each id. Its position here numbers the bound name.
    bound: Map<u64, usize>,
}

impl Naming for Declaring<'_> {
    fn bind(&mut self, term: &Term) -> String {
        let binders = self.bound.entry(term.id());
        let name = format!("b{}", binders.index());
        *binders.or_default() += 1;
        name
    }

    fn unbind(&mut self, term: &Term) {
        self.bound.entry(term.id()).and_modify(|count| *count -= 1);
    }

    fn write_variable(&mut self, var: &Term, out: &mut String) {
        let _ = match self.bound.get_full(&var.id()) {
            Some((number, _, 1..)) => write!(out, "b{number}"),
            _ => {
                let known = self.declared.get_index_of(var);
                write!(out, "v{}", known.unwrap_or_else(|| declare(var, self.declared, self.text)))
            }
        };
    }

    fn predicate(&self, pred: Pred, args: &[Term]) -> (String, Vec<Sort>) {
        let (name, sorts) = ById.predicate(pred, args);
        (name, self.predicates.get(&pred).cloned().unwrap_or(sorts))
    }

    fn least_shared_size(&self) -> usize {
        ById.least_shared_size()
    }
}
