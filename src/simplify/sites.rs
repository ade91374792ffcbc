//! The calls of a body, each with the condition under which its value matters.

use super::Callee;
use crate::logic::{Kind, Term, deep};
use rustc_hash::FxHashMap;

/// Bodies that share subformulas can have more paths than anyone could list.
const MOST_SITES: usize = 20_000;

/// One path from the root of a body to a call. The sites of a body and of its dual are the same.
#[derive(Clone, Debug)]
pub struct Site {
    pub callee: Callee,
    /// These and the guard have new variables for those bound on the way, by either player.
    pub args: Vec<Term>,
    /// Conjuncts without calls. Where one fails, the body's value does not depend on this call.
    pub guard: Vec<Term>,
}

/// `None` if there are too many.
pub fn sites(formula: &Term) -> Option<Vec<Site>> {
    let mut finder = Finder::default();
    finder.visit(formula).then_some(finder.found)
}

#[derive(Default)]
struct Finder {
    found: Vec<Site>,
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
                let guard = self.guard.clone();
                self.found.push(Site { callee: Callee::from(*pred), args: args.clone(), guard });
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
