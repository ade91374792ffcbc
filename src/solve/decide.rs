//! Satisfiability of formulas with quantifiers or nonlinear terms.
//!
//! An incremental z3 eliminates no quantifiers, and each of its tactics fails on some easy
//! problem. So several take turns, under limits that double.

use super::Smt;
use super::meter::exhausted;
use crate::base::{Halt, Work, cost};
use crate::logic::{Kind, Model, Relation, Term};

/// From so many rows on, a table of values is decided row by row.
const FEWEST_TABLE_ROWS: usize = 64;
/// The size from which an equality that defines an array is solved before z3's array theory sees it.
const LEAST_SOLVED_ARRAY: usize = 100;

const PLAIN: &str = "(check-sat)\n";
const SMT: &str = "(check-sat-using (then simplify smt))\n";
const DEFAULT: &str = "(check-sat-using default)\n";
const SOLVING: &str = "(check-sat-using (then simplify propagate-values solve-eqs simplify smt))\n";
const QSAT: &str = "(check-sat-using (then simplify qe-light qsat))\n";
const QE2: &str = "(check-sat-using (then simplify qe-light qe2 smt))\n";
const QE: &str = "(check-sat-using (then simplify qe smt))\n";
/// Opens the outer `exists`, and takes the cases of the two longest disjunctions one by one.
const SPLITTING: &str = "(check-sat-using (then snf (repeat (then (using-params simplify :elim_and true) \
    (or-else (using-params split-clause :split_largest_clause true) skip) propagate-values) 1) simplify smt))\n";

fn z3_commands(formula: &Term) -> Vec<&'static str> {
    let mut commands = commands_by_theory(formula);
    if has_table(formula) {
        commands.insert(0, SPLITTING);
    } else if formula.has_theory() && formula.conjuncts().iter().any(defines_large_array) {
        commands.insert(0, SOLVING);
    }
    commands
}

/// Whether a long disjunction lists values, as the facts of a relation do. z3's search is quadratic in its rows.
fn has_table(formula: &Term) -> bool {
    let is_cell = |literal: &Term| match literal.kind() {
        Kind::Atom(Relation::Eq, sum) => sum.parts().len() == 1,
        Kind::Eq(_, value) => value.is_value(),
        Kind::Not(inner) => inner.is_var(),
        _ => literal.is_var(),
    };
    let is_row =
        |case: &&Term| !matches!(case.kind(), Kind::Var { .. } | Kind::Not(_)) && case.conjuncts().iter().all(is_cell);
    let is_table = |term: &Term| match term.kind() {
        Kind::Or(cases) => cases.iter().filter(is_row).count() >= FEWEST_TABLE_ROWS,
        _ => false,
    };
    formula.has_part(|term| term.size() > FEWEST_TABLE_ROWS, is_table)
}

/// z3's array theory would relate each pair of its stores.
fn defines_large_array(conjunct: &Term) -> bool {
    let Kind::Eq(left, right) = conjunct.kind() else { return false };
    let is_large = conjunct.size() >= LEAST_SOLVED_ARRAY;
    is_large && left.sort().as_array().is_some() && (left.is_var() || right.is_var())
}

fn commands_by_theory(formula: &Term) -> Vec<&'static str> {
    // Quantifier elimination knows only arithmetic, and no uninterpreted function, which division by zero is too.
    if formula.has_bit_vectors() && !formula.has_quantifiers() {
        vec![PLAIN, DEFAULT]
    } else if formula.may_be_unspecified() || formula.has_calls() || formula.has_theory() {
        vec![PLAIN, SMT]
    } else if formula.has_quantifiers() {
        vec![QSAT, SMT, QE2, QE]
    } else if formula.is_nonlinear() {
        vec![PLAIN, DEFAULT, SMT]
    } else {
        vec![PLAIN]
    }
}

impl Smt {
    /// Like [`Smt::find`], for any formula. The limit, if set, bounds all attempts together.
    pub fn decide(&mut self, formula: &Term, vars: &[Term]) -> Result<Option<Model>, Halt> {
        // The script shows z3 no negative divisor, for which `qe` is unsound.
        let commands = match self.solvers().is_z3() {
            true => z3_commands(formula),
            false => vec![PLAIN],
        };
        self.find_by(formula, vars, |smt| smt.rotate(commands))
    }

    /// Gives each command a turn, and those that were cut off a turn of twice the length, and so on.
    fn rotate(&mut self, mut commands: Vec<&str>) -> Result<bool, Halt> {
        let attempts = self.stop().child();
        let mut turn = cost::FIRST_TACTIC_TURN;
        let mut last_halt = exhausted();
        while !commands.is_empty() {
            let mut unfinished = Vec::new();
            for &command in &commands {
                let left = self.limit.map(|all| all.saturating_sub(attempts.spent()));
                let limit = match left {
                    Some(Work(0)) => return Err(last_halt),
                    _ if commands.len() == 1 => left,
                    _ => Some(left.map_or(turn, |left| left.min(turn))),
                };
                match self.run_check(command, limit) {
                    answer @ (Ok(_) | Err(Halt::Stopped)) => return answer,
                    Err(halt) => last_halt = halt,
                }
                if last_halt == exhausted() {
                    unfinished.push(command);
                }
            }
            commands = unfinished;
            turn = turn.times(2);
        }
        Err(last_halt)
    }
}
