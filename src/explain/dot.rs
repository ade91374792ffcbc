//! The graph of calls in Graphviz's language.

use crate::kernel::graph::CallGraph;
use crate::logic::{Literal, Problem};
use crate::transform::Priorities;

/// A node for each literal, and a frame around each component that holds a cycle.
pub fn dot(problem: &Problem, scc: bool, alternation_depth: bool) -> String {
    let asked = problem.asked(true);
    let reached = CallGraph::new(problem, asked.iter().copied(), |_| false).0;
    let others = problem.equations.keys().map(|&pred| Literal { pred, positive: true });
    let others = others.filter(|literal| !reached.contains_key(&literal.complement()));
    let graph = CallGraph::new(problem, asked.iter().copied().chain(others), |_| false);
    let priorities = Priorities::new(problem, &graph, scc, alternation_depth).priorities;

    // Users' names appear only in labels, so that none is taken for a keyword.
    let id = |literal: &Literal| format!("n{}", graph.0.get_index_of(literal).expect("a literal of the graph"));
    let node = |literal: &Literal| {
        let (kind, shape) = if problem.is_least(*literal) { ("mu", "ellipse") } else { ("nu", "box") };
        let (sign, name) = (if literal.positive { "" } else { "not " }, escape(&problem.equation(*literal).name));
        format!("{} [shape={shape}, label=\"{sign}{name}\\n{kind}, priority {}\"];", id(literal), priorities[literal])
    };
    let mut lines = vec!["query [shape=plaintext];".to_owned()];
    let mut frames = 0;
    for component in graph.components() {
        if graph.is_cyclic(&component) {
            frames += 1;
            lines.push(format!("subgraph cluster_{frames} {{"));
            lines.push(format!("  label=\"component {frames}\";"));
            lines.extend(component.iter().map(|literal| format!("  {}", node(literal))));
            lines.push("}".into());
        } else {
            lines.push(node(&component[0]));
        }
    }
    lines.extend(asked.iter().map(|literal| format!("query -> {};", id(literal))));
    for (caller, callees) in &graph.0 {
        lines.extend(callees.iter().map(|callee| format!("{} -> {};", id(caller), id(callee))));
    }
    format!("digraph equations {{\n  {}\n}}", lines.join("\n  "))
}

fn escape(name: &str) -> String {
    name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(['\n', '\r'], " ")
}
