//! Random equations between lists, as Horn clauses and with recursive functions, against evaluation on all short lists.

use fastrand::Rng;

const CLAUSES: &str = "(declare-fun Append (L L L) Bool) (declare-fun Reverse (L L) Bool) (declare-fun Odds (L L) Bool)
    (assert (forall ((b L)) (Append nil b b)))
    (assert (forall ((h Int) (a L) (b L) (c L)) (=> (Append a b c) (Append (cons h a) b (cons h c)))))
    (assert (Reverse nil nil))
    (assert (forall ((h Int) (a L) (r L) (c L)) (=> (and (Reverse a r) (Append r (cons h nil) c)) (Reverse (cons h a) c))))
    (assert (Odds nil nil))
    (assert (forall ((h Int)) (Odds (cons h nil) (cons h nil))))
    (assert (forall ((g Int) (h Int) (a L) (r L)) (=> (Odds a r) (Odds (cons g (cons h a)) (cons g r)))))";
const FUNCTIONS: &str = "(define-fun-rec Append ((a L) (b L)) L (match a ((nil b) ((cons h t) (cons h (Append t b))))))
    (define-fun-rec Reverse ((a L)) L (match a ((nil nil) ((cons h t) (Append (Reverse t) (cons h nil))))))
    (define-funs-rec ((Odds ((a L)) L) (Evens ((a L)) L))
        ((match a ((nil nil) ((cons h t) (cons h (Evens t))))) (match a ((nil nil) ((cons h t) (Odds t))))))";
const LONGEST: usize = 5;

#[derive(PartialEq)]
enum List {
    Variable(usize),
    Call(&'static str, Vec<List>),
}

impl List {
    fn random(rng: &mut Rng, depth: usize) -> List {
        let (name, arity) = rng
            .choice([("Append", 2), ("Append", 2), ("Reverse", 1), ("Reverse", 1), ("Reverse", 1), ("Odds", 1)])
            .unwrap();
        match depth == 0 || rng.u8(..4) == 0 {
            true => List::Variable(rng.usize(..2)),
            false => List::Call(name, (0..arity).map(|_| List::random(rng, depth - 1)).collect()),
        }
    }

    fn value(&self, variables: &[Vec<usize>; 2]) -> Vec<usize> {
        let List::Call(name, args) = self else { return variables[usize::from(*self == List::Variable(1))].clone() };
        let joined = args.iter().flat_map(|arg| arg.value(variables));
        match *name {
            "Reverse" => joined.rev().collect(),
            "Odds" => joined.step_by(2).collect(),
            _ => joined.collect(),
        }
    }

    fn text(&self) -> String {
        match self {
            List::Variable(number) => format!("v{number} "),
            List::Call(name, args) => format!("({name} {})", String::from_iter(args.iter().map(List::text))),
        }
    }

    /// The variable that has its value, given the premises that it adds.
    fn flattened(&self, premises: &mut Vec<String>) -> String {
        let List::Call(name, args) = self else { return self.text() };
        let inputs = String::from_iter(args.iter().map(|arg| arg.flattened(premises)));
        let output = format!("v{} ", premises.len() + 2);
        premises.push(format!("({name} {inputs} {output})"));
        output
    }
}

/// The functions only move elements, so distinct ones decide an equation.
fn are_equal(one: &List, other: &List) -> bool {
    let lengths = (0..=LONGEST).flat_map(|first| (0..=LONGEST).map(move |second| (first, second)));
    lengths
        .map(|(first, second)| [Vec::from_iter(0..first), Vec::from_iter(10..10 + second)])
        .all(|own| one.value(&own) == other.value(&own))
}

/// A script and its verdict. Two in three are valid, and every other one is Horn clauses.
pub(super) fn random(seed: u64) -> (String, bool) {
    let (rng, is_valid) = (&mut Rng::with_seed(seed), seed % 3 != 2);
    let mut pairs = std::iter::repeat_with(|| [3, 2].map(|depth| List::random(rng, depth)));
    let [left, right] = pairs.find(|[left, right]| left != right && are_equal(left, right) == is_valid).unwrap();
    let mut premises = Vec::new();
    let (one, other) = (left.flattened(&mut premises), right.flattened(&mut premises));
    let vars = String::from_iter((0..premises.len() + 2).map(|number| format!("(v{number} L)")));
    let question = match seed.is_multiple_of(2) {
        true => format!(
            "{CLAUSES} (assert (forall ({vars}) (=> (and {}) (= {one} {other})))) (check-sat)",
            premises.concat()
        ),
        false => format!("{FUNCTIONS} (check-valid (forall ((v0 L) (v1 L)) (= {} {})))", left.text(), right.text()),
    };
    (format!("(declare-datatype L ((nil) (cons (head Int) (tail L)))) {question}"), is_valid)
}
