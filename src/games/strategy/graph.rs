//! A game taken apart into moves, and the choice points at which the prover decides between them.
//!
//! Most disjunctions are no real choice: the prover stops where the ledger says that it has won,
//! and never takes a branch that fails at once.

use super::regions::KnownRegions;
use crate::arith::project::without_quantifiers;
use crate::base::Halt;
use crate::game::{Callee, Game, NodeId, PerNode};
use crate::logic::{Quantifier, Set, Sort, Term};
use crate::model::predicates::convex_atoms;
use crate::model::rules::Walk;
use crate::solve::Smt;

/// Calls in all bodies together, above which the engine gives up.
const MOST_CALLS: usize = 600;

index_vec::define_index_type! {
    pub(super) struct ChoiceId = u32;
    DEBUG_FORMAT = "{}";
}

pub(super) type PerChoice<T> = index_vec::IndexVec<ChoiceId, T>;

/// A variable that the prover sets. A disjunction has a Boolean one for each branch but the last,
/// which says whether to take that branch or a later one.
pub(super) struct ChoicePoint {
    pub var: Term,
    /// The variables that have their values by then.
    pub scope: Set<Term>,
    /// Where a value does not fail at once.
    pub viable: Term,
    /// The tests of its body, over its scope and later variables.
    pub tests: Set<Term>,
    /// The tests of the bodies that its body calls, over the same variables.
    pub next_tests: Set<Term>,
}

impl ChoicePoint {
    /// Where this value does not fail at once.
    pub fn admits(&self, value: &Term) -> Term {
        self.viable.substitute(std::slice::from_ref(&self.var), std::slice::from_ref(value))
    }

    pub fn is_boolean(&self) -> bool {
        self.var.sort() == Sort::Bool
    }
}

#[derive(Clone)]
pub(super) enum PathStep {
    Test(Term),
    /// The opponent sets these variables.
    Answer(Vec<Term>),
    /// The choice point's variable is this truth value, or stays a variable.
    Choice(ChoiceId, Term),
}

/// One path from the root of a body to a call.
pub(super) struct Move {
    /// `None` for the query.
    pub from: Option<NodeId>,
    /// From the call back to the root.
    pub steps: Vec<PathStep>,
    pub callee: Callee,
    pub args: Vec<Term>,
}

#[derive(Default)]
pub(super) struct MoveGraph {
    pub choices: PerChoice<ChoicePoint>,
    /// Ordered by their sources.
    pub moves: Vec<Move>,
    /// For each node, where its body fails whatever the prover does.
    pub stuck: PerNode<Term>,
}

impl MoveGraph {
    /// `None` if the query fails at once.
    pub fn new(game: &Game, regions: &KnownRegions, smt: &mut Smt) -> Result<Option<MoveGraph>, Halt> {
        let (won, possibly_won) = (&regions.won, &regions.possibly_won(game, smt)?);
        let (mut graph, mut calls) = (MoveGraph::default(), 0);
        for (from, body) in game.places() {
            let Subtree { viable, moves, .. } = smt.scoped(|smt| {
                from.iter().for_each(|&node| smt.assert(&game.nodes[node].invariant));
                let (choices, calls) = (&mut graph.choices, &mut calls);
                let scope = game.params(from).iter().cloned().collect();
                BodyWalk { game, won, possibly_won, smt, choices, calls, from, scope, tests: Vec::new() }
                    .whole_body(body)
            })?;
            graph.moves.extend(moves);
            match from {
                Some(_) => drop(graph.stuck.push(viable.negated())),
                None if smt.is_sat(&viable.negated())? => return Ok(None),
                None => {}
            }
        }
        Ok(Some(graph))
    }
}

/// A subformula. Its conditions have neither calls nor quantifiers.
struct Subtree {
    /// Where it does not fail at once.
    viable: Term,
    /// Where it holds by the ledger alone.
    sure: Term,
    moves: Vec<Move>,
}

impl Subtree {
    /// Puts the step before each move.
    fn precede(&mut self, step: PathStep) {
        self.moves.iter_mut().for_each(|path| path.steps.push(step.clone()));
    }

    fn require(&mut self, test: Term) {
        match test.as_bool() {
            Some(true) => {}
            Some(false) => self.moves.clear(),
            None => self.precede(PathStep::Test(test)),
        }
    }
}

/// Takes one body apart, and adds its choice points.
struct BodyWalk<'a> {
    game: &'a Game,
    won: &'a PerNode<Term>,
    possibly_won: &'a PerNode<Term>,
    /// Has the node's invariant asserted.
    smt: &'a mut Smt,
    choices: &'a mut PerChoice<ChoicePoint>,
    /// Met so far, in all bodies.
    calls: &'a mut usize,
    from: Option<NodeId>,
    /// The parameters, and the variables bound around the subformula at hand.
    scope: Set<Term>,
    /// The body's parts without calls.
    tests: Vec<Term>,
}

impl BodyWalk<'_> {
    /// Walks the body, and then gives its choice points the tests that were met.
    fn whole_body(mut self, body: &Term) -> Result<Subtree, Halt> {
        let first = self.choices.len();
        let subtree = self.walk(body)?;
        if first < self.choices.len() {
            let at_call = |path: &Move| {
                let node = &self.game.nodes[path.callee.node];
                node.at(&node.body, &path.args)
            };
            let tests = convex_atoms(&self.tests);
            let next_tests = convex_atoms(&Vec::from_iter(subtree.moves.iter().map(at_call)));
            for choice in self.choices.iter_mut().skip(first) {
                (choice.tests, choice.next_tests) = (tests.clone(), next_tests.clone());
            }
        }
        Ok(subtree)
    }

    /// A `forall`.
    fn answer(&mut self, vars: Vec<Term>, mut subtree: Subtree) -> Result<Subtree, Halt> {
        subtree.viable = without_quantifiers(self.smt, &Term::forall(vars.clone(), subtree.viable))?;
        subtree.sure = without_quantifiers(self.smt, &Term::forall(vars.clone(), subtree.sure))?;
        subtree.precede(PathStep::Answer(vars));
        Ok(subtree)
    }

    /// An `exists`: one choice point for each variable, which may depend on those before it.
    fn pick(&mut self, vars: &[Term], mut subtree: Subtree) -> Result<Subtree, Halt> {
        subtree.require(subtree.viable.clone());
        for (index, var) in vars.iter().enumerate().rev() {
            let scope = self.scope.iter().chain(&vars[..index]).cloned().collect();
            subtree.precede(PathStep::Choice(
                self.add_choice_point(var.clone(), scope, subtree.viable.clone()),
                var.clone(),
            ));
            subtree.viable = without_quantifiers(self.smt, &Term::exists(vec![var.clone()], subtree.viable))?;
        }
        subtree.sure = without_quantifiers(self.smt, &Term::exists(vars.to_vec(), subtree.sure))?;
        subtree.require(subtree.sure.negated());
        Ok(subtree)
    }

    /// A disjunction, folded from the right. A branch gets a choice point only if both it and a later
    /// one can be viable in a state that is not yet won.
    fn one_of(&mut self, parts: Vec<Subtree>) -> Result<Subtree, Halt> {
        let sure = Term::or(parts.iter().map(|part| part.sure.clone()));
        let mut later = Subtree { viable: Term::bool(false), sure, moves: Vec::new() };
        let undecided = later.sure.negated();
        for mut branch in parts.into_iter().rev().filter(|part| !part.moves.is_empty()) {
            branch.require(branch.viable.clone());
            if self.smt.is_sat(&Term::and([&branch.viable, &later.viable, &undecided].map(Term::clone)))? {
                let takes = Term::var("takes", Sort::Bool);
                let viable = Term::ite(&takes, &branch.viable, &later.viable);
                let choice = self.add_choice_point(takes, self.scope.clone(), viable);
                branch.precede(PathStep::Choice(choice, Term::bool(true)));
                later.precede(PathStep::Choice(choice, Term::bool(false)));
            }
            later.viable = Term::or([branch.viable, later.viable]);
            later.moves.splice(..0, branch.moves);
        }
        later.viable = Term::or([later.sure.clone(), later.viable]);
        later.require(undecided);
        Ok(later)
    }

    fn add_choice_point(&mut self, var: Term, scope: Set<Term>, viable: Term) -> ChoiceId {
        self.choices.push(ChoicePoint { var, scope, viable, tests: Set::default(), next_tests: Set::default() })
    }
}

impl Walk for BodyWalk<'_> {
    type Output = Subtree;

    fn leaf(&mut self, formula: &Term) -> Result<Subtree, Halt> {
        self.smt.stop().check()?;
        let test = without_quantifiers(self.smt, formula)?;
        self.tests.push(test.clone());
        Ok(Subtree { viable: test.clone(), sure: test, moves: Vec::new() })
    }

    fn call(&mut self, callee: Callee, args: &[Term]) -> Result<Subtree, Halt> {
        *self.calls += 1;
        if *self.calls > MOST_CALLS {
            return Err(Halt::GaveUp("too many moves".into()));
        }
        let at = |regions: &PerNode<Term>| self.game.nodes[callee.node].at(&regions[callee.node], args);
        let moves = vec![Move { from: self.from, steps: Vec::new(), callee, args: args.to_vec() }];
        let mut subtree = Subtree { viable: at(self.possibly_won), sure: at(self.won), moves };
        subtree.require(subtree.sure.negated());
        Ok(subtree)
    }

    fn binder(&mut self, quantifier: Quantifier, vars: Vec<Term>, body: &Term) -> Result<Subtree, Halt> {
        let outer = self.scope.len();
        self.scope.extend(vars.iter().cloned());
        let inner = self.walk(body)?;
        self.scope.truncate(outer);
        match quantifier {
            Quantifier::Forall => self.answer(vars, inner),
            Quantifier::Exists => self.pick(&vars, inner),
        }
    }

    fn junction(&mut self, all: bool, parts: &[Term]) -> Result<Subtree, Halt> {
        self.smt.stop().check()?;
        let parts = parts.iter().map(|part| self.walk(part)).collect::<Result<_, _>>()?;
        if all { Ok(all_of(parts)) } else { self.one_of(parts) }
    }
}

/// A conjunction. The opponent picks, so the moves are those of all parts.
fn all_of(parts: Vec<Subtree>) -> Subtree {
    let all = |condition: fn(&Subtree) -> Option<&Term>| Term::and(parts.iter().filter_map(condition).cloned());
    let tests = all(|part| part.moves.is_empty().then_some(&part.viable));
    let (viable, sure) = (all(|part| Some(&part.viable)), all(|part| Some(&part.sure)));
    let mut subtree = Subtree { viable, sure, moves: parts.into_iter().flat_map(|part| part.moves).collect() };
    subtree.require(tests);
    subtree
}
