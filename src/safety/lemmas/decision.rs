//! The clauses of a relation as the body of a function: a tree of tests on the inputs.

use super::matching::{as_test, equated};
use crate::logic::{Constructor, Kind, Map, Op, Pred, Term, deep, default_value};

/// A larger tree is no body.
const MOST_LEAVES: usize = 400;

/// What a relation is taken to be, over its parameters.
#[derive(Clone)]
pub struct Meaning {
    pub params: Vec<Term>,
    /// The parameter that the others determine. With `None`, the value says whether the relation holds.
    pub output: Option<usize>,
    pub value: Term,
    pub is_recursive: bool,
    /// The clauses that the value follows, if it is a function of its own.
    pub alternatives: Vec<Alternative>,
}

impl Meaning {
    pub fn inputs(&self) -> Vec<Term> {
        self.without_output(&self.params)
    }

    fn without_output(&self, terms: &[Term]) -> Vec<Term> {
        terms
            .iter()
            .enumerate()
            .filter(|(position, _)| Some(*position) != self.output)
            .map(|(_, term)| term.clone())
            .collect()
    }

    pub fn at(&self, args: &[Term]) -> Term {
        let value = self.value.substitute(&self.params, args);
        self.output.map_or(value.clone(), |output| args[output].equals(&value))
    }
}

/// One clause, read from its inputs to its output.
#[derive(Clone)]
pub struct Alternative {
    /// A tester comes before the selectors that it guards.
    pub guards: Vec<Term>,
    value: Term,
    /// The values of its premises, whether or not its own needs them.
    pub premises: Vec<Term>,
}

pub struct Body {
    pub term: Term,
    pub alternatives: Vec<Alternative>,
    /// How many clauses, conjuncts and cases of the inputs it does not follow.
    pub gaps: usize,
}

/// Each clause is given by its conjuncts. `meanings` has one for the relation itself. `None` if no clause gives the output.
pub fn body(own: &Meaning, clauses: &[Vec<Term>], meanings: &Map<Pred, Meaning>) -> Option<Body> {
    let otherwise = own.output.map_or(Term::bool(false), |output| default_value(own.params[output].sort()));
    let mut tree = Tree { otherwise, is_function: own.output.is_some(), gaps: 0, leaves: 0 };
    let mut alternatives = Vec::new();
    for conjuncts in clauses {
        let known = own.inputs().into_iter().map(|input| (input.clone(), input)).collect();
        let mut reader =
            Reader { meanings, known, guards: Vec::new(), premises: Vec::new(), pending: conjuncts.clone() };
        while reader.read_one() {}
        let value = own.output.map_or(Some(Term::bool(true)), |output| reader.value(&own.params[output]));
        tree.gaps += reader.pending.len() + if value.is_none() { MOST_LEAVES } else { 0 };
        alternatives.extend(value.map(|value| Alternative { guards: reader.guards, value, premises: reader.premises }));
    }
    let term = tree.grow(&alternatives)?;
    (!alternatives.is_empty()).then_some(Body { term, alternatives, gaps: tree.gaps })
}

struct Reader<'a> {
    meanings: &'a Map<Pred, Meaning>,
    /// The clause's variables that the inputs determine so far.
    known: Map<Term, Term>,
    guards: Vec<Term>,
    premises: Vec<Term>,
    pending: Vec<Term>,
}

impl Reader<'_> {
    fn is_known(&self, term: &Term) -> bool {
        term.free_vars().iter().all(|var| self.known.contains_key(var))
    }

    fn value(&self, term: &Term) -> Option<Term> {
        self.is_known(term).then(|| without_rebuilding(&term.substitute_from(&self.known)))
    }

    /// Tells whether there was a conjunct to read. Calls come last, so that testers guard them.
    fn read_one(&mut self) -> bool {
        self.pending.sort_by_key(Term::has_calls);
        for position in 0..self.pending.len() {
            let conjunct = self.pending.remove(position);
            if self.read(&conjunct).is_some() {
                return true;
            }
            self.pending.insert(position, conjunct);
        }
        false
    }

    fn read(&mut self, conjunct: &Term) -> Option<()> {
        if let Kind::Call(pred, args) = conjunct.kind() {
            let meaning = self.meanings.get(pred)?;
            let inputs = meaning.without_output(args).iter().map(|arg| self.value(arg)).collect::<Option<Vec<_>>>()?;
            let value = meaning.value.substitute(&meaning.inputs(), &inputs);
            self.equate(&meaning.output.map_or(Term::bool(true), |output| args[output].clone()), &value);
            self.premises.push(value);
        } else if conjunct.has_calls() || conjunct.has_quantifiers() {
            return None;
        } else if let Some(guard) = self.value(conjunct) {
            self.guards.extend(guard.conjuncts());
        } else {
            let is_pattern = |term: &Term| !self.is_known(term) && (term.is_var() || term.as_construction().is_some());
            let mut pairs = equated(conjunct).into_iter().filter(|(pattern, _)| is_pattern(pattern));
            let (pattern, value) = pairs.find_map(|(pattern, value)| Some((pattern, self.value(&value)?)))?;
            self.equate(&pattern, &value);
        }
        Some(())
    }

    /// The pattern is a term of the clause, and the value one over the inputs.
    fn equate(&mut self, pattern: &Term, value: &Term) {
        if let Some((constructor, fields)) = pattern.as_construction() {
            self.guards.extend(value.is_made_by(constructor).conjuncts());
            fields.iter().zip(value.fields(constructor)).for_each(|(field, part)| self.equate(field, &part));
        } else if let Some(own) = self.value(pattern) {
            self.guards.extend(value.equals(&own).conjuncts());
        } else if pattern.is_var() {
            self.known.insert(pattern.clone(), value.clone());
        } else {
            let name = value.fresh_copy();
            self.known.insert(name.clone(), value.clone());
            self.pending.push(name.equals(pattern));
        }
    }
}

/// A constructor at a value's own fields is that value, since a tester guards those.
fn without_rebuilding(term: &Term) -> Term {
    term.rewrite(Term::has_theory, |part, go| {
        let part = part.map_children(go);
        let whole = part.as_construction().and_then(|(constructor, fields)| match fields.first()?.as_theory()? {
            (Op::Field(owner, _), [whole]) if owner == constructor && whole.fields(owner) == fields => {
                Some(whole.clone())
            }
            _ => None,
        });
        whole.unwrap_or(part)
    })
}

struct Tree {
    otherwise: Term,
    is_function: bool,
    gaps: usize,
    leaves: usize,
}

/// The constructor that a guard asks for or forbids, what it tests, and which of the two.
fn tested_by(guard: &Term) -> Option<(Constructor, &Term, bool)> {
    let (atom, is_wanted) = if let Kind::Not(inner) = guard.kind() { (inner, false) } else { (guard, true) };
    as_test(atom).map(|(constructor, tested)| (constructor, tested, is_wanted))
}

/// The alternatives that are left, without the guards whose truth is given.
fn remaining(alternatives: &[Alternative], truth: impl Fn(&Term) -> Option<bool>) -> Vec<Alternative> {
    let possible = alternatives.iter().filter(|own| own.guards.iter().all(|guard| truth(guard) != Some(false)));
    let open = |own: &Alternative| own.guards.iter().filter(|guard| truth(guard).is_none()).cloned().collect();
    possible.map(|own| Alternative { guards: open(own), ..own.clone() }).collect()
}

impl Tree {
    fn grow(&mut self, alternatives: &[Alternative]) -> Option<Term> {
        self.leaves = Some(self.leaves + 1).filter(|&leaves| leaves <= MOST_LEAVES)?;
        let Some(first) = alternatives.first() else {
            self.gaps += usize::from(self.is_function);
            return Some(self.otherwise.clone());
        };
        let Some(guard) = first.guards.first() else { return Some(first.value.clone()) };
        // Where no clause applies, any value will do, and the last clause's is the simplest.
        if self.is_function && alternatives.len() == 1 && first.guards.iter().all(|own| tested_by(own).is_none()) {
            self.gaps += 1;
            return Some(first.value.clone());
        }
        let Some((_, tested, _)) = tested_by(guard) else {
            let given = |holds: bool| {
                let (opposite, guard) = (!guard, guard.clone());
                move |own: &Term| (*own == guard).then_some(holds).or((*own == opposite).then_some(!holds))
            };
            let [yes, no] = [true, false].map(|holds| deep(|| self.grow(&remaining(alternatives, given(holds)))));
            return Some(Term::ite(guard, &yes?, &no?));
        };
        let mut branches = Vec::new();
        for constructor in tested.sort().as_datatype()?.constructors() {
            let given = |own: &Term| {
                tested_by(own).filter(|test| test.1 == tested).map(|test| (test.0 == constructor) == test.2)
            };
            branches.push((tested.is_made_by(constructor), deep(|| self.grow(&remaining(alternatives, given)))?));
        }
        let (_, last) = branches.pop()?;
        Some(branches.iter().rfold(last, |later, (test, branch)| Term::ite(test, branch, &later)))
    }
}
