//! Calls, and the steps that lead from one to others.

use crate::logic::{Kind, Literal, Pred, Substitution, Term};

/// A literal of the winner's side, at values, or at terms over the variables of a round or a stretch.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub literal: Literal,
    pub args: Vec<Term>,
}

/// A call holds because these do. Read forward it is a step of a run, and backward one of a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inference {
    /// `None` for the query.
    pub conclusion: Option<Call>,
    pub premises: Vec<Call>,
}

impl Call {
    pub fn substituted(&self, substitution: &mut Substitution) -> Call {
        Call { literal: self.literal, args: substitution.apply_all(&self.args) }
    }

    /// That the two are the same call.
    pub(super) fn equals(&self, other: &Call) -> Term {
        if self.literal == other.literal {
            Term::and(Term::equalities(&self.args, &other.args))
        } else {
            Term::bool(false)
        }
    }
}

impl Inference {
    pub(super) fn substituted(&self, substitution: &mut Substitution) -> Inference {
        let conclusion = self.conclusion.as_ref().map(|call| call.substituted(substitution));
        Inference { conclusion, premises: self.premises.iter().map(|call| call.substituted(substitution)).collect() }
    }

    pub(super) fn is_ground(&self) -> bool {
        self.conclusion.iter().chain(&self.premises).flat_map(|call| &call.args).all(Term::is_value)
    }
}

/// A predicate of its own for each literal, so that a formula of one side negates no call.
pub(super) fn packed(literal: Literal) -> Pred {
    Pred(2 * literal.pred.0 + u64::from(literal.positive))
}

pub(super) fn unpacked(Pred(bits): Pred) -> Literal {
    Literal { pred: Pred(bits / 2), positive: bits % 2 == 1 }
}

/// A formula in negation normal form, with its calls [`packed`].
pub(super) fn with_packed_calls(formula: &Term) -> Term {
    let call = |call: &Term, positive: bool| {
        let Kind::Call(pred, args) = call.kind() else { unreachable!("negation normal form") };
        Term::call(packed(Literal { pred: *pred, positive }), args.clone())
    };
    formula.rewrite(Term::has_calls, |part, go| match part.kind() {
        Kind::Call(..) => call(part, true),
        Kind::Not(negated) => call(negated, false),
        _ => part.map_children(go),
    })
}
