//! The formula that must be valid for one subject of a witness.
//!
//! It is the subject's implication in negation normal form, with unclaimed calls unfolded. A `forall` is the
//! opponent's move, and becomes a new free variable. An `exists` or a call to claims is the prover's, and
//! becomes a *choice point*. Each [`Choice`] opens one *case* of a point, with terms for its variables, and the
//! case has points of its own. A point stands for the disjunction of its cases, which is `false` if it has none.
//!
//! A case implies its point, so choices can only make the obligation harder. Their terms may mention only
//! variables that were introduced earlier, so the prover never sees a later move of the opponent.
//!
//! Without choices, each `exists` stays as it is, and a call is offered all its claims.

use super::rules::{Caller, Rules};
use super::{Choice, Connective, Kind, Literal, Method, Op, Quantifier, Sort, Subject, Substitution, Term};
use crate::syntax::deep;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Where the prover moves.
#[derive(Clone)]
pub enum Point {
    /// A binder that is an `exists` if taken with this sign.
    Exists(Term, bool),
    Call(Literal, Vec<Term>),
}

/// The whole obligation, or one way to go on at a point.
pub struct Case {
    /// The variables that stand for the choice's terms.
    pub chosen: Vec<Term>,
    /// The opponent's variables. They are numbered right after the chosen ones.
    pub arbitrary: Vec<Term>,
    /// Its own points. In the formula each is its [`Obligation::proxy`].
    pub points: Range<usize>,
    pub formula: Term,
}

/// What is known on the way to a subformula.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    /// The index of the substitution that gives its variables their meaning.
    frame: usize,
    /// The lowest priority so far or, in an equational witness, the unfoldings left.
    level: usize,
    /// Whether an `exists` stays around it, on whose variables the opponent's moves may depend.
    is_enclosed: bool,
}

fn outermost(level: usize) -> Context {
    Context { frame: 0, level, is_enclosed: false }
}

pub struct Obligation<'a> {
    rules: &'a Rules<'a>,
    takes_choices: bool,
    caller: Option<Caller>,
    /// All [numbered](Term::numbered) variables so far.
    variables: Vec<Term>,
    /// The written variable that each of them stands for.
    origins: Vec<Term>,
    /// Each with its proxy, and the number of variables before it.
    points: Vec<(Point, Context, Term, usize)>,
    /// Only in an outline: the variables and the body of each `forall`, by its proxy.
    foralls: Option<FxHashMap<Term, (Vec<Term>, Term)>>,
    frames: Vec<Substitution>,
    /// What was expanded within the present case, and the calls in it, by their arguments' meanings.
    expanded: FxHashMap<(Term, bool, Context), Term>,
    called: FxHashMap<(Literal, Vec<Term>, usize, bool), Term>,
}

impl<'a> Obligation<'a> {
    /// The obligation before any choice, and its outermost case.
    pub fn start(rules: &'a Rules<'a>, subject: Subject) -> (Obligation<'a>, Case) {
        Obligation::new(rules, subject, true, false)
    }

    /// The same with a proxy for each `forall` too, so that it can be played move by move. No check uses it.
    pub fn outline(rules: &'a Rules<'a>, subject: Subject) -> (Obligation<'a>, Case) {
        Obligation::new(rules, subject, true, true)
    }

    /// The variables and the body of the `forall` that a proxy of an outline stands for.
    pub fn forall(&self, proxy: &Term) -> Option<&(Vec<Term>, Term)> {
        self.foralls.as_ref()?.get(proxy)
    }

    /// The formula with each `exists` left in it.
    pub(super) fn without_choices(rules: &Rules, subject: Subject) -> Term {
        rules.values_of(&rules.problem.constants).apply(&Obligation::new(rules, subject, false, false).1.formula)
    }

    /// The formula under these choices, or `None` if one of them does not fit.
    pub(super) fn with_choices(rules: &Rules, subject: Subject, choices: &[Choice]) -> Option<Term> {
        let (mut obligation, root) = Obligation::start(rules, subject);
        let mut meanings = rules.values_of(&rules.problem.constants);
        let mut cases = Vec::new();
        for choice in choices {
            let is_known = |var: &Term| match var.as_numbered() {
                Some(number) => obligation.variables.get(number as usize) == Some(var),
                None => rules.constants.contains(var),
            };
            if !Term::free_vars(&choice.terms).iter().all(is_known) || choice.terms.iter().any(Term::has_calls) {
                return None;
            }
            let case = obligation.open(choice.point, choice.claim)?;
            if case.chosen.len() != choice.terms.len() {
                return None;
            }
            for (var, term) in case.chosen.iter().zip(&choice.terms) {
                let meaning = meanings.apply(&term.fitted(var.sort())?);
                meanings.insert(var, meaning);
            }
            cases.push((choice.point, case));
        }

        // A point's cases come after the case that holds it, so they are closed first.
        let mut alternatives = vec![Vec::new(); obligation.points.len()];
        let mut close = |case: &Case, alternatives: &mut Vec<Vec<Term>>| {
            for point in case.points.clone() {
                meanings.insert(obligation.proxy(point), Term::of(Op::Or, alternatives[point].drain(..).rev()));
            }
            meanings.apply(&case.formula)
        };
        for (point, case) in cases.iter().rev() {
            let closed = close(case, &mut alternatives);
            alternatives[*point].push(closed);
        }
        Some(close(&root, &mut alternatives))
    }

    pub fn point(&self, index: usize) -> &Point {
        &self.points[index].0
    }

    /// The Boolean variable that stands for a point.
    pub fn proxy(&self, index: usize) -> &Term {
        &self.points[index].2
    }

    /// What the numbered variables stand for, and how many of them come before a point. No check uses it.
    pub fn origins(&self, index: usize) -> (&[Term], usize) {
        (&self.origins, self.points[index].3)
    }

    /// A new case of the point. `None` unless the point exists, and `claim` is one of its claims just if it is a call.
    pub fn open(&mut self, point: usize, claim: Option<usize>) -> Option<Case> {
        let (point, context, ..) = self.points.get(point)?.clone();
        match (point, claim) {
            (Point::Exists(binder, positive), None) => {
                let Kind::Bind(quantifier, ..) = binder.kind() else { unreachable!("the point is a binder") };
                let (vars, body) = binder.leading(*quantifier);
                let chosen = self.introduce(&vars);
                let body = self.frames[context.frame].enter(&vars, body, &chosen, &self.rules.constants);
                Some(self.case(chosen, |this| this.formula(&body, positive, context)))
            }
            (Point::Call(literal, args), Some(index)) => {
                let claim = self.rules.witness.claims.get(index).filter(|claim| claim.literal == literal)?;
                let ghosts = self.introduce(&claim.ghosts);
                let entered = self.rules.enters(index, &args, &ghosts, self.caller.as_ref(), context.level);
                Some(self.case(ghosts, |this| this.closed_formula(&entered, true, context)))
            }
            _ => None,
        }
    }

    fn new(rules: &'a Rules<'a>, subject: Subject, takes_choices: bool, is_outline: bool) -> (Obligation<'a>, Case) {
        let foralls = is_outline.then(FxHashMap::default);
        let (caller, variables, origins, points, frames, expanded, called) = Default::default();
        let mut obligation =
            Obligation { rules, takes_choices, caller, variables, origins, points, foralls, frames, expanded, called };
        let root = obligation.case(Vec::new(), |this| this.under_lemmas(subject));
        (obligation, root)
    }

    /// A lemma rests on the ranges and on earlier lemmas, and all else on both.
    fn under_lemmas(&mut self, subject: Subject) -> Term {
        let lemmas = match subject {
            Subject::Range(_) => &[],
            Subject::Lemma(index) => &self.rules.witness.lemmas[..index],
            _ => &self.rules.witness.lemmas[..],
        };
        let refuted =
            Vec::from_iter(lemmas.iter().map(|own| self.closed_formula(&own.statement(), false, outermost(0))));
        Term::of(Op::Or, refuted.into_iter().chain([self.implication(subject)]))
    }

    fn implication(&mut self, subject: Subject) -> Term {
        let rules = self.rules;
        match subject {
            Subject::Presupposition => {
                let presupposed = rules.problem.presupposition.as_ref().expect("the problem has that subject");
                self.closed_formula(presupposed, true, outermost(0))
            }
            Subject::Query => {
                let level = if let Method::Equational { unfold } = rules.witness.method { unfold } else { 0 };
                self.closed_formula(&rules.query(), rules.witness.valid, outermost(level))
            }
            Subject::Claim(index) => {
                let claim = &rules.witness.claims[index];
                let vars = [&claim.params[..], &claim.ghosts].concat();
                let mut at_point = Substitution::new(&vars, &self.introduce(&vars));
                let args = at_point.apply_all(&claim.params);
                let measure = claim.measure.iter().map(|level| at_point.apply_all(level)).collect();
                self.caller = Some(Caller { literal: claim.literal, args: args.clone(), measure });
                let context = outermost(rules.priority(claim.literal));
                let outside = self.closed_formula(&at_point.apply(&claim.region), false, context);
                Term::of(Op::Or, [outside, self.body(claim.literal, &args, context)])
            }
            Subject::Range(index) => super::fold::induction(&rules.witness.ranges, index),
            Subject::Lemma(index) => {
                let lemma = &rules.witness.lemmas[index];
                let values = self.introduce(&lemma.vars);
                let refuted = self.closed_formula(&lemma.hypothesis(&values[0]), false, outermost(0));
                Term::of(Op::Or, [refuted, lemma.formula.substitute(&lemma.vars, &values)])
            }
            Subject::Return(index) => {
                let summary = &rules.since[index];
                let descends = summary.relation.implies(&rules.summaries.descends(summary));
                let vars = [&summary.history[..], &summary.params].concat();
                self.closed_formula(&Term::bind(Quantifier::Forall, vars, descends), true, outermost(0))
            }
        }
    }

    /// Cases share no point, so the numbering within one does not depend on which others were opened.
    fn case(&mut self, chosen: Vec<Term>, expand: impl FnOnce(&mut Self) -> Term) -> Case {
        (self.expanded, self.called) = Default::default();
        let (first_variable, first_point) = (self.variables.len(), self.points.len());
        let formula = expand(self);
        let arbitrary = self.variables[first_variable..].to_vec();
        Case { chosen, arbitrary, points: first_point..self.points.len(), formula }
    }

    /// A new numbered variable of each variable's sort.
    fn introduce(&mut self, vars: &[Term]) -> Vec<Term> {
        let first = self.variables.len();
        for var in vars {
            let number = self.variables.len().try_into().expect("fewer than 2^32 variables");
            self.variables.push(Term::numbered(number, var.sort()));
        }
        self.origins.extend_from_slice(vars);
        self.variables[first..].to_vec()
    }

    fn add_point(&mut self, point: Point, context: Context) -> Term {
        let proxy = Term::var("point", Sort::Bool);
        self.points.push((point, context, proxy.clone(), self.variables.len()));
        proxy
    }

    fn opened_forall(&mut self, vars: Vec<Term>, body: Term) -> Term {
        let Some(foralls) = &mut self.foralls else { return body };
        let proxy = Term::var("forall", Sort::Bool);
        foralls.insert(proxy.clone(), (vars, body));
        proxy
    }

    /// Expands a formula whose free variables mean themselves.
    fn closed_formula(&mut self, formula: &Term, positive: bool, context: Context) -> Term {
        if !formula.has_calls() && !formula.has_quantifiers() {
            return formula.signed(positive);
        }
        self.frames.push(Substitution::default());
        self.formula(formula, positive, Context { frame: self.frames.len() - 1, ..context })
    }

    fn body(&mut self, literal: Literal, args: &[Term], context: Context) -> Term {
        let equation = self.rules.problem.equation(literal);
        self.frames.push(Substitution::new(&equation.params, args));
        self.formula(&equation.body, literal.positive, Context { frame: self.frames.len() - 1, ..context })
    }

    /// Expands the formula, or its negation.
    fn formula(&mut self, formula: &Term, positive: bool, context: Context) -> Term {
        let key = (formula.clone(), positive, context);
        if let Some(known) = self.expanded.get(&key) {
            return known.clone();
        }
        let has_moves = formula.has_calls() || formula.has_quantifiers();
        let expanded = deep(|| match if has_moves { formula.connective(positive) } else { Connective::Atom } {
            Connective::Atom => self.frames[context.frame].apply(formula).signed(positive),
            Connective::Same(part, sign) => self.formula(&part, sign, context),
            Connective::All(parts) => self.junction(Op::And, &parts, context),
            Connective::Any(parts) => self.junction(Op::Or, &parts, context),
            Connective::Bind(Quantifier::Exists, ..) if self.takes_choices => {
                self.add_point(Point::Exists(formula.clone(), positive), context)
            }
            Connective::Bind(quantifier, vars, body) => {
                let stays = quantifier == Quantifier::Exists || context.is_enclosed;
                let new = if stays { vars.iter().map(Term::fresh_copy).collect() } else { self.introduce(vars) };
                let body = self.frames[context.frame].enter(vars, body, &new, &self.rules.constants);
                let body = self.formula(&body, positive, Context { is_enclosed: stays, ..context });
                if stays { Term::bind(quantifier, new, body) } else { self.opened_forall(new, body) }
            }
            Connective::Call(literal, args) => {
                let args = self.frames[context.frame].apply_all(args);
                self.call(literal, args, context)
            }
        });
        self.expanded.insert(key, expanded.clone());
        expanded
    }

    fn junction(&mut self, op: Op, parts: &[(Term, bool)], context: Context) -> Term {
        Term::of(op, parts.iter().map(|(part, sign)| self.formula(part, *sign, context)))
    }

    fn call(&mut self, literal: Literal, args: Vec<Term>, context: Context) -> Term {
        let key = (literal, args.clone(), context.level, context.is_enclosed);
        if let Some(known) = self.called.get(&key) {
            return known.clone();
        }
        let expanded = if matches!(self.rules.witness.method, Method::Equational { .. }) {
            self.call_or_body(literal, &args, context)
        } else if self.rules.claims_of(literal).is_empty() {
            self.body(literal, &args, Context { level: context.level.min(self.rules.priority(literal)), ..context })
        } else if self.takes_choices {
            self.add_point(Point::Call(literal, args), context)
        } else {
            self.any_claim(literal, &args, context)
        };
        self.called.insert(key, expanded.clone());
        expanded
    }

    fn call_or_body(&mut self, literal: Literal, args: &[Term], context: Context) -> Term {
        let call = Term::new(Kind::Call(literal.pred, args.to_vec()), Sort::Bool).signed(literal.positive);
        match context.level.checked_sub(1) {
            Some(level) => Term::of(Op::Or, [call, self.body(literal, args, Context { level, ..context })]),
            None => call,
        }
    }

    fn any_claim(&mut self, literal: Literal, args: &[Term], context: Context) -> Term {
        let mut alternatives = Vec::new();
        for &index in self.rules.claims_of(literal) {
            let ghosts: Vec<Term> = self.rules.witness.claims[index].ghosts.iter().map(Term::fresh_copy).collect();
            let entered = self.rules.enters(index, args, &ghosts, self.caller.as_ref(), context.level);
            alternatives.push(Term::bind(Quantifier::Exists, ghosts, entered));
        }
        self.closed_formula(&Term::of(Op::Or, alternatives), true, context)
    }
}
