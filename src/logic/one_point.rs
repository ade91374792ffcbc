//! The one-point rule: `exists v. v = t and F` is `F` with `t` for `v`.

use super::{Kind, Map, Op, Relation, Set, Sort, Substitution, Term, deep};

/// Solves conjuncts for as many of `unknowns` as it can. Returns their definitions, which
/// mention no solved variable, and the other conjuncts with the definitions put in.
pub fn solve_equalities(unknowns: &Set<Term>, conjuncts: Vec<Term>) -> (Map<Term, Term>, Vec<Term>) {
    let mut solved = Definitions::default();
    let mut rest = Vec::new();
    let mut pending = conjuncts;
    pending.reverse();
    while let Some(conjunct) = pending.pop() {
        if !may_define(&conjunct) {
            rest.push(conjunct);
            continue;
        }
        let was_equality = matches!(conjunct.kind(), Kind::Eq(..));
        let conjunct = solved.put_into(&conjunct);
        // An equality of constructors falls into those of their fields.
        if let (true, Kind::And(parts)) = (was_equality, conjunct.kind()) {
            pending.extend(parts.iter().rev().cloned());
            continue;
        }
        match definition(&conjunct, unknowns, &solved) {
            Some((var, value)) => solved.add(var, value, unknowns),
            None => rest.push(conjunct),
        }
    }
    let mut substitution: Substitution = solved.values.clone().into_iter().collect();
    (solved.values, substitution.apply_all(&rest))
}

/// The same, but an unknown under a constructor is also solved for, by a selector.
pub fn solve_by_matching(unknowns: &Set<Term>, conjuncts: Vec<Term>) -> (Map<Term, Term>, Vec<Term>) {
    let (mut values, rest) = solve_equalities(unknowns, conjuncts);
    if !rest.iter().any(Term::has_theory) {
        return (values, rest);
    }
    let (selected, rest) = solve_equalities(unknowns, rest.iter().flat_map(matched).collect());
    let mut substitution: Substitution = selected.clone().into_iter().collect();
    values.values_mut().for_each(|value| *value = substitution.apply(value));
    values.extend(selected);
    (values, rest)
}

/// An equality with a constructor term, as a test and the equalities of the fields.
fn matched(conjunct: &Term) -> Vec<Term> {
    let sides =
        if let Kind::Eq(left, right) = conjunct.kind() { vec![(left, right), (right, left)] } else { Vec::new() };
    let Some((value, (constructor, fields))) =
        sides.into_iter().find_map(|(value, pattern)| Some((value, pattern.as_construction()?)))
    else {
        return vec![conjunct.clone()];
    };
    let equalities = Term::and(Term::equalities(&value.fields(constructor), fields)).conjuncts();
    [value.is_made_by(constructor)]
        .into_iter()
        .chain(equalities.iter().flat_map(|part| deep(|| matched(part))))
        .collect()
}

/// The unknown that one side of an equality is, or is one invertible step away from, and its value.
fn isolated(side: &Term, value: &Term, unknowns: &Set<Term>) -> Option<(Term, Term)> {
    let apply = |op: Op, left: &Term, right: &Term| Term::theory(op, vec![left.clone(), right.clone()]);
    let solutions = match side.as_theory() {
        Some((op @ (Op::BvNeg | Op::BvNot), [only])) => vec![(only, Term::theory(op, vec![value.clone()]))],
        Some((Op::BvAdd, [a, b])) => vec![(a, apply(Op::BvSub, value, b)), (b, apply(Op::BvSub, value, a))],
        Some((Op::BvXor, [a, b])) => vec![(a, apply(Op::BvXor, value, b)), (b, apply(Op::BvXor, value, a))],
        Some((Op::BvSub, [a, b])) => vec![(a, apply(Op::BvAdd, value, b)), (b, apply(Op::BvSub, a, value))],
        _ => vec![(side, value.clone())],
    };
    let (var, value) = solutions.into_iter().find(|(var, value)| unknowns.contains(*var) && !value.mentions(var))?;
    Some((var.clone(), value))
}

#[derive(Default)]
struct Definitions {
    values: Map<Term, Term>,
    /// For each open unknown, the solved ones whose value may mention it.
    users: Map<Term, Vec<Term>>,
}

impl Definitions {
    fn put_into(&self, term: &Term) -> Term {
        term.substitute_from(&self.values)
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
        Kind::Eq(older, newer) => {
            let mut sides = [(newer, older), (older, newer)];
            sides.sort_by_key(|(side, _)| !side.is_var());
            sides.into_iter().find_map(|(side, value)| isolated(side, value, unknowns))
        }
        Kind::Ite(left, right, otherwise) => {
            let is_equivalence = *otherwise == !right || *otherwise == right.negated();
            is_equivalence.then(|| boolean(left, right).or_else(|| boolean(right, left)))?
        }
        _ => boolean(conjunct, &Term::bool(true)),
    }
}
