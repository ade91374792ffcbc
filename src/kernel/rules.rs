//! A witness that keeps the rules which need no solver, and what it says about each call.

use super::progress::{self, Summaries};
use super::{
    Literal, Map, Method, Op, Problem, Quantifier, Set, Since, Subject, Substitution, Term, Witness, shape, structure,
};

pub struct Rules<'a> {
    pub(super) problem: &'a Problem,
    pub(super) witness: &'a Witness,
    pub(super) constants: Set<Term>,
    pub(super) since: &'a [Since],
    pub(super) summaries: Summaries<'a>,
    components: Map<Literal, usize>,
    /// The components whose calls make progress by summaries.
    summarised: Set<usize>,
    /// For each claimed literal, the indices of its claims.
    claims: Map<Literal, Vec<usize>>,
}

/// The point of a claim's region at which its obligation starts.
pub(super) struct Caller {
    pub literal: Literal,
    pub args: Vec<Term>,
    pub measure: Vec<Vec<Term>>,
}

impl<'a> Rules<'a> {
    /// Fails with the rule that the witness breaks.
    pub fn new(problem: &'a Problem, witness: &'a Witness) -> Result<Rules<'a>, String> {
        shape::check(problem, witness)?;
        let (components, since, rankings) = match &witness.method {
            Method::Parity => (structure::components(problem, witness)?, &[][..], &[][..]),
            Method::Disjunctive { since, rankings } => {
                (structure::components(problem, witness)?, &since[..], &rankings[..])
            }
            Method::Equational { .. } => (Map::default(), &[][..], &[][..]),
        };
        let mut claims: Map<Literal, Vec<usize>> = Map::default();
        for (index, claim) in witness.claims.iter().enumerate() {
            claims.entry(claim.literal).or_default().push(index);
        }
        Ok(Rules {
            problem,
            witness,
            constants: problem.constants.iter().cloned().collect(),
            since,
            summaries: Summaries::new(since, rankings),
            summarised: since.iter().filter_map(|summary| components.get(&summary.from).copied()).collect(),
            components,
            claims,
        })
    }

    /// What must be shown, one obligation for each.
    pub fn subjects(&self) -> Vec<Subject> {
        let claims = (0..self.witness.claims.len()).filter(|&index| !self.witness.claims[index].region.is_false());
        let returns = (0..self.since.len()).filter(|&index| self.since[index].from == self.since[index].to);
        let presupposed = self.problem.presupposition.iter().map(|_| Subject::Presupposition);
        let lemmas = (0..self.witness.lemmas.len()).map(Subject::Lemma);
        let first =
            (0..self.witness.ranges.len()).map(Subject::Range).chain(lemmas).chain(presupposed).chain([Subject::Query]);
        first.chain(claims.map(Subject::Claim)).chain(returns.map(Subject::Return)).collect()
    }

    pub fn describe(&self, subject: Subject) -> String {
        match subject {
            Subject::Presupposition => "what the problem presupposes".into(),
            Subject::Query => "the query".into(),
            Subject::Claim(index) => {
                let literal = self.witness.claims[index].literal;
                let number = self.claims_of(literal).partition_point(|&other| other <= index);
                format!("claim {number} for {}", self.problem.literal_text(literal))
            }
            Subject::Range(index) => format!("the range of {}", self.witness.ranges[index].fold.name),
            Subject::Lemma(index) => format!("lemma {}", index + 1),
            Subject::Return(index) => {
                format!("the descent between visits of {}", self.problem.literal_text(self.since[index].from))
            }
        }
    }

    /// The indices of the literal's claims. With none, its calls are unfolded.
    pub fn claims_of(&self, literal: Literal) -> &[usize] {
        self.claims.get(&literal).map_or(&[], Vec::as_slice)
    }

    pub fn priority(&self, literal: Literal) -> usize {
        structure::priority(self.problem, self.witness, literal)
    }

    /// That the assumptions imply the goal, with the values of its leading variables put in.
    pub fn query(&self) -> Term {
        let (leading, matrix) = self.problem.leading_foralls();
        let (fixed, open): (Vec<Term>, Vec<Term>) =
            leading.into_iter().partition(|var| self.witness.values.contains_key(var));
        let goal = Term::bind(Quantifier::Forall, open, self.values_of(&fixed).apply(&matrix));
        Term::of(Op::And, self.problem.assumptions.iter().cloned()).implies(&goal)
    }

    /// Puts in the values that the witness has for these variables.
    pub(super) fn values_of(&self, vars: &[Term]) -> Substitution {
        let valued = vars.iter().filter_map(|var| Some((var.clone(), self.witness.values.get(var)?.clone())));
        let (vars, values): (Vec<Term>, Vec<Term>) = valued.unzip();
        Substitution::new(&vars, &values)
    }

    /// That the arguments and ghosts are in the claim's region, and that the call makes progress.
    pub(super) fn enters(
        &self,
        claim: usize,
        args: &[Term],
        ghosts: &[Term],
        caller: Option<&Caller>,
        priority: usize,
    ) -> Term {
        let claim = &self.witness.claims[claim];
        let mut at_call = Substitution::new(&[&claim.params[..], &claim.ghosts].concat(), &[args, ghosts].concat());
        let region = at_call.apply(&claim.region);
        let component = self.components[&claim.literal];
        let Some(caller) = caller.filter(|caller| self.components[&caller.literal] == component) else {
            return region;
        };
        let progress = if self.summarised.contains(&component) {
            self.summaries.progress((caller.literal, &caller.args), (claim.literal, args), priority)
        } else {
            let after: Vec<Vec<Term>> = claim.measure.iter().map(|level| at_call.apply_all(level)).collect();
            progress::parity(&caller.measure, &after, priority)
        };
        Term::of(Op::And, [region, progress])
    }
}
