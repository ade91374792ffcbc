//! Any formula as a Boolean combination of formulas in Σ2 and Π2.
//!
//! This is the normal form of Sickert and Esparza, "An Efficient Normalisation Procedure for Linear Temporal Logic and
//! Very Weak Alternating Automata" (2020). It has a case for each guess at which `until` subformulas recur, and which
//! `release` subformulas hold from some point on. Given the guess, each kind can be written with the other.

use super::TooLarge;
use super::formula::{Formula, Formulas, Node};
use crate::kernel::graph::closure;
use crate::kernel::{Map, Set};
use crate::syntax::deep;

/// Each doubles the number of cases.
const MOST_GUESSES: usize = 10;

pub(super) fn normalised(formula: Formula, formulas: &mut Formulas) -> Result<Formula, TooLarge> {
    let mut done = Map::default();
    let junctions = closure([formula], |part| match formulas.node(part) {
        junction @ (Node::And(..) | Node::Or(..)) => junction.children(),
        _ => Vec::new(),
    });
    let mut children_first = Vec::from_iter(junctions);
    children_first.sort_unstable();
    for part in children_first {
        let class = formulas.class(part);
        let normal = match formulas.node(part) {
            _ if class.sigma <= 2 || class.pi <= 2 => part,
            junction @ (Node::And(..) | Node::Or(..)) => formulas.make(junction.map(|child| done[&child])),
            _ => by_cases(part, formulas)?,
        };
        done.insert(part, normal);
    }
    Ok(done[&formula])
}

fn by_cases(formula: Formula, formulas: &mut Formulas) -> Result<Formula, TooLarge> {
    // Only an `until` under a `release` is guessed, and only a `release` under one of those.
    let beneath = |roots: &[Formula], is_wanted: fn(Node) -> bool| {
        let all = closure(roots.iter().copied(), |part| formulas.node(part).children());
        Vec::from_iter(all.into_iter().filter(|&part| is_wanted(formulas.node(part))))
    };
    let is_release = |node| matches!(node, Node::Release(..));
    let untils = beneath(&beneath(&[formula], is_release), |node| matches!(node, Node::Until(..)));
    let guessed = [beneath(&untils, is_release), untils].concat();
    if guessed.len() > MOST_GUESSES {
        return Err(TooLarge);
    }
    let case = |bits: usize| {
        let lasting = (0..guessed.len()).filter(|index| bits >> index & 1 == 1).map(|index| guessed[index]).collect();
        Guess { formulas, lasting, done: Map::default() }.case(formula)
    };
    let cases = (0..1 << guessed.len()).map(case).collect();
    Ok(formulas.junction(false, cases))
}

struct Guess<'a> {
    formulas: &'a mut Formulas,
    /// The `until` formulas that recur, and the `release` formulas that at last always hold.
    lasting: Set<Formula>,
    done: Map<(Formula, Target), Formula>,
}

/// The class into which a formula is rewritten.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Safety,
    Reachability,
    Sigma2,
}

impl Guess<'_> {
    /// The formula given the guess, and that the guess is right.
    fn case(&mut self, formula: Formula) -> Formula {
        let mut parts = vec![self.rewritten(formula, Target::Sigma2)];
        for guessed in self.lasting.clone() {
            parts.push(if matches!(self.formulas.node(guessed), Node::Until(..)) {
                let reached = self.rewritten(guessed, Target::Reachability);
                let later = self.formulas.eventually(reached);
                self.formulas.always(later)
            } else {
                let safe = self.rewritten(guessed, Target::Safety);
                let stays = self.formulas.always(safe);
                self.formulas.eventually(stays)
            });
        }
        self.formulas.junction(true, parts)
    }

    fn rewritten(&mut self, formula: Formula, target: Target) -> Formula {
        if let Some(&known) = self.done.get(&(formula, target)) {
            return known;
        }
        let (written, is_lasting) = (self.formulas.node(formula), self.lasting.contains(&formula));
        let node = match (target, written.map(|child| self.rewritten(child, target)), written) {
            // `a U b` is `a W b` if it recurs, and else at last false.
            (Target::Safety, Node::Until(a, b), _) if is_lasting => {
                Node::Release(b, self.formulas.make(Node::Or(a, b)))
            }
            (Target::Safety, Node::Until(..), _) => Node::Bool(false),
            (Target::Reachability, Node::Release(..), _) if is_lasting => Node::Bool(true),
            (Target::Reachability, Node::Release(a, b), _) => self.strong_release(a, b),
            // A `release` that is never released ends in a stretch that is plain safety.
            (Target::Sigma2, Node::Release(a, b), Node::Release(_, held)) => {
                let safe = deep(|| self.rewritten(held, Target::Safety));
                let stays = self.formulas.always(safe);
                let releaser = self.formulas.make(Node::Or(a, stays));
                self.strong_release(releaser, b)
            }
            (_, node, _) => node,
        };
        let result = self.formulas.make(node);
        self.done.insert((formula, target), result);
        result
    }

    /// `held` holds up to and with a position at which `releaser` does.
    fn strong_release(&mut self, releaser: Formula, held: Formula) -> Node {
        Node::Until(held, self.formulas.make(Node::And(releaser, held)))
    }
}
