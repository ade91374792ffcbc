use super::{RankingProblem, Won};
use crate::base::Stop;
use crate::formats::problem;
use crate::game::Game;
use crate::liveness::ranking::tuning::MOST_TRANSITIONS_FOR_TEMPLATES;
use crate::logic::Set;
use crate::model::edges_of;

/// Whether a cycle of least equations over `x` and `y` is ranked without a split.
/// In each body, `Next` stands for the next equation.
fn ranks_cycle(length: usize, body: impl Fn(usize) -> &'static str) -> bool {
    let equation = |at: usize| {
        let body = body(at).replace("Next", &format!("X{}", (at + 1) % length));
        format!("X{at} (x: int) (y: int): bool =mu {body};")
    };
    let equations = String::from_iter((0..length).map(equation));
    let problem = problem(&format!("forall (m: int) (n: int). X0 m n s.t. {equations}"));
    let game = Game::with_lowest_priorities(&problem);
    let edges = game
        .places()
        .flat_map(|(from, body)| edges_of(body, from, game.params(from), 8, &Stop::never()).unwrap().unwrap())
        .collect();
    let problem = RankingProblem::new(&game, &game.invariants(), edges, &Stop::never()).unwrap();
    matches!(problem.rank(&game, Set::default(), &Stop::never()).unwrap().won(&game), Won::Everywhere(_))
}

#[test]
fn a_cycle_too_long_for_linear_programming_is_ranked_by_a_guess() {
    let length = MOST_TRANSITIONS_FOR_TEMPLATES + 2;
    assert!(ranks_cycle(length, |_| "x > 0 => Next (x - 1) y"));
}

#[test]
fn a_long_cycle_that_counts_down_as_much_as_up_is_not_ranked() {
    let length = MOST_TRANSITIONS_FOR_TEMPLATES + 2;
    assert!(!ranks_cycle(length, |at| ["x > 0 => Next (x - 1) y", "Next (x + 1) y"][at % 2]));
}

#[test]
fn a_guess_follows_swapped_parameters_and_steps_that_count_up() {
    let length = MOST_TRANSITIONS_FOR_TEMPLATES + 2;
    assert!(ranks_cycle(length, |at| ["x > 0 => Next y (x - 2)", "Next (y + 1) x"][at % 2]));
}
