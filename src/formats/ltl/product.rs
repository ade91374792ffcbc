//! Runs the trackers of a Boolean combination together, each only for as long as it matters.

use super::formula::{Formula, Formulas, Node};
use super::tracker::{Tracker, Trackers};
use super::{Alphabet, TooLarge, restricted};
use crate::kernel::graph::closure;
use crate::kernel::{Map, Set};
use crate::syntax::checkpoint;
use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet};

pub(super) const MOST_STATES: usize = 20_000;
const MOST_TRACKERS: usize = 4000;

pub(super) struct Combination {
    /// All in Σ2.
    tracked: Set<Formula>,
    /// Its nth variable says that the nth tracker fails infinitely often.
    condition: Bdd,
}

/// A state of an automaton that accepts by a condition on failures.
pub(super) struct Vertex {
    pub condition: Bdd,
    /// For each variable of the condition, the letters on which its tracker fails here.
    pub failing: Map<BddVariable, Bdd>,
    /// The letters that lead to each vertex.
    pub edges: Vec<(Bdd, usize)>,
}

/// What is left of the condition, and the trackers on which that depends.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Together {
    condition: Bdd,
    trackers: Vec<(BddVariable, Tracker)>,
}

impl Combination {
    /// Of a formula in normal form.
    pub fn of(formula: Formula, formulas: &mut Formulas) -> Result<Combination, TooLarge> {
        let junction = |formulas: &Formulas, part| {
            Some(formulas.node(part)).filter(|node| matches!(node, Node::And(..) | Node::Or(..)))
        };
        let mut children_first = closure([formula], |part| junction(formulas, part).map_or(Vec::new(), Node::children));
        children_first.sort_unstable();
        if children_first.len() > MOST_TRACKERS {
            return Err(TooLarge);
        }
        let variables = BddVariableSet::new_anonymous(children_first.len() as u16);
        let (mut tracked, mut conditions): (Set<Formula>, Map<Formula, Bdd>) = Default::default();
        for part in children_first {
            let condition = match junction(formulas, part) {
                Some(Node::And(a, b)) => conditions[&a].and(&conditions[&b]),
                Some(Node::Or(a, b)) => conditions[&a].or(&conditions[&b]),
                _ => {
                    // Reachability is tracked as the safety formula that negates it.
                    let is_negated = formulas.class(part).pi == 2 && formulas.class(part).sigma != 2;
                    let own = if is_negated { formulas.negation(part) } else { part };
                    variables.mk_literal(BddVariable::from_index(tracked.insert_full(own).0), is_negated)
                }
            };
            conditions.insert(part, condition);
        }
        Ok(Combination { tracked, condition: conditions[&formula].clone() })
    }

    /// The first vertex is the start.
    pub fn product(
        &self,
        formulas: &Formulas,
        alphabet: &Alphabet,
        largest_diagram: usize,
    ) -> Result<Vec<Vertex>, TooLarge> {
        let mut trackers = Trackers::new(formulas, alphabet);
        let mut start = Together { condition: self.condition.clone(), trackers: Vec::new() };
        for (number, &formula) in self.tracked.iter().enumerate() {
            start = start.with(BddVariable::from_index(number), trackers.start(formula), &trackers);
        }
        let (mut states, mut vertices) = (Set::from_iter([start]), Vec::new());
        while let Some(state) = states.get_index(vertices.len()).cloned() {
            let successors = state.successors(&mut trackers, alphabet, largest_diagram)?;
            let edges = successors.into_iter().map(|(next, letters)| (letters, states.insert_full(next).0)).collect();
            let failing = state.trackers.iter().map(|&(variable, own)| (variable, trackers.moves(own).failing.clone()));
            vertices.push(Vertex { failing: failing.collect(), condition: state.condition, edges });
            if states.len() > MOST_STATES {
                return Err(TooLarge);
            }
        }
        Ok(vertices)
    }
}

impl Together {
    fn with(&self, variable: BddVariable, tracker: Tracker, trackers: &Trackers) -> Together {
        let mut result = self.clone();
        match trackers.verdict(tracker) {
            Some(holds) => result.condition = restricted(&self.condition, &[(variable, !holds)]),
            None => result.trackers.push((variable, tracker)),
        }
        let support = result.condition.support_set();
        result.trackers.retain(|(variable, _)| support.contains(variable));
        result
    }

    /// Splits the letters by one tracker after another, and joins the parts that have come to the same.
    fn successors(
        &self,
        trackers: &mut Trackers,
        alphabet: &Alphabet,
        largest_diagram: usize,
    ) -> Result<Map<Together, Bdd>, TooLarge> {
        let none_yet = Together { condition: self.condition.clone(), trackers: Vec::new() };
        // Over all sets of a group's letters, n rules that each ask for one of them would take 2ⁿ nodes.
        let mut parts = Map::from_iter([(none_yet, alphabet.one_of_each.clone())]);
        for &(variable, tracker) in &self.trackers {
            let moves = trackers.moves(tracker);
            for (earlier, letters) in std::mem::take(&mut parts) {
                checkpoint();
                let split = moves.successors.iter().map(|(own, next)| (letters.and(own), *next));
                for (letters, next) in split.filter(|(letters, _)| alphabet.is_possible(letters)) {
                    let entry = parts.entry(earlier.with(variable, next, trackers));
                    entry.and_modify(|known| *known = known.or(&letters)).or_insert(letters);
                }
            }
            if parts.len() > MOST_STATES || parts.values().any(|letters| letters.size() > largest_diagram) {
                return Err(TooLarge);
            }
        }
        Ok(parts)
    }
}
