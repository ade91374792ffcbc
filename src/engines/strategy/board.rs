//! A game taken apart into moves, and the sites at which the prover decides between them.
//!
//! Most disjunctions are no real choice: the prover stops where the ledger says that it has won,
//! and never takes a branch that fails at once.

use super::outlook::Outlook;
use super::separate::atoms_of;
use crate::base::Halt;
use crate::game::{Callee, Game, NodeId, PerNode};
use crate::logic::{Kind, Quantifier, Set, Sort, Term, deep};
use crate::reason::arith::project::without_quantifiers;
use crate::smt::Smt;

const MOST_CALLS: usize = 600;

/// A variable that the prover sets. A disjunction has a Boolean one for each branch but the last,
/// which says whether to take that branch or a later one.
pub(super) struct Site {
    pub var: Term,
    /// The variables that have their values by then.
    pub scope: Set<Term>,
    /// Where a value does not fail at once.
    pub viable: Term,
    /// The tests of its body, over its scope and later variables.
    pub tests: Set<Term>,
    /// Those of the bodies that its body calls, over the same.
    pub next_tests: Set<Term>,
}

impl Site {
    pub fn admits(&self, value: &Term) -> Term {
        self.viable.substitute(std::slice::from_ref(&self.var), std::slice::from_ref(value))
    }

    pub fn is_boolean(&self) -> bool {
        self.var.sort() == Sort::Bool
    }
}

#[derive(Clone)]
pub(super) enum Step {
    Test(Term),
    /// The opponent sets these variables.
    Answer(Vec<Term>),
    /// The site's variable is this truth value, or stays a variable.
    Choice(usize, Term),
}

/// One path from the root of a body to a call.
pub(super) struct Move {
    /// `None` for the query.
    pub from: Option<NodeId>,
    /// From the call back to the root.
    pub steps: Vec<Step>,
    pub callee: Callee,
    pub args: Vec<Term>,
}

#[derive(Default)]
pub(super) struct Board {
    pub sites: Vec<Site>,
    /// Ordered by their sources.
    pub moves: Vec<Move>,
    /// For each node, where its body fails whatever the prover does.
    pub stuck: PerNode<Term>,
}

impl Board {
    /// `None` if the query fails at once.
    pub fn new(game: &Game, outlook: &Outlook, smt: &mut Smt) -> Result<Option<Board>, Halt> {
        let hopes = outlook.hopes(game, smt)?;
        let mut builder =
            Builder { game, outlook, hopes, smt, board: Board::default(), calls: 0, from: None, tests: Vec::new() };
        for (from, formula) in game.places() {
            let failure = builder.add_body(from, formula)?;
            match from {
                Some(_) => drop(builder.board.stuck.push(failure)),
                None if builder.smt.is_sat(&failure)? => return Ok(None),
                None => {}
            }
        }
        Ok(Some(builder.board))
    }
}

/// A subformula. Its conditions have neither calls nor quantifiers.
struct Turn {
    viable: Term,
    /// Where it holds by the ledger alone.
    sure: Term,
    moves: Vec<Move>,
}

impl Turn {
    fn precede(&mut self, step: Step) {
        self.moves.iter_mut().for_each(|path| path.steps.push(step.clone()));
    }

    fn require(&mut self, test: Term) {
        match test.as_bool() {
            Some(true) => {}
            Some(false) => self.moves.clear(),
            None => self.precede(Step::Test(test)),
        }
    }
}

struct Builder<'a> {
    game: &'a Game,
    outlook: &'a Outlook,
    hopes: PerNode<Term>,
    smt: &'a mut Smt,
    board: Board,
    calls: usize,
    /// The body at hand, and its parts without calls.
    from: Option<NodeId>,
    tests: Vec<Term>,
}

impl Builder<'_> {
    /// Returns where the formula fails at once.
    fn add_body(&mut self, from: Option<NodeId>, formula: &Term) -> Result<Term, Halt> {
        let first_site = self.board.sites.len();
        (self.from, self.tests) = (from, Vec::new());
        self.smt.push();
        from.iter().for_each(|&node| self.smt.assert(&self.game.nodes[node].invariant));
        let turn = self.turn(formula, &self.game.params(from).iter().cloned().collect());
        self.smt.pop();
        let Turn { viable, moves, .. } = turn?;
        if first_site < self.board.sites.len() {
            let at_call = |path: &Move| {
                let node = &self.game.nodes[path.callee.node];
                node.at(&node.body, &path.args)
            };
            let (tests, next_tests) = (atoms_of(&self.tests), atoms_of(&Vec::from_iter(moves.iter().map(at_call))));
            for site in &mut self.board.sites[first_site..] {
                (site.tests, site.next_tests) = (tests.clone(), next_tests.clone());
            }
        }
        self.board.moves.extend(moves);
        Ok(viable.negated())
    }

    fn turn(&mut self, formula: &Term, scope: &Set<Term>) -> Result<Turn, Halt> {
        self.smt.stop().check()?;
        if !formula.has_calls() {
            let test = without_quantifiers(self.smt, formula)?;
            self.tests.push(test.clone());
            return Ok(Turn { viable: test.clone(), sure: test, moves: Vec::new() });
        }
        deep(|| match (formula.kind(), formula.open()) {
            (Kind::Call(pred, args), _) => self.call(Callee::from(*pred), args),
            (_, Some((quantifier, vars, body))) => {
                let inner = self.turn(&body, &scope.iter().chain(&vars).cloned().collect())?;
                match quantifier {
                    Quantifier::Forall => self.answer(vars, inner),
                    Quantifier::Exists => self.pick(&vars, inner, scope),
                }
            }
            (kind, _) => {
                let all = matches!(kind, Kind::And(_));
                let parts = formula.juncts(all).iter().map(|part| self.turn(part, scope)).collect::<Result<_, _>>()?;
                if all { Ok(all_of(parts)) } else { self.one_of(parts, scope) }
            }
        })
    }

    fn call(&mut self, callee: Callee, args: &[Term]) -> Result<Turn, Halt> {
        self.calls += 1;
        if self.calls > MOST_CALLS {
            return Err(Halt::GaveUp("too many moves".into()));
        }
        let at = |regions: &PerNode<Term>| self.game.nodes[callee.node].at(&regions[callee.node], args);
        let moves = vec![Move { from: self.from, steps: Vec::new(), callee, args: args.to_vec() }];
        let mut turn = Turn { viable: at(&self.hopes), sure: at(&self.outlook.won), moves };
        turn.require(turn.sure.negated());
        Ok(turn)
    }

    fn answer(&mut self, vars: Vec<Term>, mut turn: Turn) -> Result<Turn, Halt> {
        turn.viable = without_quantifiers(self.smt, &Term::forall(vars.clone(), turn.viable))?;
        turn.sure = without_quantifiers(self.smt, &Term::forall(vars.clone(), turn.sure))?;
        turn.precede(Step::Answer(vars));
        Ok(turn)
    }

    fn pick(&mut self, vars: &[Term], mut turn: Turn, scope: &Set<Term>) -> Result<Turn, Halt> {
        turn.require(turn.viable.clone());
        for (index, var) in vars.iter().enumerate().rev() {
            let scope = scope.iter().chain(&vars[..index]).cloned().collect();
            turn.precede(Step::Choice(self.add_site(var.clone(), scope, turn.viable.clone()), var.clone()));
            turn.viable = without_quantifiers(self.smt, &Term::exists(vec![var.clone()], turn.viable))?;
        }
        turn.sure = without_quantifiers(self.smt, &Term::exists(vars.to_vec(), turn.sure))?;
        turn.require(turn.sure.negated());
        Ok(turn)
    }

    fn one_of(&mut self, parts: Vec<Turn>, scope: &Set<Term>) -> Result<Turn, Halt> {
        let sure = Term::or(parts.iter().map(|part| part.sure.clone()));
        let mut later = Turn { viable: Term::bool(false), sure, moves: Vec::new() };
        let undecided = later.sure.negated();
        for mut branch in parts.into_iter().rev().filter(|part| !part.moves.is_empty()) {
            branch.require(branch.viable.clone());
            if self.smt.is_sat(&Term::and([&branch.viable, &later.viable, &undecided].map(Term::clone)))? {
                let takes = Term::var("takes", Sort::Bool);
                let viable = Term::ite(&takes, &branch.viable, &later.viable);
                let site = self.add_site(takes, scope.clone(), viable);
                branch.precede(Step::Choice(site, Term::bool(true)));
                later.precede(Step::Choice(site, Term::bool(false)));
            }
            later.viable = Term::or([branch.viable, later.viable]);
            later.moves.splice(..0, branch.moves);
        }
        later.viable = Term::or([later.sure.clone(), later.viable]);
        later.require(undecided);
        Ok(later)
    }

    fn add_site(&mut self, var: Term, scope: Set<Term>, viable: Term) -> usize {
        self.board.sites.push(Site { var, scope, viable, tests: Set::default(), next_tests: Set::default() });
        self.board.sites.len() - 1
    }
}

fn all_of(parts: Vec<Turn>) -> Turn {
    let all = |condition: fn(&Turn) -> Option<&Term>| Term::and(parts.iter().filter_map(condition).cloned());
    let tests = all(|part| part.moves.is_empty().then_some(&part.viable));
    let (viable, sure) = (all(|part| Some(&part.viable)), all(|part| Some(&part.sure)));
    let mut turn = Turn { viable, sure, moves: parts.into_iter().flat_map(|part| part.moves).collect() };
    turn.require(tests);
    turn
}
