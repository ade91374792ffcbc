//! The one-point rule: `exists v. v = t and F` is `F` with `t` for `v`.

use super::{Kind, Map, Relation, Set, Sort, Substitution, Term};

/// Solves conjuncts for as many of `unknowns` as it can. Returns their definitions, which
/// mention no solved variable, and the other conjuncts with the definitions put in.
pub fn solve_equalities(unknowns: &Set<Term>, conjuncts: Vec<Term>) -> (Map<Term, Term>, Vec<Term>) {
    let mut solved = Definitions::default();
    let mut rest = Vec::new();
    for conjunct in conjuncts {
        if !may_define(&conjunct) {
            rest.push(conjunct);
            continue;
        }
        let conjunct = solved.put_into(&conjunct);
        match definition(&conjunct, unknowns, &solved) {
            Some((var, value)) => solved.add(var, value, unknowns),
            None => rest.push(conjunct),
        }
    }
    let mut substitution: Substitution = solved.values.clone().into_iter().collect();
    (solved.values, substitution.apply_all(&rest))
}

#[derive(Default)]
struct Definitions {
    values: Map<Term, Term>,
    /// For each open unknown, the solved ones whose value may mention it.
    users: Map<Term, Vec<Term>>,
}

impl Definitions {
    fn put_into(&self, term: &Term) -> Term {
        let known = |var: Term| self.values.get(&var).map(|value| (var, value.clone()));
        term.free_vars().into_iter().filter_map(known).collect::<Substitution>().apply(term)
    }

    fn add(&mut self, var: Term, value: Term, unknowns: &Set<Term>) {
        let mut changed = self.users.swap_remove(&var).unwrap_or_default();
        changed.sort();
        changed.dedup();
        let mut update: Substitution = [(var.clone(), value.clone())].into_iter().collect();
        for user in &changed {
            self.values[user] = update.apply(&self.values[user]);
        }
        changed.push(var.clone());
        for used in value.free_vars().into_iter().filter(|used| unknowns.contains(used)) {
            self.users.entry(used).or_default().extend_from_slice(&changed);
        }
        self.values.insert(var, value);
    }
}

/// A quick test of its shape.
fn may_define(conjunct: &Term) -> bool {
    let shape_fits = match conjunct.kind() {
        Kind::Not(inner) => inner.is_var(),
        kind => matches!(kind, Kind::Var { .. } | Kind::Atom(Relation::Eq, _) | Kind::Eq(..) | Kind::Ite(..)),
    };
    shape_fits && !conjunct.has_calls() && !conjunct.has_quantifiers()
}

/// An unknown that the conjunct determines, and its value.
fn definition(conjunct: &Term, unknowns: &Set<Term>, solved: &Definitions) -> Option<(Term, Term)> {
    let boolean = |literal: &Term, value: &Term| {
        let (var, value) = match literal.kind() {
            Kind::Not(inner) => (inner, value.negated()),
            _ => (literal, value.clone()),
        };
        (unknowns.contains(var) && !value.mentions(var)).then(|| (var.clone(), value))
    };
    match conjunct.kind() {
        Kind::Atom(Relation::Eq, sum) => {
            let (is_integer, compound) = (sum.is_integer(), Vec::from_iter(sum.terms().filter(|term| !term.is_var())));
            let solvable = |var: &&Term| {
                unknowns.contains(*var)
                    && (var.sort() == Sort::Real || sum.weight(var).abs().is_one() && is_integer)
                    && !compound.iter().any(|other| other.mentions(var))
            };
            // The least used variable costs the fewest updates; among those, take the newest.
            let cost = |var: &&Term| (solved.users.get(*var).map_or(0, Vec::len), std::cmp::Reverse(var.id()));
            let var = sum.terms().filter(solvable).min_by_key(cost)?;
            Some((var.clone(), sum.solved_for(var).into_term()))
        }
        Kind::Eq(older, newer) => [(newer, older), (older, newer)]
            .into_iter()
            .find(|(var, value)| unknowns.contains(*var) && !value.mentions(var))
            .map(|(var, value)| (var.clone(), value.clone())),
        Kind::Ite(left, right, otherwise) => {
            let is_equivalence = *otherwise == !right || *otherwise == right.negated();
            is_equivalence.then(|| boolean(left, right).or_else(|| boolean(right, left)))?
        }
        _ => boolean(conjunct, &Term::bool(true)),
    }
}
