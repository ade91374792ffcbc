//! Lemmas, each by structural induction on its first variable.
//!
//! An obligation may assume lemmas: it gets the further disjunct "some values refute the lemma", for which choices name the
//! instances. A lemma's own obligation may assume the earlier ones, and itself at a part of its first variable.

use super::{Op, Quantifier, Term};

/// The formula holds for all values of the variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lemma {
    /// Distinct, and at least one.
    pub vars: Vec<Term>,
    pub formula: Term,
}

impl Lemma {
    pub(super) fn statement(&self) -> Term {
        Term::bind(Quantifier::Forall, self.vars.clone(), self.formula.clone())
    }

    /// That it holds wherever its first variable is a field of the value, or a field of such a field.
    pub(super) fn hypothesis(&self, value: &Term) -> Term {
        let near = guarded_fields(&(Term::bool(true), value.clone()));
        let parts = near.iter().cloned().chain(near.iter().flat_map(guarded_fields));
        let is_own =
            |(guard, part): (Term, Term)| Term::of(Op::And, [guard, Term::of(Op::Equal, [self.vars[0].clone(), part])]);
        let is_part = Term::of(Op::Or, parts.filter(|(_, part)| part.sort() == value.sort()).map(is_own));
        Term::bind(Quantifier::Forall, self.vars.clone(), is_part.implies(&self.formula))
    }
}

/// Each selector at the term, with the condition under which that is a field of it.
fn guarded_fields((guard, whole): &(Term, Term)) -> Vec<(Term, Term)> {
    let of_constructor = |constructor| {
        let guard = Term::of(Op::And, [guard.clone(), Term::of(Op::Test(constructor), [whole.clone()])]);
        whole.fields(constructor).into_iter().map(move |field| (guard.clone(), field))
    };
    whole
        .sort()
        .as_datatype()
        .into_iter()
        .flat_map(|datatype| datatype.constructors())
        .flat_map(of_constructor)
        .collect()
}
