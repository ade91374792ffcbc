//! A file as a system, and the question whether its safety properties and invariants always hold.

use super::meaning::{Meaning, meanings};
use super::parser::parse;
use super::signature::{Signature, Symbol};
use super::syntax::{Mutability, Purpose, Statement};
use crate::formats::temporal::{Action, Induction, Invariant, Runs, System};
use crate::formats::terms::conjunction;
use crate::formats::tokens::Tokens;
use crate::formats::{Notation, Question};
use crate::kernel::{Map, Problem, Term, Vocabulary};
use crate::syntax::Error;
use std::sync::Arc;

pub fn read(text: &str) -> Result<Question, Error> {
    let mut tokens = Tokens::new(text)?;
    let file = parse(&mut tokens)?;
    let signature = Signature::of(&file, tokens)?;
    let statements = Vec::from_iter(file.statements.iter().zip(meanings(&file, &signature)?));
    let of =
        |purposes: &'static [Purpose]| statements.iter().filter(|(statement, _)| purposes.contains(&statement.purpose));
    let all_of = |purposes| conjunction(of(purposes).map(|(_, meaning)| &meaning.formula));

    let (variables, next): (Vec<Term>, Vec<Term>) =
        signature.state().map(|symbol| (symbol.now.clone(), symbol.next.clone())).unzip();
    let constraints_after = all_of(&[Purpose::Constraint]).substitute(&variables, &next);
    let actions = of(&[Purpose::Transition])
        .map(|(statement, meaning)| action(statement, meaning, &constraints_after, &signature));
    let system = System {
        name: "pyv".into(),
        variables,
        initial: all_of(&[Purpose::Init, Purpose::Constraint]),
        inputs: Vec::new(),
        actions: actions.collect::<Result<_, _>>()?,
        runs: Runs::Any,
    };
    let invariant = |(statement, meaning): &(&Statement, Meaning)| Invariant {
        name: statement.name.map_or("", |name| name.text).into(),
        formula: meaning.formula.clone(),
    };
    let induction = Induction {
        system: Arc::new(system),
        base: base(&signature, of(&[Purpose::Axiom]).map(|(_, axiom)| axiom.formula.clone()).collect()),
        invariants: of(&[Purpose::Safety, Purpose::Invariant, Purpose::Constraint]).map(invariant).collect(),
    };
    let names = signature.symbols.keys().chain(signature.definitions.keys()).map(|name| name.to_string());
    let question = Question::about_invariant(induction, all_of(&[Purpose::Safety, Purpose::Invariant]));
    Ok(Question { notation: Notation::Pyv(Arc::new(names.collect())), ..question })
}

fn base(signature: &Signature, axioms: Vec<Term>) -> Problem {
    let immutable = || signature.symbols.values().filter(|symbol| symbol.mutability == Mutability::Immutable);
    let functions = immutable().filter(|symbol| !symbol.params.is_empty());
    let vocabulary = Vocabulary {
        sorts: signature.sorts.values().copied().collect(),
        functions: functions.map(|symbol| (symbol.now.clone(), symbol.params.len())).collect(),
        ..Vocabulary::default()
    };
    let constants = immutable().map(|symbol| symbol.now.clone()).collect();
    Problem { constants, assumptions: axioms, vocabulary, ..Problem::closed(Map::default(), Term::bool(true)) }
}

/// The next values of the modified and the derived symbols are further parameters, which the guard constrains.
fn action(
    statement: &Statement,
    meaning: &Meaning,
    constraints_after: &Term,
    signature: &Signature,
) -> Result<Action, Error> {
    // A transition's own parameters are values, which no `new` moves.
    let body = meaning.formula.substitute(&meaning.next_params, &meaning.params);
    check_modifies(statement, &body, signature)?;
    let is_listed = |symbol: &Symbol| statement.modifies.iter().any(|name| name.text == symbol.now.name());
    let may_change = |symbol: &&Symbol| symbol.mutability == Mutability::Derived || is_listed(symbol);
    let updates = Vec::from_iter(
        signature.state().map(|symbol| if may_change(&symbol) { &symbol.next } else { &symbol.now }.clone()),
    );
    let next = Vec::from_iter(signature.state().map(|symbol| symbol.next.clone()));
    let guard = conjunction(&[body, constraints_after.substitute(&next, &updates)]);
    let changed = signature.state().filter(may_change).map(|symbol| symbol.next.clone());
    let params = meaning.params.iter().cloned().chain(changed).collect();
    let name = statement.name.expect("a transition has a name").text;
    Ok(Action { listed_params: meaning.params.len(), ..Action::new(name, params, guard, updates) })
}

/// The list must name just those mutable symbols whose next values the body uses.
fn check_modifies(statement: &Statement, body: &Term, signature: &Signature) -> Result<(), Error> {
    let used = Term::free_vars([body]);
    for name in &statement.modifies {
        let why = match signature.symbols.get(name.text) {
            Some(symbol) if symbol.mutability != Mutability::Mutable => {
                "is not declared mutable, so modifies cannot list it"
            }
            Some(symbol) if !used.contains(&symbol.next) => {
                "is listed, but the transition says nothing of its next value"
            }
            Some(_) => continue,
            None => "is not declared",
        };
        return Err(signature.error(name.at, format!("{} {why}", name.text)));
    }
    let is_unlisted = |symbol: &&Symbol| statement.modifies.iter().all(|name| name.text != symbol.now.name());
    let mut mutable = signature.state().filter(|symbol| symbol.mutability == Mutability::Mutable);
    match mutable.find(|symbol| is_unlisted(symbol) && used.contains(&symbol.next)) {
        Some(symbol) => Err(signature.error(
            statement.at,
            format!("this transition uses the next value of {}, which modifies does not list", symbol.now.name()),
        )),
        None => Ok(()),
    }
}
