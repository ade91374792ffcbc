//! What variables and predicates are called in text for people.

use super::terms::{is_arithmetic_operator, is_operator};
use crate::kernel::{Constructor, Family, Fold, Kind, Map, Naming, Op, Pred, Problem, Set, Sort, Spelling, Term};
use crate::syntax::quote_symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::sync::Arc;

const RESERVED: &[&str] = &["true", "false", "let", "forall", "exists", "!", "_", "as", "match", "par"];

/// Operators that a witness seldom has unless its problem has them.
const UNCOMMON: &[Op] = &[Op::Xor, Op::Distinct, Op::Div, Op::Mod, Op::Abs, Op::ToInt, Op::IsInt];

/// Whether a variable of this name would hide a word of SMT-LIB's logic or arithmetic.
pub(super) fn is_built_in(name: &str) -> bool {
    RESERVED.contains(&name) || is_arithmetic_operator(name)
}

/// The user's own names, with a suffix where one is taken or would be misread.
#[derive(Default)]
pub struct Names {
    predicates: FxHashMap<Pred, String>,
    folds: FxHashMap<Fold, String>,
    /// Only those that are renamed, by the names that they were declared with.
    constructors: Map<Arc<str>, String>,
    selectors: Map<Arc<str>, String>,
    taken: FxHashSet<String>,
    /// Whether the operators of the theories are avoided too.
    has_theory: bool,
    /// A stack for each term, since a binder may hide the same variable.
    bound: FxHashMap<Term, Vec<String>>,
    last_suffix: FxHashMap<String, usize>,
}

impl Names {
    /// Knows the problem's predicates and constants, and keeps other variables apart from them.
    pub fn of(problem: &Problem) -> Names {
        let mut names = Names { has_theory: problem.has_theory(), ..Names::default() };
        let variants = || problem.vocabulary.families.iter().flat_map(|family| family.variants());
        let selectors: FxHashSet<&str> =
            variants().flat_map(|variant| &variant.fields).map(|field| &*field.0).collect();
        names
            .taken
            .extend(variants().map(|variant| &*variant.name).chain(selectors.iter().copied()).map(str::to_owned));
        names.folds.extend(problem.vocabulary.folds.iter().map(|&fold| (fold, fold.name.to_string())));
        names.taken.extend(names.folds.values().cloned());
        names.taken.extend(problem.equations.values().map(|equation| equation.name.to_string()));
        for constant in &problem.constants {
            names.taken.insert(constant.name().to_owned());
            names.bound.insert(constant.clone(), vec![constant.name().to_owned()]);
        }
        let mut seen = FxHashSet::default();
        for (&pred, equation) in &problem.equations {
            let is_overload = !seen.insert(&equation.name);
            let is_misread = is_overload
                || selectors.contains(&*equation.name)
                || is_misread(&equation.name, &equation.params, problem);
            let name = if is_misread { names.take(&equation.name) } else { equation.name.to_string() };
            names.predicates.insert(pred, name);
        }
        for written in misread_constructors(problem) {
            let name = names.take(&written);
            names.constructors.insert(written, name);
        }
        for written in misread_selectors(problem) {
            let name = names.take(&written);
            names.selectors.insert(written, name);
        }
        names
    }

    /// The same for a reader who has the script's declarations, and so tells overloaded predicates apart.
    pub fn as_declared(problem: &Problem) -> Names {
        let predicates = problem.equations.iter().map(|(&pred, equation)| (pred, equation.name.to_string())).collect();
        Names { predicates, constructors: Map::default(), selectors: Map::default(), ..Names::of(problem) }
    }

    /// A predicate's name, without bars.
    pub(super) fn of_predicate(&self, pred: Pred) -> &str {
        &self.predicates[&pred]
    }

    pub(super) fn renamed_constructors(&self) -> &Map<Arc<str>, String> {
        &self.constructors
    }

    pub(super) fn renamed_selectors(&self) -> &Map<Arc<str>, String> {
        &self.selectors
    }

    /// The symbol for the constructor that was declared under this name.
    pub(super) fn constructor<'n>(&'n self, written: &'n str) -> Cow<'n, str> {
        quote_symbol(self.constructors.get(written).map_or(written, String::as_str))
    }

    pub(super) fn selector<'n>(&'n self, written: &'n str) -> Cow<'n, str> {
        quote_symbol(self.selectors.get(written).map_or(written, String::as_str))
    }

    /// Binds the variables while `print` runs, which gets their list: `((x Int) (y Real))`.
    pub fn with_bound<T>(&mut self, vars: &[Term], print: impl FnOnce(&mut Names, String) -> T) -> T {
        let list = self.bind_all(vars);
        let result = print(self, list);
        vars.iter().rev().for_each(|var| self.unbind(var));
        result
    }

    /// Binds a variable for good, under its own name whatever that hides.
    pub fn keep(&mut self, var: &Term) {
        self.taken.insert(var.name().to_owned());
        self.bound.insert(var.clone(), vec![var.name().to_owned()]);
    }

    /// Binds the variables for good, and gives their list.
    pub(super) fn bind_all(&mut self, vars: &[Term]) -> String {
        let entries: Vec<String> = vars.iter().map(|var| format!("({} {})", self.bind(var), var.sort())).collect();
        format!("({})", entries.join(" "))
    }

    /// Takes the stem if it is free, and otherwise the stem with a suffix.
    pub(super) fn take(&mut self, stem: &str) -> String {
        let (mut name, mut suffix) = (stem.to_owned(), 0);
        while self.taken.contains(&name) || is_built_in(&name) || self.has_theory && is_operator(&name) {
            // One-digit suffixes are reused. Searching all the longer ones would be quadratic.
            let last = self.last_suffix.entry(stem.to_owned()).or_default();
            suffix = if suffix < 9 { suffix + 1 } else { suffix.max(*last) + 1 };
            *last = suffix.max(*last);
            name = format!("{stem}_{suffix}");
        }
        self.taken.insert(name.clone());
        name
    }
}

/// Whether a script that declared this predicate would take something built in for a call of it.
/// A declared name overloads an operator, so that depends on the arguments which both accept.
fn is_misread(name: &str, params: &[Term], problem: &Problem) -> bool {
    let Some(op) = Op::named(name) else {
        return matches!(name, "true" | "false");
    };
    let narrowest = params.iter().map(|param| if Sort::Int.fits(param.sort()) { Term::int(0) } else { param.clone() });
    !params.is_empty() && Term::apply(op, narrowest.collect()).is_ok() && (!UNCOMMON.contains(&op) || uses(problem, op))
}

/// The constructors that an operator's applications could be taken for.
fn misread_constructors(problem: &Problem) -> Vec<Arc<str>> {
    let mut found = Vec::new();
    for family in &problem.vocabulary.families {
        for variant in family.variants().iter().filter(|variant| !variant.fields.is_empty()) {
            let sorts = Vec::from_iter(variant.fields.iter().map(|(_, sort)| *sort));
            if Op::named(&variant.name).is_some_and(|op| family.arity > 0 || op.instance(&sorts).is_ok()) {
                found.push(variant.name.clone());
            }
        }
    }
    found
}

/// The selectors with the name of a fold, or of a constructor that takes the same argument.
fn misread_selectors(problem: &Problem) -> Set<Arc<str>> {
    let families = &problem.vocabulary.families;
    let folds: FxHashSet<&str> = problem.vocabulary.folds.iter().map(|fold| &*fold.name).collect();
    let variants = families.iter().flat_map(|family| family.variants());
    let unary = variants.filter(|variant| variant.fields.len() == 1);
    let argument_of: FxHashMap<&str, Sort> = unary.map(|variant| (&*variant.name, variant.fields[0].1)).collect();
    let is_misread = |selector: &str, owner: Family| match argument_of.get(selector) {
        Some(Sort::Parameter(_)) => true,
        Some(Sort::Datatype(datatype)) => datatype.family == owner,
        _ => folds.contains(selector),
    };
    let misread_in = |&family: &Family| {
        let selectors = family.variants().iter().flat_map(|variant| &variant.fields).map(|(name, _)| name);
        selectors.filter(move |name| is_misread(name, family)).cloned()
    };
    families.iter().flat_map(misread_in).collect()
}

fn uses(problem: &Problem, op: Op) -> bool {
    let mut is_found = false;
    Term::walk(problem.formulas(), |term| {
        is_found |= matches!(term.kind(), Kind::Apply(applied, _) if *applied == op);
        !is_found
    });
    is_found
}

impl Naming for Names {
    fn bind(&mut self, term: &Term) -> String {
        let name = self.take(if term.is_var() { term.name() } else { "t" });
        let symbol = quote_symbol(&name).into_owned();
        self.bound.entry(term.clone()).or_default().push(name);
        symbol
    }

    fn unbind(&mut self, term: &Term) {
        if let Some(name) = self.bound.get_mut(term).and_then(Vec::pop) {
            self.taken.remove(&name);
        }
    }

    fn variable(&mut self, var: &Term) -> String {
        match self.bound.get(var).and_then(|names| names.last()) {
            Some(name) => quote_symbol(name).into_owned(),
            None => self.bind(var),
        }
    }

    fn predicate(&self, pred: Pred) -> String {
        self.predicates.get(&pred).map_or_else(|| format!("p{}", pred.0), |name| quote_symbol(name).into_owned())
    }

    fn fold(&mut self, fold: Fold) -> String {
        if !self.folds.contains_key(&fold) {
            let name = self.take(&fold.name);
            self.folds.insert(fold, name);
        }
        quote_symbol(&self.folds[&fold]).into_owned()
    }

    fn operator(&mut self, op: Op) -> Cow<'static, str> {
        let name = |constructor: Constructor| self.constructor(&constructor.variant().name);
        Cow::Owned(match op {
            Op::Construct(made) if !made.is_qualified() => name(made).into_owned(),
            Op::Construct(made) => format!("(as {} {})", name(made), made.sort()),
            Op::Test(tested) => format!("(_ is {})", name(tested)),
            Op::Field(owner, field) => self.selector(&owner.variant().fields[field].0).into_owned(),
            Op::Fold(fold) => self.fold(fold),
            _ => return op.text(Spelling::User),
        })
    }

    fn spelling(&self) -> Spelling {
        Spelling::User
    }

    fn least_shared_size(&self) -> usize {
        24
    }
}
