//! Priorities for a condition on which failures recur, by a tree for each component of the automaton.
//!
//! The root has all failures. A node's children are its largest subsets with the opposite verdict. The memory is a
//! leaf. A step goes up from there to the first node that has all the step's failures, takes its depth as the
//! priority, and goes down into its next child. See Zielonka, "Infinite Games on Finitely Coloured Graphs" (1998).
//! For `G F` goals this is a counter that awaits one after another.

use super::product::{MOST_STATES, Vertex};
use super::{Alphabet, Edge, State, TooLarge, restricted};
use crate::kernel::graph::components;
use crate::kernel::{Map, Set};
use crate::syntax::checkpoint;
use biodivine_lib_bdd::{Bdd, BddVariable};

type Failures = Vec<BddVariable>;

/// The root is node 0.
struct Tree(Vec<Node>);

struct Node {
    failures: Failures,
    /// Even just if the condition holds when exactly those recur.
    priority: usize,
    parent: Option<usize>,
    children: Vec<usize>,
}

pub(super) fn with_priorities(vertices: &[Vertex], alphabet: &Alphabet) -> Result<Vec<State>, TooLarge> {
    let (mut trees, mut tree_of) = (Vec::new(), vec![0; vertices.len()]);
    for members in components(0..vertices.len(), |vertex| vertices[vertex].edges.iter().map(|edge| edge.1)) {
        members.iter().for_each(|&vertex| tree_of[vertex] = trees.len());
        trees.push(Tree::of(&condition_within(&Set::from_iter(members), vertices, alphabet))?);
    }
    let entering = |vertex: usize| (vertex, trees[tree_of[vertex]].first_leaf(0));
    let (mut numbers, mut states) = (Set::from_iter([entering(0)]), Vec::new());
    while let Some(&(number, leaf)) = numbers.get_index(states.len()) {
        checkpoint();
        let (vertex, mut joined) = (&vertices[number], Map::default());
        let steps = trees[tree_of[number]].steps(leaf, vertex, alphabet);
        let mut add = |letters: Bdd, priority: Option<usize>, target: (usize, usize)| {
            if alphabet.is_possible(&letters) {
                let entry = joined.entry((priority, numbers.insert_full(target).0));
                entry.and_modify(|known: &mut Bdd| *known = known.or(&letters)).or_insert(letters);
            }
        };
        for (letters, target) in &vertex.edges {
            if tree_of[*target] == tree_of[number] {
                steps.iter().for_each(|step| add(letters.and(&step.letters), step.priority, (*target, step.target)));
            } else {
                add(letters.clone(), None, entering(*target));
            }
        }
        let edges = joined.into_iter().map(|((priority, target), letters)| Edge { letters, priority, target });
        states.push(State { verdict: vertex.condition.as_bool(), edges: edges.collect() });
        if numbers.len() > MOST_STATES {
            return Err(TooLarge);
        }
    }
    Ok(states)
}

/// For runs that stay in a component, without the trackers that fail on all of its steps or on none.
fn condition_within(members: &Set<usize>, vertices: &[Vertex], alphabet: &Alphabet) -> Bdd {
    let inner_edges = members.iter().flat_map(|&member| {
        let vertex = &vertices[member];
        vertex.edges.iter().filter(|(_, target)| members.contains(target)).map(move |(letters, _)| (vertex, letters))
    });
    let occurs = |variable: BddVariable, fails: bool| {
        inner_edges.clone().any(|(vertex, letters)| {
            let failing = &vertex.failing[&variable];
            alphabet.is_possible(&if fails { letters.and(failing) } else { letters.and_not(failing) })
        })
    };
    // The condition only ever loses variables, so all members have the same.
    let first = &vertices[members[0]];
    let fixed = |&variable: &BddVariable| {
        [false, true].into_iter().find(|fails| !occurs(variable, !fails)).map(|fails| (variable, fails))
    };
    restricted(&first.condition, &Vec::from_iter(first.failing.keys().filter_map(fixed)))
}

impl Tree {
    fn of(condition: &Bdd) -> Result<Tree, TooLarge> {
        let mut all = Vec::from_iter(condition.support_set());
        all.sort_unstable();
        let is_accepted = condition.restrict(&Vec::from_iter(all.iter().map(|&variable| (variable, true)))).is_true();
        let root =
            Node { failures: all.clone(), priority: usize::from(!is_accepted), parent: None, children: Vec::new() };
        let (mut nodes, mut next) = (vec![root], 0);
        while let Some(node) = nodes.get(next) {
            let opposite = if node.priority % 2 == 0 { condition.not() } else { condition.clone() };
            let (mut family, priority) = (subsets(&opposite, &node.failures, &all), node.priority + 1);
            while let Some(failures) = maximal(&family, &all) {
                checkpoint();
                family = family.and_not(&subsets(&family, &failures, &all));
                let child = nodes.len();
                nodes[next].children.push(child);
                nodes.push(Node { failures, priority, parent: Some(next), children: Vec::new() });
                if nodes.len() > MOST_STATES {
                    return Err(TooLarge);
                }
            }
            next += 1;
        }
        Ok(Tree(nodes))
    }

    fn first_leaf(&self, node: usize) -> usize {
        self.0[node].children.first().map_or(node, |&child| self.first_leaf(child))
    }

    /// Edges between leaves.
    fn steps(&self, leaf: usize, vertex: &Vertex, alphabet: &Alphabet) -> Vec<Edge> {
        let (mut steps, mut left, mut came_from) = (Vec::new(), alphabet.variables.mk_true(), None);
        for number in std::iter::successors(Some(leaf), |&node| self.0[node].parent) {
            let node = &self.0[number];
            let outside = self.0[0].failures.iter().filter(|variable| !node.failures.contains(variable));
            let letters = outside.fold(left.clone(), |letters, variable| letters.and_not(&vertex.failing[variable]));
            let after = |child| node.children.iter().cycle().skip_while(|&&own| own != child).nth(1).copied();
            let target = self.first_leaf(came_from.and_then(after).unwrap_or(leaf));
            (left, came_from) = (left.and_not(&letters), Some(number));
            steps.push(Edge { letters, priority: Some(node.priority), target });
        }
        steps
    }
}

/// The members of a family of sets that lie within this one.
fn subsets(family: &Bdd, set: &Failures, all: &Failures) -> Bdd {
    family.select(&Vec::from_iter(
        all.iter().filter(|variable| !set.contains(variable)).map(|&variable| (variable, false)),
    ))
}

/// A member that lies within no other.
fn maximal(family: &Bdd, all: &Failures) -> Option<Failures> {
    let (mut larger, mut found) = (family.clone(), None);
    while let Some(member) = larger.sat_witness() {
        let set = Vec::from_iter(all.iter().copied().filter(|&variable| member.value(variable)));
        larger = larger.select(&Vec::from_iter(set.iter().map(|&variable| (variable, true))));
        larger = larger.and_not(&subsets(&larger, &set, all));
        found = Some(set);
    }
    found
}
