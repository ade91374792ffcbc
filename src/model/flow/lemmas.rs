//! Linear facts about products, which the simplex otherwise takes for unrelated variables.

use crate::arith::Simplex;
use crate::logic::{Kind, Num, Sort, Term};

/// The constants `c` of the chords `(x - c) * (x - c - 1) >= 0` that bound a square from below.
const CHORD_ROOTS: std::ops::Range<i64> = -3..3;

/// What follows for the products within `terms`, given what the simplex knows of their factors.
/// The simplex assumes them too.
pub fn product_lemmas<'a>(simplex: &mut Simplex, terms: impl IntoIterator<Item = &'a Term>) -> Vec<Term> {
    let mut products = Vec::new();
    Term::walk_all(terms, |term| {
        if let Kind::Product(factors) = term.kind() {
            products.push(&factors[..]);
        }
        term.is_nonlinear()
    });
    let mut lemmas = Vec::new();
    for factors in products {
        let mut left = factors[0].clone();
        for right in &factors[1..] {
            for lemma in about_product(simplex, &left, right) {
                simplex.assume(&lemma);
                lemmas.push(lemma);
            }
            left = &left * right;
        }
    }
    lemmas
}

/// McCormick's envelope, and chords of a square.
fn about_product(simplex: &mut Simplex, left: &Term, right: &Term) -> Vec<Term> {
    let zero = Term::int(0);
    let mut slacks = |factor: &Term| -> Vec<Term> {
        let slack = |side: Term| Some(&side - &Term::num(simplex.lower_bound(&side.linear())?));
        [factor.clone(), -factor].into_iter().filter_map(slack).collect()
    };
    let (lefts, rights) = (slacks(left), slacks(right));
    let mut lemmas: Vec<Term> =
        lefts.iter().flat_map(|a| rights.iter().map(|b| (a * b).at_least(&zero)).collect::<Vec<_>>()).collect();
    if left == right {
        let gap = Term::int(i64::from(left.sort() == Sort::Int));
        for root in CHORD_ROOTS {
            let shifted = left - &Term::num(Num::from(root));
            lemmas.push((&shifted * &(&shifted - &gap)).at_least(&zero));
        }
    }
    lemmas
}
