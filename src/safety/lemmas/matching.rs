//! Patterns, and the ways to read a fact as a replacement.

use crate::logic::{Constructor, Fold, Kind, Map, Op, Relation, Set, Term};

/// A term for each variable that is matched so far.
pub type Binding = Map<Term, Term>;

/// The instances that one lemma may have in one case.
const MOST_BINDINGS: usize = 24;

pub fn as_call(term: &Term) -> Option<(Fold, &[Term])> {
    match term.as_theory()? {
        (Op::Fold(symbol), args) => Some((symbol, args)),
        _ => None,
    }
}

/// The tester's constructor, and what it tests.
pub fn as_test(formula: &Term) -> Option<(Constructor, &Term)> {
    match (formula.as_theory(), formula.kind()) {
        (Some((Op::Test(constructor), [tested])), _) => Some((constructor, tested)),
        (_, Kind::Eq(left, right)) => [(left, right), (right, left)].into_iter().find_map(|(tested, value)| {
            value.as_construction().filter(|(_, fields)| fields.is_empty()).map(|(own, _)| (own, tested))
        }),
        _ => None,
    }
}

/// The other constructors of the same datatype.
pub fn rivals(constructor: Constructor) -> Vec<Constructor> {
    constructor.datatype.constructors().filter(|&other| other != constructor).collect()
}

/// The calls of functions in the formulas, the largest first.
pub fn applications(formulas: &[Term]) -> Vec<Term> {
    let mut found = Vec::new();
    Term::walk_all(formulas, |term| {
        found.extend(as_call(term).map(|_| term.clone()));
        true
    });
    found.sort_by_key(|call| std::cmp::Reverse(call.size()));
    found
}

/// The pairs of terms that the fact equates, each way round.
pub fn equated(fact: &Term) -> Vec<(Term, Term)> {
    let both_ways = |left: &Term, right: &Term| vec![(left.clone(), right.clone()), (right.clone(), left.clone())];
    let constant = |tested: &Term, own: Constructor| {
        Vec::from_iter(own.variant().fields.is_empty().then(|| (tested.clone(), Term::construct(own, Vec::new()))))
    };
    match (fact.kind(), as_test(fact)) {
        (_, Some((constructor, tested))) => constant(tested, constructor),
        (Kind::Eq(left, right), _) => both_ways(left, right),
        (Kind::Ite(left, right, other), _) if *other == !right => both_ways(left, right),
        (Kind::Atom(Relation::Eq, sum), _) => {
            let units = sum.parts().iter().filter(|(_, weight)| weight.abs().is_one());
            units.map(|(summand, _)| (summand.clone(), sum.solved_for(summand).into_term())).collect()
        }
        (Kind::Not(denied), _) => match as_test(denied).map(|(own, tested)| (rivals(own), tested)) {
            Some((others, tested)) if others.len() == 1 => constant(tested, others[0]),
            _ => vec![(denied.clone(), Term::bool(false))],
        },
        _ => vec![(fact.clone(), Term::bool(true))],
    }
}

/// The pairs that the fact equates and that replace a call.
pub fn readings(fact: &Term) -> Vec<(Term, Term)> {
    equated(fact).into_iter().filter(|(from, _)| as_call(from).is_some()).collect()
}

pub fn occurs(part: &Term, whole: &Term) -> bool {
    whole.has_part(|term| term.size() > part.size(), |term| term == part)
}

pub fn replaced(whole: &Term, part: &Term, by: &Term) -> Term {
    whole.rewrite(
        |term| term.size() >= part.size(),
        |term, go| if term == part { by.clone() } else { term.map_children(go) },
    )
}

/// Extends the binding of `vars` so that the pattern becomes the term. After `false` the binding is of no use.
pub fn matches(pattern: &Term, term: &Term, vars: &[Term], binding: &mut Binding) -> bool {
    match (pattern.kind(), term.kind()) {
        (Kind::Var { .. }, _) if vars.contains(pattern) => {
            pattern.sort() == term.sort() && binding.entry(pattern.clone()).or_insert_with(|| term.clone()) == term
        }
        (Kind::Apply(own, patterns), Kind::Apply(other, terms)) => {
            own == other && patterns.iter().zip(terms).all(|(pattern, term)| matches(pattern, term, vars, binding))
        }
        (Kind::Sum(sum), _) if matches!(sum.parts(), [(_, weight)] if weight.is_one()) => {
            matches(&sum.parts()[0].0, &(term - &Term::num(sum.constant.clone())), vars, binding)
        }
        _ => pattern == term && !vars.iter().any(|var| pattern.mentions(var)),
    }
}

/// The ways to match some of the patterns with some of the terms. Each stops once it binds all variables.
pub fn bindings(patterns: &[Term], terms: &[Term], vars: &[Term]) -> Vec<Binding> {
    let (mut found, mut seen) = (vec![Binding::default()], Set::default());
    for pattern in patterns {
        let mut longer = Vec::new();
        let has_same_symbol = |term: &&Term| as_call(term).map(|call| call.0) == as_call(pattern).map(|call| call.0);
        for binding in found.iter().filter(|binding| binding.len() < vars.len()) {
            for term in terms.iter().filter(has_same_symbol) {
                let mut extended = binding.clone();
                if matches(pattern, term, vars, &mut extended)
                    && seen.insert(Vec::from_iter(vars.iter().map(|var| extended.get(var).cloned())))
                {
                    longer.push(extended);
                }
            }
        }
        found.extend(longer.into_iter().take(MOST_BINDINGS));
    }
    found.sort_by_key(|binding| vars.len() - binding.len());
    found.truncate(MOST_BINDINGS);
    found
}
