//! Binders against brute force, over a few Boolean variables that are bound again and again.

use super::miniscope::DEEPEST_NEST;
use super::var_set::{VarSet, serial};
use super::*;
use crate::syntax::{Sexpr, parse};
use fastrand::Rng;
use std::collections::BTreeSet;

fn vars(count: usize, sort: Sort) -> Vec<Term> {
    (0..count).map(|_| Term::var("x", sort)).collect()
}

/// Later formulas are built from earlier ones, so much is shared.
fn random_formula(random: &mut Rng, vars: &[Term], steps: usize) -> Term {
    let mut pool = vars.to_vec();
    for _ in 0..steps {
        let [a, b, c] =
            [4, 8, pool.len()].map(|recent| pool[random.usize(pool.len().saturating_sub(recent)..pool.len())].clone());
        let var = vars[random.usize(..vars.len())].clone();
        pool.push(match random.u8(..7) {
            0 => Term::and([a, !b]),
            1 => Term::or([a, c]),
            2 => Term::ite(&c, &a, &b),
            3 => Term::and([var.iff(&c), a]),
            4 => Term::or([var.opaque_equality(&c), a]),
            5 => Term::exists(vec![var], a),
            _ => Term::forall(vec![var], a),
        });
    }
    pool.pop().expect("a step")
}

fn models(vars: &[Term]) -> impl Iterator<Item = Model> {
    let model =
        |bits: u32| vars.iter().enumerate().map(|(i, var)| (var.clone(), Value::Bool(bits >> i & 1 == 1))).collect();
    (0..1 << vars.len()).map(model)
}

fn holds(formula: &Term, model: &Model) -> bool {
    match formula.kind() {
        Kind::Bind(quantifier, vars, body) => {
            let mut cases =
                models(vars).map(|inner| holds(body, &model.0.clone().into_iter().chain(inner.0).collect()));
            if *quantifier == Quantifier::Exists { cases.any(|case| case) } else { cases.all(|case| case) }
        }
        _ if !formula.has_quantifiers() => model.truth(formula).expect("no other free variable"),
        _ => formula.map_children(|child| Term::bool(holds(child, model))).is_true(),
    }
}

#[test]
fn substitution_captures_nothing() {
    let (mut random, vars) = (Rng::with_seed(1), vars(4, Sort::Bool));
    for _ in 0..300 {
        let values = [0, 1].map(|_| random_formula(&mut random, &vars, 2));
        let mut substitution = Substitution::new(&vars[..2], &values);
        let mut formula = random_formula(&mut random, &vars, 12);
        for _ in 0..2 {
            let result = substitution.apply(&formula);
            for model in models(&vars) {
                let mut moved = model.clone();
                vars.iter()
                    .zip(&values)
                    .for_each(|(var, value)| moved.insert(var.clone(), Value::Bool(holds(value, &model))));
                assert_eq!(holds(&result, &model), holds(&formula, &moved), "{formula:?} with {values:?}");
            }
            formula = result;
        }
    }
}

#[test]
fn miniscoping_keeps_the_meaning_and_frees_no_variable() {
    let (mut random, vars) = (Rng::with_seed(2), vars(4, Sort::Bool));
    for _ in 0..500 {
        let formula = random_formula(&mut random, &vars, 12);
        let result = formula.nnf().with_fewer_quantifiers();
        assert!(result.free_vars().is_subset(&formula.free_vars()));
        assert!(vars.iter().all(|var| formula.mentions(var) == formula.free_vars().contains(var)));
        assert!(models(&vars).all(|model| holds(&formula, &model) == holds(&result, &model)), "{formula:?}");
    }
}

/// Names even the smallest subterms, and hides one name by another as solvers see it.
struct Eager;

impl Naming for Eager {
    fn bind(&mut self, term: &Term) -> String {
        ById.bind(term)
    }
    fn unbind(&mut self, _: &Term) {}
    fn write_variable(&mut self, var: &Term, out: &mut String) {
        ById.write_variable(var, out)
    }
    fn predicate(&self, pred: Pred, args: &[Term]) -> (String, Vec<Sort>) {
        ById.predicate(pred, args)
    }
    fn least_shared_size(&self) -> usize {
        2
    }
}

fn read_back(expr: &Sexpr, scope: &Map<String, Term>) -> Term {
    let Some((head, args)) = expr.application() else {
        let name = expr.symbol().unwrap();
        return name.parse().map_or_else(|_| scope[name].clone(), Term::bool);
    };
    if let "let" | "forall" | "exists" = head {
        let (mut inner, mut bound) = (scope.clone(), Vec::new());
        for entry in args[0].list().unwrap().iter().map(|entry| entry.list().unwrap()) {
            bound.push(if head == "let" { read_back(&entry[1], scope) } else { Term::var("b", Sort::Bool) });
            inner.insert(entry[0].symbol().unwrap().to_owned(), bound[bound.len() - 1].clone());
        }
        let body = read_back(&args[1], &inner);
        return match head {
            "forall" => Term::forall(bound, body),
            "exists" => Term::exists(bound, body),
            _ => body,
        };
    }
    let args: Vec<Term> = args.iter().map(|arg| read_back(arg, scope)).collect();
    match head {
        "not" => !&args[0],
        "=" => args[0].iff(&args[1]),
        "ite" => Term::ite(&args[0], &args[1], &args[2]),
        _ => Term::junction(head == "and", args),
    }
}

#[test]
fn a_let_never_leaves_the_binder_of_its_variables() {
    let (mut random, vars) = (Rng::with_seed(3), vars(4, Sort::Bool));
    let scope = vars.iter().map(|var| (ById.bind(var), var.clone())).collect();
    for _ in 0..500 {
        let formula = random_formula(&mut random, &vars, 14);
        let text = formula.to_smtlib(&mut Eager);
        let read = read_back(&parse(&text).unwrap(), &scope);
        assert!(models(&vars).all(|model| holds(&formula, &model) == holds(&read, &model)), "{text}");
    }
}

#[test]
fn sharing_survives_binders() {
    let [c, y, z] = ["c", "y", "z"].map(|name| Term::var(name, Sort::Int));
    let doubled = |inner: Term, _| {
        let all = Term::forall(vec![y.clone()], Term::or([Term::and([inner.clone(), y.above(&c)]), y.below(&c)]));
        Term::and([
            all,
            Term::exists(vec![z.clone()], Term::and([Term::or([inner, z.above(&c)]), z.below(&Term::int(5))])),
        ])
    };
    let formula = (0..60).fold(c.above(&Term::int(0)), doubled);
    let clashing = formula.substitute(std::slice::from_ref(&c), &[&y + &z]);
    assert_eq!(clashing.free_vars(), Set::from_iter([y, z]));
    let opened = Term::forall(vec![c], formula.clone()).open().unwrap().2;
    for term in [formula.with_fewer_quantifiers(), clashing, opened, formula] {
        assert!(term.distinct_subterms() < 1000);
        assert!(term.to_smtlib(&mut Names::default()).len() < 20_000);
    }
}

#[test]
fn a_deep_nest_of_definitions_collapses() {
    for depth in [DEEPEST_NEST - 1, DEEPEST_NEST + 1, 10_000] {
        let xs = vars(depth + 1, Sort::Int);
        let step = |inner: Term, pair: &[Term]| {
            Term::exists(vec![pair[1].clone()], Term::and([pair[1].equals(&(&pair[0] + &Term::int(1))), inner]))
        };
        let nest = xs.windows(2).rev().fold(xs[depth].above(&Term::int(0)), step);
        assert_eq!(nest.with_fewer_quantifiers(), xs[0].above(&Term::int(-(depth as i64))));
    }
}

#[test]
fn a_deep_nest_does_not_merge_two_binders_of_one_variable() {
    let xs = vars(2 * DEEPEST_NEST, Sort::Bool);
    let core = xs.iter().fold(Term::or(xs.clone()), |inner, x| Term::exists(vec![x.clone()], inner));
    let x = Term::var("x", Sort::Bool);
    let inner = Term::exists(vec![x.clone()], Term::and([!&x, core]));
    assert!(!Term::exists(vec![x.clone()], Term::and([x, inner])).with_fewer_quantifiers().is_false());
}

/// Each shape would take minutes, or gigabytes, if a level looked at all that is below it.
#[test]
fn thousands_of_binders_are_no_burden() {
    let xs = vars(5_000, Sort::Int);
    let total = Term::sum(xs.iter().cloned()).above(&Term::int(0));
    for (alternates, all) in [(false, false), (false, true), (true, false), (true, true)] {
        let nest = (1..xs.len()).rev().fold(total.clone(), |inner, level| {
            let quantifier = if alternates && level % 2 == 0 { Quantifier::Exists } else { Quantifier::Forall };
            let body = Term::junction(all, [xs[level].above(&xs[level - 1]), inner]);
            Term::bind(quantifier, vec![xs[level].clone()], body)
        });
        for term in [nest.with_fewer_quantifiers(), nest.substitute(&xs[..1], &[-&xs[0]])] {
            assert_eq!(term.free_vars(), Set::from_iter([xs[0].clone()]));
            assert!(term.to_smtlib(&mut ById).len() < 300 * xs.len());
        }
    }
}

#[test]
fn sets_of_variables_agree_with_ordered_sets() {
    let (mut random, vars) = (Rng::with_seed(4), vars(700, Sort::Int));
    let mut draw = || {
        let members = Vec::from_iter((0..random.usize(..40)).map(|_| &vars[random.usize(..vars.len())]));
        (VarSet::of(members.iter().copied()), BTreeSet::from_iter(members.into_iter().map(serial)))
    };
    for _ in 0..500 {
        let ((a, plain_a), (b, plain_b)) = (draw(), draw());
        assert_eq!(a.union(&b).serials(), Vec::from_iter(&plain_a | &plain_b));
        assert_eq!(a.intersection(&b).serials(), Vec::from_iter(&plain_a & &plain_b));
        assert_eq!(a.difference(&b).serials(), Vec::from_iter(&plain_a - &plain_b));
        assert!(a.union(&b).difference(&b) == a.difference(&b));
    }
}

#[test]
fn each_operator_evaluates_as_it_folds() {
    let (xs, numbers) = (vars(2, Sort::Int), [-7, -2, 0, 2, 7].map(Term::int));
    for operator in [Operator::Div, Operator::Mod, Operator::Quotient] {
        for args in numbers.iter().flat_map(|a| numbers.iter().map(move |b| [a.clone(), b.clone()])) {
            let model: Model = xs.iter().cloned().zip(args.iter().filter_map(Term::as_value)).collect();
            assert_eq!(model.value(&Term::apply(operator, &xs)), Term::apply(operator, &args).as_value());
        }
    }
}

#[test]
fn an_opaque_equality_defines_its_variable() {
    let [x, y, z] = ["x", "y", "z"].map(|name| Term::var(name, Sort::BitVec(8)));
    let formula = Term::exists(vec![x.clone()], Term::and([x.equals(&y), !z.equals(&x)]));
    assert_eq!(format!("{:?}", formula.with_fewer_quantifiers()), "(not (= y z))");
}

#[test]
#[should_panic(expected = "a term of sort Bool is no sum")]
fn only_a_number_is_a_sum() {
    Term::var("b", Sort::Bool).linear();
}
