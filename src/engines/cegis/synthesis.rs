//! Finds values for the unknowns that satisfy all examples, in the smallest templates that have any.
//!
//! An example mentions each application of an unknown by a variable. A template defines those
//! variables under an assumption of its own, so that an unsat core names templates.

use super::examples::Examples;
use super::growth::{Growth, Ladder, Shape};
use super::space::{Group, Groups, Space};
use super::template::Template;
use crate::logic::{Map, Model, Term};
use crate::smt::{Halt, Smt};
use crate::transform::{Constraints, Order, Role, Solution};

/// Templates may shrink only so often, or the search for the smallest would be exponential.
const ROUNDS_BETWEEN_RELAXING: usize = 8;
/// The solver starts afresh once it holds so many definitions by templates out of use.
const MOST_IDLE_DEFINITIONS: usize = 600;

pub(super) struct Synthesis {
    groups: Groups,
    growth: Growth,
    /// For each group, how often new qualifiers were sought for it.
    fits: Vec<usize>,
    rounds: usize,
    random: fastrand::Rng,
}

/// The solver, and what it has been told.
pub(super) struct Session {
    smt: Smt,
    examples: usize,
    /// For each group, the indices of its applications.
    applications: Vec<Vec<usize>>,
    sorted: usize,
    told: Map<(usize, Shape), Told>,
    retired: usize,
}

/// A group's templates in one shape.
struct Told {
    is_active: Term,
    templates: Map<usize, Template>,
    defined: usize,
    /// Points that the qualifiers do not tell apart have one definition.
    by_definition: Map<Term, Term>,
}

impl Session {
    pub fn new(mut smt: Smt) -> Session {
        smt.push();
        Session { smt, examples: 0, applications: Vec::new(), sorted: 0, told: Map::default(), retired: 0 }
    }

    fn tidy(&mut self, shapes: &[Shape]) {
        let count = |active: bool| -> usize {
            let told = self.told.iter().filter(|((group, shape), _)| (shapes[*group] == *shape) == active);
            told.map(|(_, told)| told.defined).sum()
        };
        if self.retired + count(false) > count(true) + MOST_IDLE_DEFINITIONS {
            self.smt.pop();
            self.smt.push();
            self.told.clear();
            (self.examples, self.retired) = (0, 0);
        }
    }

    fn retire(&mut self, group: usize) {
        self.told.retain(|(owner, _), told| {
            if *owner == group {
                self.smt.assert(&!&told.is_active);
                self.retired += told.defined;
            }
            *owner != group
        });
    }

    fn model(&mut self, shapes: &[Shape]) -> Result<Model, Halt> {
        let active =
            shapes.iter().enumerate().flat_map(|(group, shape)| self.told[&(group, *shape)].templates.values());
        let holes = Vec::from_iter(active.flat_map(|template| template.holes.iter().cloned()));
        self.smt.model(&holes)
    }
}

impl Told {
    fn define(&mut self, constraints: &Constraints, (unknown, args): &(usize, Vec<Term>), var: &Term) -> Term {
        let value =
            constraints.interpret(*unknown, args, &Term::int(0), |unknown, args| self.templates[&unknown].at(args));
        let definition = match constraints.unknowns[*unknown].role {
            Role::Progress { order: Order::Parity(_), .. } | Role::Enough { .. } => var.implies(&value),
            Role::Region { .. } | Role::Summary { .. } => match self.by_definition.get(&value) {
                Some(alike) => var.equals(alike),
                None => {
                    self.by_definition.insert(value.clone(), var.clone());
                    var.equals(&value)
                }
            },
            _ => var.equals(&value),
        };
        self.is_active.implies(&definition)
    }
}

impl Synthesis {
    pub fn new(constraints: &Constraints, seed: u64) -> Synthesis {
        let groups = Groups::new(constraints);
        let (growth, fits) = (Growth::new(groups.ladders(constraints)), vec![0; groups.members.len()]);
        Synthesis { groups, growth, fits, rounds: 0, random: fastrand::Rng::with_seed(seed) }
    }

    /// The first nodes of the components whose measures have had to grow.
    pub fn resisting(&self) -> Vec<usize> {
        let grown = self.groups.members.keys().enumerate().filter(|(index, _)| self.growth.rung(*index) > 0);
        grown.filter_map(|(_, group)| if let Group::Family(node) = group { Some(*node) } else { None }).collect()
    }

    /// `None` if the examples contradict each other, so that this side is lost.
    pub fn candidate(
        &mut self,
        session: &mut Session,
        constraints: &Constraints,
        examples: &Examples,
        space: &mut Space,
    ) -> Result<Option<Solution>, Halt> {
        self.rounds += 1;
        if self.rounds.is_multiple_of(ROUNDS_BETWEEN_RELAXING) {
            self.growth.relax();
        }
        loop {
            let mut shapes = Vec::from_iter((0..self.fits.len()).map(|group| self.growth.shape(group)));
            session.tidy(&shapes);
            if self.check(session, constraints, examples, space, &shapes)? {
                let model = session.model(&shapes)?;
                return Ok(Some(solution(session, constraints, &shapes, &model)));
            }
            let mut core = session.smt.core()?;
            core.retain(|&index| index < shapes.len());
            if core.is_empty() {
                return Ok(None);
            }
            let group = self.growth.choose(&core, &mut self.random);
            log::debug!(
                "core {:?}",
                Vec::from_iter(core.iter().map(|&g| (
                    &constraints.unknowns[self.groups.members[g][0]].name,
                    self.growth.rung(g),
                    g == group
                )))
            );
            if self.growth.ladder(group) == Ladder::Formula && self.fits[group] < 2 * self.growth.rung(group) {
                shapes[group].weight = 3 + self.fits[group];
                self.fits[group] += 1;
                if self.check(session, constraints, examples, space, &shapes)? {
                    let model = session.model(&shapes)?;
                    let found = solution(session, constraints, &shapes, &model);
                    for (&unknown, template) in &session.told[&(group, shapes[group])].templates {
                        log::debug!("learnt {:?}", template.inequalities(&model));
                        template
                            .inequalities(&model)
                            .iter()
                            .for_each(|atom| space.learn(&constraints.unknowns[unknown], atom));
                    }
                    session.retire(group);
                    self.growth.forget(group);
                    return Ok(Some(found));
                }
            }
            self.growth.raise(group, &core);
        }
    }

    /// Whether templates of these shapes satisfy the examples. A core counts the groups in order.
    fn check(
        &self,
        session: &mut Session,
        constraints: &Constraints,
        examples: &Examples,
        space: &Space,
        shapes: &[Shape],
    ) -> Result<bool, Halt> {
        examples.formulas[session.examples..].iter().for_each(|formula| session.smt.assert(formula));
        session.examples = examples.formulas.len();
        session.applications.resize(shapes.len(), Vec::new());
        for (index, (unknown, _)) in examples.applications.keys().enumerate().skip(session.sorted) {
            session.applications[self.groups.of_unknown[*unknown]].push(index);
        }
        session.sorted = examples.applications.len();
        let mut assumptions = Vec::new();
        for (group, &shape) in shapes.iter().enumerate() {
            session.smt.stop().check()?;
            let told = session.told.entry((group, shape)).or_insert_with(|| {
                let templates = space.templates(constraints, &self.groups.members[group], shape);
                session.smt.assert(&Term::and(templates.values().flat_map(|template| template.bounds.clone())));
                let is_active = Term::var("active", crate::logic::Sort::Bool);
                Told { is_active, templates, defined: 0, by_definition: Map::default() }
            });
            for &index in &session.applications[group][told.defined..] {
                let (application, var) = examples.applications.get_index(index).expect("an application");
                session.smt.assert(&told.define(constraints, application, var));
            }
            told.defined = session.applications[group].len();
            assumptions.push(told.is_active.clone());
        }
        let idle = session.told.iter().filter(|((group, shape), _)| shapes[*group] != *shape);
        assumptions.extend(idle.map(|(_, told)| !&told.is_active));
        session.smt.check_assuming(&assumptions)
    }
}

fn solution(session: &Session, constraints: &Constraints, shapes: &[Shape], model: &Model) -> Solution {
    let mut values = vec![Vec::new(); constraints.unknowns.len()];
    for (group, shape) in shapes.iter().enumerate() {
        for (&unknown, template) in &session.told[&(group, *shape)].templates {
            values[unknown] = template.filled(model);
        }
    }
    Solution(values)
}
