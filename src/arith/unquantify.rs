//! Frees the variables of each `exists` in a formula without calls, and eliminates those of each `forall`.

use crate::arith::project::without_quantifiers;
use crate::base::Halt;
use crate::logic::{Kind, Map, Memo, Quantifier, Rewrite, Term};
use crate::solve::Smt;

pub struct Unquantifier {
    pub smt: Smt,
    /// Each variable that was set free, with the bound one that it is a copy of.
    pub origins: Map<Term, Term>,
    memo: Memo<Result<Term, Halt>>,
}

impl Unquantifier {
    pub fn new(smt: Smt) -> Unquantifier {
        Unquantifier { smt, origins: Map::default(), memo: Memo::default() }
    }

    /// The binder's body, with new variables for the bound ones.
    pub fn opened(&mut self, binder: &Term) -> Term {
        let Kind::Bind(_, bound, _) = binder.kind() else { unreachable!("a binder") };
        let (_, copies, body) = binder.open().expect("a binder");
        self.origins.extend(copies.into_iter().zip(bound.iter().cloned()));
        body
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
            Kind::Bind(Quantifier::Exists, ..) => {
                let body = self.opened(formula);
                self.rewrite(&body)
            }
            Kind::And(parts) | Kind::Or(parts) => {
                let parts: Result<Vec<Term>, Halt> = parts.iter().map(|part| self.rewrite(part)).collect();
                Ok(Term::junction(matches!(formula.kind(), Kind::And(_)), parts?))
            }
            _ => without_quantifiers(&mut self.smt, &formula.with_fewer_quantifiers()),
        }
    }
}
