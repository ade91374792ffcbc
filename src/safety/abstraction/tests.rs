use super::{Abstract, Backend};
use crate::base::{Stop, Work};
use crate::game::Side;
use crate::model::Search;
use crate::model::clauses::Purpose;
use crate::model::observation::{Abstraction, Cells, Feature, Recipe, Scheme, recursive_groups};
use crate::portfolio::testing::Trial;

const LIST: &str = "(set-logic HORN) (declare-datatype List ((nil) (cons (head Int) (tail List))))
    (declare-fun Append (List List List) Bool)
    (assert (forall ((m List)) (Append nil m m)))
    (assert (forall ((x Int) (l List) (m List) (n List)) (=> (Append l m n) (Append (cons x l) m (cons x n)))))";

/// Copies n cells from one array to another, and then checks the cell at this offset.
fn copying(offset: &str) -> String {
    let state = "(a (Array Int Int)) (b (Array Int Int)) (p Int) (q Int) (i Int) (n Int)";
    format!(
        "(set-logic HORN) (declare-fun Copy ((Array Int Int) (Array Int Int) Int Int Int Int) Bool)
         (assert (forall ({state}) (Copy a b p q 0 n)))
         (assert (forall ({state})
           (=> (and (Copy a b p q i n) (< i n)) (Copy a (store b (+ q i) (select a (+ p i))) p q (+ i 1) n))))
         (assert (forall ({state} (j Int))
           (=> (and (Copy a b p q i n) (>= i n) (<= 0 j) (< j n)) (= (select a (+ p j)) (select b (+ q {offset}))))))
         (check-sat)"
    )
}

/// Flags each third cell that holds a 7, and then checks the flags in steps of this size.
fn flagging(step: u32) -> String {
    let state = "(a (Array Int Int)) (flags (Array Int Int)) (i Int) (n Int)";
    format!(
        "(set-logic HORN) (declare-fun Flag ((Array Int Int) (Array Int Int) Int Int) Bool)
         (declare-fun Check ((Array Int Int) (Array Int Int) Int Int) Bool)
         (assert (forall ({state}) (Flag a flags 0 n)))
         (assert (forall ({state})
           (=> (and (Flag a flags i n) (< i n)) (Flag a (ite (= (select a i) 7) (store flags i 1) flags) (+ i 3) n))))
         (assert (forall ({state}) (=> (and (Flag a flags i n) (>= i n)) (Check a flags 0 n))))
         (assert (forall ({state}) (=> (and (Check a flags i n) (< i n)) (Check a flags (+ i {step}) n))))
         (assert (forall ({state}) (=> (and (Check a flags i n) (< i n) (= (select a i) 7)) (= (select flags i) 1))))
         (check-sat)"
    )
}

fn has_model(backend: Backend, script: &str) -> bool {
    Trial::simplified(script).solve(|| Abstract::new(backend), Work(30_000)) == Some(true)
}

#[test]
fn one_cell_of_each_array_proves_a_copy() {
    assert!(has_model(Backend::Invariants, &copying("j")));
}

#[test]
fn a_property_may_hold_only_of_the_cells_that_a_loop_visits_and_that_pass_a_test() {
    assert!(has_model(Backend::Invariants, &flagging(3)));
}

#[test]
fn a_false_property_gets_no_proof() {
    for trial in [copying("j 1"), flagging(2)].map(|script| Trial::simplified(&script)) {
        for backend in [Backend::Invariants, Backend::Spacer] {
            let found = Abstract::new(backend).run(&trial.task(Side::Dual), &Stop::never().with_budget(Work(700)));
            assert!(!matches!(found, Ok(Some(_))));
        }
    }
}

#[test]
fn sizes_prove_that_appending_a_cell_makes_a_list_differ() {
    let script = format!("{LIST} (assert (forall ((x Int) (l List)) (not (Append l (cons x nil) l)))) (check-sat)");
    assert!(has_model(Backend::Invariants, &script));
}

#[test]
fn counting_proves_that_appending_keeps_the_members() {
    let script = format!(
        "{LIST} (declare-fun In (Int List) Bool) (declare-fun Out (Int List) Bool)
         (assert (forall ((x Int) (l List)) (In x (cons x l))))
         (assert (forall ((x Int) (y Int) (l List)) (=> (In x l) (In x (cons y l)))))
         (assert (forall ((x Int)) (Out x nil)))
         (assert (forall ((x Int) (y Int) (l List)) (=> (and (Out x l) (distinct x y)) (Out x (cons y l)))))
         (assert (forall ((x Int) (l List) (m List) (n List)) (not (and (In x l) (Append l m n) (Out x n)))))
         (check-sat)"
    );
    assert!(has_model(Backend::Invariants, &script));
}

#[test]
fn a_spurious_derivation_leads_to_a_fold_that_no_recipe_has() {
    // Only the number of `up`s less the number of `down`s tells that these words are never `up` alone.
    let trial = Trial::simplified(
        "(set-logic HORN) (declare-datatype Word ((end) (up (u Word)) (down (d Word))))
         (declare-fun Level (Word Int) Bool)
         (assert (Level end 0))
         (assert (forall ((w Word) (n Int)) (=> (Level w n) (and (Level (up w) (+ n 1)) (Level (down w) (- n 1))))))
         (assert (forall ((w Word) (m Int) (n Int)) (=> (and (Level w m) (Level w n)) (= m n))))
         (check-sat)",
    );
    let (task, stop) = (trial.task(Side::Dual), Stop::never());
    let clauses = task.clauses(Purpose::Solve, &stop).unwrap().unwrap();
    let group = recursive_groups(clauses.params.iter().flatten().map(|param| param.sort())).remove(0);
    let mut scheme =
        Scheme { features: vec![Feature { group, recipe: Recipe::Size }], cells: Cells::None, splits_all: false };
    while !matches!(scheme.features.last().unwrap().recipe, Recipe::Linear(_)) {
        let abstracted = Abstraction::new(&clauses, &scheme).clauses(&stop).unwrap();
        scheme =
            super::refine::finer(&clauses, &abstracted, &scheme, task.solvers, &stop).unwrap().expect("a finer scheme");
    }
    assert_eq!(trial.solve(|| Abstract::new(Backend::Invariants), Work(60_000)), Some(true));
}
