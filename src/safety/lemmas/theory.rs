//! Functions, and the lemmas that are proved about them.
//!
//! The search's terms unfold a fold by themselves, and a proof must list each unfolding. So here a function is a *symbol*:
//! a fold without equations, which stands for one of the kernel's.

use super::matching::{applications, as_call, readings};
use crate::kernel::graph::closure;
use crate::kernel::{self, Branch, Recursion};
use crate::logic::{Constructor, Fold, Map, Op, Set, Term, default_value, is_recursive, lower, raise};
use std::slice::from_ref;

/// Stands for the lemma that is being proved.
pub const HYPOTHESIS: usize = usize::MAX;
/// Of the ways to give each function of a group its subject.
const MOST_SUBJECT_CHOICES: usize = 64;

pub struct Function {
    pub params: Vec<Term>,
    /// Its testers guard its selectors, read from left to right.
    pub body: Term,
    pub subject: usize,
    fold: Fold,
    /// The lemma that equates it with its body.
    pub equation: usize,
}

/// A lemma at some terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub lemma: usize,
    pub terms: Vec<Term>,
}

pub struct Lemma {
    /// The induction is on the first.
    pub vars: Vec<Term>,
    /// Formulas that contradict each other.
    pub denial: Vec<Term>,
    pub uses: Vec<Use>,
}

pub struct Rule {
    pub lemma: usize,
    pub from: Term,
    pub to: Term,
}

#[derive(Default)]
pub struct Theory {
    /// By their symbols, callees first.
    pub functions: Map<Fold, Function>,
    pub lemmas: Vec<Lemma>,
    /// By the symbol that they rewrite.
    pub rules: Map<Fold, Vec<Rule>>,
    /// The lemmas that give no rule, each with the calls at which it is instantiated.
    pub triggered: Vec<(usize, Vec<Term>)>,
}

pub fn symbol_for(name: &str, params: &[Term], result: kernel::Sort) -> Fold {
    Fold::declare(name, params.iter().map(raise).collect(), result)
}

fn params_of(symbol: Fold) -> Vec<Term> {
    symbol.params.iter().map(lower).collect()
}

fn with_folds(term: &kernel::Term, replace: impl Fn(Fold) -> Option<Fold>) -> kernel::Term {
    term.rewritten(&mut |op, args| match op {
        Op::Fold(fold) => Some(kernel::Term::of(Op::Fold(replace(fold)?), args.to_vec())),
        _ => None,
    })
}

impl Theory {
    pub fn add_lemma(&mut self, lemma: Lemma) -> usize {
        let number = self.lemmas.len();
        let equations = if let [denied] = &lemma.denial[..] { readings(&!denied) } else { Vec::new() };
        let is_rule = |(from, _): &(Term, Term)| lemma.vars.iter().all(|var| from.mentions(var));
        let rules = Vec::from_iter(equations.into_iter().filter(is_rule));
        if rules.is_empty() {
            self.triggered.push((number, applications(&lemma.denial)));
        }
        for (from, to) in rules {
            let (symbol, _) = as_call(&from).expect("a rule rewrites a call");
            self.rules.entry(symbol).or_default().push(Rule { lemma: number, from, to });
        }
        self.lemmas.push(lemma);
        number
    }

    fn add_function(&mut self, symbol: Fold, body: Term, fold: Fold) {
        let (params, subject) = (params_of(symbol), fold.recursion().map_or(0, |recursion| recursion.subject));
        let denial = vec![!Term::theory(Op::Fold(symbol), params.clone()).equals(&body)];
        self.lemmas.push(Lemma { vars: params.clone(), denial, uses: Vec::new() });
        self.functions.insert(symbol, Function { params, body, subject, fold, equation: self.lemmas.len() - 1 });
    }

    /// Gives the user's own folds their symbols.
    pub fn adopt(&mut self, folds: &[Fold]) {
        let ordered = kernel::graph::components(folds.iter().copied(), Fold::callees).concat();
        let symbol = |&fold: &Fold| (fold, Fold::declare(&fold.name, fold.params.clone(), fold.result));
        let symbols: Map<Fold, Fold> = ordered.iter().map(symbol).collect();
        for (&fold, &symbol) in &symbols {
            let body = fold.unfolded(&fold.params).expect("a fold in a term is defined");
            self.add_function(symbol, lower(&with_folds(&body, |callee| symbols.get(&callee).copied())), fold);
        }
    }

    /// Adds the functions, given by their bodies, unless their recursion is not structural.
    pub fn define(&mut self, group: &Map<Fold, Term>) -> bool {
        let choices = group.keys().fold(vec![Vec::new()], |shorter: Vec<Vec<usize>>, symbol| {
            let subjects = (0..symbol.params.len()).filter(|&at| is_recursive(symbol.params[at].sort()));
            let longer = subjects.flat_map(|at| shorter.iter().map(move |choice| [choice, &[at][..]].concat()));
            longer.take(MOST_SUBJECT_CHOICES).collect()
        });
        let Some(folds) = choices.iter().find_map(|subjects| Definition::of(self, group, subjects)) else {
            return false;
        };
        group.iter().zip(folds).for_each(|((&symbol, body), fold)| self.add_function(symbol, body.clone(), fold));
        true
    }

    /// Adds the functions whatever their recursion, so that they can be run. Nothing may be proved about them.
    pub fn assume(&mut self, group: &Map<Fold, Term>) {
        group.iter().for_each(|(&symbol, body)| self.add_function(symbol, body.clone(), symbol));
    }

    /// With symbols in place of the user's folds.
    pub fn lowered(&self, term: &kernel::Term) -> Term {
        let symbol = |fold| self.functions.iter().find(|(_, function)| function.fold == fold).map(|(&own, _)| own);
        lower(&with_folds(term, symbol))
    }

    /// With folds in place of the symbols.
    pub fn raised(&self, term: &Term) -> kernel::Term {
        with_folds(&raise(term), |symbol| Some(self.functions.get(&symbol)?.fold))
    }

    /// Those that the formulas call, directly or not.
    pub fn functions_behind<'a>(&self, formulas: impl Iterator<Item = &'a Term>) -> Set<Fold> {
        let mut found = closure(formulas.flat_map(Term::folds), |symbol| self.functions[&symbol].body.folds());
        found.sort_by_key(|symbol| self.functions.get_index_of(symbol));
        found
    }
}

/// The kernel's folds for a group of functions.
struct Definition<'a> {
    theory: &'a Theory,
    /// For each symbol of the group, its fold and its subject.
    members: Map<Fold, (Fold, usize)>,
    recursions: Map<Fold, Recursion>,
}

impl Definition<'_> {
    fn of(theory: &Theory, group: &Map<Fold, Term>, subjects: &[usize]) -> Option<Vec<Fold>> {
        let member = |(&symbol, &subject): (&Fold, &usize)| {
            (symbol, (Fold::declare(&symbol.name, symbol.params.clone(), symbol.result), subject))
        };
        let members = group.keys().zip(subjects).map(member).collect();
        let mut definition = Definition { theory, members, recursions: Map::default() };
        for (symbol, body) in group {
            let (fold, subject) = definition.members[symbol];
            let recursion = by_constructors(fold, subject, |constructor, fields| {
                let value = Term::construct(constructor, fields.iter().map(lower).collect());
                let branch = body.substitute(&[lower(&fold.params[subject])], &[value]);
                raise(&branch).rewritten(&mut |op, args| definition.call(op, args))
            });
            definition.recursions.insert(fold, recursion);
        }
        Fold::define(definition.recursions).then(|| definition.members.values().map(|member| member.0).collect())
    }

    /// A fold descends by one constructor, so a call on a field of a field goes through a helper that selects it.
    fn call(&mut self, op: Op, args: &[kernel::Term]) -> Option<kernel::Term> {
        let Op::Fold(symbol) = op else { return None };
        let Some(&(fold, subject)) = self.members.get(&symbol) else {
            return Some(kernel::Term::of(Op::Fold(self.theory.functions[&symbol].fold), args.to_vec()));
        };
        let kernel::Kind::Apply(Op::Field(owner, field), whole) = args[subject].kind() else {
            return Some(kernel::Term::of(Op::Fold(fold), args.to_vec()));
        };
        let with_subject = |terms: &[kernel::Term], own: &kernel::Term| {
            [&terms[..subject], from_ref(own), &terms[subject + 1..]].concat()
        };
        let params = with_subject(&fold.params, &kernel::Term::var("whole", owner.sort()));
        let helper = Fold::declare(&format!("{}.inner", fold.name), params, fold.result);
        let recursion = by_constructors(helper, subject, |constructor, fields| match constructor == *owner {
            true => kernel::Term::of(Op::Fold(fold), with_subject(&fold.params, &fields[*field])),
            false => raise(&default_value(fold.result)),
        });
        self.recursions.insert(helper, recursion);
        Some(kernel::Term::of(Op::Fold(helper), with_subject(args, &whole[0])))
    }
}

fn by_constructors(
    fold: Fold,
    subject: usize,
    mut body: impl FnMut(Constructor, &[kernel::Term]) -> kernel::Term,
) -> Recursion {
    let branch = |constructor: Constructor| {
        let fields = Vec::from_iter(constructor.field_sorts().into_iter().map(|sort| kernel::Term::var("field", sort)));
        Branch { body: body(constructor, &fields), fields }
    };
    let datatype = fold.params[subject].sort().as_datatype().expect("a subject is a datatype");
    Recursion { subject, branches: datatype.constructors().map(branch).collect() }
}
