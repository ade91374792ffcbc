//! Which variables occur free in a term.
//!
//! A term without binders is just walked. One with binders keeps the answer, since the question is
//! asked again at each level of a nest.

use super::var_set::VarSet;
use super::{Kind, Set, Term, deep};

impl Term {
    pub(super) fn free_set(&self) -> &VarSet {
        if let Some(known) = self.0.free.get() {
            return known;
        }
        let free = deep(|| match self.kind() {
            Kind::Var { .. } => VarSet::single(self),
            Kind::Bind(_, vars, body) => body.free_set().difference(&VarSet::of(vars)),
            kind => {
                let mut free = VarSet::default();
                kind.for_each_child(|child| free = free.union(child.free_set()));
                free
            }
        });
        self.0.free.get_or_init(|| free)
    }

    /// In order of appearance.
    pub fn free_vars(&self) -> Set<Term> {
        Term::free_vars_of([self])
    }

    pub fn free_vars_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Set<Term> {
        let mut found = Set::default();
        Term::walk_all(terms, |term| {
            match term.kind() {
                Kind::Var { .. } => drop(found.insert(term.clone())),
                Kind::Bind(..) => term.collect_free_vars(&mut found),
                _ => return term.variable_bits() != 0,
            }
            false
        });
        found
    }

    /// Goes only where a free variable is still to be found.
    fn collect_free_vars(&self, found: &mut Set<Term>) {
        let mut missing = self.free_set().clone();
        self.walk(|term| {
            let has_missing = term.free_set().intersects(&missing);
            if has_missing && term.is_var() {
                found.insert(term.clone());
                missing = missing.difference(term.free_set());
            }
            has_missing
        });
    }

    /// Whether the variable occurs free.
    pub fn mentions(&self, var: &Term) -> bool {
        let may_mention = |term: &Term| term.variable_bits() & var.variable_bits() != 0;
        if self.has_quantifiers() && var.is_var() {
            return may_mention(self) && self.free_set().contains(var);
        }
        may_mention(self) && self.has_part(may_mention, |term| term == var)
    }
}
