//! Temporal operators. Each application becomes a Boolean variable, its *proxy*, so a property is an ordinary term.
//!
//! Five operators are basic. The others are read as their definitions.

use crate::kernel::{Connective, Kind, Map, Op, Set, Sort, Term};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Temporal {
    Next(Term),
    Until(Term, Term),
    /// False at the start of a run.
    Previous(Term),
    Since(Term, Term),
    AllRuns(Term),
}

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Next,
    Eventually,
    Always,
    Until,
    WeakUntil,
    Release,
    Previous,
    WeakPrevious,
    Once,
    Historically,
    Since,
    AllRuns,
    SomeRun,
}

type Spellings = &'static [(&'static str, Operator)];

pub const SCRIPT_OPERATORS: Spellings = &[
    ("next", Operator::Next),
    ("eventually", Operator::Eventually),
    ("always", Operator::Always),
    ("until", Operator::Until),
    ("weak-until", Operator::WeakUntil),
    ("release", Operator::Release),
    ("all-runs", Operator::AllRuns),
    ("some-run", Operator::SomeRun),
];

/// On infinite runs the weak next is the strong one.
pub const VMT_OPERATORS: Spellings = &[
    ("ltl.X", Operator::Next),
    ("ltl.N", Operator::Next),
    ("ltl.F", Operator::Eventually),
    ("ltl.G", Operator::Always),
    ("ltl.U", Operator::Until),
    ("ltl.W", Operator::WeakUntil),
    ("ltl.V", Operator::Release),
    ("ltl.R", Operator::Release),
    ("ltl.Y", Operator::Previous),
    ("ltl.Z", Operator::WeakPrevious),
    ("ltl.O", Operator::Once),
    ("ltl.H", Operator::Historically),
    ("ltl.S", Operator::Since),
];

/// The applications that have been read.
#[derive(Clone, Debug, Default)]
pub struct Operators {
    spellings: Spellings,
    /// By proxy, inner ones first. A proxy's name is the text that first gave it.
    pub(in crate::formats) meanings: Map<Term, Temporal>,
    proxies: Map<Temporal, Term>,
}

impl Temporal {
    fn arguments(&self) -> Vec<&Term> {
        match self {
            Temporal::Next(only) | Temporal::Previous(only) | Temporal::AllRuns(only) => vec![only],
            Temporal::Until(first, second) | Temporal::Since(first, second) => vec![first, second],
        }
    }
}

impl Operator {
    pub fn arity(self) -> usize {
        if matches!(self, Operator::Until | Operator::WeakUntil | Operator::Release | Operator::Since) { 2 } else { 1 }
    }
}

impl Operators {
    pub fn new(spellings: Spellings) -> Operators {
        Operators { spellings, ..Operators::default() }
    }

    pub fn named(&self, name: &str) -> Option<Operator> {
        self.spellings.iter().find(|(spelling, _)| *spelling == name).map(|&(_, operator)| operator)
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.spellings.iter().map(|(spelling, _)| *spelling)
    }

    /// Those of all applications.
    pub fn arguments(&self) -> impl Iterator<Item = &Term> {
        self.meanings.values().flat_map(Temporal::arguments)
    }

    /// Those of a formula, and of the arguments of its operators at any depth.
    pub fn variables_under(&self, formula: &Term) -> Set<Term> {
        let mut found = Term::free_vars([formula]);
        for (proxy, meaning) in self.meanings.iter().rev() {
            if found.contains(proxy) {
                found.extend(Term::free_vars(meaning.arguments()));
            }
        }
        found
    }

    pub fn always(&mut self, formula: Term) -> Term {
        self.apply(Operator::Always, &[formula], "always")
    }

    pub fn eventually(&mut self, formula: Term) -> Term {
        self.apply(Operator::Eventually, &[formula], "eventually")
    }

    /// The arguments are as many formulas as the operator takes.
    pub fn apply(&mut self, operator: Operator, args: &[Term], text: &str) -> Term {
        let (first, last, ever) = (args[0].clone(), args[args.len() - 1].clone(), Term::bool(true));
        let mut proxy = |meaning: Temporal| {
            let proxy = self.proxies.entry(meaning.clone()).or_insert_with(|| Term::var(text, Sort::Bool));
            self.meanings.insert(proxy.clone(), meaning);
            proxy.clone()
        };
        match operator {
            Operator::Next => proxy(Temporal::Next(first)),
            Operator::Until => proxy(Temporal::Until(first, last)),
            Operator::Eventually => proxy(Temporal::Until(ever, first)),
            Operator::Always => proxy(Temporal::Until(ever, first.negation())).negation(),
            Operator::Release => proxy(Temporal::Until(first.negation(), last.negation())).negation(),
            Operator::WeakUntil => {
                proxy(Temporal::Until(last.negation(), Term::of(Op::Or, [first, last]).negation())).negation()
            }
            Operator::Previous => proxy(Temporal::Previous(first)),
            Operator::WeakPrevious => proxy(Temporal::Previous(first.negation())).negation(),
            Operator::Since => proxy(Temporal::Since(first, last)),
            Operator::Once => proxy(Temporal::Since(ever, first)),
            Operator::Historically => proxy(Temporal::Since(ever, first.negation())).negation(),
            Operator::AllRuns => proxy(Temporal::AllRuns(first)),
            Operator::SomeRun => proxy(Temporal::AllRuns(first.negation())).negation(),
        }
    }

    /// The text of the first operator that stands directly in the term, if any does.
    pub fn first_in<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Option<String> {
        let vars = if self.meanings.is_empty() { Default::default() } else { Term::free_vars(terms) };
        vars.iter().find(|var| self.meanings.contains_key(*var)).map(|proxy| proxy.name().to_owned())
    }

    /// The same for one that stands under anything but Boolean connectives.
    pub fn first_misplaced(&self, formula: &Term) -> Option<String> {
        self.first_below(formula, false)
    }

    /// The same for one that stands under anything but those and quantifiers.
    pub fn first_embedded(&self, formula: &Term) -> Option<String> {
        self.first_below(formula, true)
    }

    fn first_below(&self, formula: &Term, passes_quantifiers: bool) -> Option<String> {
        let mut atoms = Vec::new();
        Term::walk([formula], |part| {
            let is_passed = match part.kind() {
                Kind::Bind(..) => passes_quantifiers,
                Kind::Call(..) => false,
                _ => part.is_var() || !matches!(part.connective(true), Connective::Atom),
            };
            atoms.extend((!is_passed).then_some(part));
            is_passed
        });
        self.first_in(atoms)
    }

    /// The `f` of `eventually f`, for its proxy.
    pub(in crate::formats) fn awaited(&self, proxy: &Term) -> Option<&Term> {
        match self.meanings.get(proxy)? {
            Temporal::Until(meanwhile, goal) if matches!(meanwhile.kind(), Kind::Bool(true)) => Some(goal),
            _ => None,
        }
    }

    /// The formula about a state that a property asks to hold always, if that is all that it asks.
    pub fn always_asked(&self, property: &Term) -> Option<Term> {
        let kept = |(part, sign): (Term, bool)| {
            let failure = self.awaited(&part).filter(|_| !sign)?;
            let holds =
                if let Kind::Apply(Op::Not, inner) = failure.kind() { inner[0].clone() } else { failure.negation() };
            Some(holds).filter(|holds| self.first_in([holds]).is_none() && !holds.has_calls())
        };
        let parts = self.juncts((property.clone(), true), true).into_iter().map(kept);
        Some(Term::of(Op::And, parts.collect::<Option<Vec<Term>>>()?))
    }
}
