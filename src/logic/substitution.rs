//! Substitution of terms for variables.

use super::var_set::VarSet;
use super::{Kind, Map, Memo, Quantifier, Rewrite, Term};

impl Term {
    pub fn substitute(&self, vars: &[Term], values: &[Term]) -> Term {
        Substitution::new(vars, values).apply(self)
    }

    /// Costs no more than the term is long, however many values there are.
    pub fn substitute_from(&self, values: &Map<Term, Term>) -> Term {
        let entry = |var: Term| values.get(&var).map(|value| (var, value.clone()));
        self.free_vars().into_iter().filter_map(entry).collect::<Substitution>().apply(self)
    }

    /// A binder's parts, with new variables in place of the bound ones.
    pub fn open(&self) -> Option<(Quantifier, Vec<Term>, Term)> {
        let Kind::Bind(quantifier, vars, body) = self.kind() else { return None };
        let fresh: Vec<Term> = vars.iter().map(Term::fresh_copy).collect();
        let body = body.substitute(vars, &fresh);
        Some((*quantifier, fresh, body))
    }
}

/// A simultaneous, capture-free substitution. It remembers its results, so terms stay shared.
#[derive(Default)]
pub struct Substitution(Substituter);

/// The key of its rewrite is the renamed variables among the term's free ones. That is nearly always
/// the empty set, so a subterm has one result under whichever binders it stands.
#[derive(Default)]
struct Substituter {
    values: Map<Term, Term>,
    /// A Bloom filter of the variables that have values.
    variable_bits: u64,
    /// Set up when the first binder is met.
    renaming: Option<Renaming>,
    memo: Memo<Term, VarSet>,
}

/// How bound variables get out of the way.
struct Renaming {
    /// The variables that have values.
    domain: VarSet,
    /// What no binder may bind: the domain, the variables of the values, and the copies.
    clashing: VarSet,
    /// One copy serves all binders of a variable, so that their bodies still share subterms.
    copy_of: Map<Term, Term>,
    copies: VarSet,
}

impl Substitution {
    pub fn new(vars: &[Term], values: &[Term]) -> Substitution {
        assert_eq!(vars.len(), values.len(), "one value for each variable");
        vars.iter().cloned().zip(values.iter().cloned()).collect()
    }

    pub fn apply_all(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.apply(term)).collect()
    }

    pub fn apply(&mut self, term: &Term) -> Term {
        // Only a term made from an earlier result can have a copy free, which a binder would capture.
        let has_copy =
            |renaming: &Renaming| !renaming.copies.is_empty() && term.free_set().intersects(&renaming.copies);
        if self.0.renaming.as_ref().is_some_and(has_copy) {
            (self.0.renaming, self.0.memo) = (None, Memo::default());
        }
        self.0.rewrite_with(term, VarSet::default())
    }
}

impl Rewrite<VarSet> for Substituter {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo<Term, VarSet> {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, renamed: &VarSet) -> Option<Term> {
        match term.kind() {
            Kind::Var { .. } if !renamed.is_empty() => Some(self.renaming().copy(term)),
            _ if !renamed.is_empty() => None,
            _ if term.variable_bits() & self.variable_bits == 0 => Some(term.clone()),
            Kind::Var { .. } => Some(self.values.get(term).unwrap_or(term).clone()),
            Kind::Bind(..) if !term.free_set().intersects(&self.renaming().domain) => Some(term.clone()),
            _ => None,
        }
    }

    fn rule(&mut self, term: &Term, renamed: VarSet) -> Term {
        match term.kind() {
            Kind::Bind(quantifier, vars, body) => {
                let renaming = self.renaming();
                let clashing = VarSet::of(vars).intersection(&renaming.clashing);
                let vars = vars.iter().map(|var| if clashing.contains(var) { renaming.copy(var) } else { var.clone() });
                Term::bind(*quantifier, vars.collect(), self.child(body, &renamed.union(&clashing)))
            }
            _ => term.map_children(|child| self.child(child, &renamed)),
        }
    }
}

impl Substituter {
    fn child(&mut self, child: &Term, renamed: &VarSet) -> Term {
        let relevant = if renamed.is_empty() { VarSet::default() } else { renamed.intersection(child.free_set()) };
        self.rewrite_with(child, relevant)
    }

    fn renaming(&mut self) -> &mut Renaming {
        self.renaming.get_or_insert_with(|| {
            let domain = VarSet::of(self.values.keys());
            let clashing = self.values.values().fold(domain.clone(), |set, value| set.union(value.free_set()));
            Renaming { domain, clashing, copy_of: Map::default(), copies: VarSet::default() }
        })
    }
}

impl Renaming {
    fn copy(&mut self, var: &Term) -> Term {
        let copy = self.copy_of.entry(var.clone()).or_insert_with(|| var.fresh_copy());
        self.copies = self.copies.union(copy.free_set());
        self.clashing = self.clashing.union(copy.free_set());
        copy.clone()
    }
}

impl FromIterator<(Term, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(pairs: I) -> Substitution {
        let mut values: Map<Term, Term> = pairs.into_iter().collect();
        values.retain(|var, value| var != value);
        let variable_bits = values.keys().fold(0, |bits, var| bits | var.variable_bits());
        Substitution(Substituter { values, variable_bits, ..Substituter::default() })
    }
}
