//! Proofs by structural induction.

use super::case::{Case, Record, critical_variable};
use super::generalise::generalisations;
use super::matching::{applications, bindings};
use super::rewrite::Rewriter;
use super::testing::Tester;
use super::theory::{HYPOTHESIS, Lemma, Theory, Use};
use crate::base::{Halt, Work, unless_unknown};
use crate::logic::{Kind, Map, Set, Sort, Term, deep};
use crate::solve::Smt;

/// The budget of the solver's question about one case.
const QUERY: Work = Work(30);
const MOST_INDUCTION_VARIABLES: usize = 3;
/// On one path of a proof: the cases that may be opened, and the variables that are split to let a call unfold.
const DEEPEST_CASE: usize = 24;
const MOST_SPLITS: usize = 2;
/// A hypothesis with a disjunction joins a case only while fewer instances than this have.
const MOST_JOINING: usize = 2;
/// How often hypotheses and lemmas are instantiated at the terms that their instances bring.
const INSTANTIATION_ROUNDS: usize = 2;
/// Larger formulas are no lemma.
const LARGEST_LEMMA: usize = 120;

/// All that lasts from one proof to the next.
#[derive(Default)]
pub struct Knowledge {
    pub theory: Theory,
    tester: Tester,
    proved: Set<Vec<Term>>,
    /// The conjectures that have failed, each with the nesting and the number of lemmas that it had.
    tried: Map<Vec<Term>, (usize, usize)>,
    /// By sort and number, so that conjectures can be compared.
    standard_variables: Map<(Sort, usize), Term>,
}

#[derive(Clone, Copy)]
pub struct Effort {
    /// How many inductions may rest on each other.
    nesting: usize,
    cases: usize,
}

impl Effort {
    pub const FOR_CONJECTURE: Effort = Effort { nesting: 1, cases: 150 };

    pub fn for_goal(round: usize) -> Effort {
        Effort { nesting: 2 + round.div_ceil(2), cases: 400 << round }
    }
}

/// What is left on one path of a proof.
#[derive(Clone, Copy)]
struct Allowance {
    nesting: usize,
    depth: usize,
    splits: usize,
    rounds: usize,
}

/// One proof of a conjecture.
#[derive(Default)]
struct Attempt {
    record: Record,
    /// The conjecture over new variables, if there is an induction on the first of them.
    hypothesis: Option<(Vec<Term>, Term)>,
}

impl Knowledge {
    pub fn seems_contradictory(&mut self, formulas: &[Term]) -> bool {
        !self.tester.satisfies(formulas, &self.theory)
    }

    fn standard_form(&mut self, denial: &[Term]) -> Vec<Term> {
        let standard = |(number, var): (usize, Term)| {
            let standard = self.standard_variables.entry((var.sort(), number)).or_insert_with(|| var.fresh_copy());
            (var, standard.clone())
        };
        let renaming = Term::free_vars_of(denial).into_iter().enumerate().map(standard).collect();
        denial.iter().map(|formula| formula.substitute_from(&renaming)).collect()
    }
}

pub struct Prover<'a> {
    knowledge: &'a mut Knowledge,
    smt: &'a mut Smt,
    effort: Effort,
    under_way: Vec<Vec<Term>>,
}

impl<'a> Prover<'a> {
    pub fn new(knowledge: &'a mut Knowledge, smt: &'a mut Smt, effort: Effort) -> Prover<'a> {
        smt.set_limit(Some(QUERY));
        Prover { knowledge, smt, effort, under_way: Vec::new() }
    }

    /// The instances of lemmas by which the formulas contradict each other.
    pub fn refute_goal(&mut self, denial: &[Term]) -> Result<Option<Vec<Use>>, Halt> {
        let (mut attempt, mut case) = (Attempt::default(), Case { formulas: denial.to_vec(), values: Vec::new() });
        let nesting = self.effort.nesting;
        // Taking cases before an induction weakens its hypothesis, so that comes last.
        let is_refuted = case.simplify(&self.knowledge.theory, &mut attempt.record)
            || self.refutes_all(vec![case.clone()], &mut attempt, allowance(0))?
            || self.refutes_by_lemma(&case, &mut attempt, nesting)?
            || self.refutes_all(vec![case], &mut attempt, allowance(nesting))?;
        Ok(is_refuted.then(|| attempt.record.into_uses()))
    }

    /// Makes a lemma of the conjecture, unless rewriting proves it. `false` if it seems true and yet has no proof.
    pub fn learn(&mut self, denial: &[Term]) -> Result<bool, Halt> {
        self.smt.stop().check()?;
        let normal = self.knowledge.theory.normal(&Term::and(denial.to_vec()));
        if normal.is_false() || !self.knowledge.seems_contradictory(denial) {
            return Ok(true);
        }
        // A rule is of use only if it is about normal forms, but unfolding may have brought in conditionals.
        let case = Case { formulas: normal.conjuncts(), values: Vec::new() };
        let denial = if case.alternatives().is_none() { &case.formulas } else { denial };
        let key = self.knowledge.standard_form(denial);
        Ok(self.knowledge.proved.contains(&key) || self.lemma_for(denial, self.effort.nesting)?.is_some())
    }

    fn lemma_for(&mut self, denial: &[Term], nesting: usize) -> Result<Option<usize>, Halt> {
        let key = self.knowledge.standard_form(denial);
        let means = (nesting, self.knowledge.theory.lemmas.len());
        let has_failed = self.knowledge.tried.get(&key).is_some_and(|had| had.0 >= means.0 && had.1 == means.1);
        if has_failed || self.under_way.contains(&key) || denial.iter().map(Term::size).sum::<usize>() > LARGEST_LEMMA {
            return Ok(None);
        }
        self.under_way.push(key);
        let lemma = self.by_induction(denial, nesting)?;
        let key = self.under_way.pop().expect("pushed above");
        if lemma.is_some() {
            self.knowledge.proved.insert(key);
        } else if self.effort.cases > 0 {
            self.knowledge.tried.insert(key, means);
        }
        log::debug!("a lemma at {nesting} is {}: {denial:?}", lemma.is_some());
        Ok(lemma.map(|lemma| self.knowledge.theory.add_lemma(lemma)))
    }

    fn by_induction(&mut self, denial: &[Term], nesting: usize) -> Result<Option<Lemma>, Halt> {
        for subject in self.induction_variables(denial) {
            let vars = Vec::from_iter(Set::from_iter([subject.clone()].into_iter().chain(Term::free_vars_of(denial))));
            let copies = Vec::from_iter(vars.iter().map(Term::fresh_copy));
            let statement = !Term::and(denial.to_vec()).substitute(&vars, &copies);
            let mut attempt = Attempt { record: Record::default(), hypothesis: Some((copies, statement)) };
            let cases = Case { formulas: denial.to_vec(), values: vars.clone() }.by_constructors(&subject);
            if self.refutes_all(cases, &mut attempt, allowance(nesting - 1))? {
                return Ok(Some(Lemma { vars, denial: denial.to_vec(), uses: attempt.record.into_uses() }));
            }
        }
        Ok(None)
    }

    /// The variables that most calls wait for come first.
    fn induction_variables(&self, denial: &[Term]) -> Vec<Term> {
        let mut counts: Map<Term, usize> = Map::default();
        for var in applications(denial).iter().filter_map(|call| critical_variable(call, &self.knowledge.theory)) {
            *counts.entry(var).or_default() += 1;
        }
        counts.sort_by(|_, one, _, other| other.cmp(one));
        counts.into_keys().take(MOST_INDUCTION_VARIABLES).collect()
    }

    /// After `false` the record is as it was.
    fn refutes_all(&mut self, cases: Vec<Case>, attempt: &mut Attempt, left: Allowance) -> Result<bool, Halt> {
        let recorded = attempt.record.uses.len();
        for case in cases {
            if !deep(|| self.refutes(case, attempt, Allowance { depth: left.depth + 1, ..left }))? {
                attempt.record.uses.truncate(recorded);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn refutes(&mut self, mut case: Case, attempt: &mut Attempt, left: Allowance) -> Result<bool, Halt> {
        self.smt.stop().check()?;
        if self.effort.cases == 0 || left.depth > DEEPEST_CASE {
            return Ok(false);
        }
        self.effort.cases -= 1;
        if case.simplify(&self.knowledge.theory, &mut attempt.record) {
            return Ok(true);
        }
        log::trace!("case at depth {}: {:?}", left.depth, case.formulas);
        if let Some(alternatives) = case.alternatives() {
            return self.refutes_all(alternatives, attempt, left);
        }
        let recorded = attempt.record.uses.len();
        let (plain, disjunctive) = self.instances(&case, attempt);
        if left.rounds > 0 && !plain.is_empty() {
            let after_round = Allowance { rounds: left.rounds - 1, ..left };
            return self.refutes_all(vec![case.assuming(plain)], attempt, after_round);
        }
        if self.solver_refutes(&case.assuming(plain.into_iter().chain(disjunctive)))? {
            return Ok(true);
        }
        attempt.record.uses.truncate(recorded);
        let blocking = case.blocking_variable(&self.knowledge.theory).filter(|_| left.splits > 0);
        let Some(split) = blocking.map(|var| case.by_constructors(&var)) else {
            return self.refutes_by_lemma(&case, attempt, left.nesting);
        };
        let after_split = Allowance { splits: left.splits - 1, rounds: INSTANTIATION_ROUNDS, ..left };
        Ok(self.refutes_all(split.clone(), attempt, Allowance { nesting: 0, ..after_split })?
            || left.nesting > 0
                && (self.refutes_by_lemma(&case, attempt, left.nesting)?
                    || self.refutes_all(split, attempt, after_split)?))
    }

    /// The instances of the hypothesis and of the lemmas that are no rules, as far as they say something new. Those for
    /// the case itself come first, and then the disjunctions that only the solver gets.
    fn instances(&self, case: &Case, attempt: &mut Attempt) -> (Vec<Term>, Vec<Term>) {
        let (theory, calls) = (&self.knowledge.theory, applications(&case.formulas));
        let mut candidates = self.hypotheses(case, &calls, attempt);
        for (number, patterns) in &theory.triggered {
            let Lemma { vars, denial, .. } = &theory.lemmas[*number];
            for binding in bindings(patterns, &calls, vars).iter().filter(|binding| binding.len() == vars.len()) {
                let terms = vars.iter().map(|var| binding[var].clone()).collect();
                candidates.push((Use { lemma: *number, terms }, !Term::and(denial.clone()).substitute_from(binding)));
            }
        }
        let (mut plain, mut disjunctive, uses) = (Set::default(), Set::default(), &mut attempt.record.uses);
        for (own, instance) in candidates {
            let recorded = uses.len();
            let normal = Rewriter::new(theory, case.formulas.iter(), uses).normal(&instance);
            let is_plain = own.lemma == HYPOTHESIS && plain.len() < MOST_JOINING || normal.nnf().disjuncts().len() <= 1;
            let kept = if is_plain { &mut plain } else { &mut disjunctive };
            if !normal.is_true() && kept.insert(normal) {
                uses.push(own);
            } else {
                uses.truncate(recorded);
            }
        }
        (Vec::from_iter(plain), Vec::from_iter(disjunctive))
    }

    /// The hypothesis at each part of the first variable. The others change as the case's calls suggest.
    fn hypotheses(&self, case: &Case, calls: &[Term], attempt: &Attempt) -> Vec<(Use, Term)> {
        let Some((vars, statement)) = &attempt.hypothesis else { return Vec::new() };
        let mut found = Vec::new();
        let fields = |term: &Term| term.as_construction().map_or(Vec::new(), |(_, fields)| fields.to_vec());
        let near = fields(&case.values[0]);
        let parts = near.iter().cloned().chain(near.iter().flat_map(fields));
        for part in parts.filter(|part| part.sort() == vars[0].sort()) {
            let at_part = statement.substitute(&vars[..1], std::slice::from_ref(&part));
            let mut patterns = applications(&[self.knowledge.theory.normal(&at_part)]);
            // A call without the part would match whatever the case has.
            patterns.retain(|pattern| part.free_vars().iter().any(|var| pattern.mentions(var)));
            let mut suggested = bindings(&patterns, calls, &vars[1..]);
            let most = suggested[0].len();
            suggested.retain(|binding| binding.len() == most);
            for binding in suggested {
                let others = vars.iter().zip(&case.values).skip(1).map(|(var, own)| binding.get(var).unwrap_or(own));
                let terms = Vec::from_iter([&part].into_iter().chain(others).cloned());
                found.push((Use { lemma: HYPOTHESIS, terms: terms.clone() }, statement.substitute(vars, &terms)));
            }
        }
        found
    }

    /// Whether arithmetic, congruence and the laws of datatypes refute the case. One negation alone is not worth a
    /// question, unless it is arithmetic.
    fn solver_refutes(&mut self, case: &Case) -> Result<bool, Halt> {
        if let [only] = &case.formulas[..]
            && let Kind::Not(denied) = only.kind()
            && !matches!(denied.kind(), Kind::Atom(..))
        {
            return Ok(false);
        }
        Ok(!unless_unknown(self.smt.is_sat(&Term::and(case.formulas.clone())), true)?)
    }

    fn refutes_by_lemma(&mut self, case: &Case, attempt: &mut Attempt, nesting: usize) -> Result<bool, Halt> {
        if nesting == 0 || self.effort.cases == 0 {
            return Ok(false);
        }
        for general in generalisations(&case.formulas, self.knowledge) {
            if let Some(lemma) = self.lemma_for(&general.denial, nesting)? {
                let vars = &self.knowledge.theory.lemmas[lemma].vars;
                let terms = vars.iter().map(|var| var.substitute_from(&general.meanings)).collect();
                attempt.record.uses.push(Use { lemma, terms });
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn allowance(nesting: usize) -> Allowance {
    Allowance { nesting, depth: 0, splits: MOST_SPLITS, rounds: INSTANTIATION_ROUNDS }
}
