//! Values for the unknowns, and the proof that they stand for.

use super::constraints::Segment;
use super::{Constraints, Order, Role, UnknownId};
use crate::game::{Descent, NodeId, Piece};
use crate::logic::{Sort, Substitution, Term};
use index_vec::IndexVec;

/// For each unknown, terms over its parameters: one, or a measure's components. A relation has none.
#[derive(Clone, Debug, Default)]
pub struct Solution(pub IndexVec<UnknownId, Vec<Term>>);

/// Whether two tuples are in order. With no `slack` this is the kernel's rule; more makes it laxer.
fn compare(before: &[Term], after: &[Term], order: Order, slack: &Term) -> Term {
    let zero = Term::int(0);
    let pairs = before.iter().zip(after).map(|(a, b)| {
        let (a, bottom) = (a + slack, b.below(&zero));
        let falls = a.at_least(&(b + &Term::int(1)));
        let is_whole = a.sort() == Sort::Int && b.sort() == Sort::Int;
        let drops = Term::and([a.at_least(&zero), if is_whole { falls } else { Term::or([falls, bottom.clone()]) }]);
        (drops, Term::or([a.at_least(b), bottom]))
    });
    match order {
        Order::Disjunctive => Term::or(pairs.map(|(drops, _)| drops)),
        Order::Parity(priority) => pairs.rfold(Term::bool(priority.is_even()), |rest, (drops, kept)| {
            if rest.is_true() { kept } else { Term::or([drops, Term::and([kept, rest])]) }
        }),
    }
}

impl Constraints {
    /// What a call of an unknown means. `Progress` and `Enough` are defined by other unknowns, whose
    /// terms at some arguments `value` gives.
    pub fn interpret(
        &self,
        unknown: UnknownId,
        args: &[Term],
        slack: &Term,
        mut value: impl FnMut(UnknownId, &[Term]) -> Vec<Term>,
    ) -> Term {
        match &self.unknowns[unknown].role {
            Role::Progress { before, after, order } => {
                let (old, new) = args.split_at(self.unknowns[before[0]].params.len());
                let [old, new] = [(before, old), (after, new)]
                    .map(|(measures, args)| Vec::from_iter(measures.iter().flat_map(|&measure| value(measure, args))));
                compare(&old, &new, *order, slack)
            }
            Role::Enough { counter } => args[0].at_least(&value(*counter, &args[1..])[0]),
            _ => value(unknown, args).swap_remove(0),
        }
    }

    /// Replaces the calls of unknowns.
    pub fn expand(&self, formula: &Term, solution: &Solution, slack: &Term) -> Term {
        formula.map_calls(|pred, args| {
            self.interpret(UnknownId::called(pred), args, slack, |unknown, args| self.value(solution, unknown, args))
        })
    }

    fn value(&self, solution: &Solution, unknown: UnknownId, args: &[Term]) -> Vec<Term> {
        Substitution::new(&self.unknowns[unknown].params, args).apply_all(&solution.0[unknown])
    }

    /// What the solution claims about a node.
    pub fn piece(&self, solution: &Solution, node: NodeId) -> Piece {
        let components = |part: &Segment| match part {
            Segment::Fixed(term) => vec![term.clone()],
            Segment::Unknown(unknown, args) => self.value(solution, *unknown, args),
        };
        let measure =
            self.measures[node.index()].iter().map(|level| level.iter().flat_map(components).collect()).collect();
        let region = self.expand(&self.clauses[node.index()].hypothesis, solution, &Term::int(0));
        Piece { ghosts: self.clauses[node.index()].ghosts.clone(), measure, ..Piece::new(node, region) }
    }

    /// What takes the place of measures under the disjunctive method.
    pub fn descents(&self, solution: &Solution) -> Vec<Descent> {
        let solved = |(node, summary): &(NodeId, Term)| (*node, self.expand(summary, solution, &Term::int(0)));
        let descents = self.loops.iter().map(|found| Descent {
            head: found.head,
            priority: found.priority,
            history: found.history.clone(),
            summaries: found.summaries.iter().map(solved).collect(),
            ranks: solution.0[found.ranks].clone(),
        });
        descents.collect()
    }
}
