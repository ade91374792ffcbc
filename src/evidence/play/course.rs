//! A sequence of visits, each of which leads on to the next. Stretches that repeat are folded.
//!
//! When the last visits take the same routes three times over, and each value moves by a constant, the values are
//! written as linear terms over a turn. The SMT solver then tells for how many turns the routes go on winning, and
//! the play jumps there. A folded stretch can repeat in its turn, so nested loops fold too.

use super::visit::{Position, Visit};
use crate::base::{Halt, unless_unknown};
use crate::evidence::oracle::Oracle;
use crate::evidence::repeated::{Repeated, in_turn, is_among, minus, numeral, plus, size_of};
use crate::logic::{Map, Num, Op, Sort, Term};

/// The most rounds in one turn of a stretch.
const LONGEST_PERIOD: usize = 64;
/// A loop with fewer turns is played out, which is cheaper than asking the solver.
const FEWEST_TURNS: i64 = 16;
/// After so many rounds without a fold, the search for a stretch pauses,
const IRREGULAR_LEGS: usize = 4 * LONGEST_PERIOD;
/// each time for one in this many of the further rounds.
const PAUSE_FRACTION: usize = 16;

type Leg = Repeated<Visit>;

#[derive(Default)]
pub struct Course {
    pub legs: Vec<Leg>,
    /// One for each sort and depth of nesting, so that stretches of one shape can be compared.
    turns: Map<(Sort, usize), Term>,
    /// After a search in vain, there is no other before there are so many legs.
    quiet_until: usize,
    /// How many legs there were after the last fold.
    folded_at: usize,
}

pub enum Advance {
    /// The legs from `changed` on are new.
    To { next: Position, changed: usize },
    /// The legs from here on repeat for ever.
    Endless(usize),
}

impl Course {
    /// The visit [leads on](super::visit::Route::leads_on).
    pub fn push(&mut self, visit: Visit, oracle: &mut Oracle) -> Result<Advance, Halt> {
        self.legs.push(Repeated::Once(visit));
        let mut changed = self.legs.len() - 1;
        while let Some((start, turn, body)) = self.repetition() {
            let fails = Term::and(body.iter().map(condition)).negated();
            let count = match unless_unknown(first_failure(&fails, &turn, oracle).map(Some), None)? {
                Some(None) => return Ok(Advance::Endless(start)),
                Some(Some(count)) if count >= Num::from(FEWEST_TURNS) => numeral(&count, turn.sort()),
                _ => {
                    self.quiet_until = self.legs.len() + (self.legs.len() - start);
                    break;
                }
            };
            self.legs.truncate(start);
            self.legs.push(Repeated::Stretch { turn, count, body });
            (changed, self.quiet_until, self.folded_at) = (start, 0, self.legs.len());
        }
        let last = self.legs[self.legs.len() - 1].closing();
        Ok(Advance::To { next: last.exits[0].clone(), changed })
    }

    /// Where the three periods start, and one period over a turn.
    fn repetition(&mut self) -> Option<(usize, Term, Vec<Leg>)> {
        let length = Some(self.legs.len()).filter(|&length| length >= self.quiet_until)?;
        // A long way with no pattern is searched ever more rarely.
        self.quiet_until = length + (length - self.folded_at).saturating_sub(IRREGULAR_LEGS) / PAUSE_FRACTION;
        (1..=LONGEST_PERIOD.min(length / 3)).find_map(|period| {
            let start = length - 3 * period;
            let periods = [0, 1, 2].map(|number| &self.legs[start + number * period..][..period]);
            if !has_same_routes(periods[2], periods[1]) || !has_same_routes(periods[1], periods[0]) {
                return None;
            }
            // Most periods fail in their first leg already.
            increments(periods.map(|legs| terms_of(&legs[..1])))?;
            let increments = increments(periods.map(terms_of))?;
            let key = (turn_sort(&increments)?, periods[0].iter().map(depth).max()?);
            let turn = self.turns.entry(key).or_insert_with(|| Term::var("turn", key.0)).clone();
            let mut increments = increments.iter();
            let mut moving = |term: &Term| moved(term, increments.next().expect("one for each term"), &turn);
            let body = Vec::from_iter(periods[0].iter().map(|leg| with_terms(leg, &mut moving)));
            // Most short loops fail this test, which needs no solver.
            let later = numeral(&Num::from(FEWEST_TURNS - 1), turn.sort());
            let may_last = body.iter().all(|leg| !condition(&in_turn(leg, &turn, later.clone())).is_false());
            may_last.then_some((start, turn, body))
        })
    }
}

fn has_same_routes(some: &[Leg], others: &[Leg]) -> bool {
    let is_alike = |pair: (&Leg, &Leg)| match pair {
        (Repeated::Once(one), Repeated::Once(other)) => one.route == other.route,
        (Repeated::Stretch { turn, body, .. }, Repeated::Stretch { turn: other_turn, body: other_body, .. }) => {
            turn == other_turn && has_same_routes(body, other_body)
        }
        _ => false,
    };
    some.len() == others.len() && some.iter().zip(others).all(is_alike)
}

fn depth(leg: &Leg) -> usize {
    match leg {
        Repeated::Once(_) => 0,
        Repeated::Stretch { body, .. } => 1 + body.iter().map(depth).max().unwrap_or(0),
    }
}

/// The leg with each of its values and counts replaced.
fn with_terms(leg: &Leg, replace: &mut dyn FnMut(&Term) -> Term) -> Leg {
    match leg {
        Repeated::Once(visit) => {
            let mut visit = visit.clone();
            let exits = visit.exits.iter_mut().flat_map(|exit| &mut exit.values);
            visit.values.iter_mut().chain(exits).for_each(|value| *value = replace(value));
            Repeated::Once(visit)
        }
        Repeated::Stretch { turn, count, body } => {
            let count = replace(count);
            let body = body.iter().map(|inner| with_terms(inner, replace)).collect();
            Repeated::Stretch { turn: turn.clone(), count, body }
        }
    }
}

fn terms_of(legs: &[Leg]) -> Vec<Term> {
    let mut terms = Vec::new();
    for leg in legs {
        with_terms(leg, &mut |term| {
            terms.push(term.clone());
            term.clone()
        });
    }
    terms
}

/// By how much each term moves in a period, with `None` for one that stays. Fails unless that is constant.
fn increments([first, second, third]: [Vec<Term>; 3]) -> Option<Vec<Option<Term>>> {
    let increment = |((first, second), third): ((&Term, &Term), &Term)| {
        if first == second && second == third {
            return Some(None);
        }
        let can_move = first.sort().is_numeric() || first.sort().width().is_some();
        let increment = can_move.then(|| minus(second, first)).filter(Term::is_value)?;
        (minus(third, second) == increment).then_some(Some(increment))
    };
    first.iter().zip(&second).zip(&third).map(increment).collect()
}

/// An integer counts the turns of numbers, and the widest bit-vector those of bit-vectors.
fn turn_sort(increments: &[Option<Term>]) -> Option<Sort> {
    let widths = Vec::from_iter(increments.iter().flatten().map(|increment| increment.sort().width()));
    match (widths.iter().min(), widths.iter().max()) {
        (Some(Some(_)), Some(Some(widest))) => Some(Sort::BitVec(*widest)),
        (_, Some(Some(_))) => None,
        _ => Some(Sort::Int),
    }
}

fn moved(start: &Term, increment: &Option<Term>, turn: &Term) -> Term {
    let Some(increment) = increment else { return start.clone() };
    let distance = match increment.sort().width() {
        None => increment * turn,
        Some(width) => {
            let low_bits = Term::theory(Op::Extract(width - 1, 0), vec![turn.clone()]);
            Term::theory(Op::BvMul, vec![increment.clone(), low_bits])
        }
    };
    plus(start, &distance)
}

/// That every visit of the leg wins. The turns of its stretches stay free, and so stand for all their values.
fn condition(leg: &Leg) -> Term {
    match leg {
        Repeated::Once(visit) => visit.condition(),
        Repeated::Stretch { turn, count, body } => {
            let is_entered = is_among(&numeral(&Num::ZERO, turn.sort()), count);
            Term::and([is_entered, is_among(turn, count).implies(&Term::and(body.iter().map(condition)))])
        }
    }
}

/// The least turn in which the formula can hold, by bisection.
fn first_failure(fails: &Term, turn: &Term, oracle: &mut Oracle) -> Result<Option<Num>, Halt> {
    let fails = fails.with_fewer_quantifiers();
    let mut failure_within = |range: Term| {
        let model = oracle.0.decide(&Term::and([range, fails.clone()]), std::slice::from_ref(turn))?;
        Ok::<_, Halt>(model.and_then(|model| size_of(&model.0[turn].to_term())))
    };
    let any_turn = if turn.sort().is_numeric() { turn.at_least(&Term::int(0)) } else { Term::bool(true) };
    let Some(mut failing) = failure_within(any_turn)? else { return Ok(None) };
    // The solver's first answer is often the least, so that is tested first.
    let (mut safe, mut limit) = (Num::ZERO, failing.clone());
    while safe < failing {
        match failure_within(is_among(turn, &numeral(&limit, turn.sort())))? {
            Some(earlier) => failing = earlier,
            None => safe = limit,
        }
        limit = (&safe + &failing + Num::ONE).div_euclid(&Num::from(2));
    }
    Ok(Some(failing))
}
