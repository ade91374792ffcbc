//! Follows program variables from clause to clause, to learn at which indices each array is accessed.

use crate::logic::{Kind, Linear, Map, Num, Relation, Set, Sort, Term};
use crate::model::clauses::{Application, Clauses, PerRelation, RelationId};
use crate::model::predicates::View;
use petgraph::unionfind::UnionFind;

/// From how many base addresses one array is observed.
const MOST_BASES: usize = 3;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Param(RelationId, usize),
    /// In the clause at this position.
    Variable(usize, Term),
}

/// Classes of the places that hold one program variable, as it is passed from clause to clause.
pub(super) struct Aliases<'a> {
    clauses: &'a Clauses,
    places: Set<Place>,
    classes: UnionFind<usize>,
    /// The places that are given something other than a variable.
    computed: Vec<Place>,
}

impl<'a> Aliases<'a> {
    pub fn of(clauses: &'a Clauses) -> Aliases<'a> {
        let (mut links, mut computed) = (Vec::new(), Vec::new());
        for (index, clause) in clauses.clauses.iter().enumerate() {
            let variable = |var: &Term| Place::Variable(index, var.clone());
            let sources =
                |term: &Term| Vec::from_iter(term.array_roots().iter().filter(|root| root.is_var()).map(variable));
            for Application { relation, args } in clauses.applications(clause) {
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
        Aliases { clauses, places, classes, computed }
    }

    /// A variable that is passed nowhere is in no class, which `usize::MAX` stands for.
    pub fn class(&self, place: Place) -> usize {
        self.places.get_index_of(&place).map_or(usize::MAX, |index| self.classes.find(index))
    }

    /// The class of each array that the clause at this position reads or writes, with the index.
    fn accesses(&self, position: usize) -> Vec<(usize, &'a Term)> {
        let accesses = Term::accesses(self.clauses.clauses[position].terms());
        let classes = |(array, index): (&Term, &'a Term)| {
            array.array_roots().into_iter().map(move |root| (self.class(Place::Variable(position, root)), index))
        };
        accesses.into_iter().flat_map(classes).collect()
    }

    /// The same for integer indices, as sums. A variable stands for what the clause equates it with on some path,
    /// since compilers define an address only where its block is entered.
    fn addresses(&self, position: usize) -> Vec<(usize, Linear)> {
        let mut accesses = self.accesses(position);
        accesses.retain(|(_, index)| index.sort() == Sort::Int);
        if accesses.is_empty() {
            return Vec::new();
        }
        let mut definitions: Map<Term, Linear> = Map::default();
        self.clauses.clauses[position].constraint.walk(|part| {
            if let Kind::Atom(Relation::Eq, sum) = part.kind() {
                for (var, _) in sum.parts().iter().filter(|(var, weight)| var.is_var() && weight.abs().is_one()) {
                    definitions.entry(var.clone()).or_insert_with(|| sum.solved_for(var));
                }
            }
            true
        });
        let address = |index: &Term| definitions.get(index).cloned().unwrap_or_else(|| index.linear());
        accesses.into_iter().map(|(array, index)| (array, address(index))).collect()
    }

    /// For each relation, the cells that some clause accesses at an index which the parameters determine.
    pub fn pinned_cells(&self) -> PerRelation<Set<Term>> {
        let mut cells: PerRelation<Set<Term>> = self.clauses.params.iter().map(|_| Set::default()).collect();
        let mut pin = |relation: RelationId, class: usize, index: &Term| {
            let params = self.clauses.params[relation].iter().enumerate();
            let fits = |array: &Term| array.sort().as_array().is_some_and(|sort| sort.index == index.sort());
            let arrays = params.filter(|(at, array)| fits(array) && self.class(Place::Param(relation, *at)) == class);
            cells[relation].extend(arrays.map(|(_, array)| array.select(index)));
        };
        for (position, clause) in self.clauses.clauses.iter().enumerate() {
            let accesses = self.accesses(position);
            if accesses.is_empty() {
                continue;
            }
            for (class, index) in accesses.iter().filter(|(_, index)| index.is_value()) {
                self.clauses.params.indices().for_each(|relation| pin(relation, *class, index));
            }
            let vars = self.clauses.vars_with_head(clause);
            for Application { relation, args } in self.clauses.applications(clause) {
                let (mut view, _) =
                    View::in_clause(&self.clauses.params[relation], &args, &vars, &clause.constraint.conjuncts());
                for (class, index) in &accesses {
                    if let Some(index) = view.restate(index) {
                        pin(relation, *class, &index);
                    }
                }
            }
        }
        cells
    }

    /// For each class of arrays, the classes of the numbers that never change and that most of its indices start
    /// from, each with the distance between two cells.
    pub fn bases(&self) -> Map<usize, Vec<(usize, Num)>> {
        let changing: Set<usize> =
            self.computed.iter().map(|place| self.class(place.clone())).chain([usize::MAX]).collect();
        let mut uses: Map<usize, Map<usize, (usize, Num)>> = Map::default();
        for position in 0..self.clauses.clauses.len() {
            for (array, sum) in self.addresses(position) {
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
