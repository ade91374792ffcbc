//! Frees the variables of each `exists` in a formula without calls, and eliminates those of each `forall`.

use crate::arith::project::without_quantifiers;
use crate::base::Halt;
use crate::logic::{Kind, Memo, Quantifier, Rewrite, Term};
use crate::solve::Smt;

pub struct Unquantifier {
    smt: Smt,
    memo: Memo<Result<Term, Halt>>,
}

impl Unquantifier {
    pub fn new(smt: Smt) -> Unquantifier {
        Unquantifier { smt, memo: Memo::default() }
    }
}

impl Rewrite for Unquantifier {
    type Output = Result<Term, Halt>;

    fn memo(&mut self) -> &mut Memo<Self::Output> {
        &mut self.memo
    }

    fn base_case(&mut self, formula: &Term, _: &()) -> Option<Self::Output> {
        (!formula.has_quantifiers()).then(|| Ok(formula.clone()))
    }

    fn rule(&mut self, formula: &Term, _: ()) -> Self::Output {
        match formula.kind() {
            Kind::Bind(Quantifier::Exists, ..) => self.rewrite(&formula.open().expect("a binder").2),
            Kind::And(parts) | Kind::Or(parts) => {
                let parts: Result<Vec<Term>, Halt> = parts.iter().map(|part| self.rewrite(part)).collect();
                Ok(Term::junction(matches!(formula.kind(), Kind::And(_)), parts?))
            }
            _ => without_quantifiers(&mut self.smt, &formula.with_fewer_quantifiers()),
        }
    }
}
