//! Reads a witness's text. Whether the witness keeps the rules is for the kernel to say.

use super::valued_variables;
use crate::formats::Names;
use crate::formats::terms::{Env, RecursiveDefinition, Scope, Symbol, constant_value};
use crate::kernel::{
    Choice, Claim, Instance, Kind, LARGEST_SIZE, Lemma, Literal, Map, Method, Op, Pred, Problem, Range, Ranking, Since,
    Subject, Term, Witness,
};
use crate::syntax::{Error, Sexpr};
use std::sync::Arc;

/// The instance that a `(witness …)` form is about, if it gives sizes. [`read`] must then be given its problem.
pub fn instance(expr: &Sexpr, problem: &Arc<Problem>) -> Result<Option<Arc<Instance>>, Error> {
    let mut sizes = Map::default();
    for entry in expr.list().unwrap_or_default() {
        let Some(("sort", args)) = entry.application() else { continue };
        let [name, size] = args else { return Err(entry.expected("(sort name size)")) };
        let sort = problem.vocabulary.sorts.iter().find(|sort| Some(&*sort.name) == name.symbol());
        let count = size.numeral().filter(|count| (1..=LARGEST_SIZE).contains(count));
        let count = count.ok_or_else(|| size.expected(&format!("a size from 1 to {LARGEST_SIZE}")))?;
        if sizes.insert(*sort.ok_or_else(|| name.expected("a declared sort"))?, count).is_some() {
            return Err(entry.error(format!("{name} has two sizes")));
        }
    }
    Ok((!sizes.is_empty()).then(|| Instance::new(problem, sizes)))
}

/// Reads a `(witness …)` form. Entries and attributes of unknown kinds are hints, and skipped.
pub fn read(expr: &Sexpr, problem: &Problem) -> Result<Witness, Error> {
    let Some(("witness", [verdict, method, entries @ ..])) = expr.application() else {
        return Err(expr.expected("(witness verdict method entry*)"));
    };
    let valid = match verdict.symbol() {
        Some("valid") => true,
        Some("invalid") => false,
        _ => return Err(verdict.expected("valid or invalid")),
    };
    let method = match method.symbol() {
        Some("parity") => Method::Parity,
        Some("disjunctive") => Method::Disjunctive { since: Vec::new(), rankings: Vec::new() },
        Some("equational") => Method::Equational { unfold: 1 },
        _ => return Err(method.expected("parity, disjunctive or equational")),
    };
    let (mut reader, mut witness) = (Reader::new(problem), Witness::new(valid, method));
    reader.env.define_recursive(&folds(entries)?)?;
    entries.iter().try_for_each(|entry| reader.entry(entry, &mut witness))?;
    Ok(witness)
}

/// They may use each other, and any entry may use them.
fn folds(entries: &[Sexpr]) -> Result<Vec<RecursiveDefinition<'_>>, Error> {
    let definition = |entry| match Sexpr::application(entry)? {
        ("fold", [name, params, sort, body]) => Some(Ok([name, params, sort, body])),
        ("fold", _) => Some(Err(entry.expected("(fold name parameters Sort body)"))),
        _ => None,
    };
    entries.iter().filter_map(definition).collect()
}

struct Reader {
    env: Env,
    predicates: Map<String, Pred>,
    valued: Map<String, Term>,
}

impl Reader {
    /// Whatever `munu convert` renames goes by both its names.
    fn new(problem: &Problem) -> Reader {
        let (names, mut predicates) = (Names::of(problem), Map::default());
        for (&pred, equation) in &problem.equations {
            predicates.entry(equation.name.to_string()).or_insert(pred);
            predicates.insert(names.of_predicate(pred).to_owned(), pred);
        }
        let converted = valued_variables(problem);
        let mut valued: Map<_, _> = converted.iter().map(|(_, var)| (var.name().to_owned(), var.clone())).collect();
        valued.extend(converted);
        Reader { env: Env::of(problem), predicates, valued }
    }

    fn entry(&self, entry: &Sexpr, witness: &mut Witness) -> Result<(), Error> {
        let (kind, args) = entry.application().ok_or_else(|| entry.expected("an entry"))?;
        let mut scope = self.env.scope();
        match (kind, args, &mut witness.method) {
            ("claim", [literal, params, region, attributes @ ..], _) => {
                witness.claims.push(claim(&self.env, self.literal(literal)?, [params, region], attributes)?);
            }
            ("claim", ..) => return Err(entry.expected("(claim literal parameters region attribute*)")),
            ("priority", [literal, priority], _) => {
                let earlier = witness.priorities.insert(self.literal(literal)?, count(priority)?);
                if earlier.is_some() {
                    return Err(entry.error(format!("{literal} has two priorities")));
                }
            }
            ("priority", ..) => return Err(entry.expected("(priority literal numeral)")),
            ("value", [name, value], _) => {
                let var = self.valued_variable(name)?;
                let read = as_value(scope.term_of(value, var.sort())?);
                let read = read.ok_or_else(|| {
                    value.expected(if var.sort().is_basic() { "a number or a Boolean" } else { "a value" })
                })?;
                if witness.values.insert(var.clone(), read).is_some() {
                    return Err(entry.error(format!("{name} has two values")));
                }
            }
            ("value", ..) => return Err(entry.expected("(value name value)")),
            ("since", [priority, from, history, to, params, relation], Method::Disjunctive { since, .. }) => {
                since.push(Since {
                    priority: count(priority)?,
                    from: self.literal(from)?,
                    to: self.literal(to)?,
                    history: scope.bind(history)?,
                    params: scope.bind(params)?,
                    relation: scope.formula(relation)?,
                });
            }
            ("since", _, Method::Disjunctive { .. }) => {
                return Err(entry.expected("(since priority literal parameters literal parameters relation)"));
            }
            ("ranking", [literal, params, components], Method::Disjunctive { rankings, .. }) => {
                let (literal, params) = (self.literal(literal)?, scope.bind(params)?);
                rankings.push(Ranking { literal, params, components: tuple(components, &mut scope)? });
            }
            ("ranking", _, Method::Disjunctive { .. }) => {
                return Err(entry.expected("(ranking literal parameters (term*))"));
            }
            ("unfold", [depth], Method::Equational { unfold }) => *unfold = count(depth)?,
            ("unfold", _, Method::Equational { .. }) => return Err(entry.expected("(unfold numeral)")),
            ("range", [name, binders, formula], _) => {
                let Some(Symbol::Operator(Op::Fold(fold))) = name.symbol().and_then(|name| self.env.get(name)) else {
                    return Err(name.expected("the name of a fold"));
                };
                let [value] = scope.bind(binders)?.try_into().map_err(|_| binders.expected("one variable"))?;
                witness.ranges.push(Range { fold: *fold, value, formula: scope.formula(formula)? });
            }
            ("range", ..) => return Err(entry.expected("(range fold ((v Sort)) formula)")),
            ("lemma", [binders, formula], _) => {
                witness.lemmas.push(Lemma { vars: scope.bind(binders)?, formula: scope.formula(formula)? });
            }
            ("lemma", ..) => return Err(entry.expected("(lemma ((x Sort)+) formula)")),
            ("choices", ..) => witness.choices.extend(choices(args, &mut scope)),
            _ => {}
        }
        Ok(())
    }

    fn literal(&self, expr: &Sexpr) -> Result<Literal, Error> {
        let (symbol, positive) = match expr.application() {
            Some(("not", [symbol])) => (symbol, false),
            _ => (expr, true),
        };
        let name = symbol.expect_symbol("a predicate or its negation")?;
        match self.predicates.get(name) {
            Some(&pred) => Ok(Literal { pred, positive }),
            None => Err(symbol
                .error(format!("{symbol} has no equation"))
                .suggest(name, self.predicates.keys().map(String::as_str))),
        }
    }

    fn valued_variable(&self, name: &Sexpr) -> Result<&Term, Error> {
        let stray = || name.error(format!("{name} is neither a constant nor a variable of the query's leading forall"));
        self.valued.get(name.expect_symbol("a name")?).ok_or_else(stray)
    }
}

pub fn claim(env: &Env, literal: Literal, [params, region]: [&Sexpr; 2], attributes: &[Sexpr]) -> Result<Claim, Error> {
    let mut given: Map<&str, &Sexpr> = Map::default();
    for attribute in attributes.chunks(2) {
        let (Some(keyword), [_, value]) = (attribute[0].keyword(), attribute) else {
            return Err(attribute[0].expected("a keyword and its value"));
        };
        if given.insert(keyword, value).is_some() {
            return Err(attribute[0].error(format!("{keyword} is given twice")));
        }
    }
    let mut scope = env.scope();
    let params = scope.bind(params)?;
    let ghosts = given.get(":ghost").map_or(Ok(Vec::new()), |ghosts| scope.bind(ghosts))?;
    let region = scope.formula(region)?;
    let levels = given.get(":measure").map_or(Ok(&[][..]), |levels| levels.expect_list("a list of levels"))?;
    let measure = levels.iter().map(|level| tuple(level, &mut scope)).collect::<Result<_, _>>()?;
    Ok(Claim { literal, params, ghosts, region, measure })
}

/// A hint, so one that is malformed is no error.
fn choices<'a>(args: &'a [Sexpr], scope: &mut Scope<'a>) -> Option<(Subject, Vec<Choice>)> {
    let [subject, variables, choices @ ..] = args else { return None };
    let subject = match subject.application() {
        Some(("claim", [index])) => Subject::Claim(index.numeral()?),
        Some(("since", [index])) => Subject::Return(index.numeral()?),
        Some(("lemma", [index])) => Subject::Lemma(index.numeral()?),
        _ if subject.symbol() == Some("query") => Subject::Query,
        _ => return None,
    };
    for variable in variables.list()? {
        let (name, [sort, number]) = variable.application()? else { return None };
        scope.define(name, Term::numbered(number.numeral()?, scope.env().sort(sort).ok()?));
    }
    let choice = |expr: &'a Sexpr| {
        let (point, claim, terms) = match expr.list()? {
            [point, key, claim, terms @ ..] if key.keyword() == Some(":claim") => {
                (point, Some(claim.numeral()?), terms)
            }
            [point, terms @ ..] => (point, None, terms),
            [] => return None,
        };
        let terms = terms.iter().map(|term| scope.term(term).ok()).collect::<Option<_>>()?;
        Some(Choice { point: point.numeral()?, claim, terms })
    };
    Some((subject, choices.iter().map(choice).collect::<Option<_>>()?))
}

fn as_value(term: Term) -> Option<Term> {
    match term.kind() {
        Kind::Bool(_) => Some(term),
        _ if !term.sort().is_basic() => (!term.has_variables()).then_some(term),
        _ => constant_value(&term).map(|value| Term::number(value, term.sort())),
    }
}

fn count(expr: &Sexpr) -> Result<usize, Error> {
    expr.numeral().ok_or_else(|| expr.expected("a natural number below 2^64"))
}

fn tuple<'a>(expr: &'a Sexpr, scope: &mut Scope<'a>) -> Result<Vec<Term>, Error> {
    expr.expect_list("a list of numbers")?.iter().map(|term| scope.number(term)).collect()
}
