//! Writes "every fair run from here satisfies the formula" as equations.
//!
//! That says: no fair run satisfies the negation. So the opponent builds a run with its memory, step by step, and a
//! counter says which justice condition it awaits. A *round* is complete when all have come in turn.
//!
//! ```text
//! round(x, memory)          =mu waits(x, memory, 0)
//! waits(x, memory, counter) =nu after every step, round(…) if that completes a round, and else waits(…)
//! ```

use super::fairness::{Checklist, Taken};
use super::operators::{Operators, Temporal};
use super::tableau::{Signed, Tableau};
use super::{Action, Runs, System};
use crate::formats::terms::{call, conjunction, filled};
use crate::kernel::{
    Claim, Equation, Fixpoint, Literal, Map, Op, Pred, Problem, Quantifier, Set, Sort, Substitution, Term,
};
use std::sync::Arc;

/// Far above the numbers that declarations get.
const FIRST_PRED: u64 = 1 << 40;

/// The way back from a property's equations to its system. The parameters of each start with the system's variables.
#[derive(Debug)]
pub struct Translation {
    pub system: Arc<System>,
    /// The user's own equations, constants and assumptions.
    pub base: Problem,
    pub roles: Map<Pred, Role>,
    /// With the operators in it. An instance has none.
    pub property: Option<(Term, Operators)>,
    /// The predicate for the outermost `always`, if it has one of its own.
    pub invariant: Option<Pred>,
}

#[derive(Debug)]
pub struct Role {
    /// The text of the path quantifier that it belongs to. `None` for the property as a whole.
    pub part: Option<String>,
    /// The predicates that it calls after a step. Any other is called in the same state.
    pub successors: Vec<Pred>,
    pub moves: Vec<Move>,
}

/// The part of a body that is about one action.
#[derive(Debug)]
pub struct Move {
    pub action: Arc<str>,
    /// The action's parameters, or the system's inputs.
    pub shown: Vec<Term>,
    /// The body implies it for all values of the variables that it binds, and those are free here.
    pub formula: Term,
}

/// The problem of whether the property holds in every initial state. No operator in it may be misplaced.
pub fn translate(system: Arc<System>, property: &Term, operators: Operators, base: Problem) -> (Problem, Translation) {
    let translation = Translation {
        system: system.clone(),
        base: base.clone(),
        roles: Map::default(),
        property: Some((property.clone(), operators.clone())),
        invariant: None,
    };
    let mut translator = Translator { steps: system.steps(), operators, problem: base, translation, part: None };
    let property = translator.without_path_quantifiers(property);
    let body = translator.all_runs((property, true), true);
    let root = translator.declare();
    translator.define(root, "property", Fixpoint::Greatest, &system.variables, body, Vec::new());
    let holds = system.initial.implies(&call(root, &system.variables));
    let goal = Term::bind(Quantifier::Forall, system.variables.clone(), holds);
    (Problem { goal, ..translator.problem }, translator.translation)
}

impl Translation {
    /// A claim about the system's variables, as one for each of the problem's predicates that takes steps.
    pub fn claims(&self, claim: &Claim, problem: &Problem) -> Vec<Claim> {
        let stepping = self.roles.iter().filter(|(_, role)| !role.moves.is_empty());
        stepping.map(|(&pred, _)| claim.restated(Literal { pred, positive: true }, problem)).collect()
    }

    /// The same for a region over the system's own variables.
    pub fn region_claims(&self, region: Term, problem: &Problem) -> Vec<Claim> {
        let (literal, params) = (Literal { pred: Pred(FIRST_PRED), positive: true }, self.system.variables.clone());
        self.claims(&Claim { literal, params, ghosts: Vec::new(), region, measure: Vec::new() }, problem)
    }
}

struct Translator {
    steps: Vec<Action>,
    operators: Operators,
    problem: Problem,
    translation: Translation,
    part: Option<String>,
}

/// What the opponent picks in a step beside the action's parameters, and the conditions on that.
#[derive(Default)]
struct Picks {
    vars: Vec<Term>,
    conditions: Vec<Term>,
    /// Present if fairness asks which step it is.
    taken: Option<Taken>,
}

pub(super) fn equals(var: &Term, number: usize) -> Term {
    Term::of(Op::Equal, [var.clone(), Term::int(number as i64)])
}

fn at_most(left: &Term, right: &Term) -> Term {
    Term::of(Op::AtMost, [left.clone(), right.clone()])
}

impl Translator {
    /// Puts a formula about the state in place of each path quantifier, from the inside out.
    fn without_path_quantifiers(&mut self, property: &Term) -> Term {
        let (mut proxies, mut meanings) = (Vec::new(), Vec::new());
        // One that a `let` names and never uses may mention a variable that is bound around it.
        let used = self.operators.variables_under(property);
        for (proxy, meaning) in self.operators.meanings.clone().into_iter().filter(|(proxy, _)| used.contains(proxy)) {
            let inner = |formula: &Term| formula.substitute(&proxies, &meanings);
            self.operators.meanings[&proxy] = match &meaning {
                Temporal::Next(formula) => Temporal::Next(inner(formula)),
                Temporal::Previous(formula) => Temporal::Previous(inner(formula)),
                Temporal::Until(meanwhile, goal) => Temporal::Until(inner(meanwhile), inner(goal)),
                Temporal::Since(meanwhile, goal) => Temporal::Since(inner(meanwhile), inner(goal)),
                Temporal::AllRuns(formula) => {
                    let formula = inner(formula);
                    self.part = Some(proxy.name().to_owned());
                    meanings.push(self.all_runs((formula, true), true));
                    proxies.push(proxy);
                    continue;
                }
            };
        }
        self.part = None;
        property.substitute(&proxies, &meanings)
    }

    fn is_about_state(&self, formula: &Term) -> bool {
        let vars = Term::free_vars([formula]);
        self.operators.first_in([formula]).is_none()
            && !self.translation.system.inputs.iter().any(|input| vars.contains(input))
    }

    /// That every fair run from the state satisfies the formula.
    fn all_runs(&mut self, formula: Signed, may_split: bool) -> Term {
        let disjuncts = self.operators.juncts(formula, false);
        let (now, later): (Vec<Signed>, Vec<Signed>) =
            disjuncts.into_iter().partition(|part| self.is_about_state(&part.0));
        let looks_back = |meaning: &Temporal| matches!(meaning, Temporal::Previous(_) | Temporal::Since(..));
        let may_split = may_split && !self.operators.meanings.values().any(looks_back);
        let rest = match (&later[..], later.first().and_then(|only| self.operators.meanings.get(&only.0)).cloned()) {
            // Every state has a fair run, so none satisfies `false`.
            ([], _) if self.translation.system.runs != Runs::Infinite => None,
            ([(_, false)], Some(Temporal::Until(meanwhile, goal))) if may_split && self.is_about_state(&meanwhile) => {
                Some(self.never_reaches(&meanwhile, goal))
            }
            _ => Some(self.no_run(later.into_iter().map(|(part, sign)| (part, !sign)).collect())),
        };
        Term::of(Op::Or, now.iter().map(|(part, sign)| part.signed(*sign)).chain(rest))
    }

    /// That no run has `meanwhile` until `goal`. This is `always` and `release`, which need no memory.
    fn never_reaches(&mut self, meanwhile: &Term, goal: Term) -> Term {
        let here = self.all_runs((goal, false), false);
        let (pred, variables) = (self.declare(), self.translation.system.variables.clone());
        let (later, moves) = self.after_every_step(Picks::default(), |state| call(pred, state));
        let is_always = *meanwhile == Term::bool(true);
        let body = Term::of(Op::And, [here, if is_always { later } else { meanwhile.implies(&later) }]);
        self.translation.roles[&pred].successors.push(pred);
        self.translation.invariant = is_always.then_some(pred);
        self.define(pred, "always", Fixpoint::Greatest, &variables, body, moves);
        call(pred, &variables)
    }

    /// That no fair run satisfies all the formulas.
    fn no_run(&mut self, formulas: Vec<Signed>) -> Term {
        let mut tableau = Tableau::new(formulas, &self.operators);
        // A finite run goes on to a fair one.
        let may_end = !tableau.has_lasting_promise && self.translation.system.runs != Runs::Infinite;
        let mut picks = Picks::default();
        if !may_end && self.steps.iter().any(|action| action.fairness.is_some()) {
            let taken = picks.taken.insert(Taken::new());
            self.steps.iter().enumerate().for_each(|(number, action)| tableau.add_fairness(action, number, taken));
        }
        let afterwards = Vec::from_iter(tableau.memory.iter().map(|cell| cell.after.clone()));
        picks.vars.extend(picks.taken.iter().flat_map(Taken::variables));
        picks.vars.extend(afterwards.iter().filter(|term| term.is_var()).cloned());
        picks.conditions = std::mem::take(&mut tableau.conditions);

        let variables = self.translation.system.variables.clone();
        let params = Vec::from_iter(variables.iter().chain(tableau.memory.iter().map(|cell| &cell.before)).cloned());
        let start = match &tableau.justice[..] {
            _ if may_end => self.never_done(&params, &afterwards, picks),
            [] => self.always_ends(&params, &afterwards, picks),
            _ => self.rounds_end(&params, &afterwards, picks, &tableau),
        };
        let initial_memory = tableau.memory.iter().map(|cell| filled(cell.before.sort(), Term::bool(cell.initially)));
        call(start, &Vec::from_iter(variables.into_iter().chain(initial_memory)))
    }

    /// After every step some promise is still open.
    fn never_done(&mut self, params: &[Term], afterwards: &[Term], picks: Picks) -> Pred {
        let pred = self.declare();
        let is_open = conjunction(&picks.conditions).implies(&Term::of(Op::Or, afterwards.iter().cloned()));
        let is_open = Term::bind(Quantifier::Forall, picks.vars.clone(), is_open);
        let (later, moves) = self.after_every_step(picks, |state| call(pred, &[state, afterwards].concat()));
        self.translation.roles[&pred].successors.push(pred);
        self.define(pred, "open", Fixpoint::Greatest, params, Term::of(Op::And, [is_open, later]), moves);
        pred
    }

    /// With no justice condition every infinite run counts, so there must be none.
    fn always_ends(&mut self, params: &[Term], afterwards: &[Term], picks: Picks) -> Pred {
        let pred = self.declare();
        let (body, moves) = self.after_every_step(picks, |state| call(pred, &[state, afterwards].concat()));
        self.translation.roles[&pred].successors.push(pred);
        self.define(pred, "ends", Fixpoint::Least, params, body, moves);
        pred
    }

    /// No run completes infinitely many rounds.
    fn rounds_end(&mut self, params: &[Term], afterwards: &[Term], mut picks: Picks, tableau: &Tableau) -> Pred {
        let Tableau { justice, checklists, .. } = tableau;
        let each_list = |part: fn(&Checklist) -> Term| Vec::from_iter(checklists.iter().map(part));
        picks.vars.extend(checklists.iter().map(|list| list.is_ticked.clone()));
        let (round, waits) = (self.declare(), self.declare());
        let [counter, advanced] = [(); 2].map(|()| Term::var("awaited", Sort::Int));
        picks.vars.push(advanced.clone());
        picks.conditions.extend([at_most(&counter, &advanced), at_most(&advanced, &Term::int(justice.len() as i64))]);
        // The counter passes the conditions that hold, and stops at the first that does not.
        for (number, condition) in justice.iter().enumerate() {
            let [own, next] = [number, number + 1].map(|number| Term::int(number as i64));
            let is_passed = Term::of(Op::And, [at_most(&counter, &own), at_most(&next, &advanced)]);
            picks.conditions.push(is_passed.implies(condition));
            // Stopping sooner would do no harm, so the prover is not made to refute a call as well as prove it.
            if !condition.has_calls() {
                picks.conditions.push(equals(&advanced, number).implies(&condition.negation()));
            }
        }
        let (body, moves) = self.after_every_step(picks, |state| {
            let args = [state, afterwards].concat();
            let goes_on = call(
                waits,
                &[&args[..], std::slice::from_ref(&advanced), &each_list(|list| list.after.clone())].concat(),
            );
            let is_complete = equals(&advanced, justice.len());
            Term::of(Op::And, [is_complete.implies(&call(round, &args)), is_complete.negation().implies(&goes_on)])
        });
        self.translation.roles[&waits].successors.extend([round, waits]);
        let awaiting = |lists: Vec<Term>| call(waits, &[params, &[Term::int(0)], &lists].concat());
        let names = Vec::from_iter(checklists.iter().flat_map(|list| list.named.clone()));
        let awaits_named = (!names.is_empty())
            .then(|| Term::bind(Quantifier::Exists, names, awaiting(each_list(Checklist::of_named))));
        let starts_waiting =
            Term::of(Op::And, [awaiting(each_list(Checklist::of_all))].into_iter().chain(awaits_named));
        self.define(round, "round", Fixpoint::Least, params, starts_waiting, Vec::new());
        let own = [params, &[counter], &each_list(|list| list.before.clone())].concat();
        self.define(waits, "waits", Fixpoint::Greatest, &own, body, moves);
        round
    }

    /// That `then` holds of the state after every step, and the same action by action.
    fn after_every_step(&self, picks: Picks, then: impl Fn(&[Term]) -> Term) -> (Term, Vec<Move>) {
        let (system, premise) = (&self.translation.system, conjunction(&picks.conditions));
        let assuming = |formula: Term| if picks.conditions.is_empty() { formula } else { premise.implies(&formula) };
        let (mut parts, mut moves) = (Vec::new(), Vec::new());
        for (number, action) in self.steps.iter().enumerate() {
            let is_taken = picks.taken.as_ref().map(|taken| taken.is(number, action, &action.fair_for));
            let part = conjunction(is_taken.iter().chain([&action.guard])).implies(&then(&action.updates));
            parts.push(Term::bind(Quantifier::Forall, action.params.clone(), part.clone()));
            let inputs = system.inputs.iter().filter(|input| !action.updates.contains(input));
            let shown = inputs.chain(&action.params[..action.listed_params]).cloned().collect();
            moves.push(Move { action: action.name.clone(), shown, formula: assuming(part) });
        }
        let vars = [&picks.vars[..], &system.inputs].concat();
        (Term::bind(Quantifier::Forall, vars, assuming(Term::of(Op::And, parts))), moves)
    }

    fn declare(&mut self) -> Pred {
        let pred = Pred(FIRST_PRED + self.translation.roles.len() as u64);
        self.translation
            .roles
            .insert(pred, Role { part: self.part.clone(), successors: Vec::new(), moves: Vec::new() });
        pred
    }

    /// Each equation gets parameters of its own, and a name that nothing else has.
    fn define(
        &mut self,
        pred: Pred,
        stem: &str,
        fixpoint: Fixpoint,
        params: &[Term],
        body: Term,
        mut moves: Vec<Move>,
    ) {
        let own = Vec::from_iter(params.iter().map(Term::fresh_copy));
        let mut renaming = Substitution::new(params, &own);
        moves.iter_mut().for_each(|each| each.formula = renaming.apply(&each.formula));
        self.translation.roles[&pred].moves = moves;

        let Problem { equations, constants, .. } = &self.problem;
        let taken =
            Set::from_iter(equations.values().map(|equation| &*equation.name).chain(constants.iter().map(Term::name)));
        let plain = format!("{}.{stem}", self.translation.system.name);
        let mut names = [plain.clone()].into_iter().chain((2..).map(|number| format!("{plain}{number}")));
        let name = names.find(|name| !taken.contains(name.as_str())).expect("an unused name").into();
        self.problem.equations.insert(pred, Equation { name, fixpoint, params: own, body: renaming.apply(&body) });
    }
}
