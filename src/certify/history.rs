//! Chooses ghosts that remember the last calls, as the regions of k-induction have them.
//!
//! A call either hands each ghost its value a step older, or keeps all ghosts. It must keep them if it changes nothing
//! that the region can see, since the game has no such call.

use crate::base::tuples_within;
use crate::game::{Game, Proof};
use crate::kernel::{Choice, Obligation, Point, Problem, Quantifier, Rules, Subject, Term, Witness};
use crate::logic::{Lowering, Map, Raising, default_value, raise};
use crate::simplify::listed_values;

/// An `exists` in a guard gets at most so many cases.
const MOST_INSTANCES: usize = 1024;

/// The variables of an obligation: each as it was written, and as the kernel has numbered it.
pub(super) struct Scope<'a> {
    /// The caller's parameters and ghosts.
    pub own: &'a [(&'a Term, &'a Term)],
    /// The opponent's. The nearest before the call comes first, and those after it last.
    pub picks: &'a [(&'a Term, &'a Term)],
}

/// Gives the proof's witness the choices that its [handovers](Proof::handovers) spell out.
pub(super) fn add_choices(problem: &Problem, game: &Game, proof: &Proof, witness: &mut Witness) {
    if proof.handovers.is_empty() {
        return;
    }
    let Ok(rules) = Rules::new(problem, witness) else { return };
    let mut raising = Raising::default();
    let mut raised = |(ghost, term)| (raising.term(ghost), raising.term(&game.decoded(term)));
    let handovers: Map<_, Map<Term, Term>> = (game.nodes.iter().zip(&proof.handovers))
        .map(|(node, handover)| (node.literal, handover.iter().map(&mut raised).collect()))
        .collect();
    let of_subject = |subject: Subject| {
        let handover = match subject {
            Subject::Claim(index) => Some(handovers.get(&witness.claims[index].literal)?),
            Subject::Query => None,
            _ => return None,
        };
        let handed = |ghost: &Term, scope: &Scope| Some(scope.numbered(handover?.get(ghost)?, &problem.constants));
        Some((subject, shifting(&rules, witness, subject, handed)))
    };
    let choices = rules.subjects().into_iter().filter_map(of_subject).collect();
    (witness.choices, witness.needs_choices) = (choices, true);
}

/// Choices by which each call gives a ghost what is `handed` to it, or else any value.
pub(super) fn shifting(
    rules: &Rules,
    witness: &Witness,
    subject: Subject,
    handed: impl Fn(&Term, &Scope) -> Option<Term>,
) -> Vec<Choice> {
    let (mut obligation, root) = Obligation::start(rules, subject);
    let caller = if let Subject::Claim(index) = subject { Some(index) } else { None };
    let own_count = caller.map_or(0, |index| witness.claims[index].params.len() + witness.claims[index].ghosts.len());
    let (mut choices, mut points) = (Vec::new(), root.points.clone());
    while let Some(point) = points.next() {
        match obligation.point(point).clone() {
            Point::Call(literal, _) => {
                let (origins, before) = obligation.origins(point);
                let mut variables = Vec::from_iter(origins.iter().zip(&root.arbitrary));
                variables[own_count..before.min(root.arbitrary.len())].reverse();
                let (own, picks) = variables.split_at(own_count);
                for &claim in rules.claims_of(literal) {
                    let ghosts = &witness.claims[claim].ghosts;
                    let shifted = |ghost| handed(ghost, &Scope { own, picks }).unwrap_or_else(|| any_value(ghost));
                    choices.push(Choice { point, claim: Some(claim), terms: ghosts.iter().map(shifted).collect() });
                    if caller == Some(claim) {
                        let kept = root.arbitrary[own_count - ghosts.len()..own_count].to_vec();
                        choices.push(Choice { point, claim: Some(claim), terms: kept });
                    }
                }
            }
            Point::Exists(binder, is_positive) => {
                for terms in instances(&binder, is_positive) {
                    // A case's own points are numbered as it is opened.
                    points.end = obligation.open(point, None).expect("an `exists`").points.end;
                    choices.push(Choice { point, claim: None, terms });
                }
            }
        }
    }
    choices
}

impl Scope<'_> {
    /// The term over numbered variables. A pick that this obligation does not have cannot matter to it.
    fn numbered(&self, term: &Term, constants: &[Term]) -> Term {
        let vars = Vec::from_iter(Term::free_vars([term]).into_iter().filter(|var| !constants.contains(var)));
        let number = |var: &Term| {
            let known = self.own.iter().chain(self.picks).find(|(written, _)| *written == var);
            known.map_or_else(|| any_value(var), |(_, numbered)| (*numbered).clone())
        };
        term.substitute(&vars, &Vec::from_iter(vars.iter().map(number)))
    }
}

fn any_value(var: &Term) -> Term {
    raise(&default_value(var.sort()))
}

/// All values for the variables of the prover's binder, if they are few enough for the game to have listed them.
fn instances(binder: &Term, is_positive: bool) -> Vec<Vec<Term>> {
    let (vars, body) = binder.leading(if is_positive { Quantifier::Exists } else { Quantifier::Forall });
    if body.has_calls() {
        return Vec::new();
    }
    let mut lowering = Lowering::default();
    let body = lowering.signed(body, is_positive);
    let values = |var: &_| Some(listed_values(var, Quantifier::Exists, &body)?.iter().map(raise).collect());
    tuples_within(lowering.terms(&vars).iter().map(values), MOST_INSTANCES).unwrap_or_default()
}
