//! What the kernel will ask once each relation is claimed to have its meaning, and the witness that answers it.

use super::decision::Meaning;
use super::recognise::LARGEST_FORMULA;
use super::theory::{HYPOTHESIS, Theory, Use};
use crate::base::Halt;
use crate::kernel::graph::closure;
use crate::kernel::{self, Choice, Claim, Method, Obligation, Point, Rules, Subject, Witness};
use crate::logic::{Literal, Map, Pred, Problem, Substitution, Term, lower, raise};

pub struct Goals {
    claims: Vec<Claim<Term>>,
    /// For each obligation, the choices by which its calls enter the claims, numbered as if there were no lemma.
    calls: Map<Subject, Vec<Choice>>,
    goals: Vec<Goal>,
}

/// One case of an obligation, over its numbered variables.
struct Goal {
    subject: Subject,
    denial: Vec<Term>,
    /// Present once it is proved.
    uses: Option<Vec<Use>>,
}

fn with_claims(claims: &[Claim<Term>], raised: impl Fn(&Term) -> kernel::Term) -> Witness {
    let claim = |own: &Claim<Term>| Claim {
        literal: own.literal,
        params: own.params.iter().map(raise).collect(),
        ghosts: Vec::new(),
        region: raised(&own.region),
        measure: Vec::new(),
    };
    Witness { claims: claims.iter().map(claim).collect(), ..Witness::new(true, Method::Parity) }
}

impl Goals {
    pub fn new(problem: &Problem, meanings: &Map<Pred, Meaning>, theory: &Theory) -> Result<Goals, Halt> {
        let claim = |(&pred, meaning): (&Pred, &Meaning)| Claim {
            literal: Literal { pred, positive: false },
            params: meaning.params.clone(),
            ghosts: Vec::new(),
            region: !meaning.at(&meaning.params),
            measure: Vec::new(),
        };
        let mut goals =
            Goals { claims: meanings.iter().map(claim).collect(), calls: Map::default(), goals: Vec::new() };
        let witness = with_claims(&goals.claims, raise);
        let rules = Rules::new(problem, &witness).map_err(Halt::GaveUp)?;
        for subject in rules.subjects() {
            let added = goals.add(subject, &rules, theory);
            added.ok_or(Halt::GaveUp("an obligation is too long, or has an existential".into()))?;
        }
        goals.goals.sort_by_key(|goal| goal.denial.iter().map(Term::size).sum::<usize>());
        Ok(goals)
    }

    fn add(&mut self, subject: Subject, rules: &Rules, theory: &Theory) -> Option<()> {
        let (mut obligation, root) = Obligation::start(rules, subject);
        let (mut proxies, mut regions, mut choices) = (Vec::new(), Vec::new(), Vec::new());
        for point in root.points.clone() {
            let Point::Call(literal, _) = obligation.point(point) else { return None };
            let claim = rules.claims_of(*literal).first().copied();
            proxies.push(obligation.proxy(point).clone());
            regions.push(obligation.open(point, claim)?.formula);
            choices.push(Choice { point, claim, terms: Vec::new() });
        }
        self.calls.insert(subject, choices);
        for case in root.formula.cases() {
            let denial = theory.lowered(&case.substitute(&proxies, &regions)).negated().conjuncts();
            denial.iter().all(|formula| formula.size() <= LARGEST_FORMULA).then_some(())?;
            self.goals.push(Goal { subject, denial, uses: None });
        }
        Some(())
    }

    pub fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.goals.len()).filter(|&goal| self.goals[goal].uses.is_none())
    }

    /// The denials of the query's cases.
    pub fn of_query(&self) -> impl Iterator<Item = &[Term]> {
        self.goals.iter().filter(|goal| goal.subject == Subject::Query).map(|goal| &goal.denial[..])
    }

    pub fn denial(&self, goal: usize) -> &[Term] {
        &self.goals[goal].denial
    }

    pub fn settle(&mut self, goal: usize, uses: Option<Vec<Use>>) {
        self.goals[goal].uses = uses;
    }

    /// The witness has just the lemmas that the goals rest on. In each obligation, the nth point is the nth lemma.
    pub fn witness(&self, theory: &Theory) -> Witness {
        let lemmas_of =
            |uses: &[Use]| Vec::from_iter(uses.iter().map(|own| own.lemma).filter(|&own| own != HYPOTHESIS));
        let roots = self.goals.iter().flat_map(|goal| goal.uses.iter().flat_map(|uses| lemmas_of(uses)));
        let mut needed = closure(roots, |lemma| lemmas_of(&theory.lemmas[lemma].uses));
        needed.sort();
        let choice = |lemma: usize, terms: &[Term]| Choice {
            point: needed.get_index_of(&lemma).expect("it is needed"),
            claim: None,
            terms: terms.iter().map(|term| theory.raised(term)).collect(),
        };
        let mut witness = with_claims(&self.claims, |region| theory.raised(region));
        for (number, &index) in needed.iter().enumerate() {
            let lemma = &theory.lemmas[index];
            let vars =
                Vec::from_iter(lemma.vars.iter().zip(1..).map(|(var, at)| Term::var(format!("x{at}"), var.sort())));
            let formula = theory.raised(&Term::and(lemma.denial.clone()).substitute(&lemma.vars, &vars).negated());
            witness.lemmas.push(kernel::Lemma { vars: vars.iter().map(raise).collect(), formula });
            let numbered = lemma.vars.iter().zip(0..).map(|(var, at)| lower(&kernel::Term::numbered(at, var.sort())));
            let mut numbering = Substitution::new(&lemma.vars, &Vec::from_iter(numbered));
            let own = |used: &Use| {
                choice(if used.lemma == HYPOTHESIS { index } else { used.lemma }, &numbering.apply_all(&used.terms))
            };
            witness.choices.insert(Subject::Lemma(number), lemma.uses.iter().map(own).collect());
        }
        for (&subject, calls) in &self.calls {
            let calls = calls.iter().map(|call| Choice { point: call.point + needed.len(), ..call.clone() });
            let uses =
                self.goals.iter().filter(|goal| goal.subject == subject).flat_map(|goal| goal.uses.iter().flatten());
            witness.choices.insert(subject, calls.chain(uses.map(|own| choice(own.lemma, &own.terms))).collect());
        }
        Witness { needs_choices: true, ..witness }
    }
}
