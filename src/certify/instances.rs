//! Chooses the instances of universal invariants about arrays and folds.
//!
//! Such an invariant is a claim with ghosts, and a call must name the index at which it needs the claim. No model is
//! asked for. A call is offered the caller's own ghosts, and each index that makes the claim's cells meet those that
//! its premises read or write.

use super::plan::Plan;
use super::tree::{CaseId, ROOT, Tree};
use crate::logic::{Kind, Map, Set, Term, deep, default_value};
use crate::model::observation::solved_index;
use crate::model::predicates::atoms;

/// At how many indices a call is offered a universal invariant.
const MOST_VALUES_OF_GHOST: usize = 12;
/// Beyond so many instances in one obligation, each call gets one.
const MOST_INSTANCES: usize = 3000;

/// Whether all that is left to choose are such indices.
pub(super) fn suit(tree: &Tree) -> bool {
    let mut is_in_claim = index_vec::index_vec![false; tree.cases.len()];
    for case in tree.cases.indices() {
        tree.below(case).for_each(|below| is_in_claim[below] = is_in_claim[case] || tree.cases[below].claim.is_some());
    }
    let mut open = tree.cases.iter_enumerated().filter(|(_, case)| !case.unknown.is_empty()).peekable();
    open.peek().is_some()
        && open.all(|(id, case)| is_in_claim[id] && case.formula.has_theory() && !case.formula.has_bit_vectors())
}

/// `ghosts` are the caller's.
pub(super) fn plan(tree: &Tree, ghosts: &[Term]) -> Plan {
    let mut planner = Planner { tree, ghosts, instances: 0 };
    Plan { case: ROOT, terms: Map::default(), below: planner.below(ROOT, &[]) }
}

struct Planner<'a> {
    tree: &'a Tree,
    ghosts: &'a [Term],
    instances: usize,
}

impl Planner<'_> {
    /// `outer` are the premises of the cases above.
    fn below(&mut self, case: CaseId, outer: &[Term]) -> Vec<Plan> {
        let (tree, mut plans) = (self.tree, Vec::new());
        for point in &tree.points[tree.cases[case].points.clone()] {
            let premises = [outer, &alternatives(&tree.cases[case].formula, &point.proxy)].concat();
            for &below in &point.cases {
                for terms in self.choices(below, case, &premises) {
                    self.instances += 1;
                    plans.push(Plan { case: below, terms, below: deep(|| self.below(below, &premises)) });
                }
            }
        }
        plans
    }

    /// Each way to give values to the case's unknowns.
    fn choices(&self, case: CaseId, parent: CaseId, premises: &[Term]) -> Vec<Map<Term, Term>> {
        let mut choices = vec![Map::default()];
        for unknown in &self.tree.cases[case].unknown {
            let values = self.values(unknown, case, parent, premises);
            let extended = |choice: &Map<Term, Term>, value: &Term| {
                choice.clone().into_iter().chain([(unknown.clone(), value.clone())]).collect()
            };
            let longer = choices.iter().flat_map(|choice| values.iter().map(|value| extended(choice, value)));
            choices = longer.take(MOST_INSTANCES.saturating_sub(self.instances).max(1)).collect();
        }
        choices
    }

    fn values(&self, unknown: &Term, case: CaseId, parent: CaseId, premises: &[Term]) -> Set<Term> {
        let formula = &self.tree.cases[case].formula;
        let mut values: Set<Term> =
            self.ghosts.iter().filter(|ghost| ghost.sort() == unknown.sort()).cloned().collect();
        let accesses = Term::accesses(premises.iter().chain([formula]));
        let patterns =
            Term::accesses([formula]).into_iter().map(|(_, index)| index).filter(|index| index.mentions(unknown));
        let patterns: Set<&Term> = patterns.collect();
        let mut matching: Vec<Term> = patterns
            .iter()
            .flat_map(|pattern| accesses.iter().filter_map(|(_, index)| solved_index(pattern, unknown, index)))
            .collect();
        // Where the bases cancel, the index is most likely one of the same array.
        matching.sort_by_key(Term::size);
        values.extend(matching);
        if patterns.is_empty() {
            // A fold is asked about the numbers that some claim here compares its ghost with.
            for sibling in self.tree.below(parent).map(|sibling| &self.tree.cases[sibling]) {
                values.extend(sibling.unknown.iter().flat_map(|ghost| boundaries(&sibling.formula, ghost)));
            }
        }
        let is_chosen = |var: &Term| self.tree.chosen_anywhere.contains(var);
        values.retain(|value| value.sort().fits(unknown.sort()) && !value.free_vars().iter().any(is_chosen));
        values.truncate(MOST_VALUES_OF_GHOST);
        values.extend(values.is_empty().then(|| default_value(unknown.sort())));
        values
    }
}

/// The disjuncts beside the proxy, on every way down to it. It matters only where they are false.
fn alternatives(formula: &Term, proxy: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    formula.walk(|part| {
        if let Kind::Or(parts) = part.kind()
            && part.mentions(proxy)
        {
            found.extend(parts.iter().filter(|other| !other.mentions(proxy)).cloned());
        }
        part.mentions(proxy)
    });
    found
}

/// The values of the ghost at which a comparison of it is about to change.
fn boundaries(formula: &Term, ghost: &Term) -> Vec<Term> {
    let sides = atoms([formula]).into_iter().flat_map(|atom| [!&atom, atom]);
    let solved = |side: Term| match side.kind() {
        Kind::Atom(_, sum) if !sum.terms().any(|term| term.as_theory().is_some() && term.mentions(ghost)) => {
            solved_index(&sum.clone().into_term(), ghost, &Term::int(0))
        }
        _ => None,
    };
    sides.filter_map(solved).collect()
}
