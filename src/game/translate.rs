//! The game of a problem, with a node for each literal that the query leads to.
//!
//! ```text
//! P(x) =mu x <= c or not Q(x)    becomes    P(x, c)     = x <= c or not-Q(x, c)   at priority 1
//! Q(x) =nu x > 0 and Q(x - 1)               not-Q(x, c) = x <= 0 or not-Q(x - 1, c)   at priority 1
//! ```

use super::encoding::Encoding;
use super::{Callee, Game, Node, NodeId, Priority, Side};
use crate::kernel::Claim;
use crate::kernel::graph::CallGraph;
use crate::logic::{Kind, Literal, Map, Problem, Set, Term};
use std::sync::Arc;

/// What lifting needs to know of the user's equations. Literals are those of the primal side.
#[derive(Clone, Debug)]
pub struct Origin {
    pub graph: CallGraph,
    /// On the primal side, and for the complement.
    pub priorities: Map<Literal, (Priority, Priority)>,
    /// Those that get no claim, so that the checker unfolds them.
    pub inlined: Set<Literal>,
    /// Oldest first.
    pub encodings: Vec<Encoding>,
    /// Those of the problem, for either side. Their literals keep their nodes.
    pub suggestions: Vec<Claim<Term>>,
    /// Those that the game takes for granted, which its witnesses must add.
    pub assumed: Vec<Claim<Term>>,
    /// The suggested measures that its bodies enforce, which take the place of an engine's own.
    pub measures: Map<Literal, Vec<Vec<Term>>>,
    /// A parameter of a node that its equation lacks, and that its claims have as a ghost.
    pub ghosts: Map<Literal, Term>,
}

impl Game {
    pub fn with_lowest_priorities(problem: &Problem) -> Game {
        Game::new(problem, |graph| super::lowest_priorities(problem, graph))
    }

    /// The primal side's game. `prioritise` is asked about each side's graph.
    pub fn new(problem: &Problem, prioritise: impl Fn(&CallGraph) -> Map<Literal, usize>) -> Game {
        let (leading, goal) = (problem.leading.clone(), problem.goal.clone());
        let inputs = Vec::from_iter(problem.constants.iter().cloned().chain(leading).collect::<Set<Term>>());
        let query = Term::or(problem.assumptions.iter().map(|assumed| !assumed).chain([goal]));
        let graph = CallGraph::new(problem, problem.asked(true), |_| false);
        let complements = |literals: &Set<Literal>| literals.iter().map(|literal| literal.complement()).collect();
        let dual_graph = CallGraph(graph.0.iter().map(|(from, to)| (from.complement(), complements(to))).collect());
        let (primal, dual) = (prioritise(&graph), prioritise(&dual_graph));
        let priorities: Map<Literal, (Priority, Priority)> = graph
            .0
            .keys()
            .map(|&literal| (literal, (Priority(primal[&literal]), Priority(dual[&literal.complement()]))))
            .collect();

        let constants: Set<&Term> = problem.constants.iter().collect();
        let bodies = graph.0.keys().map(|&literal| &problem.equation(literal).body);
        let in_bodies = Term::free_vars_of(bodies.chain(problem.suggestions.iter().flat_map(Claim::terms)));
        // Constants that bodies or suggestions mention become parameters, which every call passes on.
        let passed: Vec<Term> = in_bodies.into_iter().filter(|var| constants.contains(var)).collect();
        let translate = |formula: Term, (priority, dual_priority): (Priority, Priority)| {
            let call = |call: &Term, positive: bool| {
                let Kind::Call(pred, args) = call.kind() else { unreachable!("negation normal form") };
                let index = graph.0.get_index_of(&Literal { pred: *pred, positive }).expect("a literal of the graph");
                Callee { node: NodeId::new(index), priority, dual_priority }.call([&args[..], &passed].concat())
            };
            formula.rewrite(Term::has_calls, |part, go| match part.kind() {
                Kind::Call(..) => call(part, true),
                Kind::Not(negated) => call(negated, false),
                _ => part.map_children(go),
            })
        };
        let node = |(&literal, &priorities): (&Literal, &(Priority, Priority))| {
            let equation = problem.equation(literal);
            let body = if literal.positive { equation.body.nnf() } else { equation.body.negated() };
            Node {
                name: equation.name.clone(),
                literal,
                params: [&equation.params[..], &passed].concat(),
                body: translate(body, priorities),
                invariant: Term::bool(true),
                context: Term::bool(true),
            }
        };
        let nodes = priorities.iter().map(node).collect();
        let query = Term::forall(inputs.clone(), translate(query.nnf(), Default::default()));
        let origin = Arc::new(Origin {
            graph,
            priorities,
            inlined: Set::default(),
            encodings: Vec::new(),
            suggestions: problem.suggestions.clone(),
            assumed: Vec::new(),
            measures: Map::default(),
            ghosts: Map::default(),
        });
        Game { nodes, query, inputs, side: Side::Primal, origin }
    }
}
