//! Disjunctive arguments about a game, and their form in a witness.

use super::{Game, NodeId, Priority};
use crate::kernel::{Method, Ranking, Since};
use crate::logic::{Literal, Map, Problem, Set, Term};

/// Why no play leaves `head` by calls of an odd `priority` for ever, unless it meets a lower one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Descent {
    pub head: NodeId,
    pub priority: Priority,
    /// Stands for the head's parameters at such a call.
    pub history: Vec<Term>,
    /// Formulas over the history and a node's parameters, one of which holds wherever play then comes.
    pub summaries: Vec<(NodeId, Term)>,
    /// Over the head's parameters. One of them has dropped whenever play is back there.
    pub ranks: Vec<Term>,
}

impl Game {
    /// Keeps what the checker asks for: paths among claimed literals of one component.
    pub fn lift_descents(
        &self,
        problem: &Problem,
        descents: &[Descent],
        component_of: &Map<Literal, usize>,
    ) -> Method<Term> {
        let (mut since, mut rankings) = (Vec::new(), Vec::new());
        for descent in descents {
            let head = &self.nodes[descent.head];
            let Some(component) = component_of.get(&head.literal) else { continue };
            let params = &problem.equation(head.literal).params;
            let history: Vec<Term> = params.iter().map(Term::fresh_copy).collect();
            // The summaries are decoded over the head's own variables, which the history then replaces. Its
            // other parameters are constants, which never change.
            let restated = |summary: &Term| {
                let later =
                    Vec::from_iter(summary.free_vars().into_iter().filter(|var| !descent.history.contains(var)));
                let copies: Vec<Term> = later.iter().map(Term::fresh_copy).collect();
                let earlier = summary.substitute(&later, &copies).substitute(&descent.history, &head.params);
                self.decoded(&self.decoded(&earlier).substitute(params, &history).substitute(&copies, &later))
            };
            for (node, summary) in &descent.summaries {
                let to = self.nodes[*node].literal;
                if component_of.get(&to) == Some(component) && !summary.is_false() {
                    since.push(Since {
                        priority: descent.priority.0,
                        from: head.literal,
                        to,
                        history: history.clone(),
                        params: problem.equation(to).params.clone(),
                        relation: restated(summary),
                    });
                }
            }
            let ranks: Set<&Term> = descent.ranks.iter().filter(|rank| rank.as_num().is_none()).collect();
            let ranking = |rank: &Term| Ranking {
                literal: head.literal,
                params: params.clone(),
                components: self.decoded_measures(vec![rank.clone()]),
            };
            rankings.extend(ranks.into_iter().map(ranking));
        }
        if since.is_empty() { Method::Parity } else { Method::Disjunctive { since, rankings } }
    }
}
