//! A protocol that is watched from some point on, as a temporal property's equations have it.
//!
//! ```text
//! stem(x)                     =nu  after each step stem(…), and if the property asks for something here, round(x, memory)
//! round(x, memory)            =mu  waits(x, memory, 0, checklists)
//! waits(x, memory, counter, …) =nu  after each step round(…) if the counter has passed each justice condition, or waits(…)
//! ```
//!
//! There may be no stem, and one equation may stand for the last two. Their states make up one [`Protocol`], which has a
//! flag for whether the run is watched, and neither the counter nor the checklists.

use super::parts::Parts;
use super::protocol::{Move, Protocol, conjuncts, recursive_components};
use crate::formats::terms::conjunction;
use crate::kernel::{Claim, Kind, Literal, Method, Op, Problem, Quantifier, Set, Sort, Substitution, Term, Witness};
use std::slice::from_ref;

pub struct Watch {
    /// Its runs include the watched ones. A latch may have any value in them, so that no run is cut short by one.
    pub protocol: Protocol,
    /// The moves while a run is watched, as they are.
    pub steps: Vec<WatchedStep>,
    pub justice: Vec<Justice>,
    /// Whether a watched run must end, or be unjust. If not, there are only the protocol's conditions.
    pub needs_ranking: bool,
    stem: Option<Literal>,
    entry: Literal,
    watcher: Literal,
    /// The protocol's last variables, and their values in the stem.
    memory: Vec<Term>,
    idle_memory: Vec<Term>,
    /// The counter and the checklists.
    bookkeeping: Vec<Term>,
}

pub struct WatchedStep {
    pub own: Move,
    /// For each justice condition, that the step meets it.
    pub meets: Vec<Term>,
}

/// What a just run meets again and again, for each tuple of values.
pub struct Justice {
    pub values: Vec<Term>,
    /// That the present round still awaits those.
    pub is_awaited: Term,
}

impl Watch {
    /// `None` if the problem has another shape.
    pub fn of(problem: &Problem) -> Option<Watch> {
        let (entry, watcher, stem) = roles(problem).filter(|_| !problem.assumptions.iter().any(Term::has_calls))?;
        let recursive = Vec::from_iter([entry, watcher].into_iter().chain(stem));
        let (equation, width) = (problem.equation(watcher), problem.equation(entry).params.len());
        let (state, bookkeeping) = equation.params.split_at_checked(width)?;
        let body = Parts::of(&equation.body, true, &recursive, problem)?;
        let query = Parts::of(&problem.goal, true, &recursive, problem).filter(|query| query.conditions.is_empty())?;
        let [start] = query.moves_to(stem.unwrap_or(entry)) else { return None };

        let is_watched = Term::var("watched", Sort::Bool);
        let variables = [state, from_ref(&is_watched)].concat();
        let counted = body.moves_to(watcher).iter().flat_map(|own| &own.args[width..]);
        let counting = Term::free_vars(counted.chain(bookkeeping));
        let (justice, conditions) =
            body.moves_to(entry).first().map_or_else(Default::default, |own| justice_of(own, bookkeeping));
        let steps = Vec::from_iter(
            body.moves_to(entry).iter().map(|own| WatchedStep::of(own, &counting, &conditions, &is_watched)),
        );
        let protocol = Protocol {
            literal: Some(watcher),
            constants: problem.constants.clone(),
            assumptions: problem.assumptions.iter().flat_map(conjuncts).collect(),
            start: Move { args: [&start.args[..], &[Term::bool(true)]].concat(), ..start.clone() },
            moves: with_free_latches(&steps, &variables),
            safety: body.conditions.iter().map(|condition| is_watched.implies(condition)).collect(),
            topics: Vec::new(),
            variables,
        };
        let (memory, idle_memory, bookkeeping) = (Vec::new(), Vec::new(), bookkeeping.to_vec());
        let needs_ranking = problem.is_least(entry);
        let mut watch =
            Watch { protocol, steps, justice, needs_ranking, stem, entry, watcher, memory, idle_memory, bookkeeping };
        if let Some(stem) = stem {
            watch.add_stem(stem, problem)?;
        }
        Some(watch)
    }

    fn add_stem(&mut self, stem: Literal, problem: &Problem) -> Option<()> {
        let entry = self.entry;
        let (Protocol { variables, start, moves, safety, .. }, equation) = (&mut self.protocol, problem.equation(stem));
        let (state, memory) = variables.split_at_checked(equation.params.len())?;
        let (is_watched, has_same_sorts) =
            (memory.last()?, state.iter().map(Term::sort).eq(equation.params.iter().map(Term::sort)));
        let (body, recursive) =
            (has_same_sorts.then(|| equation.body.substitute(&equation.params, state))?, [stem, entry]);
        let body = Parts::of(&body, true, &recursive, problem)?;
        let first_memory = &body.moves_to(entry).first()?.args[state.len()..];
        self.idle_memory =
            Some([first_memory, &[Term::bool(false)]].concat()).filter(|_| Term::free_vars(first_memory).is_empty())?;
        self.memory = memory.to_vec();
        start.args = [&start.args[..state.len()], &self.idle_memory].concat();
        let unwatched = |own: &Move, rest: &[Term]| Move {
            picks: own.picks.clone(),
            guards: [&[is_watched.negation()], &own.guards[..]].concat(),
            args: [&own.args, rest].concat(),
        };
        moves.extend(body.moves_to(stem).iter().filter(|own| own.args != state).map(|own| unwatched(own, memory)));
        moves.extend(body.moves_to(entry).iter().map(|own| unwatched(own, &[Term::bool(true)])));
        safety.extend(body.conditions.iter().map(|condition| is_watched.negation().implies(condition)));
        Some(())
    }

    /// The user's claims about the watched states, over the protocol's variables.
    pub fn own_claims(&self, claims: &[Claim]) -> Vec<Claim> {
        let (params, own) = (self.watcher_params(), claims.iter().filter(|claim| claim.literal == self.watcher));
        let restated = |claim: &Claim| {
            let mut renaming = Substitution::new(&claim.params, &params);
            let measure = claim.measure.iter().map(|level| renaming.apply_all(level)).collect();
            Claim {
                params: self.protocol.variables.clone(),
                region: renaming.apply(&claim.region),
                measure,
                ..claim.clone()
            }
        };
        own.map(restated).collect()
    }

    fn watcher_params(&self) -> Vec<Term> {
        [&self.protocol.variables[..self.protocol.variables.len() - 1], &self.bookkeeping].concat()
    }

    /// That the watch can go on. `None` unless the guards that all its steps share are about the state alone.
    pub fn goes_on(&self) -> Option<Term> {
        let (first, others) = self.steps.split_first().filter(|(_, others)| !others.is_empty())?;
        let shared = first.own.guards.iter().filter(|guard| others.iter().all(|step| step.own.guards.contains(guard)));
        let goes_on = Term::of(Op::And, shared.cloned());
        Some(goes_on).filter(|goes_on| !Term::free_vars([goes_on]).iter().any(|var| first.own.picks.contains(var)))
    }

    /// That the lemmas are an invariant, within which the measure drops in each round. `at_start` has further conjuncts,
    /// and another measure, for the start of a round.
    pub fn proof(&self, lemmas: &[Term], measure: &[Term], at_start: Option<(&[Term], &[Term])>) -> Witness {
        let (variables, invariant) = (&self.protocol.variables, self.protocol.invariant(lemmas));
        let (state, flag) = variables.split_at(variables.len() - 1);
        let watched = |term: &Term| folded(&term.substitute(flag, &[Term::bool(true)]));
        let claim = |literal, params: &[Term], region: &Term, measure: &[Term]| Claim {
            literal,
            params: params.to_vec(),
            ghosts: Vec::new(),
            region: watched(region),
            measure: vec![measure.iter().map(watched).collect()],
        };
        let mut witness = Witness::new(true, Method::Parity);
        witness.claims.push(claim(self.watcher, &self.watcher_params(), &invariant, measure));
        witness.claims.extend(at_start.map(|(conjuncts, measure)| {
            claim(self.entry, state, &conjunction([&invariant].into_iter().chain(conjuncts)), measure)
        }));
        witness.claims.extend(self.stem.map(|stem| {
            claim(
                stem,
                &variables[..variables.len() - self.memory.len()],
                &invariant.substitute(&self.memory, &self.idle_memory),
                &[],
            )
        }));
        witness.priorities.extend((self.entry != self.watcher).then_some((self.watcher, 2)));
        witness
    }
}

/// The literal at which the watch begins, the one that takes its steps, and the stem.
fn roles(problem: &Problem) -> Option<(Literal, Literal, Option<Literal>)> {
    let mut components = recursive_components(problem);
    components.iter_mut().for_each(|members| members.sort_by_key(|&member| problem.position(member)));
    let stem = match &components[..] {
        _ if components.iter().flatten().any(|literal| !literal.positive) => return None,
        [_] => None,
        [_, stem] if stem.len() == 1 && !problem.is_least(stem[0]) => Some(stem[0]),
        _ => return None,
    };
    match components[0][..] {
        [only] if stem.is_some() || problem.is_least(only) => Some((only, only, stem)),
        [round, waits] if problem.is_least(round) && !problem.is_least(waits) => Some((round, waits, stem)),
        _ => None,
    }
}

/// From the guards `counter <= n and n + 1 <= advanced => condition`. Also gives each condition, at its values.
fn justice_of(own: &Move, bookkeeping: &[Term]) -> (Vec<Justice>, Vec<Term>) {
    let justice = |guard: &Term| {
        let Kind::Apply(Op::Implies, sides) = guard.kind() else { return None };
        let is_ahead = sides[0]
            .children()
            .first()
            .filter(|test| test.children().first().is_some_and(|var| bookkeeping.starts_with(from_ref(var))))?;
        let (values, matrix) = sides[1].leading(Quantifier::Forall);
        Some(match matrix.children() {
            [is_ticked, is_met] if bookkeeping.contains(is_ticked.as_selection().0) => (
                Justice { values, is_awaited: Term::of(Op::And, [is_ahead.clone(), is_ticked.negation()]) },
                is_met.clone(),
            ),
            _ => (Justice { values: Vec::new(), is_awaited: is_ahead.clone() }, sides[1].clone()),
        })
    };
    own.guards.iter().filter_map(justice).unzip()
}

impl WatchedStep {
    /// Without the guards that do the counting, and the picks that only say which step it is.
    fn of(own: &Move, counting: &Set<Term>, conditions: &[Term], is_watched: &Term) -> WatchedStep {
        let (mut guards, mut defined) = (vec![is_watched.clone()], Substitution::default());
        let in_args = Term::free_vars(&own.args);
        let mut others = Vec::new();
        for guard in own.guards.iter().filter(|guard| Term::free_vars([*guard]).is_disjoint(counting)) {
            let is_label = |var: &Term| own.picks.contains(var) && !in_args.contains(var);
            match (guard.kind(), guard.children()) {
                (Kind::Apply(Op::Equal, _), [var, value])
                    if is_label(var) && value.children().is_empty() && !Term::free_vars(&others).contains(var) =>
                {
                    let value = defined.apply(value);
                    defined.insert(var, value)
                }
                _ => guards.push(guard.clone()),
            }
            others.push(guard.clone());
        }
        let guards = defined.apply_all(&guards);
        let meets = Vec::from_iter(conditions.iter().map(|condition| folded(&defined.apply(condition))));
        let mentioned = Term::free_vars(guards.iter().chain(&meets).chain(&own.args));
        let picks = own.picks.iter().filter(|pick| mentioned.contains(*pick)).cloned().collect();
        WatchedStep { own: Move { picks, guards, args: [&own.args[..], from_ref(is_watched)].concat() }, meets }
    }
}

/// The steps with no guard about a latch, and one move that gives the latches any values.
fn with_free_latches(steps: &[WatchedStep], variables: &[Term]) -> Vec<Move> {
    let Some(WatchedStep { own: first, .. }) = steps.first() else { return Vec::new() };
    let stays_set = |before: &Term, after: &Term, guard: &Term| match guard.leading(Quantifier::Forall).1.kind() {
        Kind::Apply(Op::Implies, sides) => sides.iter().map(|side| side.as_selection().0).eq([before, after]),
        _ => false,
    };
    let is_latch = |(before, after): &(&Term, &Term)| {
        before != after && first.guards.iter().any(|guard| stays_set(before, after, guard))
    };
    let (latches, picks): (Vec<Term>, Vec<Term>) =
        variables.iter().zip(&first.args).filter(is_latch).map(|(var, pick)| (var.clone(), pick.clone())).unzip();
    let relaxed = |WatchedStep { own, .. }: &WatchedStep| Move {
        picks: own.picks.iter().filter(|pick| !picks.contains(pick)).cloned().collect(),
        guards: own
            .guards
            .iter()
            .filter(|guard| !Term::free_vars([*guard]).iter().any(|var| picks.contains(var)))
            .cloned()
            .collect(),
        args: Substitution::new(&picks, &latches).apply_all(&own.args),
    };
    let args = Substitution::new(&latches, &picks).apply_all(variables);
    let scrambles = Move { picks: picks.clone(), guards: variables[variables.len() - 1..].to_vec(), args };
    steps.iter().map(relaxed).chain([scrambles]).filter(|own| own.args != variables).collect()
}

/// Without the truth values that a substitution has left in it.
pub fn folded(formula: &Term) -> Term {
    let truth = |term: &Term| if let Kind::Bool(truth) = term.kind() { Some(*truth) } else { None };
    formula.rewritten(&mut |op, args| match (op, args) {
        (Op::Equal, [left, right]) if args.iter().all(|arg| matches!(arg.kind(), Kind::Number(..))) => {
            Some(Term::bool(left == right))
        }
        (Op::Not, [inner]) => truth(inner).map(|truth| Term::bool(!truth)),
        (Op::And | Op::Or, _) if args.iter().any(|arg| truth(arg) == Some(op == Op::Or)) => {
            Some(Term::bool(op == Op::Or))
        }
        (Op::And | Op::Or, _) => Some(Term::of(op, args.iter().filter(|arg| truth(arg).is_none()).cloned())),
        (Op::Implies, [_, conclusion]) if truth(conclusion) == Some(true) => Some(Term::bool(true)),
        (Op::Implies, [premise, conclusion]) => {
            truth(premise).map(|holds| if holds { conclusion.clone() } else { Term::bool(true) })
        }
        _ => None,
    })
}
