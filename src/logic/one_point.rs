//! The one-point rule: `exists v. v = t and F` is `F` with `t` for `v`.

use super::{Kind, Map, Quantifier, Relation, Set, Sort, Substitution, Term, deep};
use rustc_hash::FxHashMap;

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

fn may_define(conjunct: &Term) -> bool {
    let shape_fits = match conjunct.kind() {
        Kind::Not(inner) => inner.is_var(),
        kind => matches!(kind, Kind::Var { .. } | Kind::Atom(Relation::Eq, _) | Kind::Ite(..)),
    };
    shape_fits && !conjunct.has_calls() && !conjunct.has_quantifiers()
}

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
            let solvable = |var: &&Term| {
                unknowns.contains(*var)
                    && (var.sort() == Sort::Real || sum.weight(var).abs().is_one() && sum.is_integer())
                    && sum.terms().all(|other| other.is_var() || !other.mentions(var))
            };
            // The least used variable costs the fewest updates; among those, take the newest.
            let cost = |var: &&Term| (solved.users.get(*var).map_or(0, Vec::len), std::cmp::Reverse(var.id()));
            let var = sum.terms().filter(solvable).min_by_key(cost)?;
            Some((var.clone(), sum.solved_for(var).into_term()))
        }
        Kind::Ite(left, right, otherwise) => {
            let is_equivalence = *otherwise == !right || *otherwise == right.negated();
            is_equivalence.then(|| boolean(left, right).or_else(|| boolean(right, left)))?
        }
        _ => boolean(conjunct, &Term::bool(true)),
    }
}

impl Term {
    /// An equivalent of this formula in negation normal form, with quantifiers moved inward
    /// and those that an equality defines removed.
    pub fn with_fewer_quantifiers(&self) -> Term {
        Eliminator::default().formula(self)
    }
}

#[derive(Default)]
struct Eliminator {
    done: FxHashMap<Term, Term>,
    bound: FxHashMap<(Quantifier, Vec<Term>, Term), Term>,
}

impl Eliminator {
    fn formula(&mut self, term: &Term) -> Term {
        if !term.has_quantifiers() {
            return term.clone();
        }
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let result = deep(|| match term.kind() {
            Kind::Bind(quantifier, vars, body) => {
                let body = self.formula(body);
                self.bind(*quantifier, vars, &body)
            }
            _ => term.map_children(|child| self.formula(child)),
        });
        self.done.insert(term.clone(), result.clone());
        result
    }

    fn bind(&mut self, quantifier: Quantifier, vars: &[Term], body: &Term) -> Term {
        let key = (quantifier, vars.to_vec(), body.clone());
        if let Some(known) = self.bound.get(&key) {
            return known.clone();
        }
        let result = deep(|| self.bind_anew(quantifier, vars, body));
        self.bound.insert(key, result.clone());
        result
    }

    /// Written for `exists`, which distributes over `or` and meets equalities under `and`.
    fn bind_anew(&mut self, quantifier: Quantifier, vars: &[Term], body: &Term) -> Term {
        let exists = quantifier == Quantifier::Exists;
        let used = body.free_vars();
        let mut vars: Set<Term> = vars.iter().filter(|var| used.contains(*var)).cloned().collect();
        if vars.is_empty() {
            return body.clone();
        }
        let cases = body.juncts(!exists);
        if cases.len() > 1 {
            let vars: Vec<Term> = vars.into_iter().collect();
            return Term::junction(!exists, cases.iter().map(|case| self.bind(quantifier, &vars, case)));
        }
        let mut parts = Vec::new();
        for part in body.juncts(exists) {
            let nested = matches!(part.kind(), Kind::Bind(inner, ..) if *inner == quantifier);
            if nested && part.free_vars().iter().any(|var| vars.contains(var)) {
                let (_, inner_vars, inner_body) = part.open().expect("a binder");
                vars.extend(inner_vars);
                parts.extend(inner_body.juncts(exists));
            } else {
                parts.push(part);
            }
        }
        let flip = |parts: Vec<Term>| if exists { parts } else { parts.iter().map(Term::negated).collect() };
        let (plain, compound): (Vec<Term>, Vec<Term>) =
            parts.into_iter().partition(|part| !part.has_calls() && !part.has_quantifiers());
        let (definitions, rest) = solve_equalities(&vars, flip(plain));
        let mut parts = flip(rest);
        if !definitions.is_empty() {
            let open: Vec<Term> = vars.into_iter().filter(|var| !definitions.contains_key(var)).collect();
            parts.extend(definitions.into_iter().collect::<Substitution>().apply_all(&compound));
            return self.bind(quantifier, &open, &Term::junction(exists, parts));
        }
        parts.extend(compound);
        let (inside, mut outside): (Vec<Term>, Vec<Term>) =
            parts.into_iter().partition(|part| part.free_vars().iter().any(|var| vars.contains(var)));
        let vars: Vec<Term> = vars.into_iter().collect();
        let inside = Term::junction(exists, inside);
        outside.push(match inside.juncts(!exists).len() {
            1 => Term::bind(quantifier, vars, inside),
            _ => self.bind(quantifier, &vars, &inside),
        });
        Term::junction(exists, outside)
    }
}
