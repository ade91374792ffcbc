//! Negation normal form.

use super::{Kind, Memo, Rewrite, Sort, Term};

impl Term {
    /// An equivalent formula with `Not` only on equalities, variables and calls.
    /// An `Ite` remains only where it holds neither a call nor a quantifier.
    pub fn nnf(&self) -> Term {
        NormalForm::default().rewrite_with(self, true)
    }

    /// The negation, in negation normal form.
    pub fn negated(&self) -> Term {
        NormalForm::default().rewrite_with(self, false)
    }
}

/// Its key is the polarity: `true` for the formula, `false` for its negation.
#[derive(Default)]
struct NormalForm(Memo<Term, bool>);

impl Rewrite<bool> for NormalForm {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo<Term, bool> {
        &mut self.0
    }

    fn base_case(&mut self, term: &Term, &positive: &bool) -> Option<Term> {
        debug_assert_eq!(term.sort(), Sort::Bool);
        let is_atomic =
            !matches!(term.kind(), Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Bind(..) | Kind::Ite(..));
        is_atomic.then(|| if positive { term.clone() } else { !term })
    }

    fn rule(&mut self, term: &Term, positive: bool) -> Term {
        let mut go = |part: &Term, sign: bool| self.rewrite_with(part, sign);
        match term.kind() {
            Kind::Not(inner) => go(inner, !positive),
            Kind::And(parts) => Term::junction(positive, parts.iter().map(|part| go(part, positive))),
            Kind::Or(parts) => Term::junction(!positive, parts.iter().map(|part| go(part, positive))),
            Kind::Bind(quantifier, vars, body) => {
                let quantifier = if positive { *quantifier } else { quantifier.dual() };
                Term::bind(quantifier, vars.clone(), go(body, positive))
            }
            Kind::Ite(test, yes, no) => {
                let (holds, yes, no) = (go(test, true), go(yes, positive), go(no, positive));
                let has_constant = yes.as_bool().is_some() || no.as_bool().is_some();
                if term.has_calls() || term.has_quantifiers() || has_constant {
                    Term::or([Term::and([holds, yes]), Term::and([go(test, false), no])])
                } else {
                    Term::ite(&holds, &yes, &no)
                }
            }
            _ => unreachable!("an atomic formula is a base case"),
        }
    }
}
