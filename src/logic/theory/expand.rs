//! Moves reads, selectors, testers and folds inward, through stores and conditionals.
//!
//! ```text
//! select(store(a, i, v), j)    becomes    ite(i = j, v, select(a, j))
//! head(ite(c, l, m))           becomes    ite(c, head(l), head(m))
//! ```

use crate::logic::{Kind, Memo, Op, Rewrite, Term};

/// Its results mean the same as its arguments.
#[derive(Default)]
pub struct Expander(Memo);

impl Rewrite for Expander {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.0
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Term> {
        (!term.has_theory() || term.is_var()).then(|| term.clone())
    }

    fn rule(&mut self, term: &Term, _: ()) -> Term {
        let rebuilt = term.map_children(|child| self.rewrite(child));
        if rebuilt != *term {
            // A constructor that has come up may have unfolded a fold.
            return self.rewrite(&rebuilt);
        }
        let (op, args, subject) = match term.as_theory() {
            Some((op @ (Op::Select | Op::Field(..) | Op::Test(_)), args)) => (op, args, 0),
            Some((op @ Op::Fold(fold), args)) => (op, args, fold.recursion().map_or(0, |recursion| recursion.subject)),
            _ => return rebuilt,
        };
        let mut applied_to = |part: &Term| {
            let mut args = args.to_vec();
            args[subject] = part.clone();
            self.rewrite(&Term::theory(op, args))
        };
        match (args[subject].kind(), args[subject].as_theory()) {
            (Kind::Ite(test, yes, no), _) => Term::ite(test, &applied_to(yes), &applied_to(no)),
            (_, Some((Op::Store, [below, index, element]))) => {
                Term::ite(&index.equals(&args[1]), element, &applied_to(below))
            }
            _ => rebuilt,
        }
    }
}
