//! Moves quantifiers inward, and removes those that an equality defines.
//!
//! ```text
//! exists x y. (x = n + 1 and P(x) and y > m) or Q(n)
//! (P(n + 1) and exists y. y > m) or Q(n)
//! ```
//!
//! The comments speak of `exists`, which distributes over `or` and meets equalities under `and`.
//! For `forall` all is dual.

use super::var_set::{VarSet, serial};
use super::{Kind, Memo, Quantifier, Rewrite, Set, Substitution, Term, solve_equalities};
use rustc_hash::FxHashMap;

/// A nest of more binders than this is merged from the outside, in one pass, before the one-point rule.
pub(super) const DEEPEST_NEST: usize = 24;
/// A binder of more variables is not merged into an enclosing one, since shared ones could double at each level.
const MOST_MERGED_VARIABLES: usize = 2048;

impl Term {
    /// An equivalent of this formula in negation normal form, with quantifiers moved inward
    /// and those that an equality defines removed.
    pub fn with_fewer_quantifiers(&self) -> Term {
        Miniscoper::default().rewrite(self)
    }
}

/// Works from the innermost binders outward.
#[derive(Default)]
struct Miniscoper {
    memo: Memo,
    binder: Binder,
}

impl Rewrite for Miniscoper {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Term> {
        (!term.has_quantifiers()).then(|| term.clone())
    }

    fn rule(&mut self, term: &Term, _: ()) -> Term {
        let Kind::Bind(quantifier, vars, body) = term.kind() else {
            return term.map_children(|child| self.rewrite(child));
        };
        let (vars, body) = match term.binder_depth() > DEEPEST_NEST {
            true => merged_nest(*quantifier, term),
            false => (vars.clone(), body.clone()),
        };
        let body = self.rewrite(&body);
        self.binder.bind(*quantifier, &Variables::new(vars), &body)
    }
}

/// Reads `exists x. F and exists y. G and ..` as `exists x y ... F and G and ..`. Level by level,
/// each binder would rename all that is inside it, which is quadratic.
///
/// It goes through `and` or through `or`, whichever it meets first. Through both it would take
/// variables away from the equalities that define them.
fn merged_nest(quantifier: Quantifier, nest: &Term) -> (Vec<Term>, Term) {
    let mut is_conjunction = None;
    let (mut vars, mut parts, mut taken) = (Vec::new(), Vec::new(), nest.free_set().clone());
    nest.walk(|term| match term.kind() {
        Kind::Bind(inner, own, _)
            if *inner == quantifier && term.binder_depth() > DEEPEST_NEST && !taken.intersects(&VarSet::of(own)) =>
        {
            taken = taken.union(&VarSet::of(own));
            vars.extend_from_slice(own);
            true
        }
        kind @ (Kind::And(_) | Kind::Or(_))
            if term.has_quantifiers()
                && term.junction_parts(*is_conjunction.get_or_insert(matches!(kind, Kind::And(_)))).is_some() =>
        {
            true
        }
        _ => {
            parts.push(term.clone());
            false
        }
    });
    (vars, Term::junction(is_conjunction.unwrap_or(true), parts))
}

/// The variables of a binder.
struct Variables {
    list: Vec<Term>,
    set: VarSet,
    /// By serial number.
    position: FxHashMap<u64, usize>,
}

impl Variables {
    fn new(list: Vec<Term>) -> Variables {
        let position = list.iter().enumerate().map(|(index, var)| (serial(var), index)).collect();
        Variables { set: VarSet::of(&list), list, position }
    }

    fn occur_in(&self, term: &Term) -> bool {
        term.free_set().intersects(&self.set)
    }

    /// Those that occur in the term, in their order. The others cost no time.
    fn used_by(&self, term: &Term) -> Vec<Term> {
        let used = term.free_set().intersection(&self.set).serials();
        let mut positions: Vec<usize> = used.iter().map(|serial| self.position[serial]).collect();
        positions.sort_unstable();
        positions.into_iter().map(|position| self.list[position].clone()).collect()
    }

    /// As [`Term::juncts`], but leaves whole what inner binders have left and these do not concern.
    fn juncts(&self, formula: &Term, all: bool) -> Vec<Term> {
        let mut found = Vec::new();
        formula.walk(|term| {
            let is_split = term.junction_parts(all).is_some() && (!term.has_quantifiers() || self.occur_in(term));
            if !is_split {
                found.push(term.clone());
            }
            is_split
        });
        found
    }
}

/// Puts one binder, the key of its rewrite, on a body whose own binders are done.
#[derive(Default)]
struct Binder(Memo<Term, (Quantifier, Vec<Term>)>);

impl Binder {
    fn bind(&mut self, quantifier: Quantifier, vars: &Variables, body: &Term) -> Term {
        match vars.used_by(body) {
            used if used.is_empty() => body.clone(),
            used => self.rewrite_with(body, (quantifier, used)),
        }
    }
}

impl Rewrite<(Quantifier, Vec<Term>)> for Binder {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo<Term, (Quantifier, Vec<Term>)> {
        &mut self.0
    }

    fn rule(&mut self, body: &Term, (quantifier, vars): (Quantifier, Vec<Term>)) -> Term {
        let (exists, vars) = (quantifier == Quantifier::Exists, Variables::new(vars));
        if body.junction_parts(!exists).is_some() {
            let cases = vars.juncts(body, !exists);
            return Term::junction(!exists, cases.iter().map(|case| self.bind(quantifier, &vars, case)));
        }
        let (vars, parts) = absorb_inner_binders(quantifier, &vars, body);

        // The one-point rule. What it leaves may distribute again.
        let flip = |parts: Vec<Term>| if exists { parts } else { parts.iter().map(Term::negated).collect() };
        let (plain, compound): (Vec<Term>, Vec<Term>) =
            parts.into_iter().partition(|part| !part.has_calls() && !part.has_quantifiers());
        let (definitions, rest) = solve_equalities(&vars, flip(plain));
        let mut parts = flip(rest);
        let open = Variables::new(vars.into_iter().filter(|var| !definitions.contains_key(var)).collect());
        if !definitions.is_empty() {
            parts.extend(definitions.into_iter().collect::<Substitution>().apply_all(&compound));
            return self.bind(quantifier, &open, &Term::junction(exists, parts));
        }
        parts.extend(compound);

        // Conjuncts that use none of the variables move out. If one disjunction stays, it distributes.
        let (inside, mut outside): (Vec<Term>, Vec<Term>) = parts.into_iter().partition(|part| open.occur_in(part));
        let inside = Term::junction(exists, inside);
        outside.push(match inside.junction_parts(!exists) {
            Some(_) => self.bind(quantifier, &open, &inside),
            None => Term::bind(quantifier, open.list, inside),
        });
        Term::junction(exists, outside)
    }
}

/// The variables and conjuncts of `exists vars. body`, together with those of each conjunct that is
/// an `exists` about the same variables, since its equalities may define them.
fn absorb_inner_binders(quantifier: Quantifier, vars: &Variables, body: &Term) -> (Set<Term>, Vec<Term>) {
    let exists = quantifier == Quantifier::Exists;
    let (mut all, mut parts) = (Set::from_iter(vars.list.iter().cloned()), Vec::new());
    let mut taken = body.free_set().union(&vars.set);
    for part in vars.juncts(body, exists) {
        match part.kind() {
            Kind::Bind(inner, own, inner_body)
                if *inner == quantifier && own.len() <= MOST_MERGED_VARIABLES && vars.occur_in(&part) =>
            {
                // Unless they clash, the variables stay those of the user's equations, so that a proof can name them.
                let (_, own, inner_body) = match taken.intersects(&VarSet::of(own)) {
                    true => part.open().expect("a binder"),
                    false => (*inner, own.clone(), inner_body.clone()),
                };
                taken = taken.union(&VarSet::of(&own));
                all.extend(own);
                parts.extend(inner_body.juncts(exists));
            }
            _ => parts.push(part),
        }
    }
    (all, parts)
}
