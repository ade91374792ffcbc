//! Which template each unknown gets, and which unknowns grow together.

use super::growth::{Ladder, Shape};
use super::qualifiers::{Qualifiers, atoms, is_over, literals};
use super::template::{Codomain, Template};
use crate::logic::{Map, Num, Set, Sort, Term};
use crate::simplify::Game;
use crate::transform::{Constraints, Role, Unknown};

/// An unknown keeps only the latest of the qualifiers that were fitted for it.
const MOST_LEARNT: usize = 24;
/// Beyond this, scaling by the game's denominators does more harm than good.
const LARGEST_DENOMINATOR: i64 = 1000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Group {
    Formula(usize),
    Choices { clause: usize },
    Family(usize),
}

/// The unknowns that share a shape.
pub(super) struct Groups {
    pub members: Map<Group, Vec<usize>>,
    /// For each unknown. A relation is in the group of what it compares.
    pub of_unknown: Vec<usize>,
}

impl Groups {
    pub fn new(constraints: &Constraints) -> Groups {
        let mut groups = Groups { members: Map::default(), of_unknown: Vec::new() };
        for (index, unknown) in constraints.unknowns.iter().enumerate() {
            let group = match &unknown.role {
                Role::Region { .. } | Role::Summary { .. } | Role::Skolem { sort: Sort::Bool, .. } => {
                    Group::Formula(index)
                }
                Role::Skolem { clause, .. } => Group::Choices { clause: *clause },
                Role::Measure { family, .. } | Role::Counter { family, .. } => Group::Family(*family),
                Role::Progress { before, .. } => {
                    groups.of_unknown.push(groups.of_unknown[before[0]]);
                    continue;
                }
                Role::Enough { counter } => {
                    groups.of_unknown.push(groups.of_unknown[*counter]);
                    continue;
                }
            };
            let entry = groups.members.entry(group);
            groups.of_unknown.push(entry.index());
            entry.or_default().push(index);
        }
        groups
    }

    pub fn ladders(&self, constraints: &Constraints) -> Vec<Ladder> {
        let ladder = |members: &Vec<usize>| match constraints.unknowns[members[0]].role {
            Role::Measure { .. } => Ladder::Measure,
            Role::Counter { .. } | Role::Skolem { sort: Sort::Int | Sort::Real, .. } => Ladder::Function,
            _ => Ladder::Formula,
        };
        self.members.values().map(ladder).collect()
    }
}

/// What templates are made of. It lasts through all attempts and methods.
pub(super) struct Space {
    pub game: Game,
    pub qualifiers: Qualifiers,
    /// By the node of the earlier visit, if any, and the node: parameters, and qualifiers over them.
    learnt: Map<(Option<usize>, usize), (Vec<Term>, Vec<Term>)>,
}

fn place(unknown: &Unknown) -> Option<(Option<usize>, usize)> {
    match unknown.role {
        Role::Region { node } | Role::Measure { node, .. } | Role::Counter { node, .. } => Some((None, node)),
        Role::Summary { from, node } => Some((Some(from), node)),
        _ => None,
    }
}

impl Space {
    pub fn new(game: Game, qualifiers: Qualifiers) -> Space {
        Space { game, qualifiers, learnt: Map::default() }
    }

    pub fn learn(&mut self, unknown: &Unknown, atom: &Term) {
        let Some(place) = place(unknown) else { return };
        let (params, learnt) = self.learnt.entry(place).or_insert_with(|| (unknown.params.clone(), Vec::new()));
        learnt.extend(literals(&atom.substitute(&unknown.params, params)));
        learnt.drain(..learnt.len().saturating_sub(MOST_LEARNT));
    }

    /// Templates for all members of a group.
    pub fn templates(&self, constraints: &Constraints, members: &[usize], shape: Shape) -> Map<usize, Template> {
        let nodes: Set<_> = members.iter().map(|&member| place(&constraints.unknowns[member])).collect();
        let template = |&member: &usize| {
            let unknown = &constraints.unknowns[member];
            // With weights scaled by the number of nodes, a constant has room to order them.
            let mut scale = Num::from(nodes.len() as i64);
            if unknown.params.iter().any(|param| param.sort() == Sort::Real) {
                scale = scale * self.qualifiers.denominator.clone().min(LARGEST_DENOMINATOR.into());
            }
            let codomain = match unknown.role {
                Role::Measure { .. } => Codomain::Numbers(Sort::Real, scale),
                Role::Counter { .. } => Codomain::Numbers(Sort::Int, scale),
                Role::Skolem { sort, .. } if sort != Sort::Bool => Codomain::Numbers(sort, Num::ONE),
                _ => Codomain::Truth,
            };
            let reach = match codomain {
                Codomain::Truth if shape.weight % 2 == 1 => Num::from(shape.weight as i64),
                _ => &self.qualifiers.reach * &Num::from(shape.weight.max(1) as i64),
            };
            let qualifiers = self.qualifiers_of(constraints, unknown, shape.tier);
            (member, Template::new(&unknown.params, Vec::from_iter(qualifiers), &codomain, shape, &reach))
        };
        members.iter().map(template).collect()
    }

    fn qualifiers_of(&self, constraints: &Constraints, unknown: &Unknown, tier: usize) -> Set<Term> {
        let mut found = match unknown.role {
            Role::Region { node } | Role::Measure { node, .. } | Role::Counter { node, .. } => {
                self.qualifiers.of_node(node, tier).clone()
            }
            Role::Summary { from, node } => {
                let history = &unknown.params[..self.game.nodes[from].params.len()];
                self.qualifiers.of_summary(&self.game, (from, history), node, tier)
            }
            Role::Skolem { clause, .. } => {
                let visible = unknown.params.iter().cloned().collect();
                let signs = unknown.params.iter().filter(|param| tier > 0 && param.sort() != Sort::Bool);
                let own =
                    atoms(&constraints.clauses[clause].body).into_iter().chain(signs.map(|p| p.equals(&Term::int(0))));
                let of_node = (clause < self.game.nodes.len()).then(|| self.qualifiers.of_node(clause, tier));
                let all = own.flat_map(|atom| literals(&atom)).chain(of_node.into_iter().flatten().cloned());
                all.filter(|qualifier| is_over(qualifier, &visible)).collect()
            }
            Role::Progress { .. } | Role::Enough { .. } => Set::default(),
        };
        if let Some((params, learnt)) = place(unknown).and_then(|place| self.learnt.get(&place)) {
            found.extend(learnt.iter().map(|qualifier| qualifier.substitute(params, &unknown.params)));
        }
        found
    }
}
