//! Recurrent sets of one cycle, by strengthening its guard.
//!
//! After Frohn and Giesl, "Proving Non-Termination via Loop Acceleration" (2019).
//!
//! Once the choices are fixed, an atom that a turn may break is repaired by asking that its sum
//! does not fall, that it holds after the turn as well, or that a variable keeps its sign.

use super::Cycle;
use crate::arith::{Simplex, without_redundant};
use crate::base::{Halt, unless_unknown};
use crate::logic::{Kind, Linear, Num, Relation, Sort, Substitution, Term};
use crate::model::flow::product_lemmas;
use crate::solve::Smt;

/// Atoms that may be added to a guard to make it a recurrent set.
const MOST_REPAIRS: usize = 5;
/// The size of one such atom.
const LARGEST_REPAIR: usize = 60;
/// For one broken atom, the variables whose signs are tried as repairs.
const MOST_SIGNED_VARIABLES: usize = 2;
/// Candidate sets tried for each way of fixing a cycle's choices.
const MOST_TRIES: usize = 40;
/// Recurrent sets kept for one cycle.
const MOST_RECURRENT_SETS: usize = 3;

/// Conjunctions over the cycle's parameters from which, given `facts`, a turn leads back into them.
pub fn recurrent_sets(cycle: &Cycle, facts: &[Term], smt: &mut Smt) -> Result<Vec<Vec<Term>>, Halt> {
    let mut found = Vec::new();
    let mut tried = Vec::new();
    for policy in [ChoicePolicy::Lowest, ChoicePolicy::Highest, ChoicePolicy::Same] {
        let Some((guard, args)) = with_fixed_choices(cycle, policy) else { continue };
        if tried.contains(&(guard.clone(), args.clone())) {
            continue;
        }
        let turn = Substitution::new(&cycle.params, &args);
        let mut search = Strengthening { turn, facts, smt, tries: MOST_TRIES, found: &mut found };
        search.strengthen(&mut guard.clone(), MOST_REPAIRS)?;
        tried.push((guard, args));
    }
    Ok(found)
}

/// What a choice takes if it can: a lower bound, an upper bound, or the value that it replaces.
#[derive(Clone, Copy, PartialEq)]
enum ChoicePolicy {
    Lowest,
    Highest,
    Same,
}

/// The cycle's guard and arguments with a term for each choice. `None` if some choice has none.
fn with_fixed_choices(cycle: &Cycle, policy: ChoicePolicy) -> Option<(Vec<Term>, Vec<Term>)> {
    let (mut guard, mut args) = (cycle.edge.guard.clone(), cycle.edge.args.clone());
    for choice in &cycle.choices {
        let bound = |sign: i64| {
            let sums = guard.iter().filter_map(|literal| match literal.kind() {
                Kind::Atom(Relation::Eq, sum) if sum.weight(choice).signum() != 0 => Some(sum),
                Kind::Atom(_, sum) if sum.weight(choice).signum() == sign => Some(sum),
                _ => None,
            });
            let value = sums.max_by_key(|sum| sum.parts().len()).map(|sum| tightest(sum, choice))?;
            (!value.mentions(choice)).then_some(value)
        };
        let replaced = args.iter().position(|arg| arg == choice).map(|at| cycle.params[at].clone());
        let same = replaced.filter(|param| param.sort() == choice.sort());
        let value = match policy {
            _ if choice.sort() == Sort::Bool => Some(Term::bool(policy == ChoicePolicy::Highest)),
            _ if !choice.sort().is_numeric() => Some(same?),
            ChoicePolicy::Lowest => bound(1).or_else(|| bound(-1)).or(same),
            ChoicePolicy::Highest => bound(-1).or_else(|| bound(1)),
            ChoicePolicy::Same => same.or_else(|| bound(1)).or_else(|| bound(-1)),
        };
        let mut fix = Substitution::new(std::slice::from_ref(choice), &[value.unwrap_or(Term::int(0))]);
        (guard, args) = (Term::and(fix.apply_all(&guard)).conjuncts(), fix.apply_all(&args));
    }
    Some((guard, args))
}

/// The value of the number `var` that brings `sum >= 0` nearest to equality.
fn tightest(sum: &Linear, var: &Term) -> Term {
    let weight = sum.weight(var);
    match var.sort() {
        Sort::Int if sum.is_integer() => {
            sum.without(var).into_term().int_div(&Term::num(weight.abs())).scaled(&Num::from(-weight.signum()))
        }
        Sort::Int => sum.solved_for(var).into_term().floor(),
        _ => sum.solved_for(var).into_term(),
    }
}

struct Strengthening<'a> {
    turn: Substitution,
    facts: &'a [Term],
    smt: &'a mut Smt,
    tries: usize,
    found: &'a mut Vec<Vec<Term>>,
}

impl Strengthening<'_> {
    /// Finds the last atom of the set that a turn may break, and tries each repair of it, depth first.
    fn strengthen(&mut self, set: &mut Vec<Term>, repairs: usize) -> Result<(), Halt> {
        self.smt.stop().check()?;
        if self.tries == 0 || self.found.len() >= MOST_RECURRENT_SETS {
            return Ok(());
        }
        self.tries -= 1;
        let mut simplex = Simplex::of(self.facts.iter().chain(&*set));
        let next = self.turn.apply_all(set);
        product_lemmas(&mut simplex, set.iter().chain(&next));
        // No subset will do if every turn leaves the set, and none is new if the set lies in an old one.
        if !simplex.admits(&Term::and(next.iter().cloned()))
            || self.found.iter().any(|old| simplex.entails(&Term::and(old.clone())))
        {
            return Ok(());
        }
        for (atom, after) in set.clone().into_iter().zip(next).rev() {
            if simplex.entails(&after) || self.solver_entails(set, &after)? {
                continue;
            }
            for repair in if repairs == 0 { Vec::new() } else { self.repairs(&atom, after) } {
                if !simplex.entails(&repair) {
                    set.push(repair);
                    self.strengthen(set, repairs - 1)?;
                    set.pop();
                }
            }
            return Ok(());
        }
        self.found.push(without_redundant(set, self.facts));
        Ok(())
    }

    /// For what the simplex cannot see.
    fn solver_entails(&mut self, set: &[Term], goal: &Term) -> Result<bool, Halt> {
        let failure = Term::and(self.facts.iter().chain(set).cloned().chain([goal.negated()]));
        if failure.is_affine() {
            return Ok(false);
        }
        self.tries = self.tries.saturating_sub(1);
        Ok(!unless_unknown(self.smt.is_sat(&failure), true)?)
    }

    /// Atoms that may keep `atom` true, given that it reads `after` one turn later.
    fn repairs(&mut self, atom: &Term, after: Term) -> Vec<Term> {
        let mut repairs = vec![after.clone()];
        if let (Kind::Atom(Relation::Ge | Relation::Gt, sum), Kind::Atom(..)) = (atom.kind(), after.kind()) {
            let sum = sum.clone().into_term();
            let change = &self.turn.apply(&sum) - &sum;
            let zero = Term::int(0);
            repairs.insert(0, change.at_least(&zero));
            for var in change.free_vars().into_iter().filter(|var| var.sort().is_numeric()).take(MOST_SIGNED_VARIABLES)
            {
                repairs.extend([var.at_least(&zero), var.at_most(&zero)]);
            }
        }
        repairs.retain(|repair| repair.size() <= LARGEST_REPAIR);
        repairs
    }
}
