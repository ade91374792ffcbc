//! Replaces variables of the sorts that are only tuples or finite choices.
//!
//! | Sort | Becomes |
//! |---|---|
//! | A record | Its fields |
//! | An array over an enumeration, or with very few indices | Its cells |
//! | An array that is [written at few indices](super::sparse) | Its cells there |
//! | An enumeration | The position of its constructor or, if there are two, whether it is the second |
//! | A choice of constructors with basic fields | That tag, and all their fields. Those of the other constructors have default values. |
//!
//! The way back puts selectors, reads and testers for the new variables.

use super::replace::Replacement;
use super::sparse::Sparse;
use crate::base::{Halt, Stop};
use crate::game::{Game, WayBack};
use crate::logic::{
    Constructor, Expander, Interval, Kind, Map, Memo, Num, Op, Rewrite, Sort, Term, all_values, deep, default_value,
    is_enumeration, is_record, is_recursive, only_constructor,
};

/// An array with at most so many indices is replaced by its cells.
const MOST_FLATTENED_CELLS: usize = 4;
/// The limit is higher where the indices are an enumeration, as the processes of a protocol are.
const MOST_ENUMERATED_CELLS: usize = 32;
/// A value that would take more variables stays whole.
const MOST_FLATTENED_PARTS: usize = 400;

impl Game {
    /// Tells whether there was anything to flatten.
    pub(super) fn flatten(&mut self, stop: &Stop) -> Result<bool, Halt> {
        let (query, mut inputs) = (self.open_query().clone(), self.inputs.clone());
        // A constant that the query does not use must not keep engines out by its sort.
        inputs.retain(|input| input.sort().is_basic() || query.mentions(input));
        if inputs.len() < self.inputs.len() {
            self.encode(Map::default(), true, inputs, query);
        }
        let mut flattener = Flattener { sparse: self.sparse_arrays(), ..Flattener::default() };
        let sorts = Term::theory_sorts(self.terms());
        if sorts.into_iter().all(|sort| flattener.layout(sort).is_none()) {
            return Ok(false);
        }
        for node in &mut self.nodes {
            node.context = Term::and([node.context.clone(), flattener.are_sparse(&node.params)]);
        }
        let inputs_are_sparse = flattener.are_sparse(&self.inputs);
        let (mut inputs, mut query) = flattener.replace_in(self, stop)?;
        if !inputs_are_sparse.is_true() {
            // The cells alone do not give a counterexample its values.
            let flag = Term::var("sparse", Sort::Bool);
            flattener.meanings.terms.insert(flag.clone(), inputs_are_sparse);
            query = Term::or([!&flag, query]);
            inputs.push(flag);
        }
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
    /// Its constructor, and the fields of all constructors.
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
    sparse: Map<Sort, Sparse>,
    /// Each with the number of variables that it takes in the end.
    layouts: Map<Sort, Option<(Layout, usize)>>,
    /// For each old variable, a term over new ones, and those.
    rebuilt: Map<Term, (Term, Vec<Term>)>,
    /// The tag and the fields of each term that is a choice of constructors.
    choices: Map<Term, Vec<Term>>,
    /// For each tag, the values that it and its fields may have.
    ranges: Map<Term, Term>,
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
            let written = self.sparse.get(&sort).map(|sparse| sparse.indices.clone());
            let mut width = |part: Sort| deep(|| self.layout(part)).map_or(1, |(_, width)| width);
            let layout = match sort.as_array() {
                Some(array) => {
                    let most = if is_enumeration(array.index) { MOST_ENUMERATED_CELLS } else { MOST_FLATTENED_CELLS };
                    let indices = written.or_else(|| all_values(array.index, most));
                    indices.map(|indices| (Layout::Cells(indices.clone()), indices.len() * width(array.element)))
                }
                None if is_plain_choice(sort) => Some((Layout::Tag, 1 + sort.parts().len())),
                None if is_record(sort) && !is_recursive(sort) => {
                    Some((Layout::Fields, sort.parts().into_iter().map(width).sum()))
                }
                None => None,
            };
            self.layouts.insert(sort, layout.filter(|(_, width)| *width <= MOST_FLATTENED_PARTS));
        }
        self.layouts[&sort].clone()
    }

    /// That the sparse arrays in these terms have nothing but their cells.
    fn are_sparse(&mut self, terms: &[Term]) -> Term {
        let mut facts = Vec::new();
        for term in terms {
            let Some((Layout::Cells(indices), _)) = self.layout(term.sort()) else { continue };
            let cells = Vec::from_iter(indices.iter().map(|index| term.select(index)));
            facts.push(self.are_sparse(&cells));
            if let Some(Sparse { blank, .. }) = self.sparse.get(&term.sort()) {
                let rebuilt =
                    indices.iter().zip(&cells).fold(blank.clone(), |array, (index, cell)| array.store(index, cell));
                facts.push(term.equals(&rebuilt));
            }
        }
        Term::and(facts)
    }

    /// With reads and selectors moved inward, and with tags for the comparisons of indices that this brings.
    fn expanded(&mut self, term: &Term) -> Term {
        let expanded = with_specified_fields(&self.expander.rewrite(term));
        if expanded == *term { expanded } else { self.rewrite(&expanded) }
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
        let (sort, first_var) = (meaning.sort(), vars.len());
        let layout = self.layout(sort).map(|(layout, _)| layout);
        let blank = self.sparse.get(&sort).map(|sparse| sparse.blank.clone());
        let mut build = |part: &Term| deep(|| self.build(name, part, vars));
        match layout {
            Some(Layout::Fields) => {
                let only = only_constructor(sort);
                Term::construct(only, meaning.fields(only).iter().map(build).collect())
            }
            Some(Layout::Cells(indices)) => {
                indices.iter().fold(blank.unwrap_or_else(|| default_value(sort)), |array, index| {
                    array.store(index, &build(&meaning.select(index)))
                })
            }
            Some(Layout::Tag) => {
                let constructors = constructors_of(sort);
                let tag = match constructors[..] {
                    [_, second] => build(&has_constructor(meaning, second)),
                    _ => build(&meaning.tag()),
                };
                let mut made_by = |&constructor: &Constructor| {
                    Term::construct(constructor, own_fields(meaning, constructor).iter().map(&mut build).collect())
                };
                let values = Vec::from_iter(constructors.iter().map(&mut made_by));
                let whole = values.iter().enumerate().skip(1).fold(values[0].clone(), |earlier, (position, value)| {
                    Term::ite(&has_position(&tag, position), value, &earlier)
                });
                self.note_choice(&tag, meaning, &values);
                self.choices.insert(whole.clone(), vars[first_var..].to_vec());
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

    /// `values` has a term over new variables for each constructor.
    fn note_choice(&mut self, tag: &Term, meaning: &Term, values: &[Term]) {
        let mut range = Vec::new();
        if tag.sort() == Sort::Int {
            self.meanings.tagged.insert(tag.clone(), meaning.clone());
            range.push(Interval::between(Num::ZERO, Num::from(values.len() as i64 - 1)).contains(tag));
        }
        for (position, value) in values.iter().enumerate() {
            let fields = value.as_construction().expect("made by a constructor").1.iter();
            let defaults = Vec::from_iter(fields.map(|field| (field.clone(), default_value(field.sort()))));
            for (field, default) in defaults {
                let is_default = Term::and(Term::equalities(&self.parts(&field), &self.parts(&default)));
                range.push(Term::or([has_position(tag, position), is_default]));
            }
        }
        self.ranges.insert(tag.clone(), Term::and(range));
    }

    /// What stands for a rewritten term, in the order of [`Flattener::build`].
    fn parts(&mut self, term: &Term) -> Vec<Term> {
        let inner = match self.layout(term.sort()).map(|(layout, _)| layout) {
            None => return vec![term.clone()],
            Some(Layout::Tag) => return self.parts_of_choice(term),
            Some(Layout::Cells(indices)) => indices.iter().map(|index| term.select(index)).collect(),
            Some(Layout::Fields) => term.fields(only_constructor(term.sort())),
        };
        let expanded: Vec<Term> = inner.iter().map(|part| self.expanded(part)).collect();
        expanded.iter().flat_map(|part| deep(|| self.parts(part))).collect()
    }

    fn parts_of_choice(&mut self, term: &Term) -> Vec<Term> {
        if let Some(known) = self.choices.get(term) {
            return known.clone();
        }
        let parts: Vec<Term> = if let Kind::Ite(test, yes, no) = term.kind() {
            let (yes, no) = deep(|| (self.parts_of_choice(yes), self.parts_of_choice(no)));
            yes.iter().zip(&no).map(|(yes, no)| Term::ite(test, yes, no)).collect()
        } else {
            let constructors = constructors_of(term.sort());
            let tag = if let [_, second] = constructors[..] { term.is_made_by(second) } else { term.tag() };
            let fields = constructors.into_iter().flat_map(|constructor| own_fields(term, constructor));
            [tag].into_iter().chain(fields.flat_map(|field| self.parts(&field))).collect()
        };
        self.choices.insert(term.clone(), parts.clone());
        parts
    }
}

/// Whether it has several constructors, whose fields are numbers, Booleans or enumerations.
fn is_plain_choice(sort: Sort) -> bool {
    let is_plain = |part: &Sort| part.is_basic() || is_enumeration(*part);
    sort.as_datatype().is_some() && !is_record(sort) && sort.parts().iter().all(is_plain)
}

/// By an equality where that reads better than a tester.
fn has_constructor(term: &Term, constructor: Constructor) -> Term {
    match constructor.variant().fields.is_empty() {
        true => term.equals(&Term::construct(constructor, Vec::new())),
        false => term.is_made_by(constructor),
    }
}

fn constructors_of(datatype: Sort) -> Vec<Constructor> {
    datatype.as_datatype().expect("a datatype").constructors().collect()
}

/// The constructor's fields of a term, with default values if another constructor made it.
fn own_fields(term: &Term, constructor: Constructor) -> Vec<Term> {
    let or_default = |field: Term| Term::ite(&term.is_made_by(constructor), &field, &default_value(field.sort()));
    term.fields(constructor).into_iter().map(or_default).collect()
}

/// With a default value for each selector that is plainly on the wrong constructor. The kernel refuses a proof that rests on it.
fn with_specified_fields(term: &Term) -> Term {
    term.rewrite(Term::may_be_unspecified, |part, go| match part.as_theory() {
        Some((Op::Field(..), [whole])) if whole.as_construction().is_some() && is_plain_choice(whole.sort()) => {
            default_value(part.sort())
        }
        _ => part.map_children(go),
    })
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
        let ranges = Term::and(new.iter().filter_map(|var| self.ranges.get(var).cloned()));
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
                self.expanded(&rewritten)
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
                let holds_at = |position: usize| {
                    part.substitute(std::slice::from_ref(tag), &[Term::int(position as i64)]).is_true()
                };
                let cases = |wanted: bool| {
                    let chosen =
                        constructors_of(tagged.sort()).into_iter().filter(|made| holds_at(made.index) == wanted);
                    Vec::from_iter(chosen.map(|constructor| has_constructor(tagged, constructor)))
                };
                let (inside, outside) = (cases(true), cases(false));
                if inside.len() <= outside.len() { Term::or(inside) } else { !Term::or(outside) }
            },
        );
        self.terms.term(&by_cases)
    }
}
