use super::*;
use crate::logic::{Linear, Model, Num, Relation, Sort, Term, Value};

const RANGE: std::ops::RangeInclusive<i64> = -3..=3;

fn variables() -> Vec<Term> {
    ["x", "y", "z"].map(|name| Term::var(name, Sort::Int)).into()
}

fn random_sum(random: &mut fastrand::Rng, vars: &[Term]) -> Linear {
    Linear::weighted(vars.iter().map(|var| (var.clone(), random.i64(-2..=2).into()))).offset(&random.i64(-4..=4).into())
}

fn random_literal(random: &mut fastrand::Rng, vars: &[Term]) -> Term {
    let sum = random_sum(random, vars);
    match random.u8(..8) {
        0 => Term::atom(Relation::Eq, sum),
        1 => !Term::atom(Relation::Eq, sum),
        _ => Term::atom(Relation::Ge, sum),
    }
}

fn points(vars: &[Term]) -> Vec<Model> {
    vars.iter().fold(vec![Model::default()], |models, var| {
        let extend = |model: &Model, value: i64| {
            let mut model = model.clone();
            model.insert(var.clone(), Value::Num(value.into()));
            model
        };
        models.iter().flat_map(|model| RANGE.map(move |value| extend(model, value))).collect()
    })
}

fn holds(literals: &[Term], point: &Model) -> bool {
    literals.iter().all(|literal| point.truth(literal) == Some(true))
}

#[test]
fn the_simplex_never_excludes_a_point_and_finds_points_that_fit() {
    let (mut random, vars) = (fastrand::Rng::with_seed(1), variables());
    let (points, mut simplex, mut refuted) = (points(&vars), Simplex::default(), 0);
    for _ in 0..300 {
        let literals: Vec<Term> = (0..5).map(|_| random_literal(&mut random, &vars)).collect();
        let inside: Vec<&Model> = points.iter().filter(|point| holds(&literals, point)).collect();
        simplex.push();
        literals.iter().for_each(|literal| simplex.assume(literal));
        if simplex.is_feasible() {
            let objective = random_sum(&mut random, &vars);
            if let Some(bound) = simplex.lower_bound(&objective) {
                assert!(inside.iter().all(|point| point.evaluator().sum(&objective).unwrap() >= bound));
            }
            let point = vars.iter().map(|var| (var.clone(), Value::Num(simplex.value(&var.linear())))).collect();
            let atoms = literals.iter().filter(|literal| !matches!(literal.kind(), crate::logic::Kind::Not(_)));
            assert!(holds(&Vec::from_iter(atoms.cloned()), &point), "{literals:?}");
        } else {
            assert!(inside.is_empty(), "{literals:?}");
            refuted += 1;
        }
        simplex.pop();
    }
    assert!(refuted > 30);
}

#[test]
fn strict_bounds_on_reals_exclude_their_limit() {
    let x = Term::var("x", Sort::Real);
    let mut simplex = Simplex::of(&[x.above(&Term::int(0))]);
    assert!(!simplex.admits(&x.at_most(&Term::int(0))));
    assert!(simplex.admits(&x.below(&Term::int(1))));
    assert_eq!(simplex.lower_bound(&x.linear()), Some(Num::ZERO));
}

#[test]
fn cubes_cover_exactly_the_formula_whatever_the_limit() {
    let (mut random, vars) = (fastrand::Rng::with_seed(2), variables());
    let points = points(&vars);
    for limit in (0..60).map(|round| round % 10) {
        let mut clause = || Term::or([random_literal(&mut random, &vars), random_literal(&mut random, &vars)]);
        let clauses = [clause(), clause(), clause()];
        let cubes = cubes(&clauses, limit);
        assert!(cubes.len() <= limit.max(1));
        assert!(points.iter().all(|point| holds(&clauses, point) == cubes.iter().any(|cube| holds(cube, point))));
    }
}

#[test]
fn a_shadow_follows_from_its_cube() {
    let (mut random, vars) = (fastrand::Rng::with_seed(3), variables());
    let points = points(&vars);
    for _ in 0..100 {
        let literals: Vec<Term> = (0..4).map(|_| random_literal(&mut random, &vars)).collect();
        let shadow = shadow(&literals, |summand| *summand != vars[0]);
        assert!(shadow.iter().all(|atom| !atom.mentions(&vars[0])));
        assert!(points.iter().all(|point| !holds(&literals, point) || holds(&shadow, point)));
    }
}

#[test]
fn exact_elimination_refuses_to_forget_divisibility() {
    let [x, y, z] = &variables()[..] else { unreachable!() };
    let twice = x + x;
    assert_eq!(eliminate_exactly(x, &[x.above(y), x.below(z)]), Some(vec![z.at_least(&(y + &Term::int(2)))]));
    assert_eq!(eliminate_exactly(x, &[twice.at_least(y), twice.at_most(z)]), None);
}
