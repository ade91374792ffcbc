//! A cube over variables. Its lemma says that no elements satisfy it.

use super::features::Feature;
use crate::kernel::{Kind, Map, Op, Quantifier, Sort, Term};
use crate::model::first_order::{DomainId, initial_of};
use std::slice::from_ref;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Literal {
    pub feature: usize,
    /// The numbers of the variables at its parameters.
    pub args: Vec<usize>,
    pub holds: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Cube {
    /// Of the variables, which are numbered as the literals first mention them. They may be equal.
    pub domains: Vec<DomainId>,
    pub literals: Vec<Literal>,
}

impl Cube {
    /// For each number of variables that have values, the literals that then have theirs.
    pub fn literals_by_depth(&self) -> Vec<Vec<&Literal>> {
        let mut groups = vec![Vec::new(); self.domains.len() + 1];
        for literal in &self.literals {
            groups[literal.args.iter().max().map_or(0, |last| last + 1)].push(literal);
        }
        groups
    }

    /// As a person would write it: what holds implies one of the rest.
    pub fn lemma(&self, features: &[Feature]) -> Term {
        let mut variables = self.variables(features);
        let atom = |literal: &Literal| {
            let Feature { params, formula, .. } = &features[literal.feature];
            (
                formula.substitute(params, &Vec::from_iter(literal.args.iter().map(|&arg| variables[arg].clone()))),
                literal.holds,
            )
        };
        let mut literals = Vec::from_iter(self.literals.iter().map(atom));
        while let Some((position, (variable, value))) =
            literals.iter().enumerate().find_map(|(position, own)| Some((position, definition(own, &variables)?)))
        {
            literals.remove(position);
            literals.iter_mut().for_each(|(atom, _)| *atom = atom.substitute(from_ref(&variable), from_ref(&value)));
            variables.retain(|own| *own != variable);
        }
        let atoms = |sign: bool| {
            Vec::from_iter(literals.iter().filter(|(_, holds)| *holds == sign).map(|(atom, _)| atom.clone()))
        };
        let body = match (crate::formats::terms::conjunction(&atoms(true)), atoms(false)) {
            (premise, conclusions) if conclusions.is_empty() => premise.negation(),
            (premise, conclusions) if premise == Term::bool(true) => Term::of(Op::Or, conclusions),
            (premise, conclusions) => premise.implies(&Term::of(Op::Or, conclusions)),
        };
        Term::bind(Quantifier::Forall, variables, body)
    }

    /// Each is named by the initial of its sort, with a number where several share that.
    fn variables(&self, features: &[Feature]) -> Vec<Term> {
        let mut sorts = vec![Sort::Bool; self.domains.len()];
        for literal in &self.literals {
            literal
                .args
                .iter()
                .zip(&features[literal.feature].params)
                .for_each(|(&arg, param)| sorts[arg] = param.sort());
        }
        let initial = |sort: &Sort| initial_of(*sort);
        let mut counts: Map<char, usize> = Map::default();
        let variable = |sort: &Sort| {
            let number = counts.entry(initial(sort)).and_modify(|count| *count += 1).or_insert(1);
            let is_alone = sorts.iter().filter(|other| initial(other) == initial(sort)).count() == 1;
            Term::var(if is_alone { initial(sort).to_string() } else { format!("{}{number}", initial(sort)) }, *sort)
        };
        sorts.iter().map(variable).collect()
    }
}

/// The variable that a true equality gives a value, and that value.
fn definition((atom, holds): &(Term, bool), variables: &[Term]) -> Option<(Term, Term)> {
    let Kind::Apply(Op::Equal, sides) = atom.kind() else { return None };
    let defines = *holds && variables.contains(&sides[1]) && !Term::free_vars([&sides[0]]).contains(&sides[1]);
    defines.then(|| (sides[1].clone(), sides[0].clone()))
}
