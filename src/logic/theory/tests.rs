use crate::formats::problem;
use crate::logic::{Expander, Interval, Model, Num, Op, Rewrite, Sort, Term, Value, all_values, default_value};

const DATATYPES: &str = "(declare-datatypes ((Tree 0) (Forest 0))
      (((node (label Int) (children Forest))) ((grow (first Tree) (rest Forest)) (none))))
    (declare-datatype Mode ((off) (on (is-fast Bool))))";

fn formula(text: &str) -> Term {
    problem(&format!("{DATATYPES} (check-valid {text})")).goal
}

fn sort(text: &str) -> Sort {
    problem(&format!("{DATATYPES} (declare-const c {text}) (check-valid true)")).constants[0].sort()
}

#[test]
fn writing_all_cells_at_once_is_writing_them_in_turn() {
    let mut random = fastrand::Rng::with_seed(0);
    for index_sort in [Sort::BitVec(2), Sort::BitVec(4)].repeat(100) {
        let mut indices = all_values(index_sort, 16).unwrap();
        indices.push(Term::var("i", index_sort));
        let empty = default_value(sort(&format!("(Array {index_sort} Int)")));
        let write = |_| (indices[random.usize(..indices.len())].clone(), Term::int(random.i64(0..3)));
        let writes = Vec::from_iter((0..12).map(write));
        let in_turn = writes.iter().fold(empty.clone(), |array, (index, element)| array.store(index, element));
        let (early, late) = writes.split_at(random.usize(..12));
        assert_eq!(empty.store_all(early.to_vec()).store_all(late.to_vec()), in_turn);
    }
}

#[test]
fn arrays_are_equal_just_if_all_their_cells_are() {
    let (sort, indices) = (sort("(Array (_ BitVec 2) Bool)"), all_values(Sort::BitVec(2), 4).unwrap());
    let mut random = fastrand::Rng::with_seed(0);
    let mut array = || {
        let constant = Term::theory(Op::Constant(sort), vec![Term::bool(random.bool())]);
        (0..random.usize(..7))
            .fold(constant, |array, _| array.store(&indices[random.usize(..4)], &Term::bool(random.bool())))
    };
    let arrays = Vec::from_iter((0..60).map(|_| array()));
    let cells = |array: &Term| Vec::from_iter(indices.iter().map(|index| array.select(index)));
    for (left, right) in arrays.iter().flat_map(|left| arrays.iter().map(move |right| (left, right))) {
        assert_eq!(left.equals(right).as_bool(), Some(cells(left) == cells(right)), "{left:?} and {right:?}");
    }
}

#[test]
fn an_array_is_constant_once_all_the_arrays_that_index_it_are_written() {
    let (table, indices) = (sort("(Array (Array Bool Bool) Int)"), all_values(sort("(Array Bool Bool)"), 4).unwrap());
    let ones = Term::theory(Op::Constant(table), vec![Term::int(1)]);
    let written = |count: usize| {
        indices[..count].iter().fold(default_value(table), |array, index| array.store(index, &Term::int(1)))
    };
    assert_eq!([3, 4].map(|count| written(count).equals(&ones).as_bool()), [Some(false), Some(true)]);
    assert_eq!(all_values(sort("(Array Bool Bool)"), 3), None);
}

#[test]
fn a_selector_on_the_wrong_constructor_has_no_value() {
    assert!(formula("(is-fast (on true))").is_true());
    let open = formula("(is-fast off)");
    assert!(open.may_be_unspecified() && Model::default().value(&open).is_none());
}

#[test]
fn every_sort_has_a_default_and_a_finite_one_a_list() {
    assert_eq!(format!("{:?}", default_value(sort("Tree"))), "(node 0 none)");
    assert_eq!(format!("{:?}", all_values(sort("Mode"), 3).unwrap()), "[off, (on false), (on true)]");
    assert_eq!((all_values(sort("Mode"), 2), all_values(sort("Forest"), 100)), (None, None));
}

#[test]
fn reading_through_a_store_keeps_the_value() {
    let [i, j] = ["i", "j"].map(|name| Term::var(name, Sort::Int));
    let read = default_value(sort("(Array Int Int)")).store(&i, &Term::int(7)).select(&j);
    let expanded = Expander::default().rewrite(&read);
    assert!(!expanded.has_theory());
    for (at, expected) in [(1, 7), (2, 0)] {
        let model =
            Model::from_iter([(i.clone(), 1), (j.clone(), at)].map(|(var, value)| (var, Value::Num(value.into()))));
        assert_eq!([model.number(&read), model.number(&expanded)], [Some(expected.into()), Some(expected.into())]);
    }
}

#[test]
fn a_fold_gets_the_bounds_that_hold_by_induction() {
    for (step, least, most) in
        [("(+ 1 (f r))", Some(0), None), ("(- 1 (f r))", Some(0), Some(1)), ("(+ (label t) (f r))", None, None)]
    {
        let definition = format!("(define-fun-rec f ((x Forest)) Int (match x ((none 0) ((grow t r) {step}))))");
        let fold = problem(&format!("{DATATYPES} {definition} (check-valid true)")).vocabulary.folds[0];
        assert_eq!(
            Interval::of_fold(fold),
            Interval { least: least.map(Num::from), most: most.map(Num::from) },
            "{step}"
        );
    }
}

#[test]
fn an_operator_on_a_converted_integer_keeps_its_value() {
    let (x, convert) = (Term::var("x", Sort::Int), |number: &Term| Term::theory(Op::ToBits(4), vec![number.clone()]));
    let choice = Term::ite(&x.above(&Term::int(2)), &Term::int(5), &Term::int(-3));
    let operands = Vec::from_iter((0..16).map(Term::int).chain([choice]));
    let binary = [Op::BvAnd, Op::BvOr, Op::BvXor, Op::BvShl, Op::BvLshr, Op::BvAshr];
    let pairs = binary.iter().flat_map(|&op| operands.iter().map(move |other| (op, vec![other.clone()])));
    for (op, others) in pairs.chain([Op::BvNeg, Op::BvNot, Op::Extract(3, 3)].map(|op| (op, Vec::new()))) {
        for operands in [[std::slice::from_ref(&x), &others].concat(), [&others, std::slice::from_ref(&x)].concat()] {
            let applied =
                |args: &[Term]| Term::theory(Op::ToNat, vec![Term::theory(op, args.iter().map(convert).collect())]);
            for value in (-20..20).map(Term::int) {
                let at = |term: &Term| term.substitute(std::slice::from_ref(&x), std::slice::from_ref(&value));
                assert_eq!(
                    at(&applied(&operands)),
                    applied(&Vec::from_iter(operands.iter().map(at))),
                    "{op:?} {operands:?} at {value:?}"
                );
            }
        }
    }
    assert!(
        !Term::theory(Op::ToNat, vec![Term::theory(Op::BvOr, vec![convert(&x), convert(&Term::int(6))])]).has_theory()
    );
}
