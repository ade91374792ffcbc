//! Normal forms under definitions, lemmas and the facts of a case.
//!
//! An equation is applied in whichever direction makes the term smaller in a lexicographic path order. In it a function is
//! greater than those that it calls, so definitions and lemmas pull the same way, and commutativity sorts its arguments.

use super::matching::{Binding, as_call, as_test, matches, occurs, readings};
use super::theory::{Theory, Use};
use crate::logic::{Kind, Map, Op, Term, deep, is_recursive};
use std::cmp::Ordering;

/// One rewriter takes no more steps, since the facts of a case may undo what a lemma does.
const MOST_STEPS: usize = 400;

/// What a function's definition makes of a call.
pub enum Unfolding {
    Body(Term),
    /// It needs the constructor of this argument, or part of one.
    Blocked(Term),
}

impl Theory {
    /// The term's normal form under no facts, without a record of the lemmas that it takes.
    pub fn normal(&self, term: &Term) -> Term {
        Rewriter::new(self, [].iter(), &mut Vec::new()).normal(term)
    }

    pub fn unfolding(&self, call: &Term) -> Unfolding {
        let (symbol, args) = as_call(call).expect("a call");
        let function = &self.functions[&symbol];
        let is_known = |arg: &Term| arg.as_construction().is_some() || arg.is_value();
        if !args.iter().any(is_known) {
            return Unfolding::Blocked(args[function.subject].clone());
        }
        let (body, mut blocker) = (function.body.substitute(&function.params, args), None);
        body.walk(|part| {
            if let Some((Op::Test(_), [tested])) = part.as_theory()
                && is_recursive(tested.sort())
                && occurs(tested, call)
            {
                blocker.get_or_insert(tested);
            }
            blocker.is_none()
        });
        blocker.cloned().map_or(Unfolding::Body(body.clone()), Unfolding::Blocked)
    }

    /// Whether the term is a call whose subject is a constructor.
    pub fn has_known_subject(&self, term: &Term) -> bool {
        as_call(term).is_some_and(|(symbol, args)| args[self.functions[&symbol].subject].as_construction().is_some())
    }

    /// Compares in the path order, with variables as the least constants.
    pub fn is_greater(&self, one: &Term, other: &Term) -> bool {
        let (ours, theirs) = (self.operands(one), self.operands(other));
        let by_part =
            |parts: &[&Term]| parts.iter().any(|part| *part == other || deep(|| self.is_greater(part, other)));
        let exceeds_all = |parts: &[&Term]| parts.iter().all(|part| deep(|| self.is_greater(one, part)));
        match self.precedence(one).cmp(&self.precedence(other)) {
            Ordering::Greater => exceeds_all(&theirs),
            Ordering::Less => by_part(&ours),
            Ordering::Equal => match ours.iter().zip(&theirs).position(|(our, their)| our != their) {
                Some(at) if self.is_greater(ours[at], theirs[at]) => exceeds_all(&theirs[at + 1..]),
                Some(at) => by_part(&ours[at + 1..]),
                None => ours.len() > theirs.len(),
            },
        }
    }

    fn precedence(&self, term: &Term) -> (u8, u64) {
        match term.as_theory() {
            _ if term.is_value() && term.size() == 1 => (0, term.id()),
            _ if term.is_var() => (1, term.id()),
            Some((Op::Construct(constructor), _)) => (2, constructor.index as u64),
            Some((Op::Fold(symbol), _)) => (4, self.functions.get_index_of(&symbol).expect("a function") as u64),
            _ => (3, 0),
        }
    }

    /// A function's subject comes first.
    fn operands<'a>(&self, term: &'a Term) -> Vec<&'a Term> {
        let mut operands = Vec::new();
        term.kind().for_each_child(|child| operands.push(child));
        if let Some((symbol, _)) = as_call(term) {
            operands[..=self.functions[&symbol].subject].rotate_right(1);
        }
        operands
    }

    /// How a fact of a case replaces a call. A constructor always takes the call's place, since it lets others unfold.
    pub fn replacement(&self, fact: &Term) -> Option<(Term, Term)> {
        let is_simpler = |(from, to): &(Term, Term)| {
            to.as_construction().is_some() && !occurs(from, to) || self.is_greater(from, to)
        };
        readings(fact).into_iter().find(is_simpler)
    }
}

pub struct Rewriter<'a> {
    theory: &'a Theory,
    facts: Map<Term, Term>,
    uses: &'a mut Vec<Use>,
    done: Map<Term, Term>,
    steps: usize,
}

impl<'a> Rewriter<'a> {
    /// Each instance of a lemma that it needs is added to `uses`.
    pub fn new<'f>(
        theory: &'a Theory,
        assumed: impl Iterator<Item = &'f Term>,
        uses: &'a mut Vec<Use>,
    ) -> Rewriter<'a> {
        let mut facts = Map::default();
        for fact in assumed.filter(|fact| fact.as_bool().is_none()) {
            facts.extend([(fact.clone(), Term::bool(true)), (!fact, Term::bool(false))]);
            facts.extend(theory.replacement(fact));
        }
        Rewriter { theory, facts, uses, done: Map::default(), steps: 0 }
    }

    pub fn normal(&mut self, term: &Term) -> Term {
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let normal = deep(|| match self.next(term) {
            Some(next) => self.normal(&next),
            None => term.clone(),
        });
        self.done.insert(term.clone(), normal.clone());
        normal
    }

    fn next(&mut self, term: &Term) -> Option<Term> {
        if let Some(truth) = self.facts.get(term).filter(|value| value.as_bool().is_some()) {
            return Some(truth.clone());
        }
        if let Kind::Ite(test, yes, no) = term.kind()
            && let Some(holds) = self.normal(test).as_bool()
        {
            return Some(if holds { yes } else { no }.clone());
        }
        let rebuilt = term.map_children(|child| self.normal(child));
        if rebuilt != *term {
            return Some(rebuilt);
        }
        if let (Kind::Eq(..), Some((constructor, tested))) = (term.kind(), as_test(term)) {
            return Some(tested.is_made_by(constructor));
        }
        let next = (self.steps < MOST_STEPS).then(|| self.at_root(term))??;
        self.steps += 1;
        Some(next)
    }

    fn at_root(&mut self, term: &Term) -> Option<Term> {
        let (symbol, args) = as_call(term)?;
        if let Unfolding::Body(body) = self.theory.unfolding(term) {
            self.uses.push(Use { lemma: self.theory.functions[&symbol].equation, terms: args.to_vec() });
            return Some(body);
        }
        for rule in self.theory.rules.get(&symbol).into_iter().flatten() {
            let (vars, mut binding) = (&self.theory.lemmas[rule.lemma].vars, Binding::default());
            if matches(&rule.from, term, vars, &mut binding) {
                let next = rule.to.substitute_from(&binding);
                // Commutativity must not take the constructor from a subject that waits for a split.
                let loses_subject = as_call(&next).is_some_and(|(own, _)| own == symbol)
                    && self.theory.has_known_subject(term)
                    && !self.theory.has_known_subject(&next);
                if !loses_subject && self.theory.is_greater(term, &next) {
                    let terms = vars.iter().map(|var| binding[var].clone()).collect();
                    self.uses.push(Use { lemma: rule.lemma, terms });
                    return Some(next);
                }
            }
        }
        self.facts.get(term).cloned()
    }
}
