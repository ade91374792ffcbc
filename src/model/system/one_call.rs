//! Bodies in which the prover needs one call at a time.

use crate::arith::unquantify::Unquantifier;
use crate::base::Halt;
use crate::logic::{Kind, Memo, Quantifier, Rewrite, Term};

/// So many conjuncts with calls are tested for whether they exclude each other.
const MOST_EXCLUSIVE_CASES: usize = 32;

/// The ways in which a body holds by one call, with the variables of each `exists` around a call set free.
/// Fails if it may need several calls at once.
pub(super) fn by_one_call(body: &Term, unquantifier: &mut Unquantifier) -> Result<Term, Halt> {
    OneCall { unquantifier, memo: Memo::default() }.rewrite(body)
}

struct OneCall<'a> {
    unquantifier: &'a mut Unquantifier,
    memo: Memo<Result<Term, Halt>>,
}

fn several_calls() -> Halt {
    Halt::GaveUp("the opponent chooses between calls".into())
}

impl Rewrite for OneCall<'_> {
    type Output = Result<Term, Halt>;

    fn memo(&mut self) -> &mut Memo<Self::Output> {
        &mut self.memo
    }

    fn base_case(&mut self, formula: &Term, _: &()) -> Option<Self::Output> {
        (!formula.has_calls()).then(|| Ok(Term::bool(false)))
    }

    fn rule(&mut self, formula: &Term, _: ()) -> Self::Output {
        match formula.kind() {
            Kind::Call(..) => Ok(formula.clone()),
            Kind::Or(parts) => {
                Ok(Term::or(parts.iter().map(|part| self.rewrite(part)).collect::<Result<Vec<_>, _>>()?))
            }
            Kind::Bind(Quantifier::Exists, ..) => {
                let body = self.unquantifier.opened(formula);
                self.rewrite(&body)
            }
            Kind::And(parts) => {
                let (calling, plain): (Vec<Term>, Vec<Term>) = parts.iter().cloned().partition(Term::has_calls);
                let step = if let [only] = &calling[..] { self.rewrite(only)? } else { self.cases(&calling)? };
                Ok(Term::and(plain.into_iter().chain([step])))
            }
            _ => Err(several_calls()),
        }
    }
}

impl OneCall<'_> {
    /// Conjuncts need only one call if each matters under a condition that excludes the others', as in an `ite`.
    fn cases(&mut self, conjuncts: &[Term]) -> Result<Term, Halt> {
        let matters = Vec::from_iter(conjuncts.iter().map(|part| part.map_calls(|_, _| Term::bool(false)).negated()));
        if conjuncts.len() > MOST_EXCLUSIVE_CASES || matters.iter().any(|case| case.is_true() || case.has_quantifiers())
        {
            return Err(several_calls());
        }
        let with_earlier =
            |index: usize| Term::and([matters[index].clone(), Term::or(matters[..index].iter().cloned())]);
        if self.unquantifier.smt.is_sat(&Term::or((1..matters.len()).map(with_earlier)))? {
            return Err(several_calls());
        }
        let case = |(part, matters): (&Term, Term)| Ok(Term::and([matters, self.rewrite(part)?]));
        Ok(Term::or(conjuncts.iter().zip(matters).map(case).collect::<Result<Vec<_>, Halt>>()?))
    }
}
