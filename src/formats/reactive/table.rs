//! A smaller game for a TSL-MT formula that updates many variables by rules of their own.
//!
//! A *rule* is a guarantee that holds at every step, has no temporal operator, and mentions the updates of just one
//! variable. A variable is *tabled* if its updates occur only in rules. The automaton then needs one letter for all of
//! them, which says that the system obeys the rules in this step. The system picks that letter, and may deny it of a step
//! that does obey. That gains it nothing, since rules are guarantees.

use super::tslmt::{Move, Updates};
use crate::formats::ltl::{self, TooLarge};
use crate::formats::temporal::Operators;
use crate::formats::terms::{conjunction, implied_parts};
use crate::kernel::{Connective, Map, Op, Set, Sort, Term};

/// With more combinations of updates than this, further variables get their values by an `exists`.
const MOST_COMBINATIONS: usize = 32;

pub(super) struct Table {
    /// The specification, with the letter in place of the rules.
    pub property: Term,
    /// Those of the other variables, and of `obeys`.
    pub updates: Updates,
    /// No variable of the game: its value in a move says whether the rules are obeyed.
    pub obeys: Term,
    pub obeying: Vec<Move>,
    pub disobeying: Vec<Move>,
}

/// A variable's new values, each with the condition under which it may be picked.
type Options = Vec<(Term, Term)>;

/// A specification, with the rules of the tabled variables set apart.
pub(super) struct Rules {
    assumption: Term,
    /// For each tabled variable, that its rules always hold.
    invariants: Map<Term, Term>,
    other_guarantees: Vec<Term>,
}

impl Rules {
    /// `None` if no variable is tabled.
    pub fn of(assumption: Term, guarantee: &Term, updates: &Updates, operators: &mut Operators) -> Option<Rules> {
        let (rules, mut other_guarantees) = rules_and_others(guarantee, updates, operators);
        let elsewhere = operators.variables_under(&conjunction(other_guarantees.iter().chain([&assumption])));
        let mut invariants = Map::default();
        for (var, own) in rules {
            let invariant = operators.always(conjunction(&own));
            if updates[&var].values().any(|pick| elsewhere.contains(pick)) {
                other_guarantees.push(invariant);
            } else {
                invariants.insert(var, invariant);
            }
        }
        (!invariants.is_empty()).then_some(Rules { assumption, invariants, other_guarantees })
    }

    pub fn into_table(mut self, mut updates: Updates, operators: &mut Operators) -> Result<Table, TooLarge> {
        let (mut allowed, mut listed): (Map<Term, Options>, Map<Term, Options>) = Default::default();
        for (var, invariant) in &self.invariants {
            allowed.insert(var.clone(), allowed_options(invariant, &updates[var], operators)?);
            listed.insert(var.clone(), updates[var].keys().map(|value| (Term::bool(true), value.clone())).collect());
        }
        updates.retain(|var, _| !self.invariants.contains_key(var));
        let [obeys, affirmed, denied] = ["obeys", "update", "update"].map(|name| Term::var(name, Sort::Bool));
        self.other_guarantees.push(operators.always(affirmed.clone()));
        updates.insert(obeys.clone(), Map::from_iter([(Term::bool(false), denied), (Term::bool(true), affirmed)]));
        let property = self.assumption.implies(&conjunction(&self.other_guarantees));
        Ok(Table { property, updates, obeys, obeying: combinations(allowed), disobeying: combinations(listed) })
    }
}

/// The guarantee as a conjunction of each variable's rules, and of other formulas.
fn rules_and_others(
    guarantee: &Term,
    updates: &Updates,
    operators: &mut Operators,
) -> (Map<Term, Vec<Term>>, Vec<Term>) {
    let owners: Map<&Term, &Term> =
        updates.iter().flat_map(|(var, own)| own.values().map(move |pick| (pick, var))).collect();
    let (mut rules, mut others) = (Map::<Term, Vec<Term>>::default(), Vec::new());
    for (part, holds) in conjuncts(guarantee, true) {
        let Some(invariants) = operators.awaited(&part).filter(|_| !holds).map(|goal| conjuncts(goal, false)) else {
            others.push(part.signed(holds));
            continue;
        };
        for invariant in invariants.into_iter().map(|(part, holds)| part.signed(holds)) {
            let mentioned = Term::free_vars([&invariant]);
            let updated = Set::from_iter(mentioned.iter().filter_map(|pick| owners.get(pick).copied()));
            if updated.len() == 1 && operators.first_in([&invariant]).is_none() {
                rules.entry(updated[0].clone()).or_default().push(invariant);
            } else {
                others.push(operators.always(invariant));
            }
        }
    }
    (rules, others)
}

/// Of the formula or of its negation, each with its sign.
fn conjuncts(formula: &Term, holds: bool) -> Vec<(Term, bool)> {
    let is_whole =
        |(part, sign): &(Term, bool)| !matches!(part.connective(*sign), Connective::Same(..) | Connective::All(_));
    implied_parts(formula, holds).into_iter().filter(is_whole).collect()
}

/// The updates that a variable's rules allow. If no two are ever allowed together, they become one conditional value.
fn allowed_options(invariant: &Term, own: &Map<Term, Term>, operators: &Operators) -> Result<Options, TooLarge> {
    let automaton = ltl::automaton(invariant, operators, &[own.values().cloned().collect()], ltl::ANY_SIZE)?;
    let alphabet = &automaton.alphabet;
    let kept = automaton.states[0].edges.iter().filter(|edge| automaton.states[edge.target].verdict != Some(false));
    let Some(obeying) = kept.map(|edge| edge.letters.clone()).reduce(|some, more| some.or(&more)) else {
        return Ok(Vec::new());
    };
    let (mut options, mut covered, mut is_forced) = (Options::new(), alphabet.nothing(), true);
    for (value, pick) in own {
        let allowed = alphabet.given(&obeying, own.values(), pick);
        if alphabet.is_possible(&allowed) {
            is_forced &= !alphabet.is_possible(&covered.and(&allowed));
            covered = covered.or(&allowed);
            options.push((alphabet.formula(&allowed), value.clone()));
        }
    }
    let Some(((_, last), earlier)) = options.split_last().filter(|_| is_forced) else { return Ok(options) };
    let value = (earlier.iter().cloned())
        .rfold(last.clone(), |otherwise, (condition, value)| Term::of(Op::Ite, [condition, value, otherwise]));
    Ok(vec![(alphabet.formula(&covered), value)])
}

fn combinations(variables: Map<Term, Options>) -> Vec<Move> {
    let mut moves = vec![Move::default()];
    for (var, mut options) in variables {
        if moves.len() > 1 && options.len() > 1 && moves.len() * options.len() > MOST_COMBINATIONS {
            let next = Term::var(format!("{}'", var.name()), var.sort());
            let is_next = |(condition, value): (Term, Term)| {
                conjunction([&condition, &Term::of(Op::Equal, [next.clone(), value])])
            };
            options = vec![(Term::of(Op::Or, options.into_iter().map(is_next)), next.clone())];
            moves.iter_mut().for_each(|earlier| earlier.picked.push(next.clone()));
        }
        let extended = |(mut earlier, (condition, value)): (Move, &(Term, Term))| {
            earlier.guards.push(condition.clone());
            earlier.values.insert(var.clone(), value.clone());
            earlier
        };
        let pairs = moves.iter().flat_map(|earlier| options.iter().map(|option| (earlier.clone(), option)));
        moves = pairs.map(extended).collect();
    }
    moves
}
