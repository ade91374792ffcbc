//! Derivations by testing: runs the relations as functions on random inputs, until a goal's premises hold.
//!
//! The calls of that run, and their premises, are the facts. Here a recursion need not be structural, since a test that
//! takes too long is dropped.

use super::decision::Meaning;
use super::goals::Goals;
use super::matching::{applications, as_call};
use super::prove::Knowledge;
use super::recognise::{Purpose, meanings};
use super::testing::{Call, Tester};
use super::theory::Theory;
use crate::base::{Halt, Stop};
use crate::kernel::{Claim, Method, Witness};
use crate::logic::{Fold, Literal, Map, Pred, Problem, Set, Term, deep, raise};
use crate::model::first_order::{Proposal, Proposer};
use crate::solve::Solvers;

/// Each round has new values, up to the next of these sizes.
const ROUNDS: usize = 600;
const SIZES: [usize; 6] = [2, 3, 4, 6, 9, 14];
/// A function may be undefined where a test ran it, and then the kernel refuses the facts.
const MOST_PROPOSALS: usize = 3;
const MOST_FACTS: usize = 2000;

#[derive(Default)]
pub struct Tests {
    program: Option<(Knowledge, Map<Pred, Meaning>, Goals)>,
    round: usize,
    proposals: usize,
}

impl Proposer for Tests {
    fn propose(&mut self, problem: &Problem, _: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        if self.program.is_none() {
            let mut knowledge = Knowledge::default();
            let meanings = meanings(problem, Purpose::Running, &mut knowledge, stop)?;
            let goals = Goals::new(problem, &meanings, &knowledge.theory)?;
            self.program = Some((knowledge, meanings, goals));
        }
        let (knowledge, meanings, goals) = self.program.as_ref().expect("made above");
        while self.round < ROUNDS && self.proposals < MOST_PROPOSALS {
            stop.check()?;
            let mut tester = Tester::new(self.round as u64, SIZES[self.round % SIZES.len()]);
            self.round += 1;
            let theory = &knowledge.theory;
            if let Some(calls) = goals.of_query().find_map(|denial| tester.satisfying_calls(denial, theory)) {
                let mut facts = Facts::new(tester, theory, meanings);
                for call in calls {
                    stop.check()?;
                    facts.derive(call);
                }
                self.proposals += 1;
                return Ok(Some(Proposal { instance: None, witness: facts.witness(), patience: None }));
            }
        }
        Ok(None)
    }
}

struct Facts<'a> {
    tester: Tester,
    theory: &'a Theory,
    relations: Map<Fold, (Pred, &'a Meaning)>,
    /// Each call with its fact, after its premises.
    derived: Map<Call, Term>,
    tried: Set<Call>,
}

impl<'a> Facts<'a> {
    fn new(tester: Tester, theory: &'a Theory, meanings: &'a Map<Pred, Meaning>) -> Facts<'a> {
        let recursive = meanings.iter().filter(|(_, meaning)| meaning.is_recursive);
        let relations = recursive.filter_map(|(&pred, own)| Some((as_call(&own.value)?.0, (pred, own)))).collect();
        Facts { tester, theory, relations, derived: Map::default(), tried: Set::default() }
    }

    /// `None` if no clause gives the call a value.
    fn derive(&mut self, call: Call) -> Option<()> {
        if self.tried.len() > MOST_FACTS || !self.tried.insert(call.clone()) {
            return self.derived.get(&call).map(drop);
        }
        let (_, meaning) = *self.relations.get(&call.0)?;
        let (inputs, theory) = (meaning.inputs(), self.theory);
        let value = |tester: &mut Tester, term: &Term| tester.evaluate(term, &inputs, &call.1, theory);
        let mut holds = |guard: &Term| value(&mut self.tester, guard) == Some(1);
        let clause = meaning.alternatives.iter().find(|own| own.guards.iter().all(&mut holds))?;
        for premise in applications(&clause.premises) {
            let (symbol, args) = as_call(&premise)?;
            let args = args.iter().map(|arg| value(&mut self.tester, arg)).collect::<Option<_>>()?;
            deep(|| self.derive((symbol, args)))?;
        }
        let result = value(&mut self.tester, &meaning.value)?;
        let is_at = |(param, &datum): (&Term, _)| param.equals(&self.tester.term(datum, param.sort()));
        let output = meaning.output.map(|output| (&meaning.params[output], &result));
        let fact = Term::and(inputs.iter().zip(&call.1).chain(output).map(is_at));
        self.derived.insert(call, fact);
        Some(())
    }

    /// A claim for each fact, whose measure is its position.
    fn witness(&self) -> Witness {
        let mut witness = Witness::new(false, Method::Parity);
        for (symbol, &(pred, meaning)) in &self.relations {
            let claim = |(position, region): (usize, &Term)| Claim {
                literal: Literal { pred, positive: true },
                params: meaning.params.iter().map(raise).collect(),
                ghosts: Vec::new(),
                region: raise(region),
                measure: vec![vec![raise(&Term::int(position as i64))]],
            };
            let own = self.derived.iter().enumerate().filter(|(_, (call, _))| call.0 == *symbol);
            let claims = Vec::from_iter(own.map(|(position, (_, fact))| claim((position, fact))));
            witness.claims.extend(if claims.is_empty() { vec![claim((0, &Term::bool(false)))] } else { claims });
        }
        witness
    }
}
