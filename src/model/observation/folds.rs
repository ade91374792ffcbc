//! The folds that the search knows how to make.

use super::observers::numbers_of;
use crate::base::lock;
use crate::kernel::graph::{closure, components};
use crate::kernel::{self, Branch, Recursion};
use crate::logic::{Constructor, Fold, Map, Op, Raising, Sort, Term, is_recursive, lower};
use std::sync::{LazyLock, Mutex};

/// How a fold combines its values at the recursive fields with the *elements*, the numbers in the other fields.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Recipe {
    /// The number of constructors that have a recursive field.
    Size,
    Height,
    /// The position of the outermost constructor.
    Tag,
    Sum,
    First,
    Last,
    Least,
    Most,
    /// One if the elements never fall, and else zero.
    Sorted,
    /// How many elements equal its second argument.
    Count,
    /// The nonzero weights, by their positions among [`Feature::weights`].
    Linear(Vec<(usize, i64)>),
}

/// A recipe for each sort of a group of datatypes that hold each other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Feature {
    pub group: Vec<Sort>,
    pub recipe: Recipe,
}

/// The groups of recursive datatypes among the sorts and their parts.
pub fn recursive_groups(sorts: impl IntoIterator<Item = Sort>) -> Vec<Vec<Sort>> {
    let mut groups = components(closure(sorts, Sort::parts), Sort::parts);
    groups.retain(|group| is_recursive(group[0]));
    groups.iter_mut().for_each(|group| group.sort());
    groups
}

/// The size of a value of a recursive datatype.
pub(super) fn size(value: &Term) -> Term {
    let group = recursive_groups([value.sort()]).pop().expect("its own group comes last");
    Term::theory(Op::Fold(Feature { group, recipe: Recipe::Size }.folds()[&value.sort()]), vec![value.clone()])
}

/// The fields of one constructor, as variables.
struct Fields {
    constructor: Constructor,
    all: Vec<Term>,
    recursive: Vec<Term>,
    elements: Vec<Term>,
}

impl Feature {
    fn fields(&self) -> Vec<Fields> {
        let fields = |constructor: Constructor| {
            let named = constructor.variant().fields.iter().zip(constructor.field_sorts());
            let all: Vec<Term> = named.map(|((name, _), sort)| Term::var(name.clone(), sort)).collect();
            let (recursive, others): (Vec<Term>, Vec<Term>) =
                all.iter().cloned().partition(|field| self.group.contains(&field.sort()));
            Fields { constructor, all, recursive, elements: others.iter().flat_map(numbers_of).collect() }
        };
        self.group
            .iter()
            .filter_map(|sort| sort.as_datatype())
            .flat_map(|datatype| datatype.constructors())
            .map(fields)
            .collect()
    }

    /// The places for the weights of a linear recipe, each with whether it is that of a recursive field. Each
    /// constructor has one for a constant, then its recursive fields, then its elements.
    pub fn weights(&self) -> Vec<bool> {
        let places = |fields: &Fields| {
            [vec![false], vec![true; fields.recursive.len()], vec![false; fields.elements.len()]].concat()
        };
        self.fields().iter().flat_map(places).collect()
    }

    /// Whether it tells more than the size does.
    pub fn is_informative(&self) -> bool {
        let fields = self.fields();
        let has_elements = fields.iter().any(|fields| !fields.elements.is_empty());
        let branches = fields.iter().any(|fields| fields.recursive.len() > 1);
        match self.recipe {
            Recipe::Size | Recipe::Linear(_) => true,
            Recipe::Height => branches,
            Recipe::Tag => fields.len() > 2,
            Recipe::Sorted | Recipe::Last => has_elements && !branches,
            Recipe::Sum | Recipe::First | Recipe::Least | Recipe::Most | Recipe::Count => has_elements,
        }
    }

    /// One for each sort of the group. Folds are never freed, so each is made only once.
    pub fn folds(&self) -> Map<Sort, Fold> {
        static MADE: LazyLock<Mutex<Map<Feature, Map<Sort, Fold>>>> = LazyLock::new(Mutex::default);
        if let Some(known) = lock(&MADE).get(self) {
            return known.clone();
        }
        let made = self.define();
        lock(&MADE).entry(self.clone()).or_insert(made).clone()
    }

    fn define(&self) -> Map<Sort, Fold> {
        let name = if let Recipe::Linear(_) = self.recipe {
            "weight".into()
        } else {
            format!("{:?}", self.recipe).to_lowercase()
        };
        let counted = Vec::from_iter((self.recipe == Recipe::Count).then(|| kernel::Term::var("k", Sort::Int)));
        let declare = |&sort: &Sort| {
            (sort, Fold::declare(&name, [vec![kernel::Term::var("x", sort)], counted.clone()].concat(), Sort::Int))
        };
        let folds: Map<Sort, Fold> = self.group.iter().map(declare).collect();
        let counted: Vec<Term> = counted.iter().map(lower).collect();
        let (mut recursions, mut raising, mut first_weight) =
            (Map::<Fold, Recursion>::default(), Raising::default(), 0);
        for fields in self.fields() {
            let recursive = fields.recursive.iter();
            let below: Vec<Term> = recursive
                .map(|field| {
                    Term::theory(Op::Fold(folds[&field.sort()]), [vec![field.clone()], counted.clone()].concat())
                })
                .collect();
            let body = raising.term(&self.body(&fields, &below, counted.first(), first_weight));
            first_weight += 1 + below.len() + fields.elements.len();
            let recursion = recursions
                .entry(folds[&fields.constructor.sort()])
                .or_insert(Recursion { subject: 0, branches: Vec::new() });
            recursion.branches.push(Branch { fields: raising.terms(&fields.all), body });
        }
        assert!(Fold::define(recursions), "a recipe is structural");
        folds
    }

    /// The value at one constructor, from those `below` it.
    fn body(&self, fields: &Fields, below: &[Term], counted: Option<&Term>, first_weight: usize) -> Term {
        let (zero, one, element) = (Term::int(0), Term::int(1), fields.elements.first());
        let greater = |a: Term, b: Term| Term::ite(&a.at_least(&b), &a, &b);
        // Folds that pick an element must pass over the fields that hold none.
        let pick = |better: &dyn Fn(&Term, &Term) -> Term| {
            let start = element.or(below.first()).unwrap_or(&zero).clone();
            let candidates = fields.recursive.iter().zip(below);
            candidates.fold(start, |best, (field, next)| {
                Term::ite(&Term::and([size(field).above(&zero), better(next, &best)]), next, &best)
            })
        };
        match &self.recipe {
            Recipe::Size | Recipe::Height if below.is_empty() => zero.clone(),
            Recipe::Size => &one + &Term::sum(below.to_vec()),
            Recipe::Height => &one + &below.iter().cloned().reduce(greater).expect("a recursive field"),
            Recipe::Tag => Term::int(fields.constructor.index as i64),
            Recipe::Sum => Term::sum([below, &fields.elements].concat()),
            Recipe::First => element.unwrap_or(&zero).clone(),
            Recipe::Last => pick(&|_, _| Term::bool(true)),
            Recipe::Least => pick(&Term::below),
            Recipe::Most => pick(&Term::above),
            Recipe::Sorted => {
                Term::indicator(&Term::and(fields.recursive.iter().zip(below).map(|(field, is_sorted)| {
                    let first = Feature { recipe: Recipe::First, ..self.clone() }.folds()[&field.sort()];
                    let next = Term::theory(Op::Fold(first), vec![field.clone()]);
                    let rises = element
                        .map_or(Term::bool(true), |element| size(field).above(&zero).implies(&element.at_most(&next)));
                    Term::and([is_sorted.above(&zero), rises])
                })))
            }
            Recipe::Count => Term::sum(
                below
                    .iter()
                    .cloned()
                    .chain(element.zip(counted).map(|(element, counted)| element.equals(counted).indicator())),
            ),
            Recipe::Linear(weights) => {
                let summands = [std::slice::from_ref(&one), below, &fields.elements].concat();
                let weighted = |&(position, weight): &(usize, i64)| {
                    Some(summands.get(position.checked_sub(first_weight)?)?.scaled(&weight.into()))
                };
                Term::sum(weights.iter().filter_map(weighted))
            }
        }
    }
}
