//! One guarded step: a [rule](crate::model::rules::Rule) with a single call, placed in a graph.

use super::product_lemmas;
use crate::arith::purify::Purifier;
use crate::arith::{Simplex, cubes, shadow};
use crate::game::{NodeId, Priority};
use crate::logic::{Kind, Linear, Map, Quantifier, Relation, Set, Substitution, Term, solve_equalities};

/// A larger guard keeps its `exists`, since opening one copies its body.
const LARGEST_OPENED_GUARD: usize = 100_000;

/// Guard and arguments are over the source's parameters. Any other variable is a free choice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// `None` for the query.
    pub from: Option<NodeId>,
    pub to: NodeId,
    pub priority: Priority,
    /// Conjuncts, and literals wherever that took few enough cases.
    pub guard: Vec<Term>,
    pub args: Vec<Term>,
}

impl Edge {
    /// At most `limit` edges that together take the same steps, with cubes for guards, linear
    /// arguments, and no choice that an equality defines. `params` are the source's.
    pub fn cases(&self, params: &[Term], limit: usize) -> Vec<Edge> {
        let mut purifier = Purifier::default();
        let args: Vec<Term> = self.args.iter().map(|arg| purifier.argument(arg)).collect();
        let mut guard: Vec<Term> = self.guard.iter().map(|part| purifier.term(&without_exists(part))).collect();
        guard.append(&mut purifier.definitions);
        let case = |guard: Vec<Term>| Edge { guard, args: args.clone(), ..*self }.with_choices_solved(params);
        cubes(&guard, limit).into_iter().filter_map(case).collect()
    }

    /// The variables that are not among the source's `params`.
    pub fn choices(&self, params: &[Term]) -> Set<Term> {
        let mut vars = Term::free_vars_of(self.guard.iter().chain(&self.args));
        let params: Set<&Term> = params.iter().collect();
        vars.retain(|var| !params.contains(var));
        vars
    }

    /// Without the choices that an equality defines. `None` if the guard turns out false.
    pub fn with_choices_solved(mut self, params: &[Term]) -> Option<Edge> {
        let (definitions, rest) = solve_equalities(&self.choices(params), self.guard);
        self.args = definitions.into_iter().collect::<Substitution>().apply_all(&self.args);
        let guard = Term::and(rest);
        self.guard = guard.conjuncts();
        (!guard.is_false()).then_some(self)
    }

    /// The steps that start where `facts` hold, or `None` if there is none.
    pub fn simplex(&self, facts: &[Term]) -> Option<Simplex> {
        let literals = || facts.iter().chain(&self.guard);
        let mut simplex = Simplex::of(literals());
        if literals().any(has_multiple) {
            // Atoms are rounded when they are rebuilt: `x = 2y` and `x >= 1` give `y >= 1`.
            let (_, rounded) = solve_equalities(&Term::free_vars_of(literals()), literals().cloned().collect());
            rounded.iter().for_each(|literal| simplex.assume(literal));
        }
        if literals().chain(&self.args).any(Term::is_nonlinear) {
            product_lemmas(&mut simplex, literals().chain(&self.args));
        }
        simplex.is_feasible().then_some(simplex)
    }

    /// Atoms over the target's parameters that hold after any step from where `facts` hold.
    pub fn image<'a>(&self, facts: impl IntoIterator<Item = &'a Term>, target: &[Term]) -> Vec<Term> {
        let mut literals: Vec<Term> = facts.into_iter().cloned().collect();
        let mut renaming: Map<Term, Term> = Map::default();
        for (param, arg) in target.iter().zip(&self.args).filter(|(param, _)| param.sort().is_numeric()) {
            if arg.is_var() && arg.sort() == param.sort() && !renaming.contains_key(arg) {
                renaming.insert(arg.clone(), param.clone());
            } else {
                let next = param.fresh_copy();
                literals.push(next.equals(arg));
                renaming.insert(next, param.clone());
            }
        }
        let image = shadow(&literals, |summand| renaming.contains_key(summand));
        renaming.into_iter().collect::<Substitution>().apply_all(&image)
    }

    /// A sum of the target's parameters, after the step.
    pub fn after(&self, sum: &Linear, target: &[Term]) -> Linear {
        sum.map(|summand| match target.iter().position(|param| param == summand) {
            Some(position) => self.args[position].clone(),
            None => summand.substitute(target, &self.args),
        })
    }
}

/// Whether it is an equality with a weight other than 1 or -1, which may imply divisibility.
fn has_multiple(literal: &Term) -> bool {
    matches!(literal.kind(), Kind::Atom(Relation::Eq, sum) if sum.parts().iter().any(|(_, weight)| !weight.abs().is_one()))
}

/// Frees the variables of each `exists` that stands under no `forall`.
fn without_exists(formula: &Term) -> Term {
    let is_wanted = |formula: &Term| formula.has_quantifiers() && formula.size() <= LARGEST_OPENED_GUARD;
    formula.rewrite(is_wanted, |formula, go| match formula.kind() {
        Kind::And(_) | Kind::Or(_) => formula.map_children(go),
        Kind::Bind(Quantifier::Exists, ..) => go(&formula.open().expect("a binder").2),
        _ => formula.clone(),
    })
}
