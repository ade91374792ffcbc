//! The conversation in which an SMT solver fills templates.
//!
//! An example mentions each application of an unknown by a variable. A template defines those
//! variables under an assumption of its own, so that an unsat core names templates.

use super::examples::{Application, Examples};
use super::growth::Shape;
use super::space::{Groups, Space};
use super::template::Template;
use crate::base::Halt;
use crate::logic::{Map, Model, Sort, Term};
use crate::smt::Smt;
use crate::transform::{Constraints, Order, Role};

/// The solver starts afresh once it holds so many definitions by templates out of use.
const MOST_IDLE_DEFINITIONS: usize = 600;

/// What a candidate must satisfy.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub constraints: &'a Constraints,
    pub examples: &'a Examples,
}

/// The solver, and what it has been told.
pub(super) struct Session {
    pub smt: Smt,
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

    pub fn tidy(&mut self, shapes: &[Shape]) {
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

    /// For when the group has new qualifiers.
    pub fn retire(&mut self, group: usize) {
        self.told.retain(|(owner, _), told| {
            if *owner == group {
                self.smt.assert(&!&told.is_active);
                self.retired += told.defined;
            }
            *owner != group
        });
    }

    pub fn templates(&self, group: usize, shape: Shape) -> &Map<usize, Template> {
        &self.told[&(group, shape)].templates
    }

    /// Right after a check that succeeded: values for the holes, with no needless qualifier on.
    pub fn model(&mut self, shapes: &[Shape], examples: &Examples) -> Result<Model, Halt> {
        let active = shapes.iter().enumerate().flat_map(|(group, shape)| self.templates(group, *shape).values());
        let values = examples.applications.values().filter(|var| var.sort() != Sort::Bool);
        let vars = Vec::from_iter(active.flat_map(Template::holes).chain(values).cloned());
        let mut model = self.smt.model(&vars)?;
        for (group, shape) in shapes.iter().enumerate() {
            for template in self.templates(group, *shape).values() {
                let points =
                    self.applications[group].iter().filter_map(|&index| examples.applications.get_index(index));
                template.generalise(&mut model, points.map(|((_, args), _)| &args[..]));
            }
        }
        Ok(model)
    }

    /// Whether templates of these shapes satisfy the examples. A core counts the groups in order.
    pub fn check(&mut self, goal: Goal, space: &Space, groups: &Groups, shapes: &[Shape]) -> Result<bool, Halt> {
        let Goal { constraints, examples } = goal;
        examples.formulas[self.examples..].iter().for_each(|formula| self.smt.assert(formula));
        self.examples = examples.formulas.len();
        self.applications.resize(shapes.len(), Vec::new());
        for (index, (unknown, _)) in examples.applications.keys().enumerate().skip(self.sorted) {
            self.applications[groups.of_unknown[*unknown]].push(index);
        }
        self.sorted = examples.applications.len();
        let mut assumptions = Vec::new();
        for (group, &shape) in shapes.iter().enumerate() {
            self.smt.stop().check()?;
            let told = self.told.entry((group, shape)).or_insert_with(|| {
                let templates = space.templates(constraints, &groups.members[group], shape);
                self.smt.assert(&Term::and(templates.values().map(Template::bounds)));
                let is_active = Term::var("active", Sort::Bool);
                Told { is_active, templates, defined: 0, by_definition: Map::default() }
            });
            for &index in &self.applications[group][told.defined..] {
                let (application, var) = examples.applications.get_index(index).expect("an application");
                self.smt.assert(&told.define(constraints, application, var));
            }
            told.defined = self.applications[group].len();
            assumptions.push(told.is_active.clone());
        }
        let idle = self.told.iter().filter(|((group, shape), _)| shapes[*group] != *shape);
        assumptions.extend(idle.map(|(_, told)| !&told.is_active));
        self.smt.check_assuming(&assumptions)
    }
}

impl Told {
    fn define(&mut self, constraints: &Constraints, (unknown, args): &Application, var: &Term) -> Term {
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
