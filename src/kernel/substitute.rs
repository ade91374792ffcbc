//! Putting terms for variables.

use super::{Kind, Map, Op, Set, Term};
use crate::syntax::deep;
use rustc_hash::{FxHashMap, FxHashSet};

/// A simultaneous, capture-free substitution. It remembers its results, so terms stay shared.
///
/// It can grow, but what it has said about a variable never changes: one that it has met and left
/// alone is entered as its own value.
#[derive(Default)]
pub struct Substitution {
    values: Map<Term, Term>,
    done: FxHashMap<Term, Term>,
    /// The subterms of the first `scanned` values that replace something. Only binders need them.
    incoming: FxHashSet<Term>,
    scanned: usize,
}

impl Substitution {
    /// Each value has its variable's sort. Of two for one variable, the last counts.
    pub fn new(vars: &[Term], values: &[Term]) -> Substitution {
        assert!(vars.iter().map(Term::sort).eq(values.iter().map(Term::sort)), "one value of each variable's sort");
        Substitution { values: vars.iter().cloned().zip(values.iter().cloned()).collect(), ..Substitution::default() }
    }

    /// Adds a variable that has not been met.
    pub fn insert(&mut self, var: &Term, value: Term) {
        assert_eq!(var.sort(), value.sort());
        let earlier = self.values.insert(var.clone(), value);
        assert!(earlier.is_none(), "a variable has one value");
    }

    /// Lets the values stand for a binder's variables. Gives the body to apply this substitution to.
    /// `free` has the variables that may yet be met outside the binder.
    pub(super) fn enter(&mut self, vars: &[Term], body: &Term, values: &[Term], free: &Set<Term>) -> Term {
        let (mut met, mut copies) = (Vec::new(), Vec::new());
        for (var, value) in vars.iter().zip(values) {
            if self.values.contains_key(var) || free.contains(var) {
                let copy = var.fresh_copy();
                self.insert(&copy, value.clone());
                met.push(var.clone());
                copies.push(copy);
            } else {
                self.insert(var, value.clone());
            }
        }
        body.substitute(&met, &copies)
    }

    pub fn apply_all(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.apply(term)).collect()
    }

    pub fn apply(&mut self, term: &Term) -> Term {
        if term.is_var() {
            return self.values.entry(term.clone()).or_insert_with(|| term.clone()).clone();
        }
        if !term.has_variables() {
            return term.clone();
        }
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let kind = deep(|| match term.kind() {
            Kind::Apply(op, args) => Kind::Apply(*op, self.apply_all(args)),
            Kind::Call(pred, args) => Kind::Call(*pred, self.apply_all(args)),
            Kind::Bind(quantifier, vars, body) => {
                let clashing: Vec<Term> = vars.iter().filter(|var| self.clashes(var)).cloned().collect();
                let copies: Vec<Term> = clashing.iter().map(Term::fresh_copy).collect();
                let vars = Substitution::new(&clashing, &copies).apply_all(vars);
                Kind::Bind(*quantifier, self.apply_all(&vars), self.apply(&body.substitute(&clashing, &copies)))
            }
            Kind::Bool(_) | Kind::Number(..) | Kind::Var { .. } => unreachable!("dealt with above"),
        });
        let result = Term::new(kind, term.sort());
        self.done.insert(term.clone(), result.clone());
        result
    }

    /// Whether a binder of this variable would hide a replaced one, or capture part of a value.
    fn clashes(&mut self, var: &Term) -> bool {
        let unscanned = self.values[self.scanned..].iter().filter(|(var, value)| var != value);
        Term::walk(unscanned.map(|(_, value)| value), |term| self.incoming.insert(term.clone()));
        self.scanned = self.values.len();
        self.values.get(var).is_some_and(|value| value != var) || self.incoming.contains(var)
    }
}

/// What a rule makes of an operator and its arguments, if it applies. It must keep the meaning and the sort.
type Rule<'r> = &'r mut dyn FnMut(Op, &[Term]) -> Option<Term>;

impl Term {
    /// Applies the rule once to each application, from the leaves up.
    pub fn rewritten(&self, rule: Rule) -> Term {
        self.rewritten_after(rule, &mut FxHashMap::default())
    }

    fn rewritten_after(&self, rule: Rule, done: &mut FxHashMap<Term, Term>) -> Term {
        if !done.contains_key(self) {
            let args = Vec::from_iter(self.children().iter().map(|arg| deep(|| arg.rewritten_after(rule, done))));
            let ruled = if let Kind::Apply(op, _) = self.kind() { rule(*op, &args) } else { None };
            done.insert(self.clone(), ruled.unwrap_or_else(|| self.with_children(args)));
        }
        done[self].clone()
    }

    pub fn substitute(&self, vars: &[Term], values: &[Term]) -> Term {
        if vars == values { self.clone() } else { Substitution::new(vars, values).apply(self) }
    }
}
