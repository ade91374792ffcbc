//! Equations over 3-bit vectors, enumerations and arrays of Booleans, against brute force.
//!
//! A value is a number below the size of its domain. Each operator is given as text and as plain Rust, which shares
//! nothing with munu.

use super::verdicts::has_verdict;
use super::{assert_floor, seeds};
use crate::base::{Stop, Work};
use crate::formats::problem;
use crate::portfolio::tests::{deterministic, solver};

const BUDGET: Work = Work(3000);

/// Text with `A` and `B` for the arguments, and its meaning.
type Operator<T> = (&'static str, fn(u8, u8) -> T);

struct Domain {
    declaration: &'static str,
    sort: &'static str,
    size: u8,
    literal: fn(u8) -> String,
    functions: &'static [Operator<u8>],
    tests: &'static [Operator<bool>],
}

fn signed(word: u8) -> i8 {
    (word << 5) as i8 >> 5
}

/// Results are taken modulo 8.
const WORDS: Domain = Domain {
    declaration: "",
    sort: "(_ BitVec 3)",
    size: 8,
    literal: |value| format!("#b{value:03b}"),
    functions: &[
        ("(bvadd A B)", |a, b| a + b),
        ("(bvsub A B)", |a, b| 8 + a - b),
        ("(bvmul A B)", |a, b| a * b),
        ("(bvneg A)", |a, _| 8 - a),
        ("(bvnot A)", |a, _| !a),
        ("(bvand A B)", |a, b| a & b),
        ("(bvor A B)", |a, b| a | b),
        ("(bvxor A B)", |a, b| a ^ b),
        ("(bvnand A B)", |a, b| !(a & b)),
        ("(bvnor A B)", |a, b| !(a | b)),
        ("(bvxnor A B)", |a, b| !(a ^ b)),
        ("(bvshl A B)", |a, b| a << b),
        ("(bvlshr A B)", |a, b| a >> b),
        ("(bvashr A B)", |a, b| (signed(a) >> b) as u8),
        ("(bvudiv A B)", |a, b| a.checked_div(b).unwrap_or(7)),
        ("(bvurem A B)", |a, b| a.checked_rem(b).unwrap_or(a)),
        ("(bvsdiv A B)", |a, b| signed(a).checked_div(signed(b)).unwrap_or(if a > 3 { 1 } else { -1 }) as u8),
        ("(bvsrem A B)", |a, b| signed(a).checked_rem(signed(b)).unwrap_or(signed(a)) as u8),
        ("(bvsmod A B)", |a, b| if b == 0 { a } else { ((signed(a) % signed(b) + signed(b)) % signed(b)) as u8 }),
        ("((_ rotate_left 1) A)", |a, _| a << 1 | a >> 2),
        ("((_ rotate_right 1) A)", |a, _| a >> 1 | a << 2),
        ("(concat ((_ extract 1 0) A) ((_ extract 2 2) B))", |a, b| a << 1 | b >> 2),
        ("((_ sign_extend 1) ((_ extract 2 1) A))", |a, _| (signed(a) >> 1) as u8),
        ("((_ zero_extend 2) (bvcomp A B))", |a, b| u8::from(a == b)),
        ("((_ repeat 3) ((_ extract 0 0) A))", |a, _| 7 * (a & 1)),
        ("((_ int_to_bv 3) (- (ubv_to_int A) (div (sbv_to_int B) 2)))", |a, b| (a as i8 - (signed(b) >> 1)) as u8),
    ],
    tests: &[
        ("(= A B)", |a, b| a == b),
        ("(bvult A B)", |a, b| a < b),
        ("(bvule A B)", |a, b| a <= b),
        ("(bvugt A B)", |a, b| a > b),
        ("(bvuge A B)", |a, b| a >= b),
        ("(bvslt A B)", |a, b| signed(a) < signed(b)),
        ("(bvsle A B)", |a, b| signed(a) <= signed(b)),
        ("(bvsgt A B)", |a, b| signed(a) > signed(b)),
        ("(bvsge A B)", |a, b| signed(a) >= signed(b)),
    ],
};

const ENUMERATION: Domain = Domain {
    declaration: "(declare-datatype Season ((spring) (summer) (autumn) (winter)))",
    sort: "Season",
    size: 4,
    literal: |value| ["spring", "summer", "autumn", "winter"][usize::from(value)].into(),
    functions: &[
        ("(match A ((spring summer) (summer autumn) (autumn winter) (winter spring)))", |a, _| a + 1),
        ("(ite (= A B) spring A)", |a, b| if a == b { 0 } else { a }),
        ("(match A ((winter B) (other other)))", |a, b| if a == 3 { b } else { a }),
    ],
    tests: &[("(= A B)", |a, b| a == b), ("(distinct A B)", |a, b| a != b), ("((_ is autumn) A)", |a, _| a == 2)],
};

/// Bit 0 is the cell at `false`, and bit 1 the cell at `true`.
const ARRAYS: Domain = Domain {
    declaration: "",
    sort: "(Array Bool Bool)",
    size: 4,
    literal: |value| {
        format!("(store (store ((as const (Array Bool Bool)) false) false {}) true {})", value & 1 > 0, value & 2 > 0)
    },
    functions: &[
        ("(store A true (not (select B true)))", |a, b| a & 1 | !b & 2),
        ("(store A (select B false) (select B true))", |a, b| a & !(1 << (b & 1)) | (b >> 1) << (b & 1)),
        ("(store A false (= A B))", |a, b| a & 2 | u8::from(a == b)),
    ],
    tests: &[("(= A B)", |a, b| a == b), ("(select A (select B true))", |a, b| a >> (b >> 1) & 1 > 0)],
};

/// The values of `x`, the parameter, and of `y`, the variable of the one binder.
type Variables = [u8; 2];
/// For each predicate, where it holds.
type Solution = Vec<Vec<bool>>;
type Value = (String, Box<dyn Fn(Variables) -> u8>);
type Formula = (String, Box<dyn Fn(Variables, &Solution) -> bool>);

struct Generator<'a> {
    domain: &'a Domain,
    random: fastrand::Rng,
    predicates: usize,
}

impl Generator<'_> {
    fn value(&mut self, depth: usize, variables: usize) -> Value {
        let (domain, literal) = (self.domain, self.random.u8(..self.domain.size));
        match self.random.usize(..=variables + 2 * depth) {
            0 => ((domain.literal)(literal), Box::new(move |_| literal)),
            index if index <= variables => (["x", "y"][index - 1].into(), Box::new(move |values| values[index - 1])),
            _ => {
                let ((text, apply), size) = (*self.random.choice(domain.functions).unwrap(), domain.size);
                let ((left, a), (right, b)) = (self.value(depth - 1, variables), self.value(depth - 1, variables));
                (filled(text, &left, &right), Box::new(move |values| apply(a(values), b(values)) % size))
            }
        }
    }

    fn formula(&mut self, depth: usize, variables: usize) -> Formula {
        let is_all = self.random.bool();
        match self.random.usize(if depth == 0 { 0..2 } else { 2..6 }) {
            0 => {
                let (text, holds) = *self.random.choice(self.domain.tests).unwrap();
                let ((left, a), (right, b)) = (self.value(1, variables), self.value(0, variables));
                (filled(text, &left, &right), Box::new(move |values, _| holds(a(values), b(values))))
            }
            1 => {
                let (callee, (text, arg)) = (self.random.usize(..self.predicates), self.value(1, variables));
                (
                    format!("(P{callee} {text})"),
                    Box::new(move |values, solution| solution[callee][usize::from(arg(values))]),
                )
            }
            2 if variables == 1 => {
                let ((text, body), size) = (self.formula(depth, 2), self.domain.size);
                let holds = move |[x, _]: Variables, solution: &Solution| {
                    (0..size).any(|y| body([x, y], solution) != is_all) != is_all
                };
                (
                    format!("({} ((y {})) {text})", if is_all { "forall" } else { "exists" }, self.domain.sort),
                    Box::new(holds),
                )
            }
            _ => {
                let ((left, a), (right, b)) = (self.formula(depth - 1, variables), self.formula(depth - 1, variables));
                let holds = move |values, solution: &Solution| {
                    if a(values, solution) == is_all { b(values, solution) } else { !is_all }
                };
                (format!("({} {left} {right})", if is_all { "and" } else { "or" }), Box::new(holds))
            }
        }
    }
}

fn filled(text: &str, left: &str, right: &str) -> String {
    text.replace(" A", " @").replace(" B)", " %)").replace(" B ", " % ").replace('@', left).replace('%', right)
}

/// Solves the equations from `first` on by nested iteration, given the outer ones.
fn solve(equations: &[(bool, Formula)], first: usize, solution: &mut Solution) {
    let Some((is_greatest, (_, body))) = equations.get(first) else { return };
    solution[first].fill(*is_greatest);
    loop {
        solve(equations, first + 1, solution);
        let next = Vec::from_iter((0..solution[first].len()).map(|x| body([x as u8, 0], solution)));
        if std::mem::replace(&mut solution[first], next) == solution[first] {
            return;
        }
    }
}

/// A script, and whether it is valid.
fn random_system(domain: &Domain, seed: u64) -> (String, bool) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut generator = Generator { domain, predicates: random.usize(1..=2), random };
    let equations =
        Vec::from_iter((0..generator.predicates).map(|_| (generator.random.bool(), generator.formula(2, 1))));
    let mut solution = vec![vec![false; domain.size.into()]; equations.len()];
    solve(&equations, 0, &mut solution);
    let (sort, mut script) = (domain.sort, domain.declaration.to_owned());
    script.extend((0..equations.len()).map(|index| format!("(declare-pred P{index} ({sort}))\n")));
    for (index, (is_greatest, (body, _))) in equations.iter().enumerate() {
        script +=
            &format!("(assert-equation {} P{index} ((x {sort})) {body})\n", if *is_greatest { "nu" } else { "mu" });
    }
    match generator.random.usize(..2 * solution[0].len()) {
        at if at < solution[0].len() => {
            (script + &format!("(check-valid (P0 {}))", (domain.literal)(at as u8)), solution[0][at])
        }
        _ => (script + &format!("(check-valid (forall ((x {sort})) (P0 x)))"), solution[0].iter().all(|&holds| holds)),
    }
}

fn assert_agrees(domain: &Domain, count: u64, floor: usize) {
    let solver = solver();
    let solves = |&seed: &u64| {
        let (script, is_valid) = random_system(domain, seed);
        has_verdict(&solver, &script, is_valid, &deterministic(), BUDGET)
    };
    assert_floor(domain.sort, seeds(count).filter(solves).count(), floor);
}

#[test]
fn systems_over_three_bits_get_their_verdict() {
    assert_agrees(&WORDS, 30, 25);
}

#[test]
fn systems_over_an_enumeration_get_their_verdict() {
    assert_agrees(&ENUMERATION, 20, 19);
}

#[test]
fn systems_over_arrays_of_booleans_get_their_verdict() {
    assert_agrees(&ARRAYS, 20, 18);
}

/// The table of an operator at all arguments, as a formula that must hold.
fn table(
    meaning: impl Fn(u8, u8) -> String,
    text: &str,
    left: &dyn Fn(u8) -> String,
    right: &dyn Fn(u8) -> String,
) -> String {
    let row = |(a, b)| format!("(= {} {})", filled(text, &left(a), &right(b)), meaning(a, b));
    format!("(and {})", (0..8).flat_map(|a| (0..8).map(move |b| (a, b))).map(row).collect::<String>())
}

fn tables(left: &dyn Fn(u8) -> String, right: &dyn Fn(u8) -> String) -> Vec<String> {
    let of_function = |&(text, apply): &Operator<u8>| table(|a, b| (WORDS.literal)(apply(a, b) % 8), text, left, right);
    let of_test = |&(text, holds): &Operator<bool>| table(|a, b| holds(a, b).to_string(), text, left, right);
    WORDS.functions.iter().map(of_function).chain(WORDS.tests.iter().map(of_test)).collect()
}

#[test]
fn each_operator_on_bit_vectors_is_evaluated_rightly() {
    for table in tables(&WORDS.literal, &WORDS.literal) {
        assert!(problem(&format!("(check-valid {table})")).goal.is_true(), "{table}");
    }
}

#[test]
fn each_operator_on_bit_vectors_is_read_rightly_as_integers() {
    use crate::game::Game;
    use crate::logic::{Model, Term, Value};
    let variable = |value: u8| format!("v{value}");
    let declarations: String = (0..8).map(|value| format!("(declare-const v{value} (_ BitVec 3))")).collect();
    for table in tables(&variable, &variable).into_iter().chain(tables(&variable, &WORDS.literal)) {
        let problem = problem(&format!("{declarations} (check-valid {table})"));
        let game = Game::with_lowest_priorities(&problem);
        let game = game.with_words_as_integers(true, &Stop::never()).unwrap();
        let words: Model = (problem.constants.iter().cloned())
            .zip((0..8).map(|value| Value::Theory(Term::bits(&value.into(), 3))))
            .collect();
        let integers: Model =
            game.inputs.iter().map(|var| (var.clone(), words.value(&game.decoded(var)).unwrap())).collect();
        for part in game.open_query().disjuncts().iter().flat_map(Term::conjuncts) {
            assert_eq!(words.truth(&game.decoded(&part)), integers.truth(&part), "decoding {part:?}");
        }
        assert_eq!(integers.truth(game.open_query()), Some(true), "{table}");
    }
}
