//! The calls of a body, each with the condition under which its value matters.

use crate::game::{Callee, NodeId};
use crate::logic::{Kind, Term, deep};
use crate::reason::flow::Edge;
use rustc_hash::FxHashMap;

/// Bodies that share subformulas can have more paths than anyone could list.
const MOST_SITES: usize = 20_000;
const MOST_SITES_WITH_CASES: usize = 100;

/// Edges for the paths from the root of a body to its calls, or `None` if there are too many.
///
/// Their choices are the variables bound on the way, by either player. Where a guard fails, the body's
/// value does not depend on the call. So the edges of a body and of its dual take the same steps.
pub fn edges_of(formula: &Term, from: Option<NodeId>, params: &[Term], most_cases: usize) -> Option<Vec<Edge>> {
    let mut finder = Finder { from, ..Finder::default() };
    finder.visit(formula).then_some(())?;
    let limit = if finder.found.len() > MOST_SITES_WITH_CASES { 1 } else { most_cases };
    Some(finder.found.iter().flat_map(|edge| edge.cases(params, limit)).collect())
}

#[derive(Default)]
struct Finder {
    from: Option<NodeId>,
    found: Vec<Edge>,
    guard: Vec<Term>,
    bounds: FxHashMap<(Term, bool), Term>,
}

impl Finder {
    fn visit(&mut self, formula: &Term) -> bool {
        if !formula.has_calls() {
            return true;
        }
        let guards = self.guard.len();
        let complete = deep(|| match formula.kind() {
            Kind::Call(pred, args) => {
                let Callee { node: to, priority, .. } = Callee::from(*pred);
                self.found.push(Edge { from: self.from, to, priority, guard: self.guard.clone(), args: args.clone() });
                self.found.len() <= MOST_SITES
            }
            Kind::Bind(..) => {
                let (_, _, body) = formula.open().expect("a binder");
                self.visit(&body)
            }
            kind => {
                let all = matches!(kind, Kind::And(_));
                let parts = formula.juncts(all);
                for plain in parts.iter().filter(|part| !part.has_calls()) {
                    let undecided = self.leaves_open(plain, all);
                    self.guard.extend(undecided.conjuncts());
                }
                parts.iter().all(|part| self.visit(part))
            }
        });
        self.guard.truncate(guards);
        complete
    }

    /// When a part without calls does not decide a conjunction (if `all`) or a disjunction.
    fn leaves_open(&mut self, part: &Term, all: bool) -> Term {
        self.bounds
            .entry((part.clone(), all))
            .or_insert_with(|| if all { part.clone() } else { part.negated() })
            .clone()
    }
}
