//! Reads a witness's text. Whether the witness keeps the rules is for the checker to say.

use super::print::valued_names;
use super::{Claim, Method, Ranking, Since, Witness};
use crate::logic::read::{Env, Scope};
use crate::logic::{Literal, Map, Pred, Problem, Sort, Term};
use crate::syntax::{Error, Sexpr};

impl Witness {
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
        let reader = Reader {
            env: Env::of(problem),
            predicates: problem.equations.iter().map(|(pred, equation)| (&*equation.name, *pred)).collect(),
            valued: valued_names(problem),
        };
        let mut witness = Witness { valid, method, ..Witness::default() };
        entries.iter().try_for_each(|entry| reader.entry(entry, &mut witness))?;
        Ok(witness)
    }
}

struct Reader<'a> {
    env: Env,
    predicates: Map<&'a str, Pred>,
    valued: Map<String, Term>,
}

impl Reader<'_> {
    fn entry(&self, entry: &Sexpr, witness: &mut Witness) -> Result<(), Error> {
        let (kind, args) = entry.application().ok_or_else(|| entry.expected("an entry"))?;
        let mut scope = self.env.scope();
        match (kind, args, &mut witness.method) {
            ("claim", [literal, params, region, attributes @ ..], _) => {
                witness.claims.push(self.claim(literal, params, region, attributes)?);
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
                let read = scope.term_of(value, var.sort())?.as_value();
                let read = read.ok_or_else(|| value.expected("a number or a Boolean"))?;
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
            _ => {}
        }
        Ok(())
    }

    fn claim(&self, literal: &Sexpr, params: &Sexpr, region: &Sexpr, attributes: &[Sexpr]) -> Result<Claim, Error> {
        let mut given: Map<&str, &Sexpr> = Map::default();
        for attribute in attributes.chunks(2) {
            let (Some(keyword), [_, value]) = (attribute[0].keyword(), attribute) else {
                return Err(attribute[0].expected("a keyword and its value"));
            };
            if given.insert(keyword, value).is_some() {
                return Err(attribute[0].error(format!("{keyword} is given twice")));
            }
        }
        let mut scope = self.env.scope();
        let (literal, params) = (self.literal(literal)?, scope.bind(params)?);
        let ghosts = given.get(":ghost").map_or(Ok(Vec::new()), |ghosts| scope.bind(ghosts))?;
        let region = scope.formula(region)?;
        let levels = given.get(":measure").map_or(Ok(&[][..]), |levels| levels.expect_list("a list of levels"))?;
        let measure = levels.iter().map(|level| tuple(level, &mut scope)).collect::<Result<_, _>>()?;
        Ok(Claim { literal, params, ghosts, region, measure })
    }

    fn literal(&self, expr: &Sexpr) -> Result<Literal, Error> {
        let (symbol, positive) = match expr.application() {
            Some(("not", [symbol])) => (symbol, false),
            _ => (expr, true),
        };
        let name = symbol.expect_symbol("a predicate or its negation")?;
        match self.predicates.get(name) {
            Some(&pred) => Ok(Literal { pred, positive }),
            None => {
                Err(symbol.error(format!("{symbol} has no equation")).suggest(name, self.predicates.keys().copied()))
            }
        }
    }

    fn valued_variable(&self, name: &Sexpr) -> Result<&Term, Error> {
        let stray = || name.error(format!("{name} is neither a constant nor a variable of the query's leading forall"));
        self.valued.get(name.expect_symbol("a name")?).ok_or_else(stray)
    }
}

fn count(expr: &Sexpr) -> Result<usize, Error> {
    expr.numeral().ok_or_else(|| expr.expected("a natural number below 2^64"))
}

fn tuple<'a>(expr: &'a Sexpr, scope: &mut Scope<'a>) -> Result<Vec<Term>, Error> {
    expr.expect_list("a list of numbers")?.iter().map(|term| scope.term_of(term, Sort::Real)).collect()
}
