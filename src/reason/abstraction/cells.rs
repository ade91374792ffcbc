//! Which cells of each relation's arrays are observed.

use crate::base::tuning::abstraction::{MOST_BASES, MOST_COMPARED_ARRAYS, MOST_PINNED_CELLS};
use crate::logic::{Kind, Map, Num, Relation, Set, Sort, Term};
use crate::reason::clauses::{Application, Clause, Clauses, PerRelation, RelationId};
use crate::reason::predicates::View;
use petgraph::unionfind::UnionFind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    None,
    /// The cells at the indices that the parameters determine, and which arrays are equal.
    Pinned,
    /// So many cells at arbitrary indices, as in Monniaux and Gonnord, "Cell Morphing: from Array Programs to
    /// Array-Free Horn Clauses" (2016).
    Arbitrary(usize),
    /// The same, at one offset from each array's own base address.
    Based(usize),
}

impl Cells {
    /// How many arbitrary indices there are.
    pub fn ghosts(self) -> usize {
        if let Cells::Arbitrary(count) | Cells::Based(count) = self { count } else { 0 }
    }

    /// For each relation, terms over its parameters and the ghosts.
    pub(super) fn observed(self, clauses: &Clauses, ghosts: &[Term]) -> PerRelation<Vec<Term>> {
        if self == Cells::None {
            return clauses.params.iter().map(|_| Vec::new()).collect();
        }
        let flow = Flow::of(clauses);
        let (pinned, bases) = (flow.pinned_cells(), flow.bases());
        let observed = |relation: RelationId| {
            let params = &clauses.params[relation];
            if self == Cells::Pinned {
                return equalities(params).chain(pinned[relation].iter().take(MOST_PINNED_CELLS).cloned()).collect();
            }
            let class = |position: usize| flow.class(Place::Param(relation, position));
            let mut cells = Set::default();
            for (position, array) in params.iter().enumerate().filter(|(_, param)| has_integer_indices(param)) {
                let own = bases.get(&class(position)).filter(|_| matches!(self, Cells::Based(_))).into_iter().flatten();
                let at_hand = |(base, stride): &(usize, Num)| {
                    Some((params[(0..params.len()).find(|&at| class(at) == *base)?].clone(), stride.clone()))
                };
                let mut starts: Vec<(Term, Num)> = own.filter_map(at_hand).collect();
                starts.extend(starts.is_empty().then(|| (Term::int(0), Num::ONE)));
                for (base, stride) in starts {
                    cells.extend(ghosts.iter().map(|ghost| array.select(&(&base + &ghost.scaled(&stride)))));
                }
            }
            Vec::from_iter(cells)
        };
        clauses.params.indices().map(observed).collect()
    }
}

fn has_integer_indices(term: &Term) -> bool {
    term.sort().as_array().is_some_and(|array| array.index == Sort::Int)
}

fn equalities(params: &[Term]) -> impl Iterator<Item = Term> {
    let arrays = Vec::from_iter(params.iter().filter(|param| param.sort().as_array().is_some()));
    let pairs = (0..arrays.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    let equal = move |(earlier, later): (usize, usize)| {
        (arrays[earlier].sort() == arrays[later].sort()).then(|| arrays[earlier].equals(arrays[later]))
    };
    pairs.filter_map(equal).take(MOST_COMPARED_ARRAYS)
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    Param(RelationId, usize),
    /// In the clause at this position.
    Variable(usize, Term),
}

/// Classes of the places that hold one program variable, as it is passed from clause to clause.
struct Flow<'a> {
    clauses: &'a Clauses,
    places: Set<Place>,
    classes: UnionFind<usize>,
    /// The places that are given something other than a variable.
    computed: Vec<Place>,
}

/// The calls of a clause, then its head.
fn occurrences(clauses: &Clauses, clause: &Clause) -> Vec<Application> {
    let head = clause.head.map(|relation| Application { relation, args: clauses.params[relation].clone() });
    clause.body.iter().cloned().chain(head).collect()
}

fn terms(clause: &Clause) -> impl Iterator<Item = &Term> {
    clause.body.iter().flat_map(|call| &call.args).chain([&clause.constraint])
}

impl<'a> Flow<'a> {
    fn of(clauses: &'a Clauses) -> Flow<'a> {
        let (mut links, mut computed) = (Vec::new(), Vec::new());
        for (index, clause) in clauses.clauses.iter().enumerate() {
            let variable = |var: &Term| Place::Variable(index, var.clone());
            let sources =
                |term: &Term| Vec::from_iter(term.array_roots().iter().filter(|root| root.is_var()).map(variable));
            for Application { relation, args } in occurrences(clauses, clause) {
                for (position, arg) in args.iter().enumerate() {
                    links.push([vec![Place::Param(relation, position)], sources(arg)].concat());
                    // Outside a loop a sum is mostly what solving the clause's equalities has made of a variable.
                    let is_updated = !arg.is_var() && (clause.head == Some(relation) || arg.free_vars().len() <= 1);
                    computed.extend(is_updated.then_some(Place::Param(relation, position)));
                }
            }
            clause.constraint.walk(|part| {
                match part.kind() {
                    Kind::Eq(left, right) => links.push([sources(left), sources(right)].concat()),
                    Kind::Atom(Relation::Eq, sum) => match sum.parts() {
                        [(x, a), (y, b)] if x.is_var() && y.is_var() && (a + b).is_zero() && sum.constant.is_zero() => {
                            links.push(vec![variable(x), variable(y)]);
                        }
                        _ => {}
                    },
                    _ => {}
                }
                true
            });
        }
        let params = clauses
            .params
            .iter_enumerated()
            .flat_map(|(relation, params)| (0..params.len()).map(move |at| Place::Param(relation, at)));
        let places: Set<Place> = params.chain(links.iter().flatten().cloned()).collect();
        let mut classes = UnionFind::new(places.len());
        for pair in links.iter().flat_map(|linked| linked.windows(2)) {
            classes.union(
                places.get_index_of(&pair[0]).expect("a place"),
                places.get_index_of(&pair[1]).expect("a place"),
            );
        }
        Flow { clauses, places, classes, computed }
    }

    /// A variable that is passed nowhere is in no class, which `usize::MAX` stands for.
    fn class(&self, place: Place) -> usize {
        self.places.get_index_of(&place).map_or(usize::MAX, |index| self.classes.find(index))
    }

    /// The class of each array that the clause at this position reads or writes, with the index.
    fn accesses(&self, position: usize) -> Vec<(usize, &'a Term)> {
        let accesses = Term::accesses(terms(&self.clauses.clauses[position]));
        let classes = |(array, index): (&Term, &'a Term)| {
            array.array_roots().into_iter().map(move |root| (self.class(Place::Variable(position, root)), index))
        };
        accesses.into_iter().flat_map(classes).collect()
    }

    fn pinned_cells(&self) -> PerRelation<Set<Term>> {
        let mut cells: PerRelation<Set<Term>> = self.clauses.params.iter().map(|_| Set::default()).collect();
        let mut pin = |relation: RelationId, class: usize, index: &Term| {
            let params = self.clauses.params[relation].iter().enumerate();
            let fits = |array: &Term| array.sort().as_array().is_some_and(|sort| sort.index == index.sort());
            let arrays = params.filter(|(at, array)| fits(array) && self.class(Place::Param(relation, *at)) == class);
            cells[relation].extend(arrays.map(|(_, array)| array.select(index)));
        };
        for (position, clause) in self.clauses.clauses.iter().enumerate() {
            let (accesses, mut vars) = (self.accesses(position), clause.vars());
            for (class, index) in accesses.iter().filter(|(_, index)| index.is_value()) {
                self.clauses.params.indices().for_each(|relation| pin(relation, *class, index));
            }
            vars.extend(self.clauses.head_params(clause).iter().cloned());
            for Application { relation, args } in
                occurrences(self.clauses, clause).into_iter().filter(|_| !accesses.is_empty())
            {
                let (mut view, _) =
                    View::in_clause(&self.clauses.params[relation], &args, &vars, &clause.constraint.conjuncts());
                for (class, index) in &accesses {
                    view.restate(index).inspect(|index| pin(relation, *class, index));
                }
            }
        }
        cells
    }

    /// For each class of arrays, the classes of the numbers that never change and that most of its indices start
    /// from, each with the distance between two cells.
    fn bases(&self) -> Map<usize, Vec<(usize, Num)>> {
        let changing: Set<usize> =
            self.computed.iter().map(|place| self.class(place.clone())).chain([usize::MAX]).collect();
        let mut uses: Map<usize, Map<usize, (usize, Num)>> = Map::default();
        for position in 0..self.clauses.clauses.len() {
            for (array, index) in self.accesses(position).into_iter().filter(|(_, index)| index.sort() == Sort::Int) {
                let sum = index.linear();
                let stride = sum.parts().iter().map(|(_, weight)| weight.abs()).max().unwrap_or(Num::ONE);
                for (summand, _) in sum.parts().iter().filter(|(_, weight)| weight.is_one() && sum.parts().len() > 1) {
                    let base = self.class(Place::Variable(position, summand.clone()));
                    if !changing.contains(&base) {
                        uses.entry(array).or_default().entry(base).or_insert((0, stride.clone())).0 += 1;
                    }
                }
            }
        }
        let commonest = |mut counted: Map<usize, (usize, Num)>| {
            counted.sort_by(|_, (one, _), _, (other, _)| other.cmp(one));
            counted.into_iter().take(MOST_BASES).map(|(base, (_, stride))| (base, stride)).collect()
        };
        uses.into_iter().map(|(array, counted)| (array, commonest(counted))).collect()
    }
}
