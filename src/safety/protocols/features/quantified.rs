//! The features that are mined from the problem's formulas, or guessed with an existential.

use super::{Feature, MOST_PARAMS, Maker};
use crate::kernel::{Kind, Map, Op, Quantifier, Set, Sort, Term};
use crate::model::first_order::{DomainId, Protocol, Role, Signature, Symbol};

/// For all the guessed existential features together, the most atoms with three elements in each domain.
const MOST_GUESSED_ATOMS: usize = 2500;

impl Maker<'_> {
    /// The problem's own comparisons of sums, and its formulas that bind at most so many variables.
    pub(super) fn add_mined(&mut self, protocol: &Protocol, written: &[Term], most_bound: usize) {
        let mut found = Vec::new();
        Term::walk(written, |term| {
            let is_sum = |part: &Term| matches!(part.kind(), Kind::Apply(Op::Add | Op::Subtract | Op::Multiply | Op::Mod, args) if args.len() > 1);
            let compares_sum =
                term.sort() == Sort::Bool && term.children().iter().any(|part| is_sum(part) || part.as_sum().is_some());
            found.extend(
                (compares_sum || matches!(term.kind(), Kind::Bind(_, vars, _) if vars.len() <= most_bound))
                    .then_some(term),
            );
            true
        });
        let symbols = Set::from_iter(protocol.constants.iter().chain(&protocol.variables));
        for formula in found {
            let free = Vec::from_iter(Term::free_vars([formula]).into_iter().filter(|var| !symbols.contains(var)));
            if free.len() > MOST_PARAMS || free.iter().any(|var| !var.sort().parts().is_empty()) {
                continue;
            }
            let params = Vec::from_iter(free.iter().map(Term::fresh_copy));
            let formula = formula.substitute(&free, &params);
            let closed = params
                .iter()
                .filter(|_| formula.has_quantifiers())
                .map(|param| Term::bind(Quantifier::Exists, vec![param.clone()], formula.clone()));
            for variant in Vec::from_iter(closed).into_iter().chain([formula]) {
                // What cannot be compiled is no feature.
                let _ = self.add(&params, variant, false);
            }
        }
    }

    /// That some member of a quorum has one or two properties. A relation is one of membership if an assumption says that
    /// some element has it. Tells whether there is such a relation.
    pub(super) fn add_quorums(&mut self, protocol: &Protocol) -> bool {
        let memberships = memberships(&protocol.assumptions);
        for (relation, position) in &memberships {
            let signature = self.signature();
            let Some(membership) = signature.symbols.iter().find(|symbol| symbol.variable == *relation) else {
                continue;
            };
            let mut variables = Vec::new();
            let is_member = cell_at(membership, signature, &mut variables);
            variables.swap(0, *position);
            let has_members =
                |symbol: &Symbol| symbol.indices.iter().any(|&index| signature.class(index) == variables[0].1);
            let is_relation = |symbol: &Symbol| symbol.role == Role::State && symbol.value == Signature::TRUTH;
            let relations = Vec::from_iter(signature.symbols.iter().filter(|own| is_relation(own) && has_members(own)));
            let atoms = Vec::from_iter(relations.into_iter().map(|symbol| cell_at(symbol, signature, &mut variables)));
            self.add_members_with(&is_member, &atoms, &Vec::from_iter(variables.into_iter().map(|(var, _)| var)));
        }
        !memberships.is_empty()
    }

    /// The first variable is the member.
    fn add_members_with(&mut self, is_member: &Term, atoms: &[Term], variables: &[Term]) {
        let literals = Vec::from_iter(atoms.iter().flat_map(|atom| [atom.clone(), atom.negation()]));
        for (position, literal) in literals.iter().enumerate() {
            for other in [None].into_iter().chain(literals[..position / 2 * 2].iter().map(Some)) {
                let body = Term::of(Op::And, [is_member, literal].into_iter().chain(other).cloned());
                // What cannot be compiled is no feature.
                let _ = self.add(&variables[1..], Term::bind(Quantifier::Exists, variables[..1].to_vec(), body), true);
            }
        }
    }

    /// From the first so many features, those with the fewest parameters first.
    pub(super) fn add_existential(&mut self, universal: usize) {
        let places = Vec::from_iter(
            (0..universal).flat_map(|own| (0..self.features[own].params.len()).map(move |param| (own, param))),
        );
        let mut by_arity: Map<usize, Vec<(Vec<Term>, Term)>> = Map::default();
        for (position, &one) in places.iter().enumerate() {
            let shared = self.features[one.0].params[one.1].fresh_copy();
            let is_alike = |other: &&(usize, usize)| {
                self.features[other.0].domains[other.1] == self.features[one.0].domains[one.1]
            };
            for other in [None].into_iter().chain(places[..position].iter().filter(is_alike).map(Some)) {
                let parts =
                    Vec::from_iter([&one].into_iter().chain(other).filter_map(|&place| self.at(place, &shared)));
                let params = Vec::from_iter(parts.iter().flat_map(|(params, _)| params.clone()));
                for signs in 0..(1 << parts.len()) {
                    let literals =
                        parts.iter().enumerate().map(|(number, (_, atom))| atom.signed(signs >> number & 1 == 0));
                    let formula = Term::bind(Quantifier::Exists, vec![shared.clone()], Term::of(Op::And, literals));
                    by_arity
                        .entry(params.len())
                        .or_default()
                        .extend((!parts.is_empty()).then(|| (params.clone(), formula)));
                }
            }
        }
        by_arity.sort_keys();
        let mut atoms = 0;
        for (params, formula) in by_arity.into_values().flatten() {
            atoms += 3_usize.saturating_pow(params.len() as u32);
            if atoms > MOST_GUESSED_ATOMS || self.add(&params, formula, true).is_err() {
                return;
            }
        }
    }

    /// A feature with this variable at one of its parameters, and new ones at the rest. `None` if it only compares them.
    fn at(&self, (feature, position): (usize, usize), variable: &Term) -> Option<(Vec<Term>, Term)> {
        let Feature { params, formula, .. } = &self.features[feature];
        let mut args = Vec::from_iter(params.iter().map(Term::fresh_copy));
        args[position] = variable.clone();
        let atom =
            Some(formula.substitute(params, &args)).filter(|_| Term::free_vars([formula]).len() > params.len())?;
        args.remove(position);
        Some((args, atom))
    }
}

/// The binary relations of which the formulas say that some element has them, each with the position of that element.
fn memberships(formulas: &[Term]) -> Map<Term, usize> {
    let (mut witnesses, mut found) = (Set::default(), Map::default());
    Term::walk(formulas, |term| {
        if let Kind::Bind(Quantifier::Exists, vars, _) = term.kind() {
            witnesses.extend(vars.iter().cloned());
        }
        true
    });
    Term::walk(formulas, |term| {
        let (relation, indices) = term.as_selection();
        let position = indices.iter().position(|index| witnesses.contains(index));
        let is_binary = term.sort() == Sort::Bool && indices.len() == 2;
        found.extend(position.filter(|_| is_binary).map(|position| (relation.clone(), position)));
        true
    });
    found
}

/// Each index is the first variable of its domain that no earlier one has taken. One that is lacking is added.
fn cell_at(symbol: &Symbol, signature: &Signature, variables: &mut Vec<(Term, DomainId)>) -> Term {
    let ((indices, cell, _), mut taken) = (symbol.cell(), Vec::new());
    for (index, domain) in indices.iter().zip(symbol.indices.iter().map(|&domain| signature.class(domain))) {
        let free =
            variables.iter().find(|(var, own)| *own == domain && !taken.contains(var)).map(|(var, _)| var.clone());
        variables.extend(free.is_none().then(|| (index.clone(), domain)));
        taken.push(free.unwrap_or_else(|| index.clone()));
    }
    cell.substitute(&indices, &taken)
}
