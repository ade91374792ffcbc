//! The rules and frames in solvers. Every question is one check under assumptions, so a solver keeps what it learns.

use super::HornPdr;
use super::cube::Cube;
use super::frames::{Arrival, FOREVER, Frames, Lemma, States};
use super::rules::{Premise, Relation, Rule, switch};
use crate::arith::{unspecified_value, weakened};
use crate::base::{Halt, Stop};
use crate::logic::{Map, Model, Set, Term};
use crate::model::clauses::RelationId;
use crate::solve::{Incremental, Profile, Solvers};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The relations are spread over so many solvers, since rules that a question does not need still slow it down.
const MOST_SOLVERS: usize = 3;
/// Questions leave clauses behind, so a solver is replaced after so many. Large rules take long to load, and get more.
const QUESTIONS_PER_SOLVER: RangeInclusive<usize> = 1000..=20_000;
/// Within that range, it gets one question for so many nodes of the rules.
const NODES_PER_QUESTION: usize = 32;
/// A request for values costs z3 more than most questions, so up to here one request covers all rules of a relation.
const MOST_RULES_READ_AT_ONCE: usize = 16;

pub(super) struct Queries {
    solvers: Solvers,
    stop: Stop,
    /// The rules by which solvers are chosen.
    expected: Vec<Arc<Rule>>,
    /// `None` until a question needs it.
    contexts: Vec<Option<Context>>,
    pub count: usize,
}

/// A solver, with the rules of the relations that it has been asked about, and the frames of their premises.
struct Context {
    solver: Box<dyn Incremental>,
    heads: Set<RelationId>,
    /// For each relation, by their switches.
    premises: Map<RelationId, Map<Term, Arc<Premise>>>,
    /// The nth switches on frame n, and so all later ones.
    levels: Vec<Term>,
    arrivals_seen: usize,
    /// The switch of the last question's induction hypothesis.
    hypothesis: Option<Term>,
    questions_left: usize,
}

impl Queries {
    pub fn new(relations: usize, solvers: &Solvers, stop: &Stop) -> Queries {
        let contexts = (0..relations.clamp(1, MOST_SOLVERS)).map(|_| None).collect();
        Queries { solvers: solvers.clone(), stop: stop.clone(), expected: Vec::new(), contexts, count: 0 }
    }

    /// Later questions are about these rules, and go to new solvers.
    pub fn expect(&mut self, rules: Vec<Arc<Rule>>) {
        self.expected = rules;
        self.contexts.fill_with(|| None);
    }

    pub fn resume(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.contexts.iter_mut().flatten().for_each(|context| context.solver.resume(stop));
    }

    fn place(&self, relation: RelationId) -> usize {
        relation.index() % self.contexts.len()
    }

    /// The solver that answered the last question about the relation.
    fn solver(&mut self, relation: RelationId) -> &mut dyn Incremental {
        let place = self.place(relation);
        &mut *self.contexts[place].as_mut().expect("a question was asked").solver
    }
}

impl Context {
    fn new(rules: &[Arc<Rule>], solvers: &Solvers, stop: &Stop) -> Result<Context, Halt> {
        // With several premises most copies of the frames are idle, and the general profile passes over those.
        let profile = if rules.iter().any(|rule| rule.premises.len() > 1) { Profile::General } else { Profile::Linear };
        let constraints = Vec::from_iter(rules.iter().map(|rule| &rule.constraint));
        let solver = solvers.incremental(&constraints, profile, stop)?;
        let nodes: usize = constraints.iter().map(|constraint| constraint.size()).sum();
        let questions_left =
            (nodes / NODES_PER_QUESTION).clamp(*QUESTIONS_PER_SOLVER.start(), *QUESTIONS_PER_SOLVER.end());
        let (heads, premises, levels) = Default::default();
        Ok(Context { solver, heads, premises, levels, arrivals_seen: 0, hypothesis: None, questions_left })
    }

    fn level(&mut self, level: usize) -> Term {
        while self.levels.len() <= level {
            let higher = switch("frame");
            if let Some(lower) = self.levels.last() {
                self.solver.assert(&lower.implies(&higher));
            }
            self.levels.push(higher);
        }
        self.levels[level].clone()
    }

    /// Switches on one frame, and off those before it.
    fn frame(&mut self, level: usize) -> Vec<Term> {
        [self.level(level)].into_iter().chain(level.checked_sub(1).map(|lower| !self.level(lower))).collect()
    }

    fn assert_lemma(&mut self, premise: &Premise, formula: &Term, level: usize) {
        let is_on = if level == FOREVER { Term::bool(true) } else { self.level(level) };
        self.solver.assert(&Term::or([!is_on, !&premise.is_framed, premise.at(formula)]));
    }

    fn catch_up(&mut self, frames: &Frames) {
        if let Some(hypothesis) = self.hypothesis.take() {
            self.solver.assert(&!hypothesis);
        }
        for Arrival { relation, formula, level } in &frames.arrivals[self.arrivals_seen..] {
            let premises = Vec::from_iter(self.premises.get(relation).into_iter().flat_map(Map::values).cloned());
            premises.iter().for_each(|premise| self.assert_lemma(premise, formula, *level));
        }
        self.arrivals_seen = frames.arrivals.len();
    }

    fn load(&mut self, relation: &Relation, frames: &Frames) {
        for rule in &relation.rules {
            let framed = rule.premises.iter().map(|premise| &premise.is_framed);
            framed.chain([&rule.holds]).for_each(|implied| self.solver.assert(&rule.fires.implies(implied)));
            self.solver.assert(&rule.holds.implies(&rule.constraint));
            rule.premises.iter().for_each(|premise| self.load_premise(premise, frames));
        }
        let some_rule_fires = Term::or(relation.rules.iter().map(|rule| rule.fires.clone()));
        self.solver.assert(&relation.is_derived.implies(&some_rule_fires));
    }

    fn load_premise(&mut self, premise: &Arc<Premise>, frames: &Frames) {
        let loaded = self.premises.entry(premise.relation).or_default();
        if loaded.insert(premise.is_framed.clone(), premise.clone()).is_none() {
            self.assert_lemma(premise, &Term::bool(false), 0);
            frames.frame(premise.relation, 0).for_each(|(formula, level)| self.assert_lemma(premise, formula, level));
        }
    }

    /// A switch for the next question: that the relation's calls of itself lie outside the cube.
    fn suppose_outside(&mut self, relation: &Relation, cube: &Cube) -> Term {
        let hypothesis = switch("hypothesis");
        for premise in relation.recursive_premises() {
            let outside = cube.iter().map(|literal| !premise.at(literal));
            self.solver.assert(&Term::or(outside.chain([!&hypothesis, !&premise.is_framed])));
        }
        self.hypothesis.insert(hypothesis).clone()
    }
}

impl HornPdr {
    /// A context that is ready for a question about the relation.
    fn context(&mut self, relation: RelationId) -> Result<&mut Context, Halt> {
        let place = self.queries.place(relation);
        let Queries { solvers, stop, expected, contexts, count } = &mut self.queries;
        contexts[place].take_if(|context| context.questions_left == 0);
        let context = match &mut contexts[place] {
            Some(context) => context,
            none => none.insert(Context::new(expected, solvers, stop)?),
        };
        context.catch_up(&self.frames);
        if context.heads.insert(relation) {
            context.load(&self.rules[relation], &self.frames);
        }
        *count += 1;
        context.questions_left -= 1;
        Ok(context)
    }

    /// The assumptions that a rule fires from the frame before the candidate's, and from outside its cube.
    /// The frame's own switch comes first.
    fn firing(&mut self, Lemma { relation, cube, level }: &Lemma) -> Result<Vec<Term>, Halt> {
        let mut assumptions = self.context(*relation)?.frame(level - 1);
        let (own, place) = (&self.rules[*relation], self.queries.place(*relation));
        if *level > 1 && !own.recursive_premises().is_empty() && !self.frames.has(*relation, cube, level - 1) {
            let context = self.queries.contexts[place].as_mut().expect("made above");
            assumptions.push(context.suppose_outside(own, cube));
        }
        assumptions.push(own.is_derived.clone());
        Ok(assumptions)
    }

    /// If the candidate is a lemma: the part of its cube that makes it one, as an invariant if no frame was needed.
    pub(super) fn blocked(&mut self, candidate: &Lemma) -> Result<Option<Lemma>, Halt> {
        let switches = self.firing(candidate)?;
        let mut literals = candidate.cube.to_vec();
        self.experience.put_most_active_first(&mut literals);
        let solver = self.queries.solver(candidate.relation);
        if solver.check_assuming(&[&switches[..], &literals].concat())? {
            return Ok(None);
        }
        let core = solver.core()?;
        let cube = core.iter().filter_map(|index| Some(literals[index.checked_sub(switches.len())?].clone())).collect();
        Ok(Some(Lemma { cube, level: if core.contains(&0) { candidate.level } else { FOREVER }, ..*candidate }))
    }

    /// Right after a candidate was not blocked: a rule that leads into it, and values for the variables wanted of that rule.
    fn firing_rule(
        &mut self,
        relation: RelationId,
        wanted: impl Fn(&Rule, &Frames) -> Vec<Term>,
    ) -> Result<(Arc<Rule>, Model), Halt> {
        let (rules, solver) = (&self.rules[relation].rules, self.queries.solver(relation));
        let mut vars = Set::from_iter(rules.iter().map(|rule| rule.fires.clone()));
        let is_one_request = rules.len() <= MOST_RULES_READ_AT_ONCE;
        if is_one_request {
            vars.extend(rules.iter().flat_map(|rule| wanted(rule, &self.frames)));
        }
        let model = solver.model(&Vec::from_iter(vars))?;
        let firing = rules.iter().filter(|rule| model.truth(&rule.fires) == Some(true));
        let rule = firing.min_by_key(|rule| rule.premises.len()).ok_or_else(unspecified_value)?;
        Ok((rule.clone(), if is_one_request { model } else { solver.model(&wanted(rule, &self.frames))? }))
    }

    /// The same, with values for all the rule's variables.
    pub(super) fn entry(&mut self, relation: RelationId) -> Result<(Arc<Rule>, Model), Halt> {
        self.firing_rule(relation, |rule, _| rule.vars.clone())
    }

    /// The same, but only the states of the rule's premises, as far as lemmas have spoken of them.
    pub(super) fn premise_states(&mut self, relation: RelationId) -> Result<States, Halt> {
        let (rule, model) = self.firing_rule(relation, |rule, frames| {
            let mut vars = Vec::new();
            for premise in &rule.premises {
                vars.extend(frames.mentioned(premise.relation).iter().map(|param| premise.vars[param].clone()));
            }
            vars
        })?;
        Ok(rule.premises.iter().map(|premise| (premise.relation, premise.state_in(&model))).collect())
    }

    /// Values that satisfy the rule's constraint and the conditions. A premise whose switch is among those lies in the frame.
    pub(super) fn instance(&mut self, rule: &Rule, conditions: Vec<Term>, frame: usize) -> Result<Option<Model>, Halt> {
        let context = self.context(rule.head)?;
        let assumptions = [context.frame(frame), vec![rule.holds.clone()], conditions].concat();
        context.solver.check_assuming(&assumptions)?.then(|| context.solver.model(&rule.vars)).transpose()
    }

    /// A frame, said of a premise.
    pub(super) fn frame_at(&self, premise: &Premise, level: usize) -> Term {
        Term::and(self.frames.frame(premise.relation, level).map(|(formula, _)| premise.at(formula)))
    }

    /// A lemma at least as strong, whose negation is an interpolant between what the rules derive and the cube.
    pub(super) fn interpolated(&mut self, lemma: &Lemma) -> Result<Lemma, Halt> {
        let assumptions = self.firing(lemma)?;
        let firing = |rule: &Arc<Rule>| {
            let framed = rule.premises.iter().map(|premise| self.frame_at(premise, lemma.level - 1));
            Term::and([rule.fires.clone(), rule.constraint.clone()].into_iter().chain(framed))
        };
        let derived = Term::or(self.rules[lemma.relation].rules.iter().map(firing));
        let cube = weakened(self.queries.solver(lemma.relation), &assumptions, &derived, &lemma.cube)?;
        Ok(Lemma { cube: cube.into_iter().collect(), ..*lemma })
    }
}
