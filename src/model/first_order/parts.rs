//! Takes a body apart, where only the opponent moves.

use super::protocol::{MOST_PARTS, Move, conjuncts};
use crate::formats::terms::for_all_mentioned;
use crate::kernel::{Connective, Literal, Map, Op, Problem, Quantifier, Term};
use crate::syntax::deep;

/// A formula as a conjunction of conditions, and of guarded calls of recursive predicates.
pub(super) struct Parts<'a> {
    problem: &'a Problem,
    recursive: &'a [Literal],
    pub conditions: Vec<Term>,
    /// By the literal that they call.
    moves: Map<Literal, Vec<Move>>,
    /// The variables and guards around the present subformula.
    context: Move,
    visits: usize,
}

impl<'a> Parts<'a> {
    /// Calls of other predicates are unfolded.
    pub fn of(formula: &Term, positive: bool, recursive: &'a [Literal], problem: &'a Problem) -> Option<Parts<'a>> {
        let (conditions, moves, context, visits) = Default::default();
        let mut parts = Parts { problem, recursive, conditions, moves, context, visits };
        parts.add(formula, positive).map(|()| parts)
    }

    pub fn moves_to(&self, literal: Literal) -> &[Move] {
        self.moves.get(&literal).map_or(&[], Vec::as_slice)
    }

    fn add(&mut self, formula: &Term, positive: bool) -> Option<()> {
        self.visits = Some(self.visits + 1).filter(|&visits| visits <= MOST_PARTS)?;
        if !formula.has_calls() {
            let holds = formula.signed(positive);
            let guarded = if self.context.guards.is_empty() {
                holds
            } else {
                Term::of(Op::And, self.context.guards.clone()).implies(&holds)
            };
            self.conditions.push(for_all_mentioned(&self.context.picks, &guarded));
            return Some(());
        }
        deep(|| match formula.connective(positive) {
            Connective::Same(part, sign) => self.add(&part, sign),
            Connective::All(parts) => parts.iter().try_for_each(|(part, sign)| self.add(part, *sign)),
            Connective::Any(parts) => {
                let (calling, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|(part, _)| part.has_calls());
                let [(only, sign)] = &calling[..] else { return None };
                let guards = others.iter().flat_map(|(part, sign)| conjuncts(&part.signed(!sign))).collect();
                self.add_within(&[], guards, only, *sign)
            }
            Connective::Bind(Quantifier::Forall, vars, body)
                if vars.iter().all(|var| !self.context.picks.contains(var)) =>
            {
                self.add_within(vars, Vec::new(), body, positive)
            }
            Connective::Call(literal, args) if self.recursive.contains(&literal) => {
                self.moves.entry(literal).or_default().push(Move { args: args.to_vec(), ..self.context.clone() });
                Some(())
            }
            Connective::Call(literal, args) => {
                let equation = self.problem.equation(literal);
                self.add(&equation.body.substitute(&equation.params, args), literal.positive)
            }
            Connective::Bind(..) | Connective::Atom => None,
        })
    }

    fn add_within(&mut self, picks: &[Term], guards: Vec<Term>, formula: &Term, positive: bool) -> Option<()> {
        let outer = self.context.clone();
        self.context.picks.extend_from_slice(picks);
        self.context.guards.extend(guards);
        self.add(formula, positive)?;
        self.context = outer;
        Some(())
    }
}
