//! The only source of verdicts.

use super::{
    Dialect, Instance, Kind, Link, Naming, Numbering, Obligation, Op, Problem, Rules, Set, Sort, Spelling, Subject,
    Term, Witness, cases, declare_sorts, fold, sums,
};
use std::fmt::Write;
use std::sync::Arc;

/// Through how many selectors folds are unfolded, attempt by attempt.
const DEPTHS: [usize; 3] = [0, 1, 3];

/// A problem, and a witness that the kernel has accepted for it.
#[derive(Clone)]
pub struct Verdict {
    problem: Arc<Problem>,
    witness: Witness,
    quantified_obligations: usize,
    instance: Option<Arc<Instance>>,
}

impl std::fmt::Debug for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.witness.fmt(f)
    }
}

impl Verdict {
    /// This verdict as one on the instance's original too. `None` unless it refutes the instance.
    pub fn refuting(self, instance: &Arc<Instance>) -> Option<Verdict> {
        let refutes = !self.is_valid() && Arc::ptr_eq(&self.problem, instance.problem());
        refutes.then(|| Verdict { instance: Some(instance.clone()), ..self })
    }

    /// Present if its problem is an instance of the one that it answers.
    pub fn instance(&self) -> Option<&Arc<Instance>> {
        self.instance.as_ref()
    }

    pub fn is_valid(&self) -> bool {
        self.witness.valid
    }

    pub fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    /// It has only the choices under which an obligation was proved.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// How many of its obligations reached the solver with a quantifier.
    pub fn quantified_obligations(&self) -> usize {
        self.quantified_obligations
    }
}

/// Why a witness gave no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// It breaks a rule.
    #[error("rejected: {0}")]
    Rejected(String),
    /// Time ran out, or the SMT solver gave up.
    #[error("undecided: {0}")]
    Undecided(String),
}

/// Accepts the witness if it proves its verdict about this problem.
pub fn check(problem: &Arc<Problem>, witness: &Witness, link: &mut Link) -> Result<Verdict, Refusal> {
    let rules = Rules::new(problem, witness).map_err(Refusal::Rejected)?;
    let mut verdict =
        Verdict { problem: problem.clone(), witness: witness.clone(), quantified_obligations: 0, instance: None };
    verdict.witness.choices.clear();
    let mut undecided = None;
    for subject in rules.subjects() {
        let failed = |why| Refusal::Undecided(format!("{}: the SMT solver failed: {why}", rules.describe(subject)));
        let mut is_valid = |formula: &Term| {
            for attempt in attempts(&rules, subject, formula) {
                match is_refutable(problem, &attempt, link).map_err(failed)? {
                    Some(true) => {}
                    answer => return Ok(answer.map(|_| true)),
                }
            }
            Ok(Some(false))
        };
        if let Some(formula) = with_choices(&rules, subject)
            && is_valid(&formula)? == Some(true)
        {
            verdict.witness.choices.insert(subject, witness.choices[&subject].clone());
            verdict.quantified_obligations += usize::from(formula.has_quantifiers());
            continue;
        }
        // The choices may have been poor, so only the obligation as it stands can refute the witness.
        let formula = Obligation::without_choices(&rules, subject);
        match is_valid(&formula)? {
            Some(true) => verdict.quantified_obligations += usize::from(formula.has_quantifiers()),
            Some(false) => return Err(Refusal::Rejected(format!("{} does not hold", rules.describe(subject)))),
            None => undecided = undecided.or(Some(subject)),
        }
    }
    match undecided {
        None => Ok(verdict),
        Some(subject) => Err(Refusal::Undecided(format!("{}: the SMT solver gave up", rules.describe(subject)))),
    }
}

/// The obligations as plain SMT-LIB, for those who would rather not trust munu's link to a solver.
/// Fails if the witness breaks a rule that no formula expresses.
pub fn export(problem: &Problem, witness: &Witness) -> Result<String, Refusal> {
    const PREAMBLE: &str = "; The witness holds if every check-sat below answers unsat.\n\
        ; Its graph, its priorities and the shape of its entries have been checked already.\n";
    let rules = Rules::new(problem, witness).map_err(Refusal::Rejected)?;
    let mut sections = Vec::new();
    for subject in rules.subjects() {
        let formula = with_choices(&rules, subject).unwrap_or_else(|| Obligation::without_choices(&rules, subject));
        let formula = attempts(&rules, subject, &formula).next_back().expect("at least one");
        let formula = if formula.needs_functions() { formula.with_functions(sums::LAST_ATTEMPT) } else { formula };
        // A quoted name may hold a line break, which would end the comment.
        let title = rules.describe(subject).replace(char::is_control, " ");
        sections.push(format!("\n; {title}\n(set-logic ALL)\n{}(check-sat)\n", denial(problem, &formula)));
    }
    // After a `push`, z3 would stop eliminating quantifiers.
    Ok(PREAMBLE.to_owned() + &sections.join("(reset)\n"))
}

fn is_refutable(problem: &Problem, formula: &Term, link: &mut Link) -> Result<Option<bool>, String> {
    match formula.needs_functions() {
        true if formula.has_sums() => {
            cases::is_refutable(formula, |case, attempt| denial(problem, &case.with_functions(attempt)), link)
        }
        true => cases::is_refutable(&formula.with_functions(0), |case, _| denial(problem, case), link),
        false if link.dialect == Dialect::Cvc5 && formula.has_theory() => {
            link.is_satisfiable(&denial(problem, &formula.with_written_cells()), formula)
        }
        false => link.is_satisfiable(&denial(problem, formula), formula),
    }
}

fn with_choices(rules: &Rules, subject: Subject) -> Option<Term> {
    Obligation::with_choices(rules, subject, rules.witness.choices.get(&subject)?)
}

/// Formulas of which each implies the obligation, by ever more facts about its folds.
fn attempts(rules: &Rules, subject: Subject, obligation: &Term) -> impl DoubleEndedIterator<Item = Term> {
    // A range must not rest on itself, so it has only the hypotheses of its own induction.
    let takes_facts = obligation.has_folds() && !matches!(subject, Subject::Range(_));
    // Lemmas may have given all the equations that it needs.
    let as_it_stands = (!takes_facts || !rules.witness.lemmas.is_empty()).then(|| obligation.clone());
    let with_facts = move |&depth: &usize| fold::facts(obligation, &rules.witness.ranges, depth).implies(obligation);
    as_it_stands.into_iter().chain(DEPTHS.iter().filter(move |_| takes_facts).map(with_facts))
}

/// Commands that have no model just if the formula is valid. To the solver, predicates, folds, division by zero
/// and selectors on the wrong constructor are arbitrary functions, so the formula then holds whatever they mean.
fn denial(problem: &Problem, formula: &Term) -> String {
    let mut names = Numbering::default();
    let sorts_of = |vars: &[Term]| Vec::from_iter(vars.iter().map(Term::sort));
    let mut symbols: Vec<(String, Vec<Sort>, Sort)> = Vec::new();
    let mut applied = Set::default();
    Term::walk([formula], |term| {
        applied.extend(matches!(term.kind(), Kind::Apply(Op::Applied, _)).then(|| &term.children()[0]));
        term.has_theory()
    });
    for var in Term::free_vars([formula]) {
        let (params, result) = if applied.contains(&var) { var.sort().curried() } else { (Vec::new(), var.sort()) };
        symbols.push((names.variable(&var), params, result));
    }
    for (&pred, equation) in problem.equations.iter().take_while(|_| formula.has_calls()) {
        symbols.push((names.predicate(pred), sorts_of(&equation.params), Sort::Bool));
    }
    for fold in Set::from_iter(fold::applications([formula]).into_iter().map(|(fold, _)| fold)) {
        symbols.push((names.fold(fold), sorts_of(&fold.params), fold.result));
    }
    let sorts = symbols.iter().flat_map(|(_, params, _)| params.iter().copied()).chain(formula.theory_sorts());
    let mut script = declare_sorts(sorts, &mut Set::default());
    for (name, params, result) in symbols {
        let (params, result) = (Sort::list(params, Spelling::Solver), result.text(Spelling::Solver));
        let _ = match params.is_empty() {
            true => writeln!(script, "(declare-const {name} {result})"),
            false => writeln!(script, "(declare-fun {name} ({params}) {result})"),
        };
    }
    let _ = writeln!(script, "(assert (not {}))", formula.with_flat_sums().to_smtlib(&mut names));
    script
}
