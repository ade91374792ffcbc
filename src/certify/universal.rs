//! Gives a quantified invariant its instances, so that its obligations need no quantifier.
//!
//! An obligation is a conjunction of *cases*, one for each action and conjunct. In each, a universal premise is taken at
//! all the elements and indices that the case mentions. No solver is asked.

use crate::base::{Halt, Stop, tuples_within};
use crate::kernel::{
    Case, Choice, Kind, Map, Obligation, Op, Point, Problem, Rules, Set, Sort, Subject, Term, Witness,
};
use crate::logic::needs_instances;
use crate::syntax::deep;
use std::collections::VecDeque;

/// With more, the solver is quicker at finding its own.
const MOST_INSTANCES: usize = 1500;

/// Whether the witness's choices are such instances, and are not to be found in models.
pub(super) fn suits(problem: &Problem, witness: &Witness) -> bool {
    let mut has_universal_index = false;
    Term::walk(witness.claims.iter().map(|claim| &claim.region), |term| {
        let binds_integer =
            matches!(term.kind(), Kind::Bind(_, vars, _) if vars.iter().any(|var| var.sort() == Sort::Int));
        has_universal_index |= binds_integer && term.has_theory() && !term.has_folds();
        term.has_quantifiers()
    });
    witness.valid && (has_universal_index || needs_instances(problem) || has_rich_measure(witness))
}

/// Whether a measure counts the elements of an array, or asks whether there is one.
fn has_rich_measure(witness: &Witness) -> bool {
    let mut components = witness.claims.iter().flat_map(|claim| claim.measure.iter().flatten());
    components.any(|component| component.has_sums() || component.has_quantifiers() && component.has_theory())
}

pub(super) fn with_choices(problem: &Problem, mut witness: Witness, stop: &Stop) -> Result<Witness, Halt> {
    // The kernel's facts about sums speak of elements that no choice can name.
    if has_rich_measure(&witness) || problem.formulas().chain(witness.terms()).any(Term::has_sums) {
        return Ok(witness);
    }
    let Ok(rules) = Rules::new(problem, &witness) else { return Ok(witness) };
    let subjects = rules.subjects().into_iter().filter(|subject| !witness.choices.contains_key(subject));
    let found =
        stop.run(|| Vec::from_iter(subjects.filter_map(|subject| Some((subject, choices(&rules, subject)?)))))?;
    witness.choices.extend(found.into_iter().filter(|(_, choices)| !choices.is_empty()));
    Ok(witness)
}

/// `None` if there would be too many, or if an instance has a quantifier that the opponent answers.
fn choices(rules: &Rules, subject: Subject) -> Option<Vec<Choice>> {
    let (obligation, root) = Obligation::start(rules, subject);
    let stutters = Term::var("stutters", Sort::Bool);
    let state = if subject == Subject::Query { Vec::new() } else { root.arbitrary.clone() };
    let mut planner = Planner { obligation, choices: Vec::new(), premises: Map::default(), state, stutters };
    let cases = cases(&planner.with_calls_entered(&root, rules)?);
    let mentioned = Vec::from_iter(cases.iter().map(|case| Term::free_vars([case])));
    // A step that changes nothing needs no premise of its own, such as that no action is enabled.
    let needed = Set::from_iter(mentioned.iter().filter(|vars| !vars.contains(&planner.stutters)).flatten());
    let mut taken: Set<(usize, Vec<Term>)> = Set::default();
    for (case, vars) in cases.iter().zip(&mentioned) {
        let elements = elements_in(case);
        let proxies = vars.iter().filter(|var| needed.contains(var));
        for point in Vec::from_iter(proxies.filter_map(|proxy| planner.premises.get(proxy).copied())) {
            planner.instantiate(point, &elements, &mut taken)?;
        }
    }
    Some(planner.choices)
}

struct Planner<'a> {
    obligation: Obligation<'a>,
    choices: Vec<Choice>,
    /// The points of the universal premises, by their proxies.
    premises: Map<Term, usize>,
    /// The obligation's variables, of which the claim's parameters come first.
    state: Vec<Term>,
    /// Marks the cases of a call with those as its arguments.
    stutters: Term,
}

impl Planner<'_> {
    /// The case's formula, in which each call has entered its one claim.
    fn with_calls_entered(&mut self, case: &Case, rules: &Rules) -> Option<Term> {
        let (mut proxies, mut entered) = (Vec::new(), Vec::new());
        for point in case.points.clone() {
            let proxy = self.obligation.proxy(point).clone();
            let Point::Call(literal, args) = self.obligation.point(point) else {
                self.premises.insert(proxy, point);
                continue;
            };
            let mark = self.state.starts_with(args).then(|| self.stutters.clone());
            let &[claim] = rules.claims_of(*literal) else { return None };
            let inner = self.obligation.open(point, Some(claim)).filter(|inner| inner.chosen.is_empty())?;
            self.choices.push(Choice { point, claim: Some(claim), terms: Vec::new() });
            proxies.push(proxy);
            entered.push(Term::of(Op::Or, mark.into_iter().chain([self.with_calls_entered(&inner, rules)?])));
        }
        Some(case.formula.substitute(&proxies, &entered))
    }

    /// Takes the premise at each tuple of the elements, and so too the premises within it.
    fn instantiate(&mut self, first: usize, elements: &Set<Term>, taken: &mut Set<(usize, Vec<Term>)>) -> Option<()> {
        let mut pending = VecDeque::from([first]);
        while let Some(point) = pending.pop_front() {
            let Point::Exists(binder, _) = self.obligation.point(point) else { return None };
            let Kind::Bind(quantifier, ..) = binder.kind() else { unreachable!("the point is a binder") };
            for terms in tuples(&binder.leading(*quantifier).0, elements)? {
                if taken.insert((point, terms.clone())) {
                    let case = self
                        .obligation
                        .open(point, None)
                        .filter(|case| case.arbitrary.is_empty() && taken.len() <= MOST_INSTANCES)?;
                    self.choices.push(Choice { point, claim: None, terms });
                    pending.extend(case.points);
                }
            }
        }
        Some(())
    }
}

fn cases(formula: &Term) -> Vec<Term> {
    match formula.cases() {
        parts if parts.len() == 1 => parts,
        parts => parts.iter().flat_map(|part| deep(|| cases(part))).collect(),
    }
}

/// The terms of declared sorts, and the others that serve as an index.
fn elements_in(formula: &Term) -> Set<Term> {
    let mut elements = Set::default();
    Term::walk([formula], |term| {
        match term.kind() {
            Kind::Apply(Op::Select | Op::Store, args) => drop(elements.insert(args[1].clone())),
            Kind::Bind(..) => return false,
            _ => {}
        }
        elements.extend(matches!(term.sort(), Sort::Declared(_)).then(|| term.clone()));
        true
    });
    elements
}

fn tuples(vars: &[Term], elements: &Set<Term>) -> Option<Vec<Vec<Term>>> {
    let fitting = |var: &Term| elements.iter().filter(|element| element.sort() == var.sort()).cloned().collect();
    tuples_within(vars.iter().map(fitting).map(Some), MOST_INSTANCES)
}
