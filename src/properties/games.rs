//! Random games with a few states, in each format, against explicit solving.

use super::seeds;
use super::verdicts::assert_verdict;
use crate::base::Work;
use crate::portfolio::tests::solver;
use fastrand::Rng;

const SIZE: usize = 4;
const OBJECTIVES: [(&str, &str); 5] = [
    ("Safety", "Safety"),
    ("Reach", "Reachability"),
    ("Buechi", "Buechi"),
    ("coBuechi", "CoBuechi"),
    ("Parity", "ParityMaxOdd"),
];

type Places = [bool; SIZE];

struct Game {
    objective: usize,
    numbers: [usize; SIZE],
    /// For each place and each value of the input, the two places that the system may pick.
    moves: [[[usize; 2]; 2]; SIZE],
}

impl Game {
    fn random(seed: u64) -> Game {
        let (mut rng, objective) = (Rng::with_seed(seed), seed as usize % 5);
        let mut numbers = [0, 1, if objective == 1 { 0 } else { 2 }, if objective == 4 { 3 } else { rng.usize(..2) }];
        rng.shuffle(&mut numbers);
        Game {
            objective,
            numbers,
            moves: [[[(); 2]; 2]; SIZE].map(|own| own.map(|pair| pair.map(|()| rng.usize(..SIZE)))),
        }
    }

    /// The greatest that recurs must be odd. A place that decides the play is taken to recur.
    fn priority(&self, place: usize) -> usize {
        match (self.objective, self.numbers[place]) {
            (4, number) => number,
            (3, 0) => 2,
            (_, number) => usize::from(number > 0),
        }
    }

    /// Nested fixed points, with the sets for the greater priorities given.
    fn winning(&self, outer: &[Places]) -> Places {
        let Some(priority) = 3_usize.checked_sub(outer.len()) else {
            let is_won = |place: usize| outer[3 - self.priority(place)][place];
            let decides = |place: usize| self.objective == usize::from(self.numbers[place] > 0);
            let can_move = |place: usize| self.moves[place].iter().all(|pair| pair.iter().any(|&to| is_won(to)));
            return std::array::from_fn(|place| if decides(place) { self.objective == 1 } else { can_move(place) });
        };
        let mut current = [priority % 2 == 1; SIZE];
        loop {
            let next = self.winning(&[outer, &[current]].concat());
            if std::mem::replace(&mut current, next) == next {
                return next;
            }
        }
    }

    fn each_place(&self, write: impl Fn(usize, [[usize; 2]; 2]) -> String) -> String {
        (0..SIZE).map(|place| write(place, self.moves[place])).collect()
    }

    fn rpg(&self) -> String {
        let locations = self.each_place(|place, _| format!("loc l{place} {} ", self.numbers[place]));
        let choices = |[a, b]: [usize; 2]| format!("sys (((x 0)) l{a} ((x 1)) l{b})");
        let trees = self
            .each_place(|place, [no, yes]| format!("trans l{place} if i then {} else {}\n", choices(yes), choices(no)));
        format!("type {} input i Bool output x Int {locations} init l0\n{trees}", OBJECTIVES[self.objective].0)
    }

    fn issy(&self) -> String {
        let body = self.each_place(|place, [no, yes]| {
            let transition =
                |to| format!("from l{place} to l{to} with i && {} || !i && {}\n", yes.contains(&to), no.contains(&to));
            format!("loc l{place} {}\n{}", self.numbers[place], String::from_iter((0..SIZE).map(transition)))
        });
        format!("input bool i game {} from l0 {{ {body} }}", OBJECTIVES[self.objective].1)
    }

    fn tslmt(&self) -> String {
        let pick = |[a, b]: [usize; 2]| format!("([x <- i{a}()] || [x <- i{b}()])");
        let moves = self
            .each_place(|place, [no, yes]| format!("eq x i{place}() -> i && {} || !i && {};\n", pick(yes), pick(no)));
        let at = |test: fn(usize) -> bool| {
            format!(
                "(false {})",
                self.each_place(|place, _| if test(self.numbers[place]) {
                    format!("|| eq x i{place}()")
                } else {
                    String::new()
                })
            )
        };
        let goal = match ["G", "F", "G F", "F G"].get(self.objective) {
            Some(operators) => format!("{operators} {}", at(|number| number > 0)),
            None => format!("G F {} || F G {} && G F {}", at(|n| n == 3), at(|n| n < 2), at(|n| n == 1)),
        };
        format!(
            "inp Bool i var Int x SPECIFICATION assume {{ eq x i0() }} always guarantee {{ {moves} }} guarantee {{ {goal} }}"
        )
    }
}

#[test]
fn games_get_their_verdict_in_every_format() {
    let (solver, mut verdicts) = (solver(), [0; 2]);
    for game in seeds(15).map(Game::random) {
        let is_won = game.winning(&[])[0];
        verdicts[usize::from(is_won)] += 1;
        for text in [game.rpg(), game.issy(), game.tslmt()] {
            assert_verdict(&solver, &text, is_won, Work(120_000));
        }
    }
    assert!(verdicts.iter().all(|&count| count > 2), "{verdicts:?}");
}
