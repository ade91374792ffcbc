//! The one way to recurse over a term: each shared subterm once, and on a stack that grows.
//!
//! A rewrite with state or with a key implements [`Rewrite`]. For one without, a closure will do:
//!
//! ```text
//! formula.rewrite(Term::has_quantifiers, |term, go| match term.open() {
//!     Some((_, _, body)) => go(&body),
//!     None => term.map_children(go),
//! })
//! ```

use super::{Kind, Pred, Term, deep};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// A memoised recursion over terms. The key `K` is whatever else the result depends on, such as a
/// polarity. One value serves any number of roots, and shares its results among them.
pub trait Rewrite<K: Clone + Eq + Hash = ()> {
    /// A `Term`, or an `Option` or `Result` of anything.
    type Output: Rewritten;

    fn memo(&mut self) -> &mut Memo<Self::Output, K>;

    /// The result for a term that needs no recursion, and is not worth remembering.
    fn base_case(&mut self, _term: &Term, _key: &K) -> Option<Self::Output> {
        None
    }

    /// One step. It recurses by [`Rewrite::rewrite`] or [`Rewrite::rewrite_with`], on any terms.
    fn rule(&mut self, term: &Term, key: K) -> Self::Output;

    fn rewrite_with(&mut self, term: &Term, key: K) -> Self::Output {
        if let Some(result) = self.base_case(term, &key) {
            return result;
        }
        let entry = (term.clone(), key.clone());
        if let Some(known) = self.memo().0.get(&entry) {
            return known.clone();
        }
        let result = deep(|| self.rule(term, key));
        if !result.is_failure() {
            self.memo().0.insert(entry, result.clone());
        }
        result
    }

    /// For a rewrite that has no key.
    fn rewrite(&mut self, term: &Term) -> Self::Output
    where
        K: From<()>,
    {
        self.rewrite_with(term, K::from(()))
    }
}

/// The results of a [`Rewrite`] so far.
pub struct Memo<R = Term, K = ()>(FxHashMap<(Term, K), R>);

impl<R, K> Default for Memo<R, K> {
    fn default() -> Self {
        Memo(FxHashMap::default())
    }
}

/// What a rewrite gives. A failure is not remembered, so a rewrite that was stopped can be resumed.
pub trait Rewritten: Clone {
    fn is_failure(&self) -> bool {
        false
    }
}

impl Rewritten for Term {}

impl<T: Clone> Rewritten for Option<T> {
    fn is_failure(&self) -> bool {
        self.is_none()
    }
}

impl<T: Clone, E: Clone> Rewritten for Result<T, E> {
    fn is_failure(&self) -> bool {
        self.is_err()
    }
}

/// The rule of a [`Rewriter`] gets this to recurse with.
pub type Recurse<'a, R> = &'a mut dyn FnMut(&Term) -> R;

/// A [`Rewrite`] made of closures.
pub struct Rewriter<'a, R> {
    base_case: &'a dyn Fn(&Term) -> Option<R>,
    rule: &'a dyn Fn(&Term, Recurse<R>) -> R,
    memo: Memo<R>,
}

impl<'a, R> Rewriter<'a, R> {
    pub fn new(base_case: &'a dyn Fn(&Term) -> Option<R>, rule: &'a dyn Fn(&Term, Recurse<R>) -> R) -> Self {
        Rewriter { base_case, rule, memo: Memo::default() }
    }
}

impl<R: Rewritten> Rewrite for Rewriter<'_, R> {
    type Output = R;

    fn memo(&mut self) -> &mut Memo<R> {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<R> {
        (self.base_case)(term)
    }

    fn rule(&mut self, term: &Term, _: ()) -> R {
        (self.rule)(term, &mut |part| self.rewrite(part))
    }
}

struct CallReplacer<F> {
    replace: F,
    memo: Memo,
}

impl<F: FnMut(Pred, &[Term]) -> Term> Rewrite for CallReplacer<F> {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Term> {
        (!term.has_calls()).then(|| term.clone())
    }

    fn rule(&mut self, term: &Term, _: ()) -> Term {
        match term.kind() {
            Kind::Call(pred, args) => (self.replace)(*pred, args),
            _ => term.map_children(|child| self.rewrite(child)),
        }
    }
}

impl Term {
    /// Rebuilds the term from replaced children. A binder keeps its variables.
    pub fn map_children(&self, mut replace: impl FnMut(&Term) -> Term) -> Term {
        match self.kind() {
            Kind::Bool(_) | Kind::Bits(..) | Kind::Var { .. } => self.clone(),
            Kind::Apply(..) if self.is_value() => self.clone(),
            Kind::Sum(sum) => sum.map(replace).into_term(),
            Kind::Product(factors) => factors.iter().fold(Term::int(1), |product, f| &product * &replace(f)),
            Kind::Apply(operator, args) => Term::apply(*operator, &Vec::from_iter(args.iter().map(replace))),
            Kind::Eq(left, right) => replace(left).opaque_equality(&replace(right)),
            Kind::Ite(test, yes, no) => {
                let test = replace(test);
                match test.as_bool() {
                    Some(holds) => replace(if holds { yes } else { no }),
                    None => Term::ite(&test, &replace(yes), &replace(no)),
                }
            }
            Kind::Atom(relation, sum) => Term::atom(*relation, sum.map(replace)),
            Kind::Not(a) => !replace(a),
            Kind::And(parts) => Term::and(parts.iter().map(replace)),
            Kind::Or(parts) => Term::or(parts.iter().map(replace)),
            Kind::Bind(quantifier, vars, body) => Term::bind(*quantifier, vars.clone(), replace(body)),
            Kind::Call(pred, args) => Term::call(*pred, args.iter().map(replace).collect()),
        }
    }

    /// As [`Term::map_children`], up to the first failure.
    pub fn try_map_children<E>(&self, mut replace: impl FnMut(&Term) -> Result<Term, E>) -> Result<Term, E> {
        let mut failure = None;
        let rebuilt = self.map_children(|child| {
            if failure.is_none() {
                match replace(child) {
                    Ok(replaced) => return replaced,
                    Err(error) => failure = Some(error),
                }
            }
            child.clone()
        });
        failure.map_or(Ok(rebuilt), Err)
    }

    /// Applies the rule from the root down. A term that is not `affected` stays as it is.
    pub fn rewrite(&self, affected: impl Fn(&Term) -> bool, rule: impl Fn(&Term, Recurse<Term>) -> Term) -> Term {
        Rewriter::new(&|term| (!affected(term)).then(|| term.clone()), &rule).rewrite(self)
    }

    /// Replaces each distinct call, asking once for each. Binders are not renamed, so a
    /// replacement may use no variable that this term binds, except through the arguments.
    pub fn map_calls(&self, replace: impl FnMut(Pred, &[Term]) -> Term) -> Term {
        CallReplacer { replace, memo: Memo::default() }.rewrite(self)
    }

    /// The distinct calls, in order of appearance.
    pub fn calls(&self) -> Vec<(Pred, &[Term])> {
        let mut found = Vec::new();
        self.walk(|term| {
            if let Kind::Call(pred, args) = term.kind() {
                found.push((*pred, &args[..]));
            }
            term.has_calls()
        });
        found
    }
}
