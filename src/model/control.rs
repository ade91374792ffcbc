//! Detects control variables: numbers that serve as names, such as program counters, modes, and
//! Booleans written as 0 and 1.
//!
//! In `L(pc, x) = (pc = 0 and L(1, x - 1)) or (pc = 1 and L(0, x))`, `pc` is one and `x` is not.
//! A [`Usage`] records how variables are tested and assigned. What counts as enough evidence
//! depends on what the caller will do with the variable, so it answers three questions:
//!
//! | To | the variable must be | ask |
//! |---|---|---|
//! | ignore the order of its values | in no arithmetic | [`flags`] |
//! | copy a location for each value | only kept, or set to constants | [`Usage::assigned_constants`] |
//! | partition states by its value | compared with several constants | [`Usage::case_splits`] |

use crate::game::{Callee, Game};
use crate::kernel::graph::closure;
use crate::logic::{Kind, Map, Relation, Set, Term};

/// How some atoms and calls use their variables. Answers come in the order of recording.
#[derive(Default)]
pub struct Usage<'a> {
    /// For each term, the atoms that equate it with a constant.
    tests: Map<&'a Term, Set<&'a Term>>,
    /// For each parameter, the arguments that it is given.
    arguments: Map<&'a Term, Set<&'a Term>>,
    /// Terms that calculate with their variables, or compare them by size.
    arithmetic: Vec<&'a Term>,
}

impl<'a> Usage<'a> {
    pub fn of_atoms(atoms: impl IntoIterator<Item = &'a Term>) -> Usage<'a> {
        let mut usage = Usage::default();
        atoms.into_iter().for_each(|atom| usage.record_atom(atom));
        usage
    }

    fn of_game(game: &'a Game) -> Usage<'a> {
        let mut usage = Usage::default();
        Term::walk_all(game.nodes.iter().map(|node| &node.body), |term| {
            match term.kind() {
                Kind::Atom(..) => usage.record_atom(term),
                Kind::Sum(_) => usage.arithmetic.push(term),
                Kind::Call(pred, args) => usage.record_call(&game.nodes[Callee::from(*pred).node].params, args),
                _ => return true,
            }
            false
        });
        usage
    }

    fn record_atom(&mut self, atom: &'a Term) {
        if let Kind::Atom(Relation::Eq, sum) = atom.kind()
            && let [(tested, _)] = sum.parts()
        {
            self.tests.entry(tested).or_default().insert(atom);
            if atom.is_affine() {
                return;
            }
        }
        self.arithmetic.push(atom);
    }

    pub fn record_call(&mut self, params: &'a [Term], args: &'a [Term]) {
        for (param, arg) in params.iter().zip(args) {
            self.arguments.entry(param).or_default().insert(arg);
            if !arg.is_var() {
                self.arithmetic.push(arg);
            }
        }
    }

    /// The parameters that every call keeps or sets to a constant, each with those constants,
    /// where there are several.
    pub fn assigned_constants(&self) -> impl Iterator<Item = (&'a Term, Vec<&'a Term>)> {
        self.arguments.iter().filter_map(|(&param, args)| {
            let values: Vec<&Term> = args.iter().copied().filter(|&arg| arg != param).collect();
            (values.len() > 1 && values.iter().all(|value| value.as_num().is_some())).then_some((param, values))
        })
    }

    /// For each term that is equated with several constants, the atoms that do so.
    pub fn case_splits(&self) -> impl Iterator<Item = &Set<&'a Term>> {
        self.tests.values().filter(|tests| tests.len() > 1)
    }
}

/// The numeric parameters that are only passed on, and tested for equality with constants.
///
/// Their order means nothing, so `x != 1` is better kept whole than split into two cases.
pub fn flags(game: &Game) -> Set<Term> {
    let usage = Usage::of_game(game);
    let in_arithmetic = Term::free_vars_of(usage.arithmetic.iter().copied());
    // A variable that is passed to a quantity is a quantity too.
    let quantities = closure(&in_arithmetic, |param| usage.arguments.get(param).into_iter().flatten().copied());
    let params = game.nodes.iter().flat_map(|node| &node.params);
    params.filter(|param| param.sort().is_numeric() && !quantities.contains(*param)).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::problem;

    /// `pc` is a program counter. `mode` is one too, but for the copy that `x` gets of it.
    fn game() -> Game {
        let problem = problem(
            r"L 0 0 0 5 s.t. L (pc: int) (mode: int) (fixed: int) (x: int): bool =nu
                (pc = 0 /\ x > 0 => L 1 mode 7 (x - 1)) /\ (pc = 1 /\ mode = 3 => L 0 2 fixed mode);",
        );
        Game::with_lowest_priorities(&problem)
    }

    #[test]
    fn a_variable_that_flows_into_arithmetic_is_no_flag() {
        assert_eq!(Vec::from_iter(flags(&game()).iter().map(|flag| flag.name().to_string())), ["pc", "fixed"]);
    }

    #[test]
    fn one_constant_is_too_few_to_split_on() {
        let game = game();
        let (usage, pc) = (Usage::of_game(&game), &game.nodes[0].params[0]);
        let [zero, one] = [0, 1].map(Term::int);
        assert_eq!(Vec::from_iter(usage.assigned_constants()), [(pc, vec![&one, &zero])]);
        let tests = [pc.equals(&zero), pc.equals(&one)];
        assert_eq!(Vec::from_iter(usage.case_splits()), [&Set::from_iter(&tests)]);
    }
}
