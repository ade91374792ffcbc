//! The formulas that templates switch on and off, in tiers of growing breadth.
//!
//! They begin as the atoms of the bodies, and travel along calls in both directions.

use super::tuning;
use crate::base::{Halt, Stop};
use crate::game::{Game, NodeId, PerNode};
use crate::games::cegis::tuning::{MOST_ATOMS, MOST_PAIRED, TIERS};
use crate::logic::{Num, Set, Sort, Substitution, Term};
use crate::model::predicates::{Propagation, inequalities, literals, sums};

pub(super) struct Qualifiers {
    /// For each node and tier, all qualifiers up to it.
    tiers: PerNode<Vec<Set<Term>>>,
    /// A generous bound for the constants of templates.
    pub constant_bound: Num,
    /// Makes the game's fractions whole.
    pub denominator: Num,
}

impl Qualifiers {
    pub fn new(game: &Game, stop: &Stop) -> Result<Qualifiers, Halt> {
        let mut mined = Propagation::new(game, MOST_ATOMS[TIERS - 1], stop)?;
        let numbers: Set<Num> = sums(game.formulas()).into_iter().map(|sum| sum.constant.clone()).collect();
        let mut tiers = PerNode::from_vec(vec![Vec::new(); game.nodes.len()]);
        mined.spread(MOST_ATOMS[0], 0, stop)?;
        let direct = PerNode::from_iter(game.nodes.indices().map(|node| mined.atoms(node).len()));
        let mut steps = 0;
        for (tier, most_atoms) in MOST_ATOMS.into_iter().enumerate() {
            mined.spread(most_atoms, tuning::PROPAGATION_STEPS[tier] - steps, stop)?;
            steps = tuning::PROPAGATION_STEPS[tier];
            for (index, node) in game.nodes.iter_enumerated() {
                let mut all: Set<Term> = tiers[index].last().cloned().unwrap_or_default();
                let (direct, changed) = mined.atoms(index).as_slice().split_at(direct[index]);
                let plain = direct.iter().take(most_atoms).cloned().chain(generic_atoms(&node.params, tier, &numbers));
                all.extend(plain.flat_map(|atom| literals(&atom)));
                // Shifted disequalities would let a region dodge counterexamples one at a time.
                let changed = changed.iter().take(most_atoms.saturating_sub(direct.len()));
                all.extend(changed.flat_map(inequalities));
                tiers[index].push(all);
            }
        }
        let largest = numbers.iter().map(Num::abs).max().unwrap_or_default();
        let denominator = numbers.iter().fold(Num::ONE, |all, number| all.lcm(&number.denominator()));
        Ok(Qualifiers {
            tiers,
            constant_bound: largest.ceil() * Num::from(tuning::CONSTANT_FACTOR) + Num::from(tuning::CONSTANT_MARGIN),
            denominator,
        })
    }

    pub fn of_node(&self, node: NodeId, tier: usize) -> &Set<Term> {
        &self.tiers[node][tier]
    }

    /// For a relation between an earlier visit, whose arguments are `history`, and a node.
    pub fn of_summary(&self, game: &Game, (from, history): (NodeId, &[Term]), node: NodeId, tier: usize) -> Set<Term> {
        let (earlier, now) = (&game.nodes[from].params, &game.nodes[node].params);
        let mut found = Set::default();
        for (at, (old, was)) in history.iter().zip(earlier).enumerate() {
            for (position, new) in now.iter().enumerate().filter(|(_, new)| new.sort() == old.sort()) {
                // Equations that describe one program tend to give its variables the same names.
                let is_counterpart = was.name() == new.name() || at == position && earlier.len() == now.len();
                if is_counterpart || tier > 1 && at.max(position) < MOST_PAIRED {
                    found.extend(literals(&old.equals(new)));
                }
            }
        }
        let mut then = Substitution::new(earlier, history);
        found.extend(self.of_node(from, tier.saturating_sub(1)).iter().map(|qualifier| then.apply(qualifier)));
        found.extend(self.of_node(node, tier.saturating_sub(1)).iter().cloned());
        found
    }
}

/// Atoms that no body needs to mention: signs, then differences, then sums and remainders.
fn generic_atoms(params: &[Term], tier: usize, numbers: &Set<Num>) -> Vec<Term> {
    let zero = Term::int(0);
    let numeric = Vec::from_iter(params.iter().filter(|param| param.sort().is_numeric()));
    let few = &numeric[..numeric.len().min(MOST_PAIRED)];
    let pairs = few.iter().enumerate().flat_map(|(at, &a)| few[..at].iter().map(move |&b| (a, b)));
    match tier {
        0 => params.iter().filter(|param| param.sort() == Sort::Bool).cloned().collect(),
        1 => numeric.iter().map(|param| param.equals(&zero)).chain(pairs.map(|(a, b)| a.equals(b))).collect(),
        _ => {
            let mut found: Vec<Term> = pairs.map(|(a, b)| (a + b).at_least(&zero)).collect();
            let strides =
                numbers.iter().filter_map(|number| number.abs().to_i64()).filter(|n| tuning::MODULI.contains(n));
            let moduli: Set<i64> = [2].into_iter().chain(strides).take(tuning::MOST_MODULI).collect();
            for param in few {
                let bounds = numbers.iter().take(tuning::MOST_CONSTANTS).map(|number| Term::num(number.abs()));
                found.extend(bounds.map(|bound| param.at_least(&bound)));
                for &modulus in moduli.iter().filter(|_| param.sort() == Sort::Int) {
                    let remainder = param.modulo(&Term::int(modulus));
                    let values = if modulus == 2 { 0..1 } else { 0..modulus };
                    found.extend(values.map(|value| remainder.equals(&Term::int(value))));
                }
            }
            found
        }
    }
}
