//! Whether a problem that was read back from its script is the problem itself, but for names.
//!
//! It shares nothing with the printer, and visits each pair of shared subterms once.

use crate::formats::terms::constant_value;
use crate::kernel::{Constructor, Family, Fold, Kind, Map, Op, Pred, Problem, Sort, Term, Variant};
use crate::syntax::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use std::iter::zip;

/// The first part in which they differ, for a message.
pub(super) fn difference(written: &Problem, read: &Problem) -> Option<String> {
    let (ours, theirs) = (&written.vocabulary, &read.vocabulary);
    let family_named = Map::from_iter(theirs.families.iter().map(|family| (&family.name, *family)));
    let fold_named = Map::from_iter(theirs.folds.iter().map(|fold| (&fold.name, *fold)));
    let mut same = Comparison {
        families: ours.families.iter().filter_map(|own| Some((*own, *family_named.get(&own.name)?))).collect(),
        folds: ours.folds.iter().filter_map(|own| Some((*own, *fold_named.get(&own.name)?))).collect(),
        predicates: zip(written.equations.keys().copied(), read.equations.keys().copied()).collect(),
        ..Comparison::default()
    };
    if let Some(family) = ours.families.iter().find(|&&family| !same.family(family)) {
        return Some(format!("the datatype {}", family.name));
    }
    if let Some(fold) = ours.folds.iter().find(|&&fold| !same.fold(fold)) {
        return Some(format!("the function {}", fold.name));
    }
    if !same.enter(&written.constants, &read.constants) || written.equations.len() != read.equations.len() {
        return Some("the declarations".into());
    }
    for (one, other) in zip(written.equations.values(), read.equations.values()) {
        if one.fixpoint != other.fixpoint || !same.bound((&one.params, &one.body), (&other.params, &other.body)) {
            return Some(format!("the equation of {}", one.name));
        }
    }
    let is_same_query = same.terms(&written.assumptions, &read.assumptions) && same.term(&written.goal, &read.goal);
    (!is_same_query).then(|| "the query".into())
}

/// Each map but `origins` leads from what was written to what was read.
#[derive(Default)]
struct Comparison {
    families: FxHashMap<Family, Family>,
    folds: FxHashMap<Fold, Fold>,
    predicates: FxHashMap<Pred, Pred>,
    /// The variables in scope.
    variables: FxHashMap<Term, Term>,
    /// What each variable that was read has stood for.
    origins: FxHashMap<Term, Term>,
    /// Pairs that agree as long as `origins` only grows.
    agreed: FxHashSet<(Term, Term)>,
}

fn pairwise<T>(ones: &[T], others: &[T], mut agree: impl FnMut(&T, &T) -> bool) -> bool {
    ones.len() == others.len() && zip(ones, others).all(|(one, other)| agree(one, other))
}

impl Comparison {
    fn sort(&self, one: Sort, other: Sort) -> bool {
        let is_same_head = match (one, other) {
            (Sort::Array(_), Sort::Array(_)) => true,
            (Sort::Datatype(one), Sort::Datatype(other)) => self.families.get(&one.family) == Some(&other.family),
            (Sort::Declared(one), Sort::Declared(other)) => {
                (&one.name, one.is_finite) == (&other.name, other.is_finite)
            }
            _ => one == other,
        };
        is_same_head && pairwise(&one.arguments(), &other.arguments(), |one, other| self.sort(*one, *other))
    }

    fn family(&self, family: Family) -> bool {
        let variant = |one: &Variant, other: &Variant| {
            pairwise(&one.fields, &other.fields, |one, other| self.sort(one.1, other.1))
        };
        self.families.get(&family).is_some_and(|read| pairwise(family.variants(), read.variants(), variant))
    }

    fn fold(&mut self, fold: Fold) -> bool {
        let Some(&read) = self.folds.get(&fold) else { return false };
        let [Some(one), Some(other)] = [fold, read].map(|fold| fold.unfolded(&fold.params)) else { return false };
        self.bound((&fold.params, &one), (&read.params, &other))
    }

    fn operator(&self, one: Op, other: Op) -> bool {
        let constructor =
            |one: Constructor, other: Constructor| one.index == other.index && self.sort(one.sort(), other.sort());
        match (one, other) {
            (Op::Constant(one), Op::Constant(other)) => self.sort(one, other),
            (Op::Construct(one), Op::Construct(other)) | (Op::Test(one), Op::Test(other)) => constructor(one, other),
            (Op::Field(one, field), Op::Field(other, read_field)) => field == read_field && constructor(one, other),
            (Op::Fold(one), Op::Fold(other)) => self.folds.get(&one) == Some(&other),
            _ => one == other,
        }
    }

    /// Pairs the variables off, if their sorts agree.
    fn enter(&mut self, vars: &[Term], read_vars: &[Term]) -> bool {
        for (var, read) in zip(vars, read_vars) {
            self.variables.insert(var.clone(), read.clone());
            if self.origins.insert(read.clone(), var.clone()).is_some_and(|earlier| earlier != *var) {
                self.agreed = FxHashSet::default();
            }
        }
        pairwise(vars, read_vars, |one, other| self.sort(one.sort(), other.sort()))
    }

    fn bound(&mut self, (vars, body): (&[Term], &Term), (read_vars, read_body): (&[Term], &Term)) -> bool {
        // A variable that hides itself gets a copy, so that a term in scope has one meaning.
        let unhidden = |var: &Term| if self.variables.contains_key(var) { var.fresh_copy() } else { var.clone() };
        let own = Vec::from_iter(vars.iter().map(unhidden));
        let agree = self.enter(&own, read_vars) && self.term(&body.substitute(vars, &own), read_body);
        own.iter().for_each(|var| drop(self.variables.remove(var)));
        agree
    }

    fn terms(&mut self, ones: &[Term], others: &[Term]) -> bool {
        pairwise(ones, others, |one, other| self.term(one, other))
    }

    fn term(&mut self, one: &Term, other: &Term) -> bool {
        let pair = (one.clone(), other.clone());
        if self.agreed.contains(&pair) {
            return true;
        }
        let agree = deep(|| match (one.kind(), other.kind()) {
            (Kind::Var { .. }, _) => self.variables.get(one) == Some(other),
            (Kind::Bool(_), _) | (Kind::Number(..), Kind::Number(..)) => one == other,
            // A fraction or a negative number is printed as an application.
            (Kind::Number(value, sort), _) => *sort == other.sort() && constant_value(other).as_ref() == Some(value),
            (_, Kind::Number(value, sort)) => *sort == one.sort() && constant_value(one).as_ref() == Some(value),
            (Kind::Apply(Op::Lambda(_), _), _) => {
                one.as_lambda().zip(other.as_lambda()).is_some_and(|((index, body), (read_index, read_body))| {
                    self.bound((&[index], &body), (&[read_index], &read_body))
                })
            }
            (Kind::Apply(op, args), Kind::Apply(read, read_args)) => {
                self.operator(*op, *read) && self.terms(args, read_args)
            }
            (Kind::Call(pred, args), Kind::Call(read, read_args)) => {
                self.predicates.get(pred) == Some(read) && self.terms(args, read_args)
            }
            (Kind::Bind(quantifier, vars, body), Kind::Bind(read, read_vars, read_body)) => {
                quantifier == read && self.bound((vars, body), (read_vars, read_body))
            }
            _ => false,
        });
        if agree {
            self.agreed.insert(pair);
        }
        agree
    }
}

#[cfg(test)]
mod tests {
    use super::difference;
    use crate::formats::written;

    #[test]
    fn any_change_but_of_a_name_is_found() {
        let script = "(declare-datatype N ((z) (s (p N) (q N) (w Int)))) (declare-const c Int) (declare-const d Int)
            (define-fun-rec size ((n N)) Int (match n ((z 0) ((s a b k) (+ 1 (size a))))))
            (declare-pred P (Int N)) (declare-pred Q (Int N)) (assert-equation nu Q ((i Int) (m N)) true)
            (assert-equation mu P ((i Int) (m N)) (or (> i (size m)) (P (- i 2) (p m))))
            (assert (< c 3)) (check-valid (forall ((x Int) (y Int)) (exists ((u Int)) (P (+ x u) z))))";
        for (old, new, expected) in [
            ("(x Int) (y Int)) (exists ((u Int)) (P (+ x", "(e Int) (x Int)) (exists ((u Int)) (P (+ e", None),
            ("(w Int)", "(w Real)", Some("the datatype N")),
            ("(size a)", "(size b)", Some("the function size")),
            ("d Int", "d Real", Some("the declarations")),
            ("nu Q", "mu Q", Some("the equation of Q")),
            ("(p m)", "(q m)", Some("the equation of P")),
            ("(P (- i 2)", "(Q (- i 2)", Some("the equation of P")),
            ("(- i 2)", "(- i (- 2))", Some("the equation of P")),
            ("(< c 3)", "(< d 3)", Some("the query")),
            ("(+ x u)", "(+ y u)", Some("the query")),
            ("exists", "forall", Some("the query")),
        ] {
            assert_eq!(difference(&written(script), &written(&script.replace(old, new))).as_deref(), expected, "{new}");
        }
    }
}
