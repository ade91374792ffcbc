//! What the kernel says to its solver, and which solvers it trusts.

use crate::kernel::{Dialect, Kind, Num, Op, Quantifier, Sort, Term, z3_commands};

#[test]
fn only_recent_versions_are_relied_on() {
    for (dialect, version, is_recent) in [
        (Dialect::Z3, "4.8.12", false),
        (Dialect::Z3, "4.12.0", true),
        (Dialect::Z3, "5.0", true),
        (Dialect::Z3, "nightly", false),
        (Dialect::Cvc5, "0.0.12", false),
        (Dialect::Cvc5, "1.0.3-dev.7", true),
    ] {
        assert_eq!(dialect.check_version(&format!("(:version \"{version}\")")).is_ok(), is_recent, "{version}");
    }
}

#[test]
fn only_positive_moduli_reach_the_elimination_tactics() {
    let (x, three) = (Term::var("x", Sort::Int), Term::int(3));
    let negated = Term::of(Op::Subtract, [three.clone()]);
    for (modulus, expected) in [(three, true), (negated, false), (Term::int(-3), false), (x.clone(), false)] {
        let atom = Term::of(Op::Equal, [Term::of(Op::Mod, [x.clone(), modulus]), Term::int(1)]);
        let commands = z3_commands(&Term::bind(Quantifier::Forall, vec![x.clone()], atom));
        assert_eq!(commands.iter().any(|command| command.contains("qe")), expected);
    }
}

fn value(term: &Term) -> Num {
    let values = term.children().iter().map(value);
    match term.kind() {
        Kind::Number(value, _) => value.clone(),
        Kind::Apply(Op::Add, _) => values.reduce(|a, b| a + b).unwrap(),
        Kind::Apply(Op::Multiply, _) => values.reduce(|a, b| a * b).unwrap(),
        Kind::Apply(Op::Subtract, args) if args.len() == 1 => -value(&args[0]),
        Kind::Apply(Op::Subtract, _) => values.reduce(|a, b| a - b).unwrap(),
        _ => unreachable!("not generated"),
    }
}

#[test]
fn a_flattened_nest_keeps_its_value() {
    let mut random = fastrand::Rng::with_seed(0);
    for sort in [Sort::Int, Sort::Real].repeat(10) {
        let mut nest = Term::number(Num::ONE, sort);
        for level in 0..150 {
            let number = |_| match Term::number(random.i64(1..4).into(), sort) {
                number if random.bool() => Term::of(Op::Subtract, [number]),
                number => number,
            };
            let mut args = Vec::from_iter((0..level % 3).map(number));
            args.extend(vec![nest; if level == 120 { 2 } else { 1 }]);
            random.shuffle(&mut args);
            nest = Term::of([Op::Add, Op::Subtract, Op::Multiply][random.usize(..3)], args);
        }
        let flat = nest.with_flat_sums();
        assert!(flat != nest && value(&flat) == value(&nest), "{nest:?}");
    }
}
