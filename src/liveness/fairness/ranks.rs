//! What may go into a measure.

use crate::logic::{Kind, Model, Num, Set, Sort, Term};
use crate::model::predicates::{literals, sums};
use crate::model::system::{GameSystem, TransitionSystem};

/// The most candidates for a rank.
const MOST_CANDIDATES: usize = 1000;
/// A real rank may drop by this part of the finest constant.
const MAGNIFICATION: i64 = 16;

/// A number, or a predicate that counts as 1 until it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rank {
    pub term: Term,
    /// Of a step, in the sense of the kernel's measures.
    pub rises: Term,
    pub drops: Term,
}

/// A rank that counts in some states only. Those literals keep their values on the steps that it is asked about.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Component {
    pub rank: Rank,
    pub within: Vec<Term>,
    pub level: usize,
}

impl Rank {
    pub fn new(term: Term, system: &TransitionSystem) -> Rank {
        let (after, zero) = (system.primed(&term), Term::int(0));
        if term.sort() == Sort::Bool {
            return Rank {
                rises: Term::and([term.clone(), after.negated()]),
                drops: Term::and([term.negated(), after]),
                term,
            };
        }
        let falls = Term::or([term.at_least(&(&after + &Term::int(1))), after.below(&zero)]);
        let rises = Term::and([after.above(&term), after.at_least(&zero)]);
        Rank { rises, drops: Term::and([term.at_least(&zero), falls]), term }
    }

    /// For a predicate, the literal that the step's first state satisfies.
    pub fn literal_in(&self, step: &Model) -> Option<Term> {
        Some(if step.truth(&self.term)? { self.term.clone() } else { self.term.negated() })
    }
}

impl Component {
    pub fn term(&self) -> Term {
        let (within, zero) = (Term::and(self.within.iter().cloned()), Term::int(0));
        match self.rank.term.sort() {
            Sort::Bool => Term::ite(&Term::and([within, self.rank.term.negated()]), &Term::int(1), &zero),
            _ => Term::ite(&within, &self.rank.term, &zero),
        }
    }

    pub fn drops(&self) -> Term {
        Term::and(self.within.iter().cloned().chain([self.rank.drops.clone()]))
    }
}

/// The suggested ones, the system's tests, and the distance to each test's border from either side.
pub(super) fn candidates(game: &GameSystem) -> Vec<Rank> {
    let (system, predicates) = (&game.system, game.system.predicates());
    let mut terms = Set::from_iter(game.suggested.iter().filter(|term| !term.is_value()).cloned());
    terms.extend(predicates.iter().flat_map(literals));
    let distances = predicates
        .iter()
        .filter_map(|atom| if let Kind::Atom(_, sum) = atom.kind() { Some([sum.clone(), -sum]) } else { None });
    let numbers = system.vars.iter().filter(|var| var.sort().is_numeric()).map(Term::linear);
    // A real must drop by 1, so it is magnified beyond the finest constant.
    let finest = sums([&system.step]).into_iter().fold(Num::ONE, |all, sum| all.lcm(&sum.constant.denominator()));
    let magnified = finest * Num::from(MAGNIFICATION);
    for sum in distances.flatten().chain(numbers) {
        terms.insert(if sum.has_integer_summands() { sum } else { sum.scaled(&magnified) }.into_term());
    }
    terms.into_iter().take(MOST_CANDIDATES).map(|term| Rank::new(term, system)).collect()
}
