//! The closed forms of cycles.
//!
//! ```text
//! one turn:  i' = i + 1,  a' = store(a, i, 2i)
//! t turns:   i' = i + t,  a' = lambda k. ite(0 <= k - i < t, 2k, a[k])
//! ```

use super::Segment;
use super::transitions::{Firing, Transition, unknown_value};
use crate::base::{Halt, unless_unknown};
use crate::kernel;
use crate::logic::{Expander, Kind, Num, Op, Pred, Rewrite, Sort, Substitution, Term, lower, raise};
use crate::solve::Smt;
use std::slice::from_ref;

const LONGEST_CYCLE: usize = 8;
/// Of the paths along which cycles are sought.
const MOST_PATHS: usize = 2000;
const MOST_CYCLES: usize = 40;

/// Its terms are over the inputs, the choices, which are the same in every turn, and the number of the turn.
pub struct Loop {
    pub relation: Pred,
    pub writes_cells: bool,
    inputs: Vec<Term>,
    choices: Vec<Term>,
    turn: Term,
    /// What the turn starts from.
    state: Vec<Term>,
    firings: Vec<Firing>,
    guard: Term,
}

pub fn among(transitions: &[Transition], smt: &mut Smt) -> Result<Vec<Loop>, Halt> {
    let mut found = Vec::new();
    for (own, fault) in cycles(transitions).iter().filter_map(|cycle| Loop::of(cycle, transitions)) {
        found.extend((!unless_unknown(smt.is_sat(&fault), true)?).then_some(own));
    }
    Ok(found)
}

/// The shortest first. Each passes a relation only once, and starts at its first.
fn cycles(transitions: &[Transition]) -> Vec<Vec<usize>> {
    let is_inner = |number: &usize| transitions[*number].source.is_some() && transitions[*number].target.is_some();
    let inner = Vec::from_iter((0..transitions.len()).filter(is_inner));
    let (mut paths, mut next) = (Vec::from_iter(inner.iter().map(|&number| vec![number])), 0);
    let ends = |path: &[usize]| (transitions[path[0]].source, transitions[path[path.len() - 1]].target);
    while let Some(path) =
        paths.get(next).filter(|path| path.len() < LONGEST_CYCLE && paths.len() < MOST_PATHS).cloned()
    {
        let (start, end) = ends(&path);
        if end > start && path.iter().all(|&number| transitions[number].source != end) {
            let onward = inner.iter().filter(|&&number| transitions[number].source == end);
            paths.extend(onward.map(|number| [&path[..], from_ref(number)].concat()));
        }
        next += 1;
    }
    paths.into_iter().filter(|path| ends(path).0 == ends(path).1).take(MOST_CYCLES).collect()
}

impl Loop {
    /// With a formula that has a model if the closed form is wrong, as where a turn reads what an earlier one wrote.
    fn of(cycle: &[usize], transitions: &[Transition]) -> Option<(Loop, Term)> {
        let first = &transitions[cycle[0]];
        let inputs = Vec::from_iter(first.inputs.iter().map(Term::fresh_copy));
        let (mut next, mut firings, mut guards) = (inputs.clone(), Vec::new(), Vec::new());
        for &number in cycle {
            let transition = &transitions[number];
            let choices = transition.choices.iter().map(Term::fresh_copy).collect();
            let firing = Firing { transition: number, inputs: next, choices };
            guards.push(firing.at(transition).apply(&transition.guard));
            next = firing.at(transition).apply_all(&transition.outputs);
            firings.push(firing);
        }
        let turn = Term::var("turn", Sort::Int);
        let increment =
            |(input, next): (&Term, &Term)| (input.sort() == Sort::Int).then(|| (next - input).as_num().cloned())?;
        let moved =
            |pair: (&Term, &Term)| increment(pair).map_or(pair.0.clone(), |amount| pair.0 + &turn.scaled(&amount));
        let mut state = Vec::from_iter(inputs.iter().zip(&next).map(moved));
        let (mut in_turn, mut writes_cells) = (Substitution::new(&inputs, &state), false);
        for (position, (input, next)) in inputs.iter().zip(&next).enumerate().filter(|(_, (input, next))| input != next)
        {
            if input.sort().as_array().is_some() {
                (state[position], writes_cells) = (filled(input, &in_turn.apply(next), &turn)?, true);
            } else if increment((input, next)).is_none() {
                // Whatever has no constant increment must stay as it is.
                guards.push(next.equals(input));
            }
        }
        let mut in_turn = Substitution::new(&inputs, &state);
        let (guard, index) = (in_turn.apply(&Term::and(guards)), Term::var("index", Sort::Int));
        let differs = |(now, next): (&Term, &Term)| {
            let predicted = now.substitute(from_ref(&turn), &[&turn + &Term::int(1)]);
            !predicted.select(&index).equals(&in_turn.apply(next).select(&index))
        };
        let arrays = state.iter().zip(&next).filter(|(now, _)| now.sort().as_array().is_some());
        let fault = Term::and([turn.at_least(&Term::int(0)), Term::or(Vec::from_iter(arrays.map(differs)))]);
        let choices = firings.iter().flat_map(|firing| firing.choices.clone()).collect();
        let firings = firings.iter().map(|firing| firing.substituted(&mut in_turn)).collect();
        let is_moving = state.iter().any(|term| term.mentions(&turn));
        let own = Loop { relation: first.source?, writes_cells, inputs, choices, turn, state, firings, guard };
        is_moving.then(|| (own, Expander::default().rewrite(&fault)))
    }

    /// Two turns or more, from this state.
    pub fn taken(&self, number: usize, state: &[Term]) -> Segment {
        let [turn, count] = [(); 2].map(|()| self.turn.fresh_copy());
        let values = state.iter().cloned().chain(self.choices.iter().map(unknown_value)).chain([turn.clone()]);
        let vars = self.inputs.iter().chain(&self.choices).chain([&self.turn]);
        let mut here: Substitution = vars.cloned().zip(values).collect();
        let at = |term: &Term, number: &Term| term.substitute(from_ref(&turn), from_ref(number));
        let (zero, last) = (Term::int(0), &count - &Term::int(1));
        // A comparison of sums that holds in two turns holds between them.
        let throughout = |guard: Term| match guard.kind() {
            _ if !guard.mentions(&turn) => guard,
            Kind::Atom(..) if guard.is_affine() => Term::and([at(&guard, &zero), at(&guard, &last)]),
            _ => Term::forall(vec![turn.clone()], Term::or([turn.below(&zero), turn.above(&last), guard])),
        };
        let guards = Expander::default().rewrite(&here.apply(&self.guard)).conjuncts().into_iter().map(throughout);
        let guard = Term::and(guards.chain([last.above(&zero)]));
        let reached = (Some(self.relation), here.apply_all(&self.state).iter().map(|term| at(term, &count)).collect());
        let firings = self.firings.iter().map(|firing| firing.substituted(&mut here)).collect();
        Segment { number, firings, turns: Some((turn, count)), guard, reached }
    }
}

/// The array before the turn, if each turn makes `written` of it by stores.
fn filled(array: &Term, written: &Term, turn: &Term) -> Option<Term> {
    let index = Term::var("index", Sort::Int);
    let element = element_before(array, written, turn, &index)?;
    Some(lower(&kernel::Term::lambda(raise(&index), raise(&element))?))
}

fn element_before(array: &Term, written: &Term, turn: &Term, index: &Term) -> Option<Term> {
    let Some((Op::Store, [below, place, value])) = written.as_theory() else {
        return (written == array).then(|| array.select(index));
    };
    let stride = place.linear().weight(turn);
    let start = Some(place - &turn.scaled(&stride)).filter(|start| !start.mentions(turn))?;
    let (distance, step) = ((index - &start).scaled(&stride.signum().into()), Term::num(stride.abs()));
    let (is_hit, when) = match stride == Num::ZERO {
        true => (index.equals(&start), turn - &Term::int(1)),
        false => (distance.modulo(&step).equals(&Term::int(0)), distance.int_div(&step)),
    };
    let is_written = Term::and([is_hit, when.at_least(&Term::int(0)), when.below(turn)]);
    let value = value.substitute(from_ref(turn), &[when]);
    Some(Term::ite(&is_written, &value, &element_before(array, below, turn, index)?))
}
