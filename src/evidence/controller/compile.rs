//! From the rounds of a witness to the phases of a controller.
//!
//! The controller takes the first option from which the round is won, just as `play` does. A round may pass through
//! several locations, so the test for an option has the later inputs eliminated, and a phase inside a round remembers
//! the values from its start. Where the game is won already, a second witness gives moves that are merely legal.

mod defined;

use super::{Code, Controller, Phase};
use crate::arith::project::without_quantifiers;
use crate::base::Halt;
use crate::certify;
use crate::evidence::play::{Node, NodeId, Playbook, Reading, Round};
use crate::evidence::{Call, EXPLAINING, Means, NO_TERMS, Simplifier, lacking};
use crate::formats::reactive::Game;
use crate::kernel::graph::CallGraph;
use crate::kernel::{self, Claim, Kind, Literal, Method, Op, Pred, Problem, Verdict, Witness};
use crate::logic::{self, Map, Set, Substitution, Term, deep, lower, solve_equalities};
use crate::solve::Smt;
use defined::avoiding_division_by_zero;
use std::rc::Rc;
use std::sync::Arc;

/// Which witness is followed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aim {
    Winning,
    PlayingOn,
}

/// A round, by its claim. `None` stands for the query.
type RoundId = (Aim, Option<usize>);

pub fn controller(game: &Game, verdict: &Verdict, means: Means) -> Result<Controller, Halt> {
    let (winning, playing_on) = (means.playable(verdict)?, legal_moves(game, game.without_objective(), means)?);
    let still_winning = |problem: Problem| {
        let problem = logic::Problem::from(Arc::new(problem)).with_suggestions(&winning.witness().claims);
        Means { stop: &means.stop.with_budget(EXPLAINING), ..means }.solve(&problem).ok().filter(Verdict::is_valid)
    };
    let still_legal =
        |problem| legal_moves(game, problem, Means { stop: &means.stop.with_budget(EXPLAINING), ..means }).ok();
    let careful_winning = avoiding_division_by_zero(winning.problem()).find_map(still_winning);
    let careful_playing_on = avoiding_division_by_zero(playing_on.problem()).find_map(still_legal);
    if careful_winning.is_some() || careful_playing_on.is_some() {
        let verdicts =
            [careful_winning.as_ref().unwrap_or(&winning), careful_playing_on.as_ref().unwrap_or(&playing_on)];
        if let Ok(controller) = following(verdicts, game, means) {
            return Ok(controller);
        }
    }
    following([&winning, &playing_on], game, means)
}

/// The verdicts are by [`Aim`].
fn following(verdicts: [&Verdict; 2], game: &Game, means: Means) -> Result<Controller, Halt> {
    let [first, second] = verdicts.map(|each| Playbook::new(each.problem(), each.witness()));
    let mut compiler = Compiler {
        game,
        inputs: game.inputs.iter().map(lower).collect(),
        variables: game.variables.iter().map(lower).collect(),
        books: [first?, second?],
        smt: means.solvers.lease(means.stop)?,
        simplifier: Simplifier::new(means.solvers, means.stop),
        phases: Map::default(),
        pending: Vec::new(),
        compiled: Map::default(),
    };
    let start = compiler.code((Aim::Winning, None), None)?;
    while let Some(number) = compiler.pending.pop() {
        compiler.finish_phase(number)?;
    }
    let Compiler { inputs, variables, phases, .. } = compiler;
    let controller = Controller { inputs, variables, start, phases: phases.into_values().collect() };
    let looks_ahead = |code: &Code, known: &[&[Term]]| {
        Term::free_vars_of(code.terms()).iter().any(|var| !known.concat().contains(var))
    };
    let (inputs, variables) = (&controller.inputs[..], &controller.variables[..]);
    if looks_ahead(&controller.start, &[variables])
        || controller.phases.iter().any(|phase| looks_ahead(&phase.code, &[inputs, variables, &phase.memory]))
    {
        return Err(lacking("a choice of the witness rests on an input of another branch"));
    }
    Ok(controller)
}

/// That the system can go on moving from every location at which it has won.
fn legal_moves(game: &Game, without_objective: Problem, means: Means) -> Result<Verdict, Halt> {
    let problem = Arc::new(without_objective);
    let won = game.locations.iter().zip(0..).filter(|(location, _)| location.verdict == Some(true));
    let roots = won.map(|(_, number)| Literal { pred: Pred(number), positive: true });
    let claim = |literal: Literal| {
        let (params, region) = (problem.equation(literal).params.clone(), kernel::Term::bool(true));
        Claim { literal, params, ghosts: Vec::new(), region, measure: Vec::new() }
    };
    let claims = CallGraph::new(&problem, roots, |_| false).0.into_keys().map(claim).collect();
    let witness = Witness { claims, ..Witness::new(true, Method::Parity) };
    certify::check(&problem, witness, means.solvers, means.stop).map_err(|refusal| lacking(&refusal.to_string()))
}

struct Compiler<'a> {
    game: &'a Game,
    inputs: Vec<Term>,
    variables: Vec<Term>,
    /// By [`Aim`].
    books: [Playbook<'a>; 2],
    smt: Smt,
    simplifier: Simplifier,
    /// By the body of a location in a round.
    phases: Map<(RoundId, NodeId), Phase>,
    /// The phases that start a round, and have no code yet.
    pending: Vec<usize>,
    compiled: Map<(RoundId, NodeId), Code>,
}

impl Compiler<'_> {
    fn round(&mut self, (aim, claim): RoundId) -> Rc<Round> {
        self.books[aim as usize].round(claim)
    }

    fn finish_phase(&mut self, number: usize) -> Result<(), Halt> {
        let id = self.phases.keys()[number].0;
        let mut present = Substitution::new(&self.round(id).vars[..self.variables.len()], &self.variables);
        self.phases[number].code = self.code(id, None)?.substituted(&mut present);
        Ok(())
    }

    /// What is done from a node, or from the root, up to the next location. It is over the round's variables.
    fn code(&mut self, id: RoundId, node: Option<NodeId>) -> Result<Code, Halt> {
        let round = self.round(id);
        let node = node.unwrap_or(round.root);
        if let Some(known) = self.compiled.get(&(id, node)) {
            return Ok(known.clone());
        }
        self.smt.stop().check()?;
        let wins = |node: NodeId| round.formula(node, Reading::Checked);
        let code = deep(|| match &round.nodes[node] {
            _ if !round.has_calls(node) => Ok(Code::Refuse),
            Node::All(parts) => self.code(id, parts.iter().copied().find(|&part| round.has_calls(part))),
            Node::Forall { written, vars, then } => {
                Ok(self.code(id, Some(*then))?.substituted(&mut Substitution::new(vars, written)))
            }
            Node::Any(place, parts) if matches!(place.written.kind(), Kind::Apply(Op::Ite, _)) => {
                let Node::All(guarded) = &round.nodes[parts[0]] else { unreachable!("a test and a branch") };
                let options = vec![(wins(guarded[0]), parts[0]), (!wins(guarded[0]), parts[1])];
                self.first_winning(id, options, false, |this, part| this.code(id, Some(part)))
            }
            Node::Any(_, parts) => {
                let (moves, excuses): (Vec<NodeId>, Vec<NodeId>) =
                    parts.iter().partition(|&&part| round.has_calls(part));
                let may_refuse = excuses.into_iter().any(|excuse| !wins(excuse).is_false());
                let options = moves.into_iter().map(|part| (wins(part), part)).collect();
                self.first_winning(id, options, may_refuse, |this, part| this.code(id, Some(part)))
            }
            Node::Exists(_, picks) if picks.iter().all(|pick| pick.unknown.is_empty()) => {
                let options = picks.iter().map(|pick| (wins(pick.then), pick.then)).collect();
                self.first_winning(id, options, false, |this, part| this.code(id, Some(part)))
            }
            Node::Claimed(call, entries) if entries.iter().all(|entry| entry.unknown.is_empty()) => {
                let options = entries.iter().map(|entry| (entry.holds.clone(), entry)).collect();
                self.first_winning(id, options, false, |this, entry| {
                    this.enter_claim((id.0, Some(entry.claim)), call, &entry.ghosts)
                })
            }
            Node::Unfolded(call, body) => self.enter_body(id, call, *body),
            _ => Err(lacking(NO_TERMS)),
        })?;
        self.compiled.insert((id, node), code.clone());
        Ok(code)
    }

    /// Unless the controller may refuse, some option wins. So a test need only tell its option from the later ones.
    fn first_winning<T>(
        &mut self,
        id: RoundId,
        options: Vec<(Term, T)>,
        may_refuse: bool,
        mut follow: impl FnMut(&mut Self, T) -> Result<Code, Halt>,
    ) -> Result<Code, Halt> {
        let is_forced = options.len() == 1 && !may_refuse;
        let (mut left, mut taken) = (self.region(id), Vec::new());
        for (wins, option) in options {
            let test = if is_forced {
                Term::bool(true)
            } else {
                without_quantifiers(&mut self.smt, &wins.nnf().with_fewer_quantifiers())?
            };
            if is_forced || !self.simplifier.is_unsatisfiable(&Term::and([left.clone(), test.clone()])) {
                taken.push((left.clone(), test.clone(), follow(self, option)?));
                left = Term::and([left, test.negated()]);
            }
        }
        let (mut code, mut later) = (Code::Refuse, Term::bool(may_refuse));
        for (left, test, own) in taken.into_iter().rev() {
            let is_last = later.is_false();
            later = Term::or([test.clone(), later]);
            code = match is_last || own == code {
                true => own,
                false => {
                    Code::choice(self.simplifier.simplified_within(&Term::and([left, later.clone()]), &test), own, code)
                }
            };
        }
        Ok(code)
    }

    /// What is known throughout a round, if that has no quantifier.
    fn region(&mut self, id: RoundId) -> Term {
        let claims = &self.books[id.0 as usize].claims;
        let is_quantified = id.1.is_some_and(|claim| claims[claim].region.has_quantifiers());
        if is_quantified { Term::bool(true) } else { self.round(id).own_region() }
    }

    fn enter_claim(&mut self, id: RoundId, call: &Call, ghosts: &[Term]) -> Result<Code, Halt> {
        let round = self.round(id);
        let Some(location) = self.game.location(call.literal.pred) else {
            let mut values = Substitution::new(&round.vars, &[&call.args[..], ghosts].concat());
            return Ok(self.code(id, None)?.substituted(&mut values));
        };
        if let Some(decided) = self.after_verdict(id.0, call) {
            return decided;
        }
        let entry = self.phases.entry((id, round.root));
        let phase = entry.index();
        entry.or_insert_with(|| {
            self.pending.push(phase);
            Phase {
                location: location.name.clone(),
                memory: round.vars[call.args.len()..].to_vec(),
                code: Code::Refuse,
            }
        });
        Ok(Code::Go { phase, state: call.args.clone(), memory: ghosts.to_vec() })
    }

    fn enter_body(&mut self, id: RoundId, call: &Call, body: NodeId) -> Result<Code, Halt> {
        let Some(location) = self.game.location(call.literal.pred) else { return self.code(id, Some(body)) };
        if let Some(decided) = self.after_verdict(id.0, call) {
            return decided;
        }
        if !self.phases.contains_key(&(id, body)) {
            // An earlier value that the present ones determine need not be remembered.
            let present = Term::equalities(&self.variables, &call.args).collect();
            let (determined, _) = solve_equalities(&Term::free_vars_of(&call.args), present);
            let code = self.code(id, Some(body))?.substituted(&mut determined.into_iter().collect());
            let known = Set::from_iter(self.inputs.iter().chain(&self.variables));
            let memory = Term::free_vars_of(code.terms()).into_iter().filter(|var| !known.contains(var)).collect();
            self.phases.insert((id, body), Phase { location: location.name.clone(), memory, code });
        }
        let (phase, _, Phase { memory, .. }) = self.phases.get_full(&(id, body)).expect("made above");
        Ok(Code::Go { phase, state: call.args.clone(), memory: memory.clone() })
    }

    /// For a call to a location at which the play is won or lost.
    fn after_verdict(&mut self, aim: Aim, call: &Call) -> Option<Result<Code, Halt>> {
        let is_won = self.game.location(call.literal.pred)?.verdict.filter(|_| aim == Aim::Winning)?;
        let claim = self.books[Aim::PlayingOn as usize].rules.claims_of(call.literal).first().copied();
        Some(if is_won { self.enter_claim((Aim::PlayingOn, claim), call, &[]) } else { Ok(Code::Refuse) })
    }
}
