//! Functions, and the lemmas that are proved about them.
//!
//! The search's terms unfold a fold by themselves, and a proof must list each unfolding. So here a function is a *symbol*:
//! a fold without equations, which stands for one of the kernel's.

use super::definition::folds_for;
use super::matching::{applications, as_call, readings};
use crate::kernel;
use crate::kernel::graph::closure;
use crate::logic::{Fold, Map, Op, Set, Term, lower, raise};

/// Stands for the lemma that is being proved.
pub const HYPOTHESIS: usize = usize::MAX;

pub struct Function {
    pub params: Vec<Term>,
    /// Its testers guard its selectors, read from left to right.
    pub body: Term,
    pub subject: usize,
    pub fold: Fold,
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
    /// The functions by their symbols, callees first.
    pub functions: Map<Fold, Function>,
    pub lemmas: Vec<Lemma>,
    /// The rules by the symbol that they rewrite.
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
        let Some(folds) = folds_for(group, self) else { return false };
        group.iter().zip(folds).for_each(|((&symbol, body), fold)| self.add_function(symbol, body.clone(), fold));
        true
    }

    /// Adds the functions whatever their recursion, so that they can be run. Nothing may be proved about them.
    pub fn assume(&mut self, group: &Map<Fold, Term>) {
        group.iter().for_each(|(&symbol, body)| self.add_function(symbol, body.clone(), symbol));
    }

    /// The term with symbols in place of the user's folds.
    pub fn lowered(&self, term: &kernel::Term) -> Term {
        let symbol = |fold| self.functions.iter().find(|(_, function)| function.fold == fold).map(|(&own, _)| own);
        lower(&with_folds(term, symbol))
    }

    /// The term with folds in place of the symbols.
    pub fn raised(&self, term: &Term) -> kernel::Term {
        with_folds(&raise(term), |symbol| Some(self.functions.get(&symbol)?.fold))
    }

    /// The functions that the formulas call, directly or not.
    pub fn functions_behind<'a>(&self, formulas: impl Iterator<Item = &'a Term>) -> Set<Fold> {
        let mut found = closure(formulas.flat_map(Term::folds), |symbol| self.functions[&symbol].body.folds());
        found.sort_by_key(|symbol| self.functions.get_index_of(symbol));
        found
    }
}
