//! One case of a proof: formulas that must contradict each other.

use super::matching::{applications, as_call, as_test, equated, rivals};
use super::rewrite::{Rewriter, Unfolding};
use super::theory::{Theory, Use};
use crate::logic::{Constructor, Kind, Map, Op, Set, Substitution, Term, is_record};

/// How often a case's formulas are rewritten under each other.
const MOST_PASSES: usize = 60;

#[derive(Clone)]
pub struct Case {
    pub formulas: Vec<Term>,
    /// What the variables of the conjecture have become.
    pub values: Vec<Term>,
}

/// What the cases of one proof have used.
#[derive(Default)]
pub struct Record {
    pub uses: Vec<Use>,
    /// The variables that stand for fields, each as a term over the conjecture's own.
    origins: Map<Term, Term>,
}

impl Record {
    /// The constructor at new variables, which stand for the fields of the term.
    fn taken_apart(&mut self, term: &Term, constructor: Constructor) -> Term {
        let origins = term.substitute_from(&self.origins).fields(constructor);
        let fields = Vec::from_iter(origins.iter().map(Term::fresh_copy));
        self.origins.extend(fields.iter().cloned().zip(origins));
        Term::construct(constructor, fields)
    }

    /// The uses, over the conjecture's own variables.
    pub fn into_uses(self) -> Vec<Use> {
        let mut origins: Substitution = self.origins.into_iter().collect();
        let restated = self.uses.into_iter().map(|own| Use { terms: origins.apply_all(&own.terms), ..own });
        Vec::from_iter(Set::from_iter(restated))
    }
}

impl Case {
    pub fn assuming(&self, more: impl IntoIterator<Item = Term>) -> Case {
        Case { formulas: self.formulas.iter().cloned().chain(more).collect(), values: self.values.clone() }
    }

    /// Rewrites each formula under the others, and puts in what equations say of variables. Tells whether that refutes it.
    pub fn simplify(&mut self, theory: &Theory, record: &mut Record) -> bool {
        for _ in 0..MOST_PASSES {
            let parts = Term::and(self.formulas.iter().map(flattened));
            if parts.is_false() {
                return true;
            }
            self.formulas = parts.conjuncts();
            if !self.take_apart(record) && !self.eliminate_variable() && !self.rewrite(theory, &mut record.uses) {
                break;
            }
        }
        false
    }

    /// Names the fields of what passes a tester, and of a record that meets a selector. Tells whether there were any.
    fn take_apart(&mut self, record: &mut Record) -> bool {
        for formula in &mut self.formulas {
            if let Some((constructor, tested)) = as_test(formula).filter(|(own, _)| !own.variant().fields.is_empty()) {
                *formula = tested.equals(&record.taken_apart(tested, constructor));
                return true;
            }
        }
        let selected = first_part(&self.formulas, |part| match part.as_theory()? {
            (Op::Field(owner, _), [whole]) if whole.is_var() && is_record(whole.sort()) => Some((owner, whole.clone())),
            _ => None,
        });
        let Some((owner, whole)) = selected else { return false };
        self.put(&whole, &record.taken_apart(&whole, owner));
        true
    }

    fn eliminate_variable(&mut self) -> bool {
        let defines = |(var, value): &(Term, Term)| var.is_var() && !value.mentions(var);
        let Some((var, value)) = self.formulas.iter().flat_map(equated).find(defines) else { return false };
        self.put(&var, &value);
        true
    }

    fn put(&mut self, var: &Term, value: &Term) {
        let mut substitution: Substitution = [(var.clone(), value.clone())].into_iter().collect();
        (self.formulas, self.values) = (substitution.apply_all(&self.formulas), substitution.apply_all(&self.values));
    }

    /// Tells whether a formula has changed.
    fn rewrite(&mut self, theory: &Theory, uses: &mut Vec<Use>) -> bool {
        let mut has_changed = false;
        for position in 0..self.formulas.len() {
            let others = self.formulas[..position].iter().chain(&self.formulas[position + 1..]);
            let normal = Rewriter::new(theory, others, uses).normal(&self.formulas[position]);
            has_changed |= normal != self.formulas[position];
            self.formulas[position] = normal;
        }
        has_changed
    }

    /// Assumptions of which one holds, for the first disjunction or conditional.
    pub fn alternatives(&self) -> Option<Vec<Case>> {
        if let Some(position) = self.formulas.iter().position(|formula| matches!(formula.kind(), Kind::Or(_))) {
            let mut rest = self.clone();
            let parts = rest.formulas.remove(position).disjuncts();
            let case = |at: usize| rest.assuming(parts[..at].iter().map(|earlier| !earlier).chain([parts[at].clone()]));
            return Some((0..parts.len()).map(case).collect());
        }
        let test = first_part(&self.formulas, test_of)?;
        let innermost =
            std::iter::successors(Some(test), |test| first_part(std::slice::from_ref(test), test_of)).last()?;
        Some(vec![self.assuming([innermost.clone()]), self.assuming([!innermost])])
    }

    pub fn by_constructors(&self, term: &Term) -> Vec<Case> {
        let constructors = term.sort().as_datatype().expect("a datatype").constructors();
        constructors.map(|constructor| self.assuming([term.is_made_by(constructor)])).collect()
    }

    /// The variable that keeps a call from unfolding although its subject is a constructor.
    pub fn blocking_variable(&self, theory: &Theory) -> Option<Term> {
        let calls = applications(&self.formulas);
        calls.iter().filter(|call| theory.has_known_subject(call)).find_map(|call| critical_variable(call, theory))
    }
}

/// The variable whose constructor the call needs first.
pub fn critical_variable(call: &Term, theory: &Theory) -> Option<Term> {
    match theory.unfolding(call) {
        Unfolding::Blocked(part) if part.is_var() => Some(part),
        Unfolding::Blocked(part) if as_call(&part).is_some() => critical_variable(&part, theory),
        _ => None,
    }
}

fn test_of(term: &Term) -> Option<Term> {
    if let Kind::Ite(test, ..) = term.kind() { Some(test.clone()) } else { None }
}

fn first_part<T>(formulas: &[Term], read: impl Fn(&Term) -> Option<T>) -> Option<T> {
    let mut found = None;
    Term::walk_all(formulas, |part| {
        found = found.take().or_else(|| read(part));
        found.is_none()
    });
    found
}

/// The formula with its leading negation moved inward, also through a tester.
fn flattened(formula: &Term) -> Term {
    let Kind::Not(denied) = formula.kind() else { return formula.clone() };
    match (denied.kind(), as_test(denied)) {
        (Kind::And(parts), _) => Term::or(parts.iter().map(|part| !part)),
        (Kind::Or(parts), _) => Term::and(parts.iter().map(|part| flattened(&!part))),
        (_, Some((constructor, tested))) => {
            Term::or(rivals(constructor).into_iter().map(|other| tested.is_made_by(other)))
        }
        _ => formula.clone(),
    }
}
