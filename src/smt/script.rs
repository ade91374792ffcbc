//! The text of a stack of assertions, with the declarations that they need.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::logic::{ById, Map, Naming, Pred, Set, Sort, Term};

/// SMT-LIB commands that rebuild the open scopes. Variables are named by their ids.
#[derive(Default)]
pub struct Script {
    text: String,
    /// Variables, and formulas that have a switch, in order of declaration.
    declared: Set<Term>,
    predicates: Map<Pred, Vec<Sort>>,
    scopes: Vec<Scope>,
    scratch: String,
}

/// The sizes to go back to.
struct Scope {
    text: usize,
    declared: usize,
    predicates: usize,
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
        });
        self.text.push_str("(push 1)\n");
    }

    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a pop has its push");
        self.text.truncate(scope.text);
        self.declared.truncate(scope.declared);
        self.predicates.truncate(scope.predicates);
    }

    pub(super) fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub(super) fn is_declared(&self, var: &Term) -> bool {
        self.declared.contains(var)
    }

    /// Makes calls of `pred` stand for an arbitrary relation.
    pub fn declare_predicate(&mut self, pred: Pred, sorts: Vec<Sort>) {
        if !self.predicates.contains_key(&pred) {
            let names: Vec<String> = sorts.iter().map(Sort::to_string).collect();
            let names = names.join(" ");
            let _ = writeln!(self.text, "(declare-fun p{} ({names}) Bool)", pred.0);
            self.predicates.insert(pred, sorts);
        }
    }

    pub fn assert(&mut self, formula: &Term) {
        self.render(formula);
        self.text.extend(["(assert ", &self.scratch, ")\n"]);
    }

    /// Appends to `out` a symbol whose truth implies the formula.
    pub(super) fn write_switch(&mut self, formula: &Term, out: &mut String) {
        let id = formula.id();
        if self.declared.insert(formula.clone()) {
            if formula.is_var() {
                declare(formula, &mut self.text);
            } else {
                self.render(formula);
                let (text, body) = (&mut self.text, &self.scratch);
                let _ = writeln!(text, "(declare-const s{id} Bool)(assert (=> s{id} {body}))");
            }
        }
        let _ = write!(out, "{}{id}", if formula.is_var() { 'v' } else { 's' });
    }

    /// Prints the formula into `scratch`, and declares its new variables.
    fn render(&mut self, formula: &Term) {
        let mut naming = Declaring {
            text: &mut self.text,
            declared: &mut self.declared,
            predicates: &self.predicates,
            bound: FxHashMap::default(),
        };
        self.scratch.clear();
        formula.write(Sort::Bool, &mut naming, &mut self.scratch);
    }
}

fn declare(var: &Term, text: &mut String) {
    let _ = writeln!(text, "(declare-const v{} {})", var.id(), var.sort());
}

/// Declares free variables as the printer meets them, which saves a pass.
struct Declaring<'a> {
    text: &'a mut String,
    declared: &'a mut Set<Term>,
    predicates: &'a Map<Pred, Vec<Sort>>,
    /// How many enclosing binders bind each id.
    bound: FxHashMap<u64, usize>,
}

impl Naming for Declaring<'_> {
    fn bind(&mut self, term: &Term) -> String {
        *self.bound.entry(term.id()).or_default() += 1;
        ById.bind(term)
    }

    fn unbind(&mut self, term: &Term) {
        self.bound.entry(term.id()).and_modify(|count| *count -= 1);
    }

    fn write_variable(&mut self, var: &Term, out: &mut String) {
        let is_free = self.bound.get(&var.id()).is_none_or(|&count| count == 0);
        if is_free && !self.declared.contains(var) {
            self.declared.insert(var.clone());
            declare(var, self.text);
        }
        ById.write_variable(var, out);
    }

    fn predicate(&self, pred: Pred, args: &[Term]) -> (String, Vec<Sort>) {
        let (name, sorts) = ById.predicate(pred, args);
        (name, self.predicates.get(&pred).cloned().unwrap_or(sorts))
    }

    fn least_shared_size(&self) -> usize {
        ById.least_shared_size()
    }
}
