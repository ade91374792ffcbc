//! Declared names.

use super::operators::as_numeral;
use super::{Generic, Scope, embedded_variables, is_operator};
use crate::formats::Names;
use crate::kernel::graph::closure;
use crate::kernel::{Family, Fold, Map, Op, Pred, Problem, Set, Sort, Spelling, Term, Vocabulary};
use crate::syntax::{Error, Sexpr, Span};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone)]
pub enum Symbol {
    Constant(Term),
    /// A constant array, and how many indices its applications give.
    Function(Term, usize),
    /// From `declare-var`; only rules and queries may use it.
    RuleVariable(Term),
    Predicate(Pred, Vec<Sort>),
    Definition(Definition),
    /// An abbreviation with sort parameters.
    Generic(Generic),
    /// By its position in the family.
    Constructor(Family, usize),
    /// A function of one signature, such as a fold.
    Operator(Op),
}

/// An abbreviation.
#[derive(Clone)]
pub struct Definition {
    pub(super) params: Vec<Term>,
    pub(super) body: Term,
    /// The variables inside a number or an argument, where no call may be put.
    pub(super) embedded: Set<Term>,
}

impl Definition {
    pub fn new(params: Vec<Term>, body: Term) -> Definition {
        let takes_formula = params.iter().any(|param| param.sort() == Sort::Bool);
        let embedded = if takes_formula { embedded_variables(&body) } else { Set::default() };
        Definition { params, body, embedded }
    }

    /// The sorts of its parameters, and that of its result.
    pub fn signature(&self) -> (Vec<Sort>, Sort) {
        (self.params.iter().map(Term::sort).collect(), self.body.sort())
    }

    pub(super) fn applied(&self, args: &[Term]) -> Term {
        // An argument may come to fill a constant array, where cvc5 takes `-1` but not `(- 1.0)`.
        let as_value = |arg: &Term| as_numeral(arg).filter(|_| self.body.has_theory()).unwrap_or(arg.clone());
        self.body.substitute(&self.params, &Vec::from_iter(args.iter().map(as_value)))
    }
}

/// A state of an [`Env`] to return to. The default is the empty one.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    symbols: usize,
    predicates: usize,
    relation_functions: usize,
    sorts: usize,
    sort_parameters: usize,
    selectors: usize,
    awaited: usize,
    refused: usize,
}

#[derive(Clone, Default)]
pub struct Env {
    symbols: Map<Arc<str>, Symbol>,
    predicates: Map<Pred, Arc<str>>,
    /// The relations that are functions outside Horn clauses, each with that array's serial number and its parameters.
    pub(super) relation_functions: Map<Pred, (u64, Vec<Sort>)>,
    /// Each with the number of its parameters, over which it is written.
    pub(super) sorts: Map<Box<str>, (usize, Sort)>,
    /// From `declare-sort-parameter`.
    pub(super) sort_parameters: Set<Box<str>>,
    /// The selectors that a printer renames, by their new names.
    pub(super) renamed_selectors: Map<String, Arc<str>>,
    /// Several datatypes may share a selector's name, so it is the argument that tells which is meant.
    pub(super) selectors: Set<Arc<str>>,
    /// The datatypes that a field has named before their declaration, each with that place.
    pub(super) awaited: Map<Box<str>, (Family, Span)>,
    /// The names whose declarations failed for a sort that munu lacks, each with that sort's name.
    refused: Map<Box<str>, String>,
    pub(super) spelling: Spelling,
    /// Never reused, so that nothing proved about a predicate is taken for its successor.
    next_pred: u64,
}

impl Env {
    /// The problem's vocabulary, constants and predicates. Here no predicate hides anything built in.
    pub fn of(problem: &Problem) -> Env {
        let mut env = Env::default();
        env.sorts.extend(problem.vocabulary.sorts.iter().map(|&sort| ((*sort.name).into(), (0, Sort::Declared(sort)))));
        problem.vocabulary.families.iter().for_each(|&family| env.add_family(family));
        problem.vocabulary.folds.iter().for_each(|&fold| env.declare(&fold.name, Symbol::Operator(Op::Fold(fold))));
        let names = Names::of(problem);
        for (written, new) in names.renamed_constructors() {
            env.declare(new, env.symbols[written].clone());
        }
        for (written, new) in names.renamed_selectors() {
            env.selectors.insert(new.as_str().into());
            env.renamed_selectors.insert(new.clone(), written.clone());
        }
        for (&pred, equation) in &problem.equations {
            let sorts = equation.params.iter().map(Term::sort).collect();
            let is_built_in = is_operator(&equation.name) || env.selectors.contains(&equation.name);
            if !is_built_in && !matches!(&*equation.name, "true" | "false") {
                env.symbols.insert(equation.name.clone(), Symbol::Predicate(pred, sorts));
            }
            env.predicates.insert(pred, equation.name.clone());
            env.next_pred = env.next_pred.max(pred.0 + 1);
        }
        for constant in &problem.constants {
            let symbol = match problem.vocabulary.functions.get(constant) {
                Some(&arity) => Symbol::Function(constant.clone(), arity),
                None => Symbol::Constant(constant.clone()),
            };
            env.symbols.insert(constant.name().into(), symbol);
        }
        env
    }

    /// For the replies of a solver to which these sorts were declared.
    pub fn for_solver(sorts: impl IntoIterator<Item = Sort>) -> Env {
        let mut env = Env { spelling: Spelling::Solver, ..Env::default() };
        for datatype in closure(sorts, Sort::parts).into_iter().filter_map(Sort::as_datatype) {
            let sort = Sort::Datatype(datatype);
            env.sorts.insert(sort.text(Spelling::Solver).into(), (0, sort));
            for constructor in datatype.constructors() {
                env.declare(&constructor.name(Spelling::Solver), Symbol::Operator(Op::Construct(constructor)));
                let fields = 0..constructor.variant().fields.len();
                env.selectors.extend(fields.map(|field| constructor.selector_name(field, Spelling::Solver).into()));
            }
        }
        env
    }

    /// Leaves out the datatypes that still wait for another's declaration.
    pub fn vocabulary(&self) -> Vocabulary {
        let own_family = |name: &str, sort: &Sort| {
            let datatype = sort.as_datatype().filter(|datatype| *datatype.family.name == *name)?;
            self.first_awaited(*sort).is_none().then_some(datatype.family)
        };
        let fold = |symbol: &Symbol| if let Symbol::Operator(Op::Fold(fold)) = symbol { Some(*fold) } else { None };
        let folds: Vec<Fold> = self.symbols.values().filter_map(fold).collect();
        let own_sort = |name: &str, sort: &Sort| match *sort {
            Sort::Declared(declared) if *declared.name == *name => Some(declared),
            _ => None,
        };
        let function = |symbol: &Symbol| {
            if let Symbol::Function(array, arity) = symbol { Some((array.clone(), *arity)) } else { None }
        };
        Vocabulary {
            sorts: self.sorts.iter().filter_map(|(name, (_, sort))| own_sort(name, sort)).collect(),
            sizes: Map::default(),
            functions: self.symbols.values().filter_map(function).collect(),
            families: self.sorts.iter().filter_map(|(name, (_, sort))| own_family(name, sort)).collect(),
            folds,
        }
    }

    /// All that a person might type: symbols, selectors and sorts.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let functions =
            self.symbols.keys().chain(&self.selectors).map(|name| &**name).filter(|name| !name.contains('|'));
        functions.chain(self.sorts.keys().map(|name| &**name))
    }

    /// Notes that the name was not declared, because munu lacks that sort.
    pub fn refuse(&mut self, name: &str, lacking_sort: &str) {
        self.refused.entry(name.into()).or_insert_with(|| lacking_sort.into());
    }

    /// The sort for whose lack the name was refused.
    pub fn lacking_sort(&self, name: &str) -> Option<String> {
        self.refused.get(name).cloned()
    }

    pub fn scope(&self) -> Scope<'_> {
        Scope::new(self)
    }

    pub fn get(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(name)
    }

    /// Whether the term is a declared constant or function, and not just a namesake of one.
    pub fn is_constant(&self, term: &Term) -> bool {
        matches!(self.get(term.name()), Some(Symbol::Constant(known) | Symbol::Function(known, _)) if known == term)
            || self.relation_arity(term).is_some()
    }

    /// In the order of declaration.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, &Symbol)> {
        self.symbols.iter().map(|(name, symbol)| (&**name, symbol))
    }

    pub fn name_of(&self, pred: Pred) -> &Arc<str> {
        &self.predicates[&pred]
    }

    /// The symbol, if it is free to be declared.
    pub fn new_name<'e>(&self, expr: &'e Sexpr) -> Result<&'e str, Error> {
        match expr.expect_symbol("a name")? {
            "true" | "false" => Err(expr.error(format!("{expr} is built in and cannot be declared"))),
            name if self.symbols.contains_key(name) => Err(expr.error(format!("{expr} is already declared"))),
            name => Ok(name),
        }
    }

    /// The name must have come from [`Env::new_name`].
    pub fn declare(&mut self, name: &str, symbol: Symbol) {
        self.symbols.insert(name.into(), symbol);
    }

    pub fn declare_predicate(&mut self, name: &str, sorts: Vec<Sort>) -> Pred {
        let pred = self.unused_pred();
        self.predicates.insert(pred, name.into());
        self.declare(&overload_key(name, self.overloads(name).count()), Symbol::Predicate(pred, sorts));
        pred
    }

    /// All that were declared under the name, the first first. Only predicates of Horn clauses can be several.
    pub fn overloads(&self, name: &str) -> impl Iterator<Item = &Symbol> {
        (0..).map_while(move |number| self.get(&overload_key(name, number)))
    }

    pub fn has_selector(&self, name: &str) -> bool {
        self.selectors.contains(name)
    }

    pub fn unused_pred(&mut self) -> Pred {
        self.next_pred += 1;
        Pred(self.next_pred - 1)
    }

    pub fn mark(&self) -> Mark {
        Mark {
            symbols: self.symbols.len(),
            predicates: self.predicates.len(),
            relation_functions: self.relation_functions.len(),
            sorts: self.sorts.len(),
            sort_parameters: self.sort_parameters.len(),
            selectors: self.selectors.len(),
            awaited: self.awaited.len(),
            refused: self.refused.len(),
        }
    }

    /// Forgets all that was declared since the mark.
    pub fn restore(&mut self, mark: Mark) {
        self.symbols.truncate(mark.symbols);
        self.predicates.truncate(mark.predicates);
        self.relation_functions.truncate(mark.relation_functions);
        self.sorts.truncate(mark.sorts);
        self.sort_parameters.truncate(mark.sort_parameters);
        self.selectors.truncate(mark.selectors);
        self.awaited.truncate(mark.awaited);
        self.refused.truncate(mark.refused);
    }

    /// Makes declarations that all stand or all fall.
    pub(super) fn atomically(&mut self, declare: impl FnOnce(&mut Env) -> Result<(), Error>) -> Result<(), Error> {
        let mark = self.mark();
        declare(self).inspect_err(|_| self.restore(mark))
    }
}

/// No symbol holds a bar.
fn overload_key(name: &str, number: usize) -> Cow<'_, str> {
    if number == 0 { name.into() } else { format!("{name}|{number}").into() }
}
