//! Reactive games: the rules of the formats, controllers that are run, and plays.

use crate::support::{Scratch, answers, assert_has, explained, finish, matches, run};
use munu::{Budget, Query, Solver, Verdict};
use std::process::Command;
use std::time::Duration;

#[test]
fn each_rule_of_the_formats_decides_some_game() {
    let two_places = |kind: &str, first: u32, second: u32| {
        format!("type {kind} loc a {first} loc b {second} init a trans a b trans b a")
    };
    let tsl = |body: &str| format!("var Int n inp Bool go SPECIFICATION {body}");
    let issy = |body: &str| format!("input int i state int n {body}");
    let pairs = [
        [two_places("Parity", 4, 5), two_places("Parity", 4, 3)],
        [two_places("Buechi", 0, 1), two_places("coBuechi", 0, 1)],
        [two_places("Reach", 0, 1), two_places("Safety", 1, 0)],
        ["type Safety loc a 1 init a".into(), "type Reach loc a 0 loc b 1 init a".into()],
        [issy("formula { assert G [n' = i] }"), issy("formula { assert G X [n = i] }")],
        [
            issy("formula { assume [n = 1] assert [n > 0] }"),
            issy("formula { assume [n = 1] } formula { assert [n > 0] }"),
        ],
        [issy("formula { assert false -> (false U false) }"), issy("formula { assert [n = n + 1] -> true U false }")],
        [
            issy("game Safety from a { loc a 1 from a to a with [i < n] }"),
            issy(
                "game Safety from a { loc a 1 loc b from a to a with [i < n] from a to b with true from b to b with true }",
            ),
        ],
        [
            issy("game Safety from a { loc a 1 with [n > 3] from a to a with havoc(n) } formula { assert G [n > 2] }"),
            issy("game Safety from a { loc a 1 from a to a with [n' = 0] <-> false } formula { assert X [n = 0] }"),
        ],
        [
            issy("game Reachability from a { loc a 1 loc b from a to b with true from b to b with true }"),
            issy("game Reachability from a { loc a 1 from a to a with keep(n) } formula { assert X X [n' > n] }"),
        ],
        [
            tsl("always guarantee { go -> [n <- i1()]; F gt n i0() }"),
            tsl("spare = [n <- i1()]; guarantee { F gt n i0(); }"),
        ],
        [
            tsl("guarantee { [n <- i0()] && X [n <- n] }"),
            tsl("assume { eq n i0() } guarantee { [n <- i0()] && [n <- n] }"),
        ],
        [
            tsl("always assume { F go } always guarantee { !go -> [n <- n]; F [n <- i2()] }"),
            tsl("always guarantee { !go -> [n <- n]; F [n <- i2()] }"),
        ],
    ];
    for pair in pairs {
        assert_eq!(pair.each_ref().map(|game| answers(game)), ["Realizable", "Unrealizable"], "{pair:#?}");
    }
}

#[test]
fn a_declared_name_hides_abs() {
    assert_eq!(run(&[], "input int abs formula { assert [abs - 1 > 0] }").out, "Unrealizable\n");
}

#[test]
fn faults_of_games_are_named_with_their_place() {
    for (game, expected) in [
        ("type Safety loc a 1 init b", "column 26: the location b is not declared"),
        ("type Safety loc a 1 init a trans a sys ()", "column 40: expected a list of updates"),
        ("type Safety loc a 1 init a trans a sys (() a () a)", "column 46: an earlier choice has the same updates"),
        ("type Safety loc a 1 init a trans a if true then a", "column 49: expected else after a"),
        ("input int i formula { assert [i' = 0] }", "column 31: i is no state variable"),
        ("input int i formula { assert G [i + 1] }", "column 30: operand 1 of G cannot be of sort Int"),
        (
            "state int n game Safety from a { loc a 1 from a to a with [n > 4] || [n < 4] }",
            "column 38: the system has no move at a with n = 4",
        ),
        (
            "state int n formula { assert F [n > 0] } game Buechi from a { loc a }",
            "column 42: this game and another block",
        ),
        ("inp Int i SPECIFICATION guarantee { [i <- i] }", "column 38: only a var can be updated"),
        ("inp Bool i SPECIFICATION guarantee { Y i }", "column 38: the past operator Y"),
        ("var Int n SPECIFICATION guarantee { eq n 3 }", "column 42: write a number as i3()"),
    ] {
        let run = run(&[], game);
        assert!(run.status == 1 && run.out.starts_with(&format!("(error \"line 1 {expected}")), "{game}: {run:?}");
    }
}

#[test]
fn a_game_with_a_dead_end_has_no_verdict_on_any_route() {
    let scratch = Scratch::new();
    let hall = |bound: &str| format!("loc hall 1 from hall to hall with [n' > n] && {bound}");
    let won = ("(witness valid parity (claim hall ((n Int)) true))", "Safety from hall {");
    let lost = ("(witness invalid parity (value n 0))", "Safety from pit { loc pit from pit to pit with true");
    for ((witness, start), sound_script) in [(won, "valid"), (lost, "invalid")] {
        let [sound, stuck] = ["true", "[n' < 9]"].map(|bound| format!("state int n game {start} {} }}", hall(bound)));
        let [sound_file, stuck_file] =
            [("sound", &sound), ("stuck", &stuck)].map(|(name, game)| scratch.file(name, game));
        assert_eq!(run(&["check", &sound_file, "-"], witness).result(), (0, "accepted"));
        let checked = run(&["check", &stuck_file, "-"], witness);
        assert_has(&checked.out, "rejected: line 1 column ...: the system has no move at hall with n = ...");
        assert_eq!(checked.status, 1);

        let holds_exported = |file: &str| {
            let script = run(&["check", "--export", file, "-"], witness).out;
            answers(&script).lines().all(|answer| answer == "unsat")
        };
        assert!(holds_exported(&sound_file) && !holds_exported(&stuck_file));

        let solve_converted = |game: &str| answers(&Query::parse(game).unwrap().to_script());
        assert_eq!([solve_converted(&sound), solve_converted(&stuck)], [sound_script, "invalid"]);

        let answer =
            Solver::new().unwrap().check(&Query::parse(&stuck).unwrap(), &Budget::time(Duration::from_secs(1)));
        assert!(matches!(answer.verdict(), Verdict::Unknown(_)), "{stuck}");
    }
}

#[test]
fn rules_for_many_variables_keep_their_meaning() {
    let declarations = String::from_iter((0..12).map(|i| format!("var Int c{i} ")));
    let rules = (0..12).map(|i| format!("lt c{i} i9() -> [c{i} <- add c{i} i2()]; gte c{i} i9() -> [c{i} <- i1()];"));
    let counters = format!("always guarantee {{ {} }}", String::from_iter(rules));
    let tsl = |body: &str| format!("{declarations} var Int n inp Int i SPECIFICATION {counters} {body}");
    let clashing = "always guarantee { gt i i0() -> [n <- i1()]; lt i i5() -> [n <- i2()] }";
    let pairs = [
        ["guarantee { X lte c3 i10() }".to_owned(), "guarantee { X lte c3 i9() }".to_owned()],
        [format!("assume {{ gte i i5() }} {}", clashing.replace("always", "initially")), clashing.to_owned()],
        [
            "always guarantee { [n <- i1()] || [n <- i2()] } guarantee { X eq n i2() }".to_owned(),
            "always guarantee { [n <- i1()] || [n <- i2()] } guarantee { X eq n i3() }".to_owned(),
        ],
        [
            "always guarantee { gt i i0() -> [n <- i1()] } guarantee { lte i i0() -> [n <- i2()] }".to_owned(),
            "always guarantee { gt i i0() -> [n <- i1()] } guarantee { lte i i1() -> [n <- i2()] }".to_owned(),
        ],
    ];
    for pair in pairs {
        assert_eq!(pair.each_ref().map(|body| answers(&tsl(body))), ["Realizable", "Unrealizable"], "{pair:#?}");
    }
    // The system wins by breaking a rule, since that breaks the assumption.
    assert_eq!(answers(&tsl("assume { gte c0 i9() && X eq c0 i1() } guarantee { false }")), "Realizable");
    assert!(run(&["convert", "-"], tsl("")).out.len() < 5000);
}

#[test]
fn a_long_table_of_updates_has_a_move_for_each_row() {
    let rows = String::from_iter((0..30).map(|i| format!("eq mode i{i}() -> [speed <- i{}()];", 5 * i)));
    let game = format!("inp Int mode var Int speed SPECIFICATION always guarantee {{ {rows} }}");
    let script = run(&["convert", "-"], game).out;
    assert!((0..30).all(|i| script.matches(&format!("(q0 {})", 5 * i)).count() == 1), "{script}");
}

/// What a game's controllers print, in Python and in C, when each has its driver appended and reads the input.
fn drive(game: &str, drivers: [String; 2], input: &str) -> [String; 2] {
    let scratch = Scratch::new();
    let [python, c, program] = ["play.py", "play.c", "play"].map(|name| scratch.path(name));
    for (file, driver) in [&python, &c].into_iter().zip(drivers) {
        assert_eq!(run(&["--controller", file, game], "").result(), (0, "Realizable"));
        std::fs::write(file, std::fs::read_to_string(file).unwrap() + &driver).unwrap();
    }
    let mut compiler = Command::new("cc");
    compiler.args(["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", &c, "-o", &program]);
    let compiled = finish(compiler.args(["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]), b"");
    assert_eq!(compiled.status, 0, "{compiled:?}");
    [Command::new("python3").arg(&python), &mut Command::new(program)].map(|player| {
        let played = finish(player, input.as_bytes());
        assert_eq!(played.status, 0, "{played:?}");
        played.out
    })
}

/// The states of a game's two controllers after each round, with inputs from `inputs`, an expression of both
/// languages over the round `t`. The game has one input and two integer variables.
fn plays(game: &str, [input, first, second]: [&str; 3], inputs: &str, start: [i64; 2]) -> [Vec<[i64; 2]>; 2] {
    let ([a, b], rounds) = (start, 200);
    let drivers = [
        format!(
            "c = Controller({{'{first}': {a}, '{second}': {b}}})\nfor t in range({rounds}): print(*c.step({{'{input}': {inputs}}}).values())\n"
        ),
        format!(
            "#include <stdio.h>\nint main(void) {{ Controller c; if (!controller_start(&c, (State){{{a}, {b}}})) return 1;
             for (int t = 0; t < {rounds}; t++) {{ if (!controller_step(&c, (Inputs){{{inputs}}})) return 1;
             printf(\"%lld %lld\\n\", c.state.{first}, c.state.{second}); }} return 0; }}\n"
        ),
    ];
    drive(game, drivers, "").map(|played| {
        assert_eq!(played.lines().count(), rounds, "{played}");
        let state = |line: &str| line.split_once(' ').map(|(a, b)| [a, b].map(|value| value.parse().unwrap())).unwrap();
        played.lines().map(state).collect()
    })
}

#[test]
fn the_controllers_of_a_safety_game_keep_it_safe_by_legal_moves() {
    for states in plays("examples/pump.rpg", ["demand", "level", "runs"], "t * t % 7 % 3", [-4, 9]) {
        assert_eq!(states[0], [5, 0]);
        for (pair, t) in states.windows(2).zip(1..) {
            let ([level, runs], demand) = (pair[0], t * t % 7 % 3);
            let is_legal = pair[1] == [level - demand, 0] || runs < 2 && pair[1] == [level - demand + 3, runs + 1];
            assert!(is_legal && (1..=9).contains(&level), "{pair:?} in round {t}");
        }
    }
}

#[test]
fn the_controllers_for_two_goals_reach_both_again_and_again() {
    for states in plays("examples/shuttle.issy", ["blocked", "place", "length"], "t % 3 == 0", [-9, 6]) {
        for (pair, t) in states.windows(2).zip(1..) {
            assert!(
                pair[1][1] == 6 && (pair[1][0] - pair[0][0]).abs() <= i64::from(t % 3 != 0),
                "{pair:?} in round {t}"
            );
        }
        assert!([0, 6].iter().all(|&end| states[100..].contains(&[end, 6])), "{states:?}");
    }
}

#[test]
fn a_controller_goes_on_after_its_goal_and_divides_as_the_game_does() {
    let scratch = Scratch::new();
    let game = "type Reach input i Int output q Int output r Int loc a 0 loc b 1 init a
        trans a b trans b sys (((q (div i (- 3))) (r (mod i (- 3)))) b)";
    let game = scratch.file("divide.rpg", game);
    for states in plays(&game, ["i", "q", "r"], "t - 100", [0, 0]) {
        let expected = (-99..100_i64).map(|i| [i.div_euclid(-3), i.rem_euclid(-3)]);
        assert_eq!(states[1..], Vec::from_iter(expected));
    }
}

#[test]
fn a_controller_divides_by_zero_only_where_it_must() {
    let scratch = Scratch::new();
    let rpg =
        |kind: &str, rest: &str| format!("type {kind} input i Int output q Int output r Int loc a 1 init a {rest}");
    let choice = "sys (((q (div 60 i)) (r 1)) a ((r 2)) a)";
    let games = [
        rpg("Safety", "loc b 1 trans a sys (((q (div 60 i)) (r 1)) a ((r 2)) b) trans b sys (((r 2)) a)"),
        rpg("Reach", &format!("trans a {choice}")),
        rpg("Safety", &format!("trans a if (= i 5) then sys (((q (mod 60 (- i 5))) (r 3)) a) else {choice}")),
        "input int i state int q state int r
         game Safety from a { loc a 1 from a to a with [q' = 60 mod i] && [r' = 1] || keep(q) && [r' = 2] }"
            .to_owned(),
    ];
    for game in games {
        for states in plays(&scratch.file("game", &game), ["i", "q", "r"], "t % 6", [0, 0]) {
            assert!(states.iter().step_by(6).all(|&[_, r]| r == 2), "{game}: {states:?}");
            assert!(states.iter().all(|&[q, r]| r != 3 || q == 60), "{game}: {states:?}");
        }
    }
}

const EXTREMES: [i64; 11] = [i64::MIN, i64::MIN + 1, -(1 << 32), -3, -1, 0, 1, 6, 1 << 31, i64::MAX - 1, i64::MAX];

/// A game that sets `x` to the kth of the terms over `a` and `b`.
fn calculator(sort: &str, terms: &[&str]) -> String {
    let cases = terms.iter().enumerate().map(|(k, term)| format!("if (= k {k}) then sys (((x {term})) s) else "));
    let variables = format!("input k Int input a {sort} input b {sort} output x {sort}");
    format!("type Safety {variables} loc s 1 init s trans s {} s", String::from_iter(cases))
}

/// A driver in C for a [`calculator`]. It fails if a step that makes no move changes the state.
fn calculating_in_c(start: &str, read: &str, print: &str) -> String {
    format!(
        "#include <stdio.h>\n#include <string.h>
        int main(void) {{
            Controller c;
            Inputs in;
            if (!controller_start(&c, (State){{{start}}})) return 1;
            while (scanf({read}) > 0) {{
                const State before = c.state;
                if (controller_step(&c, in)) printf({print});
                else if (memcmp(&before, &c.state, sizeof before) != 0) return 1;
                else puts(c.error == CONTROLLER_OVERFLOW ? \"overflow\" : \"refused\");
            }}
            return 0;
        }}\n"
    )
}

#[test]
fn controllers_compute_exactly_with_extreme_integers() {
    type Operation = fn(i128, i128) -> i128;
    let operations: [(&str, Operation); 8] = [
        ("(+ a b)", |a, b| a + b),
        ("(- a b)", |a, b| a - b),
        ("(* a b)", |a, b| a * b),
        ("(div a b)", |a, b| a.checked_div_euclid(b).unwrap_or(0)),
        ("(mod a b)", |a, b| a.checked_rem_euclid(b).unwrap_or(a)),
        ("(abs a)", |a, _| a.abs()),
        ("(ite (< a b) a b)", i128::min),
        ("(* 3 (ite (> a 0) 2000000000 (- 1)))", |a, _| if a > 0 { 6_000_000_000 } else { -3 }),
    ];
    let (mut input, mut expected) = (String::new(), [String::new(), String::new()]);
    for (k, (_, operation)) in operations.iter().enumerate() {
        for (a, b) in EXTREMES.into_iter().flat_map(|a| EXTREMES.map(|b| (a, b))) {
            let exact = operation(a.into(), b.into());
            input += &format!("{k} {a} {b}\n");
            expected[0] += &format!("{exact}\n");
            expected[1] += &i64::try_from(exact).map_or("overflow\n".into(), |fitting| format!("{fitting}\n"));
        }
    }
    let python =
        "c = Controller({'x': 0})\nfor line in open(0): print(c.step(dict(zip('kab', map(int, line.split()))))['x'])
try: print(c.step({'k': 0, 'a': 2.5, 'b': 0}))\nexcept ValueError: pass\n";
    let c = calculating_in_c("0", r#""%lld %lld %lld", &in.k, &in.a, &in.b"#, r#""%lld\n", c.state.x"#);
    let scratch = Scratch::new();
    let game = scratch.file("integers.rpg", calculator("Int", &operations.map(|(term, _)| term)));
    assert_eq!(drive(&game, [python.into(), c], &input), expected);
}

#[test]
fn controllers_compute_exactly_with_extreme_fractions() {
    let terms = ["(ite (< a b) a b)", "(* a b)", "(/ a b)", "(+ a b)", "(- (* 0.1 a) b k)"];
    let denominators = [1, 3, -2, 1 << 32, i64::MAX - 1, i64::MAX, i64::MIN, 0];
    let mut random = fastrand::Rng::with_seed(1);
    let mut fraction = || format!("{} {}", random.choice(EXTREMES).unwrap(), random.choice(denominators).unwrap());
    let input =
        String::from_iter((0..4000).map(|case| format!("{} {} {}\n", case % terms.len(), fraction(), fraction())));
    // It prints what C must print, and a mark where a number on the way may be too large.
    let python = "c = Controller({'x': 0})
def fits(*numbers): return all(-2**63 <= n.numerator < 2**63 and n.denominator < 2**63 for n in numbers)
for line in open(0):
    k, *parts = map(int, line.split())
    if 0 in parts[1::2]:
        print('refused')
        continue
    a, b = Fraction(*parts[:2]), Fraction(*parts[2:])
    x = c.step({'k': k, 'a': a, 'b': b})['x']
    assert x == [min(a, b), a * b, a / b if b else 0, a + b, a / 10 - b - 4][k], line
    is_sure = k < 2 and fits(a, b) or all(abs(part) < 10 for part in parts)
    print(f'{x.numerator}/{x.denominator}' + ('' if is_sure else '?') if fits(x) else 'overflow')\n";
    let read =
        r#""%lld %lld %lld %lld %lld", &in.k, &in.a.numerator, &in.a.denominator, &in.b.numerator, &in.b.denominator"#;
    let c = calculating_in_c("{0, 1}", read, r#""%lld/%lld\n", c.state.x.numerator, c.state.x.denominator"#);
    let scratch = Scratch::new();
    let [expected, found] = drive(&scratch.file("reals.rpg", calculator("Real", &terms)), [python.into(), c], &input);
    assert_eq!([expected.lines().count(), found.lines().count()], [4000; 2]);
    for ((expected, found), case) in expected.lines().zip(found.lines()).zip(input.lines()) {
        let is_excused = expected.ends_with('?') && found == "overflow";
        assert!(is_excused || found == expected.trim_end_matches('?'), "{case}: {found}, not {expected}");
    }
}

#[test]
fn no_controller_is_written_for_a_lost_game_or_for_another_format() {
    let scratch = Scratch::new();
    let file = scratch.path("lost.py");
    assert_eq!(run(&["--controller", &file, "examples/queue.tslmt"], "").result(), (0, "Unrealizable"));
    assert_eq!(run(&["--controller", &file, "examples/gcd.ari"], "").status, 2);
    assert_eq!(run(&["--controller", "lost.rs", "examples/pump.rpg"], "").status, 2);
    assert!(!std::path::Path::new(&file).exists());
}

#[test]
fn a_lost_game_is_explained_by_a_play() {
    let text = explained(
        "type Safety input push Int output x Int loc s 1 loc a 1 loc off 0 init s trans s sys (((x 0)) a)
         trans a if (> x 3) then off else if (<= 0 push 3) then sys (((x (+ x push))) a ((x (+ x push (- 1)))) a) else a",
    );
    assert_has(&text, "Here is one play...");
    assert_has(&text, "...|push| = ...");
    assert_has(&text, "At step ... the system has lost.");
}

#[test]
fn a_person_plays_the_environment_against_the_controller() {
    let played = run(&["--play", "examples/pump.rpg"], "(move 0 0) (move 1) (move true) (move)").out;
    let expected = "Realizable\nYou are the environment, and munu is the system.\nPick values with (move level runs).
The play is at fill with level = 0, runs = 0.\nThe play is at work with level = 5, runs = 0.\nPick values with (move demand).
The play is at work with level = ...\nPick values with (move demand).
(error \"line 1 column 27: expected an Int...\")\n(error \"line 1 column 33: expected a value for each of demand\")";
    assert!(matches(expected, &played), "{played}");
}

#[test]
fn a_play_begins_though_the_file_ends_in_exit() {
    let scratch = Scratch::new();
    let file = scratch.file(
        "choice.smt2",
        "(declare-pred P (Int))
        (assert-equation nu P ((x Int)) (forall ((y Int)) (P (+ x y)))) (check-valid (P 0)) (exit)",
    );
    assert_has(&run(&["--play", &file], "(move 7)").out, "...P(7)...");
}

#[test]
fn a_person_defends_an_invalid_query_and_loses() {
    let played = answers(
        "(declare-pred Nim (Int))
         (define-fun Leaves ((n Int)) Bool (and (>= n 0) (=> (>= n 1) (Nim (- n 1))) (=> (>= n 2) (Nim (- n 2)))))
         (assert-equation mu Nim ((n Int)) (or (Leaves (- n 1)) (Leaves (- n 2))))
         (check-valid (Nim 3)) (play) (move 2)",
    );
    assert!(played.starts_with("invalid\nYou defend the query"), "{played}");
    assert_has(&played, "Pick a branch with (move n):");
    assert!(
        played.ends_with("The play is at Nim(0).\nYou have lost: no move is left that keeps the play going."),
        "{played}"
    );
}
