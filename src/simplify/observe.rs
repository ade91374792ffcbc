//! Replaces arrays and datatypes by numbers that observe them, in favour of one side.
//!
//! ```text
//! Ends(l) = l = nil or Ends(tail(l))
//! Ends(n) = forall empty, m. (m >= 0 and n = ite(empty, 0, m + 1)) => empty or Ends(m)
//! ```
//!
//! The other side picks whatever the observations leave open, so this side's wins carry over. The exception is a
//! value that this side picks, whose observations may belong to no value. The way back puts the observers in.

use super::replace::guarded;
use crate::base::{Halt, Stop};
use crate::game::{Callee, Game, PerNode, Side};
use crate::logic::{Kind, Map, Quantifier, Set, Term, deep};
use crate::model::observation::{Leaves, MOST_PINNED_CELLS, Observers, Purified};

impl Game {
    /// The game must be the primal one, and stays so.
    pub(super) fn observe(&mut self, side: Side, stop: &Stop) -> Result<(), Halt> {
        let observers = Observers::for_termination(self.terms());
        let observed: PerNode<Vec<Term>> =
            self.nodes.iter().map(|node| observations(&observers, &node.params)).collect();
        let opponent = if side.is_primal() { Quantifier::Forall } else { Quantifier::Exists };
        let with_new_calls = |formula: &Term| {
            formula.map_calls(|pred, args| {
                let node = Callee::from(pred).node;
                let seen = observed[node].iter().map(|observer| self.nodes[node].at(observer, args));
                Term::call(pred, basic(args).chain(seen).collect())
            })
        };
        let query = with_new_calls(self.open_query());
        let bodies = Vec::from_iter(self.nodes.iter().map(|node| with_new_calls(&node.body)));
        // Constants are shared between nodes, so their observations are too.
        let mut stand_ins: Map<Term, Term> = Map::default();
        for ((node, body), observed) in self.nodes.iter_mut().zip(bodies).zip(&observed) {
            stop.check()?;
            let stand_in =
                |observer: &Term| stand_ins.entry(observer.clone()).or_insert_with(|| observer.fresh_copy()).clone();
            let new: Vec<Term> = observed.iter().map(stand_in).collect();
            let scope = Scope { observers: &observers, opponent, observed };
            let body = scope.purified(&guarded(opponent, Term::and(Term::equalities(&new, observed)), body), None);
            node.body = Term::bind(opponent, body.vars, guarded(opponent, body.lemmas, body.formula)).nnf();
            node.params = basic(&node.params).chain(new).collect();
        }
        let query = Scope { observers: &observers, opponent, observed: &[] }.purified(&query, None);
        let meanings: Map<Term, Term> =
            stand_ins.into_iter().chain(query.leaves).map(|(meaning, var)| (var, meaning)).collect();
        let inputs = basic(&self.inputs).chain(query.vars).collect();
        self.encode(meanings, false, inputs, query.lemmas.implies(&query.formula).nnf());
        Ok(())
    }
}

fn basic(terms: &[Term]) -> impl Iterator<Item = Term> {
    terms.iter().filter(|term| term.sort().is_basic()).cloned()
}

/// An array is observed at the parameters that could be its indices.
fn observations(observers: &Observers, params: &[Term]) -> Vec<Term> {
    let is_index = |array: &Term, index: &Term| array.sort().as_array().is_some_and(|sort| sort.index == index.sort());
    let cells = params
        .iter()
        .flat_map(|array| params.iter().filter(|index| is_index(array, index)).map(|index| array.select(index)));
    let wholes = params.iter().filter(|param| !param.sort().is_basic()).cloned();
    wholes.chain(cells.take(MOST_PINNED_CELLS)).flat_map(|term| observers.of(&term)).collect()
}

/// The body of one node, or the query.
struct Scope<'a> {
    observers: &'a Observers,
    /// The quantifier by which the other side moves.
    opponent: Quantifier,
    observed: &'a [Term],
}

impl Scope<'_> {
    /// Replaces the leaves that mention the variables, or with `None` all, after those of the inner binders.
    fn purified(&self, formula: &Term, vars: Option<&[Term]>) -> Purified {
        let inside = formula.nnf().rewrite(
            |part| part.has_quantifiers() && part.has_theory(),
            |part, go| match part.kind() {
                Kind::Bind(quantifier, vars, body) => self.binder(*quantifier, vars, body),
                _ => part.map_children(go),
            },
        );
        let mut leaves = Leaves::new(self.observers, vars.map(|vars| Set::from_iter(vars.iter().cloned())));
        self.observed.iter().for_each(|observer| drop(leaves.add(observer)));
        let expanded = leaves.add(&inside);
        leaves.purified(&expanded)
    }

    fn binder(&self, quantifier: Quantifier, vars: &[Term], body: &Term) -> Term {
        let body = deep(|| self.purified(body, Some(vars)));
        let picker = if vars.iter().all(|var| var.sort().is_basic()) { self.opponent } else { quantifier };
        let with_observations = Term::bind(picker, body.vars, guarded(picker, body.lemmas, body.formula));
        Term::bind(quantifier, basic(vars).collect(), with_observations)
    }
}
