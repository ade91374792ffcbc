//! `get-model` and `get-value`.

use super::{Answer, Failure, Response, Session, list};
use crate::certify::with_tidy_model;
use crate::evidence;
use crate::formats::terms::{Env, Symbol};
use crate::formats::{Names, Question, define_folds, folds_in, horn};
use crate::kernel::{self, Instance, Kind, Map, Op, Pred, Problem, Set, Sort, Verdict};
use crate::logic::{Model, Term, Value, deep, lower, raise};
use crate::syntax::{Error, Sexpr, quote_symbol};
use std::sync::Arc;
use std::time::Instant;

/// Values for constants and variables, and meanings for the predicates of Horn clauses.
#[derive(Default)]
pub(super) struct Found {
    values: Model,
    meanings: Map<Pred, kernel::Term>,
    /// For `get-value`: the values as terms, with those of the Boolean constants that are predicates.
    terms: Map<Term, Term>,
    /// The variables that no declaration names, by the names that `get-model` gives them: as values or, in an instance,
    /// as they were written.
    undeclared: Map<String, kernel::Term>,
}

fn value_term(value: &Value, sort: Sort) -> kernel::Term {
    evidence::raised_to(&value.to_term(), sort)
}

fn text_of(value: &kernel::Term) -> String {
    value.to_smtlib(&mut Names::default())
}

/// Each value under a name of its own: a variable gets a suffix if an earlier one has its name, or if that
/// is declared to mean something else.
fn named_values(model: &Model, env: &Env, constants: &Set<Term>) -> Vec<(String, kernel::Term)> {
    let is_taken = |var: &Term| match env.get(var.name()) {
        _ if constants.contains(var) => false,
        Some(Symbol::Constant(constant) | Symbol::Function(constant, _)) => lower(constant) != *var,
        Some(Symbol::RuleVariable(_)) | None => false,
        Some(_) => true,
    };
    let written: Set<&str> = model.0.keys().map(Term::name).collect();
    let (mut given, mut last_suffix, mut named) = (Set::default(), 0, Vec::new());
    for (var, value) in &model.0 {
        let mut name = var.name().to_owned();
        if is_taken(var) || !given.insert(var.name()) {
            while written.contains(name.as_str()) || env.get(&name).is_some() {
                last_suffix += 1;
                name = format!("{}_{last_suffix}", var.name());
            }
        }
        named.push((name, value_term(value, var.sort())));
    }
    named
}

/// Each variable's name, without bars, and its value in SMT-LIB.
pub fn printed_values(model: &Model) -> Vec<(String, String)> {
    named_values(model, &Env::default(), &Set::default())
        .into_iter()
        .map(|(name, value)| (name, text_of(&value)))
        .collect()
}

impl Session {
    pub(super) fn counterexample(&self, answer: &Answer) -> Result<Model, Failure> {
        self.supervised(Instant::now(), |stop| answer.counterexample(&self.solver, &self.options.settings, stop))
    }

    pub(super) fn horn_model(&self, question: &Question, verdict: &Verdict) -> Result<Map<Pred, kernel::Term>, String> {
        if question.negates_relation() {
            return Err("a rule negates a predicate".into());
        }
        let by_claims = self.with_means(|means| means.playable(verdict))?;
        let tidy = self.supervised(Instant::now(), |stop| with_tidy_model(&by_claims, self.solver.solvers(), stop));
        Ok(horn::model(&tidy).expect("a model by claims"))
    }

    /// Clauses with constants have a model at these values, so they are solved again with those put in.
    fn horn_model_at(&self, question: &Question, values: &Model) -> Result<Map<Pred, kernel::Term>, String> {
        let Problem { constants, goal, .. } = &*question.problem;
        let terms =
            Vec::from_iter(constants.iter().map(|constant| value_term(&values.0[&lower(constant)], constant.sort())));
        let mut closed = Problem {
            constants: Vec::new(),
            goal: goal.negation().substitute(constants, &terms),
            ..Problem::clone(&question.problem)
        };
        closed.equations.values_mut().for_each(|equation| equation.body = equation.body.substitute(constants, &terms));
        self.horn_model(question, &self.with_means(|means| means.solve(&Arc::new(closed).into()))?)
    }

    /// A client may ask for each of many values in turn, so the model is found only once.
    fn current_model(&self, command: &Sexpr) -> Result<(&Problem, &Found), Error> {
        let answer = self.current_answer(command)?;
        let found = match self.found.get() {
            Some(found) => found,
            None => {
                let found = self.find_model(answer, command)?;
                self.found.get_or_init(|| found)
            }
        };
        Ok((&answer.question.problem, found))
    }

    fn find_model(&self, answer: &Answer, command: &Sexpr) -> Result<Found, Error> {
        let (question, mut found) = (&answer.question, Found::default());
        let no_model = |why: String| command.error(format!("there is no model: {why}"));
        let no_values = |why: String| command.error(format!("the values were not found: {why}"));
        match &answer.verdict {
            Ok(verdict) if question.asked.is_horn() && verdict.is_valid() => {
                found.meanings = self.horn_model(question, verdict).map_err(no_model)?;
                let unused = self.context.constants().filter(|constant| constant.sort() != Sort::Bool);
                found.values = unused.map(|constant| (lower(&constant), Value::default_of(constant.sort()))).collect();
            }
            Ok(verdict) if answer.has_example() => {
                found.values = self.with_means(|means| evidence::example(verdict, means)).map_err(no_values)?;
            }
            Ok(verdict) if !question.asked.is_horn() && !verdict.is_valid() => {
                found.values = self.counterexample(answer).map_err(|failure| no_values(failure.to_string()))?;
                if !question.clauses.is_empty() {
                    found.meanings = self.horn_model_at(question, &found.values).map_err(no_model)?;
                }
            }
            _ => {
                return Err(
                    command.error(format!("there is no model after {}", question.asked.word(answer.is_valid())))
                );
            }
        }
        let (env, mut all) = (self.context.env(), found.values.clone());
        all.0.extend(flag_values(&question.problem, &found.meanings, env).0);
        found.terms = all.0.iter().map(|(var, value)| (var.clone(), value.to_term())).collect();
        let named = all.0.keys().zip(named_values(&all, env, &constants_of(&question.problem)));
        let is_declared = |name: &str| env.get(name).is_some_and(|symbol| !matches!(symbol, Symbol::RuleVariable(_)));
        let originals =
            answer.verdict.as_ref().ok().and_then(Verdict::instance).map(original_inputs).unwrap_or_default();
        for (var, (name, value)) in named.filter(|(_, (name, _))| !is_declared(name)) {
            found.undeclared.insert(name, originals.get(var).cloned().unwrap_or(value));
        }
        Ok(found)
    }

    pub(super) fn model(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let (problem, Found { values, meanings, .. }) = self.current_model(command)?;
        let definition = |(var, (name, value)): (&Term, (String, kernel::Term))| {
            definition(&name, &value, problem.vocabulary.functions.get(&raise(var)).copied().unwrap_or(0), problem)
        };
        let named = values.0.keys().zip(named_values(values, self.context.env(), &constants_of(problem)));
        let mut definitions = Vec::from_iter(problem.vocabulary.all_size_entries().chain(named.map(definition)));
        let (mut names, mut folds) = (Names::as_declared(problem), folds_in(meanings.values()));
        folds.retain(|fold| !problem.vocabulary.folds.contains(fold));
        definitions.extend(define_folds(&folds, &mut names));
        for (pred, meaning) in meanings {
            let equation = &problem.equations[pred];
            let meaning = horn::with_running_totals(meaning, &equation.params);
            definitions.push(names.with_bound(&equation.params, |names, params| {
                format!("(define-fun {} {params} Bool {})", quote_symbol(&equation.name), meaning.to_smtlib(names))
            }));
        }
        Ok(list(definitions.into_iter()))
    }

    pub(super) fn values(&self, terms: &Sexpr, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let exprs = terms.list().filter(|exprs| !exprs.is_empty()).ok_or_else(|| terms.expected("a list of terms"))?;
        let (problem, found) = self.current_model(command)?;
        let (env, instance) =
            (self.context.env(), self.current_answer(command)?.verdict.as_ref().ok().and_then(Verdict::instance));
        let mut scope = if found.meanings.is_empty() { env.scope() } else { env.horn_scope() };
        let (elements, mut known) = (instance.map(elements).unwrap_or_default(), found.terms.clone());
        for (name, stand_in, element) in &elements {
            scope.define(name, stand_in.clone());
            known.extend(instance.map(|instance| (lower(&instance.term(stand_in)), lower(element))));
        }
        for (name, value) in terms.parts().filter_map(|part| found.undeclared.get_key_value(part.symbol()?)) {
            scope.define(name, value.clone());
        }
        let mut pairs = Vec::new();
        for expr in exprs {
            let term = scope.term(expr).map(|term| instance.map_or(term.clone(), |instance| instance.term(&term)))?;
            let why = "it rests on an undecided formula, a division by zero, a selector on the wrong constructor or a later declaration";
            let ground = expanded(&lower(&term).substitute_from(&known), problem, &found.meanings);
            let by_search = || instance.is_none().then(|| self.truth_by_search(&term, &found.terms, expr))?;
            let value = found.values.value(&ground).or_else(by_search);
            let value = value.ok_or_else(|| expr.error(format!("{} has no value: {why}", expr.excerpt())))?;
            pairs.push(format!("({expr} {})", text_of(&value_term(&value, term.sort()))));
        }
        Ok(list(pairs.into_iter()))
    }

    /// For a formula with calls or quantifiers. It counts as false only if its negation is proved.
    fn truth_by_search(&self, formula: &kernel::Term, values: &Map<Term, Term>, expr: &Sexpr) -> Option<Value> {
        let equality = |constant: kernel::Term| {
            let value = evidence::raised_to(values.get(&lower(&constant))?, constant.sort());
            Some(kernel::Term::of(Op::Equal, [constant, value]))
        };
        let fixed = Vec::from_iter(self.context.constants().filter_map(equality));
        let is_proved = |&holds: &bool| {
            let goal = if holds { formula.clone() } else { formula.negation() };
            let Ok(problem) = self.context.problem_under(fixed.clone(), goal, expr.span) else { return false };
            self.with_means(|means| means.solve(&Arc::new(problem).into())).is_ok_and(|verdict| verdict.is_valid())
        };
        let is_formula = formula.sort() == Sort::Bool && (formula.has_calls() || formula.has_quantifiers());
        [true, false].into_iter().filter(|_| is_formula).find(is_proved).map(Value::Bool)
    }
}

fn constants_of(problem: &Problem) -> Set<Term> {
    problem.constants.iter().map(lower).collect()
}

/// The constants and leading variables of the problem that was asked, by what they are in the instance.
fn original_inputs(instance: &Arc<Instance>) -> Map<Term, kernel::Term> {
    let inputs = [instance.original().constants.clone(), instance.original().leading_foralls().0].concat();
    inputs.into_iter().map(|var| (lower(&instance.term(&var)), var)).collect()
}

/// Each element's name, a variable of the declared sort that stands for it, and the element.
fn elements(instance: &Arc<Instance>) -> Vec<(&'static str, kernel::Term, kernel::Term)> {
    let mut all = Vec::new();
    for sort in instance.problem().vocabulary.sizes.keys().map(|&sort| Sort::Declared(sort)) {
        for element in instance.sort(sort).as_datatype().expect("an enumeration").constructors() {
            let name = &*element.variant().name;
            all.push((name, kernel::Term::var(name, sort), kernel::Term::of(Op::Construct(element), [])));
        }
    }
    all
}

/// For a function, `value` is its array.
fn definition(name: &str, value: &kernel::Term, arity: usize, problem: &Problem) -> String {
    let sorts = value.sort().curried().0.into_iter().take(arity);
    let params = Vec::from_iter(sorts.zip(1..).map(|(sort, number)| kernel::Term::var(format!("x{number}"), sort)));
    let (body, mut names) =
        (by_cases(value, &params), if arity == 0 { Names::default() } else { Names::as_declared(problem) });
    names.with_bound(&params, |names, list| {
        format!("(define-fun {} {list} {} {})", quote_symbol(name), body.sort(), body.to_smtlib(names))
    })
}

/// An array's element at the indices, as tests of those.
fn by_cases(array: &kernel::Term, indices: &[kernel::Term]) -> kernel::Term {
    deep(|| match (array.kind(), indices) {
        (Kind::Apply(Op::Store, args), [index, rest @ ..]) => {
            let is_written = kernel::Term::of(Op::Equal, [index.clone(), args[1].clone()]);
            kernel::Term::of(Op::Ite, [is_written, by_cases(&args[2], rest), by_cases(&args[0], indices)])
        }
        (Kind::Apply(Op::Constant(_), args), [_, rest @ ..]) => by_cases(&args[0], rest),
        _ => array.selected(indices),
    })
}

/// The values of the Boolean constants, which Horn clauses use as predicates.
fn flag_values(problem: &Problem, meanings: &Map<Pred, kernel::Term>, env: &Env) -> Model {
    let value = |(pred, meaning): (&Pred, &kernel::Term)| match env.get(&problem.equations[pred].name)? {
        Symbol::Constant(flag) => Some((lower(flag), expanded(&lower(meaning), problem, meanings).as_value()?)),
        _ => None,
    };
    meanings.iter().filter_map(value).collect()
}

fn expanded(term: &Term, problem: &Problem, meanings: &Map<Pred, kernel::Term>) -> Term {
    term.map_calls(|pred, args| match meanings.get(&pred) {
        Some(meaning) => {
            let params: Vec<Term> = problem.equations[&pred].params.iter().map(lower).collect();
            let instance = lower(meaning).substitute(&params, args).with_fewer_quantifiers();
            deep(|| expanded(&instance, problem, meanings))
        }
        None => Term::call(pred, args.to_vec()),
    })
}
