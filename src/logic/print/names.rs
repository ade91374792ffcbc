//! What variables and predicates are called in printed terms.

use crate::logic::{Pred, Problem, Sort, Spelling, Term};
use crate::syntax::quote_symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Write;

pub trait Naming {
    /// Names a variable, or a shared subterm, until the matching `unbind`.
    fn bind(&mut self, term: &Term) -> String;
    fn unbind(&mut self, term: &Term);
    fn write_variable(&mut self, var: &Term, out: &mut String);
    /// A predicate's symbol and the sorts of its parameters.
    fn predicate(&self, pred: Pred, args: &[Term]) -> (String, Vec<Sort>);
    /// Smaller subterms are repeated instead of named.
    fn least_shared_size(&self) -> usize;
    fn spelling(&self) -> Spelling {
        Spelling::Solver
    }
}

fn numbered_predicate(pred: Pred, args: &[Term]) -> (String, Vec<Sort>) {
    (format!("p{}", pred.0), args.iter().map(Term::sort).collect())
}

/// For SMT solvers: `v` and the term's id, so no user's name ever reaches them.
pub struct ById;

impl Naming for ById {
    fn bind(&mut self, term: &Term) -> String {
        format!("v{}", term.id())
    }

    fn unbind(&mut self, _: &Term) {}

    fn write_variable(&mut self, var: &Term, out: &mut String) {
        let _ = write!(out, "v{}", var.id());
    }

    fn predicate(&self, pred: Pred, args: &[Term]) -> (String, Vec<Sort>) {
        numbered_predicate(pred, args)
    }

    fn least_shared_size(&self) -> usize {
        8
    }
}

const BUILT_IN: &[&str] = &[
    "true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite", "+", "-", "*", "/", "div", "mod", "abs",
    "<", "<=", ">", ">=", "to_real", "to_int", "is_int", "let", "forall", "exists", "!", "_", "as", "match", "par",
];

/// For people: the user's own names, with a suffix where one is taken.
#[derive(Default)]
pub struct Names {
    predicates: FxHashMap<Pred, (String, Vec<Sort>)>,
    taken: FxHashSet<String>,
    /// A stack for each term, since a binder may hide the same variable.
    bound: FxHashMap<Term, Vec<String>>,
    last_suffix: FxHashMap<String, usize>,
}

impl Names {
    /// Knows the problem's predicates and constants, and keeps other variables apart from them.
    pub fn of(problem: &Problem) -> Names {
        let mut names = Names::default();
        for (pred, equation) in &problem.equations {
            let sorts = equation.params.iter().map(|param| param.sort()).collect();
            names.predicates.insert(*pred, (quote_symbol(&equation.name).into_owned(), sorts));
            names.taken.insert(equation.name.to_string());
        }
        for constant in &problem.constants {
            names.taken.insert(constant.name().to_owned());
            names.bound.insert(constant.clone(), vec![constant.name().to_owned()]);
        }
        names
    }

    /// Binds the variables while `print` runs, which gets their list: `((x Int) (y Real))`.
    pub fn with_bound<T>(&mut self, vars: &[Term], print: impl FnOnce(&mut Names, String) -> T) -> T {
        let entries: Vec<String> = vars.iter().map(|var| format!("({} {})", self.bind(var), var.sort())).collect();
        let result = print(self, format!("({})", entries.join(" ")));
        vars.iter().rev().for_each(|var| self.unbind(var));
        result
    }
}

impl Naming for Names {
    fn bind(&mut self, term: &Term) -> String {
        let stem = if term.is_var() { term.name() } else { "t" };
        let mut name = stem.to_owned();
        let mut suffix = 0;
        while self.taken.contains(&name) || BUILT_IN.contains(&name.as_str()) {
            let last = self.last_suffix.entry(stem.to_owned()).or_default();
            suffix = if suffix < 9 { suffix + 1 } else { suffix.max(*last) + 1 };
            *last = suffix.max(*last);
            name = format!("{stem}_{suffix}");
        }
        self.taken.insert(name.clone());
        let symbol = quote_symbol(&name).into_owned();
        self.bound.entry(term.clone()).or_default().push(name);
        symbol
    }

    fn unbind(&mut self, term: &Term) {
        if let Some(name) = self.bound.get_mut(term).and_then(Vec::pop) {
            self.taken.remove(&name);
        }
    }

    fn write_variable(&mut self, var: &Term, out: &mut String) {
        match self.bound.get(var).and_then(|names| names.last()) {
            Some(name) => out.push_str(&quote_symbol(name)),
            None => out.push_str(&self.bind(var)),
        }
    }

    fn predicate(&self, pred: Pred, args: &[Term]) -> (String, Vec<Sort>) {
        self.predicates.get(&pred).cloned().unwrap_or_else(|| numbered_predicate(pred, args))
    }

    fn least_shared_size(&self) -> usize {
        24
    }

    fn spelling(&self) -> Spelling {
        Spelling::User
    }
}
