//! The only source of verdicts.

use super::{Link, Naming, Numbering, Obligation, Problem, Rules, Subject, Term, Witness};
use std::fmt::Write;
use std::sync::Arc;

/// A problem, and a witness that the kernel has accepted for it.
#[derive(Clone, Debug)]
pub struct Verdict {
    problem: Arc<Problem>,
    witness: Witness,
    quantified_obligations: usize,
}

impl Verdict {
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
    let mut verdict = Verdict { problem: problem.clone(), witness: witness.clone(), quantified_obligations: 0 };
    verdict.witness.choices.clear();
    let mut undecided = None;
    for subject in rules.subjects() {
        let mut is_valid = |formula: &Term| match link.is_satisfiable(&denial(problem, formula), formula) {
            Ok(has_model) => Ok(has_model.map(|has_model| !has_model)),
            Err(why) => Err(Refusal::Undecided(format!("{}: the SMT solver failed: {why}", rules.describe(subject)))),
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
        // A quoted name may hold a line break, which would end the comment.
        let title = rules.describe(subject).replace(char::is_control, " ");
        sections.push(format!("\n; {title}\n(set-logic ALL)\n{}(check-sat)\n", denial(problem, &formula)));
    }
    // After a `push`, z3 would stop eliminating quantifiers.
    Ok(PREAMBLE.to_owned() + &sections.join("(reset)\n"))
}

fn with_choices(rules: &Rules, subject: Subject) -> Option<Term> {
    Obligation::with_choices(rules, subject, rules.witness.choices.get(&subject)?)
}

/// Commands that have no model just if the formula is valid. To the solver, predicates and division by
/// zero are arbitrary functions, so the formula then holds whatever they mean.
fn denial(problem: &Problem, formula: &Term) -> String {
    let (mut names, mut script) = (Numbering::default(), String::new());
    for var in Term::free_vars([formula]) {
        let _ = writeln!(script, "(declare-const {} {})", names.variable(&var), var.sort());
    }
    for (&pred, equation) in problem.equations.iter().take_while(|_| formula.has_calls()) {
        let sorts: Vec<String> = equation.params.iter().map(|param| param.sort().to_string()).collect();
        let _ = writeln!(script, "(declare-fun {} ({}) Bool)", names.predicate(pred), sorts.join(" "));
    }
    let _ = writeln!(script, "(assert (not {}))", formula.to_smtlib(&mut names));
    script
}
