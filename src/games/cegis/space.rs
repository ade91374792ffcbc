//! Which template each unknown gets, and which unknowns grow together.

use super::affine::Numbers;
use super::growth::{Ladder, TemplateSize};
use super::qualifiers::Qualifiers;
use super::template::UnknownTemplate;
use crate::game::{Game, NodeId};
use crate::games::cegis::tuning::{LARGEST_DENOMINATOR, MOST_LEARNT};
use crate::games::transform::{Constraints, Role, Unknown, UnknownId};
use crate::logic::{Map, Num, Set, Sort, Term};
use crate::model::predicates::{atoms, is_over, literals};
use index_vec::IndexVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Group {
    Formula(UnknownId),
    Choices { clause: usize },
    Family(NodeId),
}

/// The unknowns that share a size.
pub(super) struct Groups {
    pub members: Map<Group, Vec<UnknownId>>,
    /// For each unknown. A relation is in the group of what it compares.
    pub of_unknown: IndexVec<UnknownId, usize>,
}

impl Groups {
    pub fn new(constraints: &Constraints) -> Groups {
        let mut groups = Groups { members: Map::default(), of_unknown: IndexVec::new() };
        for (index, unknown) in constraints.unknowns.iter_enumerated() {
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
        let ladder = |members: &Vec<UnknownId>| match constraints.unknowns[members[0]].role {
            Role::Measure { .. } => Ladder::Measure,
            Role::Counter { .. } => Ladder::Counter,
            Role::Skolem { sort, .. } if sort.is_numeric() => Ladder::Function,
            _ => Ladder::Formula,
        };
        self.members.values().map(ladder).collect()
    }
}

/// What templates are made of. It lasts through all attempts and methods.
pub(super) struct SearchSpace {
    pub game: Game,
    pub qualifiers: Qualifiers,
    /// Parameters, and qualifiers over them.
    learnt: Map<QualifierScope, (Vec<Term>, Vec<Term>)>,
}

/// The node of the earlier visit, if any, and the node.
type QualifierScope = (Option<NodeId>, NodeId);

fn scope(unknown: &Unknown) -> Option<QualifierScope> {
    match unknown.role {
        Role::Region { node } | Role::Measure { node, .. } | Role::Counter { node, .. } => Some((None, node)),
        Role::Summary { from, node } => Some((Some(from), node)),
        _ => None,
    }
}

impl SearchSpace {
    pub fn new(game: Game, qualifiers: Qualifiers) -> SearchSpace {
        SearchSpace { game, qualifiers, learnt: Map::default() }
    }

    pub fn learn(&mut self, unknown: &Unknown, atom: &Term) {
        let Some(scope) = scope(unknown) else { return };
        let (params, learnt) = self.learnt.entry(scope).or_insert_with(|| (unknown.params.clone(), Vec::new()));
        learnt.extend(literals(&atom.substitute(&unknown.params, params)));
        learnt.drain(..learnt.len().saturating_sub(MOST_LEARNT));
    }

    /// Templates for all members of a group.
    pub fn templates(
        &self,
        constraints: &Constraints,
        members: &[UnknownId],
        size: TemplateSize,
    ) -> Map<UnknownId, UnknownTemplate> {
        let nodes: Set<_> = members.iter().map(|&member| scope(&constraints.unknowns[member])).collect();
        let mut params = members.iter().flat_map(|&member| &constraints.unknowns[member].params);
        let is_whole = params.all(|param| param.sort() != Sort::Real);
        // With weights scaled by the number of nodes, a constant has room to order them.
        let mut scale = Num::from(nodes.len() as i64);
        if !is_whole {
            scale = scale * self.qualifiers.denominator.clone().min(LARGEST_DENOMINATOR.into());
        }
        let template = |&member: &UnknownId| {
            let unknown = &constraints.unknowns[member];
            let numbers = match unknown.role {
                Role::Measure { .. } => Some(Numbers { sort: Sort::Real, scale: scale.clone(), rounds_down: is_whole }),
                Role::Counter { .. } => Some(Numbers { scale: scale.clone(), ..Numbers::of(Sort::Int) }),
                Role::Skolem { sort, .. } if sort.is_numeric() => Some(Numbers::of(sort)),
                _ => None,
            };
            // Every other fit of a new qualifier stays near the origin, where it is likelier to generalise.
            let is_near = numbers.is_none() && size.weight % 2 == 1;
            let constant_bound = Num::from(size.weight.max(1) as i64)
                * if is_near { Num::ONE } else { self.qualifiers.constant_bound.clone() };
            let qualifiers = Vec::from_iter(self.qualifiers_of(constraints, unknown, size.tier));
            (member, UnknownTemplate::new(&unknown.params, qualifiers, numbers, size, constant_bound))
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
                let signs = unknown.params.iter().filter(|param| tier > 0 && param.sort().is_numeric());
                let own = atoms([&constraints.clauses[clause].body])
                    .into_iter()
                    .chain(signs.map(|p| p.equals(&Term::int(0))));
                let of_node =
                    (clause < self.game.nodes.len()).then(|| self.qualifiers.of_node(NodeId::new(clause), tier));
                let all = own.flat_map(|atom| literals(&atom)).chain(of_node.into_iter().flatten().cloned());
                all.filter(|qualifier| is_over(qualifier, &visible)).collect()
            }
            Role::Progress { .. } | Role::Enough { .. } => Set::default(),
        };
        if let Some((params, learnt)) = scope(unknown).and_then(|scope| self.learnt.get(&scope)) {
            found.extend(learnt.iter().map(|qualifier| qualifier.substitute(params, &unknown.params)));
        }
        found
    }
}
