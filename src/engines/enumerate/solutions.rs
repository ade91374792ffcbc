//! All solutions of a formula, by splitting cases in process. A solver would take a round trip for each.

use crate::base::Halt;
use crate::base::tuning::enumerate::SPLITS_PER_SOLUTION;
use crate::logic::{Kind, Set, Sort, Substitution, Term, all_values, deep, solve_equalities};
use crate::reason::arith::Simplex;
use crate::reason::system::State;
use crate::smt::Smt;

/// The values that the terms take where the formula holds. Gives up if there may be more than `most`.
pub(super) fn solutions(formula: &Term, terms: &[Term], most: usize, smt: &mut Smt) -> Result<Set<State>, Halt> {
    let mut search = Splitter { smt, found: Set::default(), most, splits_left: most * SPLITS_PER_SOLUTION };
    search.solve(formula.clone(), terms.to_vec())?;
    Ok(search.found)
}

fn too_many() -> Halt {
    Halt::GaveUp("there are too many states".into())
}

struct Splitter<'a> {
    smt: &'a mut Smt,
    found: Set<State>,
    most: usize,
    splits_left: usize,
}

impl Splitter<'_> {
    fn solve(&mut self, mut formula: Term, mut terms: Vec<Term>) -> Result<(), Halt> {
        self.smt.stop().check()?;
        self.splits_left =
            self.splits_left.checked_sub(1).filter(|_| self.found.len() <= self.most).ok_or_else(too_many)?;
        while formula.as_bool().is_none() {
            let (definitions, rest) = solve_equalities(&formula.free_vars(), formula.conjuncts());
            if definitions.is_empty() {
                break;
            }
            (formula, terms) = (Term::and(rest), Substitution::from_iter(definitions).apply_all(&terms));
        }
        if formula.is_false() || self.found.contains(&terms) {
            return Ok(());
        }
        if terms.iter().all(Term::is_value) {
            if formula.is_true() || self.smt.is_sat(&formula)? {
                self.found.insert(terms);
            }
            return Ok(());
        }
        let mut conjuncts = formula.conjuncts();
        let cases = match widest_disjunction(&conjuncts) {
            Some(position) => cases_of(&conjuncts.swap_remove(position)),
            None => self.values_of_some_variable(&conjuncts, &terms)?,
        };
        cases
            .into_iter()
            .try_for_each(|case| deep(|| self.solve(Term::and(conjuncts.iter().cloned().chain([case])), terms.clone())))
    }

    /// Equalities of which one holds.
    fn values_of_some_variable(&self, conjuncts: &[Term], terms: &[Term]) -> Result<Vec<Term>, Halt> {
        let mut simplex = Simplex::of(conjuncts);
        if !simplex.is_feasible() {
            return Ok(Vec::new());
        }
        let mut values = |var: &Term| {
            if var.sort() != Sort::Int {
                return all_values(var.sort(), self.most);
            }
            let least = simplex.lower_bound(&var.linear())?.ceil().to_i64()?;
            let most = (-simplex.lower_bound(&-&var.linear())?).floor().to_i64()?;
            (most.checked_sub(least)? < self.most as i64).then(|| (least..=most).map(Term::int).collect())
        };
        let vars = Term::free_vars_of(terms.iter().chain(conjuncts));
        let cases = vars.iter().find_map(|var| Some(values(var)?.iter().map(|value| var.equals(value)).collect()));
        cases.ok_or_else(too_many)
    }
}

/// The position of the one that is likely to say what a step does. Those about Booleans alone are left to their variables.
fn widest_disjunction(conjuncts: &[Term]) -> Option<usize> {
    let is_wanted = |part: &Term| {
        matches!(part.kind(), Kind::Or(_) | Kind::Ite(..))
            && part.free_vars().iter().any(|var| var.sort() != Sort::Bool)
    };
    (0..conjuncts.len())
        .filter(|&position| is_wanted(&conjuncts[position]))
        .max_by_key(|&position| conjuncts[position].size())
}

fn cases_of(disjunction: &Term) -> Vec<Term> {
    match disjunction.kind() {
        Kind::Ite(test, yes, no) => vec![Term::and([test.nnf(), yes.nnf()]), Term::and([test.negated(), no.nnf()])],
        _ => disjunction.disjuncts(),
    }
}
