//! Derivations through loops that fill arrays, however many turns those take.
//!
//! A loop whose indices move by constants has a closed form, with a `lambda` for each array, as in Alberti, Ghilardi and
//! Sharygina, "Definability of Accelerated Relations in a Theory of Arrays and Its Applications" (2013). `transitions` reads linear
//! Horn clauses, `loops` accelerates their cycles, and this module searches the paths through both by iterative deepening.
//!
//! An array that a clause leaves open is a constant with a few cells, so no question to the solver has an array.

mod loops;
mod transitions;
mod witness;

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::logic::{Expander, Model, Pred, Problem, Rewrite, Term};
use crate::model::first_order::{Proposal, Proposer};
use crate::solve::{Smt, Solvers};
use loops::Loop;
use transitions::{Firing, Transition, unknown_value};

/// In transitions and loops.
const LONGEST_PATH: usize = 24;
/// How often one path takes one of them.
const MOST_REPEATS: usize = 2;
const QUERY: Work = Work(200);
/// Bounds on the turns of each loop that are tried first, for a derivation that can be listed.
const FEW_TURNS: [i64; 3] = [20, 80, 300];

#[derive(Default)]
pub struct Fills {
    program: Option<Program>,
    /// No shorter path reaches the goal.
    length: usize,
}

struct Program {
    transitions: Vec<Transition>,
    loops: Vec<Loop>,
}

/// One transition, or some turns of a loop.
struct Segment {
    /// Among the transitions, and after those among the loops.
    number: usize,
    firings: Vec<Firing>,
    /// For a loop: the variable that counts turns from zero in its firings, and how many there are.
    turns: Option<(Term, Term)>,
    guard: Term,
    /// The relation and the arguments that it derives. `None` is the goal.
    reached: (Option<Pred>, Vec<Term>),
}

impl Proposer for Fills {
    fn propose(&mut self, problem: &Problem, solvers: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        let Some(transitions) = self.program.is_some().then(Vec::new).or_else(|| transitions::of(problem)) else {
            return Ok(None);
        };
        let mut smt = solvers.lease(stop)?;
        smt.set_limit(Some(QUERY));
        let program = match &mut self.program {
            Some(program) => program,
            none => none.insert(Program { loops: loops::among(&transitions, &mut smt)?, transitions }),
        };
        while self.length < LONGEST_PATH && program.loops.iter().any(|own| own.writes_cells) {
            let mut path = Vec::new();
            if let Some(model) = program.extend(&mut path, self.length + 1, &mut smt)? {
                self.length = LONGEST_PATH;
                let witness = witness::of(problem, &program.transitions, &path, &model);
                return Ok(witness.map(|witness| Proposal { instance: None, witness, patience: None }));
            }
            self.length += 1;
        }
        Ok(None)
    }
}

impl Program {
    /// Lets the path reach the goal at just this length, and gives the values of its variables.
    fn extend(&self, path: &mut Vec<Segment>, length: usize, smt: &mut Smt) -> Result<Option<Model>, Halt> {
        for segment in self.segments_after(path) {
            let is_last = segment.reached.0.is_none();
            let repeats = path.iter().filter(|earlier| earlier.number == segment.number).count();
            if is_last != (path.len() + 1 == length) || repeats == MOST_REPEATS || segment.guard.is_false() {
                continue;
            }
            path.push(segment);
            let guards = path.iter().flat_map(|segment| segment.guard.conjuncts());
            let found =
                match unless_unknown(smt.is_sat(&Term::and(guards.filter(|guard| !guard.has_quantifiers()))), false)? {
                    true if is_last => solution(path, smt)?,
                    true => self.extend(path, length, smt)?,
                    false => None,
                };
            if found.is_some() {
                return Ok(found);
            }
            path.pop();
        }
        Ok(None)
    }

    fn segments_after(&self, path: &[Segment]) -> Vec<Segment> {
        let (relation, state) = path.last().map_or((None, &[][..]), |last| (last.reached.0, &last.reached.1));
        let mut found = Vec::new();
        for (number, own) in (self.transitions.len()..).zip(&self.loops) {
            if relation == Some(own.relation) && path.last().is_none_or(|last| last.number != number) {
                found.push(own.taken(number, state));
            }
        }
        for (number, transition) in self.transitions.iter().enumerate().filter(|(_, own)| own.source == relation) {
            let choices = transition.choices.iter().map(unknown_value).collect();
            let firing = Firing { transition: number, inputs: state.to_vec(), choices };
            let guard = Expander::default().rewrite(&firing.at(transition).apply(&transition.guard));
            let reached = (transition.target, firing.at(transition).apply_all(&transition.outputs));
            found.push(Segment { number, firings: vec![firing], turns: None, guard, reached });
        }
        found.retain(|segment| !segment.guard.has_theory());
        found
    }
}

/// Other engines are better at paths without a loop.
fn solution(path: &[Segment], smt: &mut Smt) -> Result<Option<Model>, Halt> {
    let (turns, counts): (Vec<Term>, Vec<Term>) = path.iter().filter_map(|segment| segment.turns.clone()).unzip();
    let choices = path.iter().flat_map(|segment| &segment.firings).flat_map(|firing| &firing.choices);
    let mut vars = Vec::from_iter(Term::free_vars_of(choices.chain(&counts)));
    vars.retain(|var| !turns.contains(var));
    let guard = Term::and(path.iter().map(|segment| segment.guard.clone()));
    let mut solve = |bounds: Term| unless_unknown(smt.decide(&Term::and([guard.clone(), bounds]), &vars), None);
    let Some(any) = (if counts.is_empty() { None } else { solve(Term::bool(true))? }) else { return Ok(None) };
    for most in FEW_TURNS {
        if let Some(short) = solve(Term::and(counts.iter().map(|count| count.at_most(&Term::int(most)))))? {
            return Ok(Some(short));
        }
    }
    Ok(Some(any))
}
