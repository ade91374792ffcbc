//! Replaces variables of the sorts that are only tuples or finite choices.
//!
//! | Sort | Becomes |
//! |---|---|
//! | A record | Its fields |
//! | An array with very few indices | Its cells |
//! | An enumeration | The position of its constructor or, if there are two, whether it is the second |
//!
//! The way back puts selectors, reads and testers for the new variables.

use super::replace::Replacement;
use crate::base::{Halt, Stop};
use crate::game::{Game, WayBack};
use crate::logic::{
    Constructor, Expander, Interval, Kind, Map, Memo, Num, Op, Rewrite, Sort, Term, all_values, deep, default_value,
    is_enumeration, is_record, is_recursive,
};

/// An array with at most so many indices is replaced by its cells.
const MOST_FLATTENED_CELLS: usize = 4;
/// A value that would take more variables stays whole.
const MOST_FLATTENED_PARTS: usize = 200;

impl Game {
    /// Tells whether there was anything to flatten.
    pub(super) fn flatten(&mut self, stop: &Stop) -> Result<bool, Halt> {
        let (query, mut inputs) = (self.open_query().clone(), self.inputs.clone());
        // A constant that the query does not use must not keep engines out by its sort.
        inputs.retain(|input| input.sort().is_basic() || query.mentions(input));
        if inputs.len() < self.inputs.len() {
            self.encode(Map::default(), true, inputs, query);
        }
        let mut flattener = Flattener::default();
        let sorts = Term::theory_sorts(self.terms());
        if sorts.into_iter().all(|sort| flattener.layout(sort).is_none()) {
            return Ok(false);
        }
        let (inputs, query) = flattener.replace_in(self, stop)?;
        self.encode(flattener.meanings, true, inputs, query);
        Ok(true)
    }
}

/// What the values of a sort are taken apart into.
#[derive(Clone)]
enum Layout {
    Fields,
    /// At these indices.
    Cells(Vec<Term>),
    Tag,
}

/// The way back. A comparison of one tag becomes a list of constructors.
#[derive(Default)]
struct Meanings {
    terms: Map<Term, Term>,
    /// Each integer that is a tag, with what it is the tag of.
    tagged: Map<Term, Term>,
}

#[derive(Default)]
struct Flattener {
    /// Each with the number of variables that it takes in the end.
    layouts: Map<Sort, Option<(Layout, usize)>>,
    /// For each old variable, a term over new ones, and those.
    rebuilt: Map<Term, (Term, Vec<Term>)>,
    /// The variable that each rebuilt enumeration is made of.
    tags: Map<Term, Term>,
    meanings: Meanings,
    expander: Expander,
    memo: Memo,
}

impl Flattener {
    fn layout(&mut self, sort: Sort) -> Option<(Layout, usize)> {
        if sort.is_basic() {
            return None;
        }
        if !self.layouts.contains_key(&sort) {
            let mut width = |part: Sort| deep(|| self.layout(part)).map_or(1, |(_, width)| width);
            let layout = match sort.as_array() {
                Some(array) => all_values(array.index, MOST_FLATTENED_CELLS)
                    .map(|indices| (Layout::Cells(indices.clone()), indices.len() * width(array.element))),
                None if is_enumeration(sort) => Some((Layout::Tag, 1)),
                None if is_record(sort) && !is_recursive(sort) => {
                    Some((Layout::Fields, sort.parts().into_iter().map(width).sum()))
                }
                None => None,
            };
            self.layouts.insert(sort, layout.filter(|(_, width)| *width <= MOST_FLATTENED_PARTS));
        }
        self.layouts[&sort].clone()
    }

    fn rebuilt(&mut self, var: &Term) -> (Term, Vec<Term>) {
        if self.layout(var.sort()).is_none() {
            return (var.clone(), vec![var.clone()]);
        }
        if !self.rebuilt.contains_key(var) {
            let mut vars = Vec::new();
            let whole = self.build(var.name(), var, &mut vars);
            self.rebuilt.insert(var.clone(), (whole, vars));
        }
        self.rebuilt[var].clone()
    }

    /// A term over new variables that equals `meaning`.
    fn build(&mut self, name: &str, meaning: &Term, vars: &mut Vec<Term>) -> Term {
        let sort = meaning.sort();
        let layout = self.layout(sort).map(|(layout, _)| layout);
        let mut build = |part: &Term| deep(|| self.build(name, part, vars));
        match layout {
            Some(Layout::Fields) => {
                let only = only_constructor(sort);
                Term::construct(only, meaning.fields(only).iter().map(build).collect())
            }
            Some(Layout::Cells(indices)) => indices
                .iter()
                .fold(default_value(sort), |array, index| array.store(index, &build(&meaning.select(index)))),
            Some(Layout::Tag) => {
                let values = all_values(sort, usize::MAX).expect("an enumeration");
                let tag = match &values[..] {
                    [_, second] => build(&meaning.equals(second)),
                    _ => build(&meaning.tag()),
                };
                let whole = values.iter().enumerate().skip(1).fold(values[0].clone(), |earlier, (position, value)| {
                    Term::ite(&has_position(&tag, position), value, &earlier)
                });
                self.tags.insert(whole.clone(), tag.clone());
                if tag.sort() == Sort::Int {
                    self.meanings.tagged.insert(tag, meaning.clone());
                }
                whole
            }
            None => {
                let var = Term::var(name, sort);
                self.meanings.terms.insert(var.clone(), meaning.clone());
                vars.push(var.clone());
                var
            }
        }
    }

    /// What stands for a rewritten term, in the order of [`Flattener::build`].
    fn parts(&mut self, term: &Term) -> Vec<Term> {
        let inner = match self.layout(term.sort()).map(|(layout, _)| layout) {
            None => return vec![term.clone()],
            Some(Layout::Tag) => return vec![self.tag(term, &mut Map::default())],
            Some(Layout::Cells(indices)) => indices.iter().map(|index| term.select(index)).collect(),
            Some(Layout::Fields) => term.fields(only_constructor(term.sort())),
        };
        let expanded: Vec<Term> = inner.iter().map(|part| self.expander.rewrite(part)).collect();
        expanded.iter().flat_map(|part| deep(|| self.parts(part))).collect()
    }

    fn tag(&self, term: &Term, done: &mut Map<Term, Term>) -> Term {
        if let Some(known) = self.tags.get(term).or(done.get(term)) {
            return known.clone();
        }
        let constructors = Vec::from_iter(term.sort().as_datatype().expect("an enumeration").constructors());
        let tag = match (term.kind(), &constructors[..]) {
            (Kind::Ite(test, yes, no), _) => deep(|| Term::ite(test, &self.tag(yes, done), &self.tag(no, done))),
            (_, &[_, second]) => term.is_made_by(second),
            _ => term.tag(),
        };
        done.insert(term.clone(), tag.clone());
        tag
    }
}

fn only_constructor(record: Sort) -> Constructor {
    record.as_datatype().and_then(|record| record.constructors().next()).expect("a record")
}

fn has_position(tag: &Term, position: usize) -> Term {
    match tag.sort() {
        Sort::Bool => tag.iff(&Term::bool(position == 1)),
        _ => tag.equals(&Term::int(position as i64)),
    }
}

impl Replacement for Flattener {
    /// Only tags have ranges.
    fn variables(&mut self, old: &[Term]) -> (Vec<Term>, Term) {
        let new: Vec<Term> = old.iter().flat_map(|var| self.rebuilt(var).1).collect();
        let range = |var: &Term| {
            let count = self.meanings.tagged.get(var)?.sort().as_datatype()?.constructors().len();
            Some(Interval::between(Num::ZERO, Num::from(count as i64 - 1)).contains(var))
        };
        let ranges = Term::and(new.iter().filter_map(range));
        (new, ranges)
    }
}

impl Rewrite for Flattener {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Term> {
        (!term.has_theory()).then(|| term.clone())
    }

    fn rule(&mut self, term: &Term, _: ()) -> Term {
        let parts = |this: &mut Flattener, whole: &Term| {
            let rewritten = this.rewrite(whole);
            this.parts(&rewritten)
        };
        match (term.kind(), term.as_theory()) {
            (Kind::Var { .. }, _) => self.rebuilt(term).0,
            (Kind::Bind(quantifier, vars, body), _) => self.binder(*quantifier, vars, body),
            (Kind::Call(pred, args), _) => Term::call(*pred, args.iter().flat_map(|arg| parts(self, arg)).collect()),
            (Kind::Eq(left, right), _) => Term::and(Term::equalities(&parts(self, left), &parts(self, right))),
            (_, Some((Op::Test(constructor), [arg]))) if matches!(self.layout(arg.sort()), Some((Layout::Tag, _))) => {
                has_position(&parts(self, arg)[0], constructor.index)
            }
            (_, Some((Op::Field(..) | Op::Select, [whole, ..]))) if self.layout(whole.sort()).is_some() => {
                let rewritten = term.map_children(|child| self.rewrite(child));
                self.expander.rewrite(&rewritten)
            }
            _ => term.map_children(|child| self.rewrite(child)),
        }
    }
}

impl WayBack for Meanings {
    fn term(&self, term: &Term) -> Term {
        let by_cases = term.rewrite(
            |_| !self.tagged.is_empty(),
            |part, go| {
                let Kind::Atom(_, sum) = part.kind() else { return part.map_children(go) };
                let [(tag, _)] = sum.parts() else { return part.map_children(go) };
                let Some(tagged) = self.tagged.get(tag) else { return part.map_children(go) };
                let values = all_values(tagged.sort(), usize::MAX).expect("an enumeration");
                let holds_at = |position: usize| {
                    part.substitute(std::slice::from_ref(tag), &[Term::int(position as i64)]).is_true()
                };
                let cases = |wanted: bool| {
                    let chosen = values.iter().enumerate().filter(|(position, _)| holds_at(*position) == wanted);
                    Vec::from_iter(chosen.map(|(_, value)| tagged.equals(value)))
                };
                let (inside, outside) = (cases(true), cases(false));
                if inside.len() <= outside.len() { Term::or(inside) } else { !Term::or(outside) }
            },
        );
        self.terms.term(&by_cases)
    }
}
