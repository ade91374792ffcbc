//! The cases that the prover takes, and their numbering for the kernel.

use super::tree::{CaseId, Tree};
use crate::kernel::{self, Choice};
use crate::logic::{Map, Raising, Term, deep};

/// One use of a case of the tree. Others may use the same case with other terms.
pub(super) struct Plan {
    pub case: CaseId,
    /// For the case's unknowns, over the variables of the cases above it.
    pub terms: Map<Term, Term>,
    pub below: Vec<Plan>,
}

impl Drop for Plan {
    fn drop(&mut self) {
        let below = std::mem::take(&mut self.below);
        deep(|| drop(below));
    }
}

impl Plan {
    /// For the plan of the root.
    pub fn choices(&self, tree: &Tree) -> Vec<Choice> {
        let (raising, renamed, choices) = Default::default();
        let mut numbering = Numbering { tree, raising, variables: 0, points: 0, renamed, choices };
        numbering.enter(self);
        numbering.choices
    }
}

/// Counts variables and points as the kernel will when it opens only the planned cases, in this order.
struct Numbering<'a> {
    tree: &'a Tree,
    raising: Raising,
    variables: u32,
    points: usize,
    /// What the kernel will call the variables of the cases on the present path.
    renamed: Map<kernel::Term, kernel::Term>,
    choices: Vec<Choice>,
}

impl Numbering<'_> {
    fn enter(&mut self, plan: &Plan) {
        let case = &self.tree.cases[plan.case];
        for var in case.chosen.iter().chain(&case.arbitrary) {
            self.renamed.insert(self.raising.term(var), kernel::Term::numbered(self.variables, var.sort()));
            self.variables += 1;
        }
        let first_point = self.points;
        self.points += case.points.len();
        for next in &plan.below {
            let below = &self.tree.cases[next.case];
            let term = |var: &Term| self.raised(&self.tree.resolved(var).substitute_from(&next.terms));
            let terms = below.chosen.iter().map(term).collect();
            self.choices.push(Choice {
                point: first_point + below.point - case.points.start,
                claim: below.claim,
                terms,
            });
            deep(|| self.enter(next));
        }
    }

    fn raised(&mut self, term: &Term) -> kernel::Term {
        let term = self.raising.term(term);
        let entry = |var: kernel::Term| self.renamed.get(&var).map(|name| (var, name.clone()));
        let (vars, names): (Vec<_>, Vec<_>) = kernel::Term::free_vars([&term]).into_iter().filter_map(entry).unzip();
        term.substitute(&vars, &names)
    }
}
