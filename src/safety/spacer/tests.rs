use super::{HornAnswer, SpacerOptions, solve};
use crate::base::Stop;
use crate::logic::Term;
use crate::model::clauses::even_numbers;
use crate::solve::tests::solvers;

#[test]
fn answers_are_about_the_given_clauses_in_either_direction() {
    let (solvers, stop) = (solvers(), Stop::never());
    for reversed in [false, true] {
        let answer = |clauses| {
            solve(clauses, &[SpacerOptions { reversed, ..SpacerOptions::default() }], &solvers, &stop).unwrap()
        };
        let (derivable, solvable) = (even_numbers(4), even_numbers(-2));
        match (answer(&derivable), answer(&solvable)) {
            (Some(HornAnswer::Derivation(facts)), Some(HornAnswer::Solution(solution))) => {
                assert_eq!(Vec::from_iter(facts.iter().map(|fact| fact.1[0].to_term())), [0, 2, 4].map(Term::int));
                for clause in &solvable.clauses {
                    let body = clause.body.iter().map(|call| solvable.at(&solution[call.relation], call));
                    let head = clause.head.map_or(Term::bool(false), |head| solution[head].clone());
                    let broken = Term::and(body.chain([clause.constraint.clone(), head.negated()]));
                    assert_eq!(solvers.lease(&stop).unwrap().is_sat(&broken), Ok(false), "{clause:?}");
                }
            }
            answers => assert!(!solvers.is_z3() && matches!(answers, (None, None)), "{answers:?}"),
        }
    }
}
