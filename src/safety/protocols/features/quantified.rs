//! The features that are mined from the problem's formulas, or guessed with an existential.

use super::{Feature, MOST_PARAMS, Maker};
use crate::kernel::{Kind, Map, Op, Quantifier, Set, Sort, Term};
use crate::model::first_order::{Protocol, Role, Signature, Symbol};

/// For all the guessed existential features together, the most atoms with three elements in each domain.
const MOST_GUESSED_ATOMS: usize = 2500;

impl Maker<'_> {
    /// The problem's own comparisons of sums, and its formulas that bind at most so many variables.
    pub(super) fn add_mined(&mut self, protocol: &Protocol, written: &[Term], most_bound: usize) {
        let mut found = Vec::new();
        Term::walk(written, |term| {
            let is_sum = |part: &Term| matches!(part.kind(), Kind::Apply(Op::Add | Op::Subtract | Op::Multiply | Op::Mod, args) if args.len() > 1);
            let compares_sum = term.sort() == Sort::Bool && term.children().iter().any(is_sum);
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
        let is_relation = |symbol: &&Symbol| symbol.role == Role::State && symbol.value == Signature::TRUTH;
        let relations = Vec::from_iter(self.signature().symbols.iter().filter(is_relation).map(Symbol::cell));
        let memberships = memberships(&protocol.assumptions);
        for (member, quorum, is_member) in &memberships {
            let mut params = vec![member.clone(), quorum.clone()];
            let about_member =
                relations.iter().filter(|(indices, ..)| indices.iter().any(|own| own.sort() == member.sort()));
            let atoms = Vec::from_iter(
                about_member.map(|(indices, cell, _)| cell.substitute(indices, &shared(indices, &mut params))),
            );
            let literals = Vec::from_iter(atoms.iter().flat_map(|atom| [atom.clone(), atom.negation()]));
            for (position, literal) in literals.iter().enumerate() {
                for other in [None].into_iter().chain(literals[..position / 2 * 2].iter().map(Some)) {
                    let body = Term::of(Op::And, [is_member, literal].into_iter().chain(other).cloned());
                    // What cannot be compiled is no feature.
                    let _ = self.add(&params[1..], Term::bind(Quantifier::Exists, vec![member.clone()], body), true);
                }
            }
        }
        !memberships.is_empty()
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

/// For each binary relation of which the formulas say that some element has it: new variables for that element and for the
/// other, and the relation at them.
fn memberships(formulas: &[Term]) -> Vec<(Term, Term, Term)> {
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
        if let Some(position) = position.filter(|_| term.sort() == Sort::Bool && indices.len() == 2) {
            let vars = Vec::from_iter(indices.iter().map(|index| Term::var("index", index.sort())));
            found.insert(
                relation.clone(),
                (vars[position].clone(), vars[1 - position].clone(), relation.selected(&vars)),
            );
        }
        true
    });
    found.into_values().collect()
}

/// For each index, the first variable of its sort that no earlier one has taken. One that is lacking is added.
fn shared(indices: &[Term], variables: &mut Vec<Term>) -> Vec<Term> {
    let mut taken = Vec::new();
    for index in indices {
        let free = variables.iter().find(|var| var.sort() == index.sort() && !taken.contains(*var)).cloned();
        variables.extend(free.is_none().then(|| index.clone()));
        taken.push(free.unwrap_or_else(|| index.clone()));
    }
    taken
}
