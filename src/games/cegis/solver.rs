//! The SMT solver that fills templates, and what is asserted in it.
//!
//! An example mentions each application of an unknown by a variable. A template defines those
//! variables under an assumption of its own, so that an unsat core names templates.

use super::examples::{Examples, GroundCall};
use super::growth::TemplateSize;
use super::space::{Groups, SearchSpace};
use super::template::UnknownTemplate;
use crate::base::Halt;
use crate::games::cegis::tuning::MOST_IDLE_DEFINITIONS;
use crate::games::transform::{Constraints, Order, Role, UnknownId};
use crate::logic::{Map, Model, Sort, Term};
use crate::solve::Smt;

/// What a candidate must satisfy.
#[derive(Clone, Copy)]
pub(super) struct Specification<'a> {
    pub constraints: &'a Constraints,
    pub examples: &'a Examples,
}

pub(super) struct TemplateSolver {
    pub smt: Smt,
    /// How many examples are asserted.
    examples: usize,
    /// For each group, the indices of its applications.
    applications: Vec<Vec<usize>>,
    /// How many applications are in those lists.
    sorted: usize,
    encodings: Map<(usize, TemplateSize), GroupEncoding>,
    /// How many asserted definitions belong to templates that are gone.
    retired: usize,
}

/// A group's templates in one size.
struct GroupEncoding {
    is_active: Term,
    templates: Map<UnknownId, UnknownTemplate>,
    defined: usize,
    /// Points that the qualifiers do not tell apart have one definition.
    by_definition: Map<Term, Term>,
}

impl TemplateSolver {
    pub fn new(mut smt: Smt) -> TemplateSolver {
        smt.push();
        TemplateSolver { smt, examples: 0, applications: Vec::new(), sorted: 0, encodings: Map::default(), retired: 0 }
    }

    /// Empties the solver if most of what it holds is about sizes that are out of use.
    pub fn tidy(&mut self, sizes: &[TemplateSize]) {
        let count = |active: bool| -> usize {
            let encoding = self.encodings.iter().filter(|((group, size), _)| (sizes[*group] == *size) == active);
            encoding.map(|(_, encoding)| encoding.defined).sum()
        };
        if self.retired + count(false) > count(true) + MOST_IDLE_DEFINITIONS {
            self.smt.pop();
            self.smt.push();
            self.encodings.clear();
            (self.examples, self.retired) = (0, 0);
        }
    }

    /// For when the group has new qualifiers.
    pub fn retire(&mut self, group: usize) {
        self.encodings.retain(|(owner, _), encoding| {
            if *owner == group {
                self.smt.assert(&!&encoding.is_active);
                self.retired += encoding.defined;
            }
            *owner != group
        });
    }

    pub fn templates(&self, group: usize, size: TemplateSize) -> &Map<UnknownId, UnknownTemplate> {
        &self.encodings[&(group, size)].templates
    }

    /// Right after a check that succeeded: values for the holes, with no needless qualifier on.
    pub fn model(&mut self, sizes: &[TemplateSize], examples: &Examples) -> Result<Model, Halt> {
        let active = sizes.iter().enumerate().flat_map(|(group, size)| self.templates(group, *size).values());
        let values = examples.applications.values().filter(|var| var.sort().is_numeric());
        let vars = Vec::from_iter(active.flat_map(UnknownTemplate::holes).chain(values).cloned());
        let mut model = self.smt.model(&vars)?;
        for (group, size) in sizes.iter().enumerate() {
            for template in self.templates(group, *size).values() {
                let points =
                    self.applications[group].iter().filter_map(|&index| examples.applications.get_index(index));
                template.generalise(&mut model, points.map(|((_, args), _)| &args[..]));
            }
        }
        Ok(model)
    }

    /// Whether templates of these sizes satisfy the examples. A core counts the groups in order.
    pub fn check(
        &mut self,
        spec: Specification,
        space: &SearchSpace,
        groups: &Groups,
        sizes: &[TemplateSize],
    ) -> Result<bool, Halt> {
        let Specification { constraints, examples } = spec;
        examples.formulas[self.examples..].iter().for_each(|formula| self.smt.assert(formula));
        self.examples = examples.formulas.len();
        self.applications.resize(sizes.len(), Vec::new());
        for (index, (unknown, _)) in examples.applications.keys().enumerate().skip(self.sorted) {
            self.applications[groups.of_unknown[*unknown]].push(index);
        }
        self.sorted = examples.applications.len();
        let mut assumptions = Vec::new();
        for (group, &size) in sizes.iter().enumerate() {
            self.smt.stop().check()?;
            let encoding = self.encodings.entry((group, size)).or_insert_with(|| {
                let templates = space.templates(constraints, &groups.members[group], size);
                self.smt.assert(&Term::and(templates.values().map(UnknownTemplate::bounds)));
                let is_active = Term::var("active", Sort::Bool);
                GroupEncoding { is_active, templates, defined: 0, by_definition: Map::default() }
            });
            for &index in &self.applications[group][encoding.defined..] {
                let (application, var) = examples.applications.get_index(index).expect("an application");
                self.smt.assert(&encoding.define(constraints, application, var));
            }
            encoding.defined = self.applications[group].len();
            assumptions.push(encoding.is_active.clone());
        }
        let idle = self.encodings.iter().filter(|((group, size), _)| sizes[*group] != *size);
        assumptions.extend(idle.map(|(_, encoding)| !&encoding.is_active));
        self.smt.check_assuming(&assumptions)
    }
}

impl GroupEncoding {
    fn define(&mut self, constraints: &Constraints, (unknown, args): &GroundCall, var: &Term) -> Term {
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
