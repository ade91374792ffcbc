//! Finds a smallest cube that one state satisfies and no sample does.
//!
//! The *diagram* of the state has a variable for each element, and a literal for each atom. A sample, with elements for
//! those variables, makes some of the literals false: that set is a *row*. A cube of the diagram separates just if it hits
//! every row. There are too many rows to list, so each is found only when a candidate misses it.

use super::atoms::Atoms;
use super::lemma::{Cube, Literal};
use super::samples::{Match, Samples};
use crate::base::{Halt, Stop, Ticks, spend};
use crate::kernel::Set;
use crate::model::first_order::{Batch, DomainId, Mask, State};
use fixedbitset::FixedBitSet;

/// Of so many matches of a candidate, the nearest gives the row.
const MOST_MATCHES: usize = 4;
const ROW_COST: Ticks = 15;

/// `None` if the cube would have more than so many literals.
pub(super) fn separating_cube(
    state: &State,
    atoms: &Atoms,
    tables: [&Samples; 2],
    most_literals: usize,
    stop: &Stop,
) -> Result<Option<Cube>, Halt> {
    let mut search = Search { diagram: Diagram::of(state, atoms), tables, rows: Vec::new(), chosen: Vec::new(), stop };
    for size in 1..=most_literals {
        let all = FixedBitSet::from_iter(0..search.diagram.literals.len());
        if search.complete(size, Vec::new(), 0, all)? {
            return Ok(Some(search.diagram.cube(&search.chosen).0));
        }
        if search.rows.iter().any(FixedBitSet::is_clear) {
            break;
        }
    }
    Ok(None)
}

struct Diagram {
    /// Of the variables.
    domains: Vec<DomainId>,
    /// Those that make the plainest lemmas come first.
    literals: Vec<Literal>,
    /// For each variable, the literals that mention it.
    mentions: Vec<Vec<usize>>,
}

impl Diagram {
    fn of(state: &State, atoms: &Atoms) -> Diagram {
        let (features, mut elements, mut literals) = (&atoms.features, Set::default(), Vec::new());
        atoms.evaluate(&Batch::of(&atoms.universe, std::slice::from_ref(state)), |feature, tuple, lanes| {
            let exists = |(&domain, element)| atoms.universe.elements(domain, state).contains(element);
            let holds = !lanes.is_empty();
            if features[feature].domains.iter().zip(tuple).all(exists) && !(holds && features[feature].is_only_asserted)
            {
                let args = features[feature]
                    .domains
                    .iter()
                    .zip(tuple)
                    .map(|(&domain, &element)| elements.insert_full((domain, element)).0);
                literals.push(Literal { feature, args: args.collect(), holds });
            }
        });
        literals.sort_by_key(|literal| (features[literal.feature].awkwardness(literal.holds), literal.args.len()));
        let mut mentions = vec![Vec::new(); elements.len()];
        for (number, literal) in literals.iter().enumerate() {
            Set::from_iter(&literal.args).into_iter().for_each(|&arg| mentions[arg].push(number));
        }
        Diagram { domains: elements.into_iter().map(|(domain, _)| domain).collect(), literals, mentions }
    }

    /// The cube of these literals, and the diagram's number for each of its variables.
    fn cube(&self, chosen: &[usize]) -> (Cube, Set<usize>) {
        let mut literals = Vec::from_iter(chosen.iter().map(|&number| self.literals[number].clone()));
        literals.sort_by_key(|literal| (!literal.holds, literal.args.len()));
        let mut variables = Set::default();
        literals.iter_mut().flat_map(|literal| &mut literal.args).for_each(|arg| *arg = variables.insert_full(*arg).0);
        (Cube { domains: variables.iter().map(|&variable| self.domains[variable]).collect(), literals }, variables)
    }

    /// A small row that goes on from the match. Each further variable gets the element that makes the fewest literals false.
    fn row(&self, found: &Match, variables: &Set<usize>) -> FixedBitSet {
        let mut elements = vec![None; self.domains.len()];
        variables.iter().zip(&found.elements).for_each(|(&variable, &element)| elements[variable] = Some(element));
        let narrowed = |mut states: Mask, numbers: &mut dyn Iterator<Item = usize>, elements: &[Option<i32>]| {
            let mut missed = Vec::new();
            for (number, literal) in numbers.map(|number| (number, &self.literals[number])) {
                if literal.args.iter().all(|&arg| elements[arg].is_some()) {
                    match found.block.meeting(states, literal, literal.args.iter().filter_map(|&arg| elements[arg])) {
                        left if left.is_empty() => missed.push(number),
                        left => states = left,
                    }
                }
            }
            (states, missed)
        };
        let (mut states, mut missed) = narrowed(found.states, &mut (0..self.literals.len()), &elements);
        for variable in (0..self.domains.len()).filter(|variable| !variables.contains(variable)) {
            let domain = self.domains[variable];
            let option = |element| {
                elements[variable] = Some(element);
                let having = Some(found.block.having(states, domain, element)).filter(|states| !states.is_empty())?;
                Some((element, narrowed(having, &mut self.mentions[variable].iter().copied(), &elements)))
            };
            let options = found.block.atoms.universe.windows[domain].values().filter_map(option);
            let (element, (left, more)) =
                options.min_by_key(|(_, (_, missed))| missed.len()).expect("no domain is empty");
            (elements[variable], states) = (Some(element), left);
            missed.extend(more);
        }
        let mut row = FixedBitSet::with_capacity(self.literals.len());
        row.extend(missed);
        row
    }
}

struct Search<'a> {
    diagram: Diagram,
    tables: [&'a Samples; 2],
    rows: Vec<FixedBitSet>,
    chosen: Vec<usize>,
    stop: &'a Stop,
}

impl Search<'_> {
    /// Whether at most so many more of the allowed literals make `chosen` separate. It then has them.
    /// `missed` are those of the first `known` rows that it does not hit.
    fn complete(
        &mut self,
        more: usize,
        mut missed: Vec<usize>,
        mut known: usize,
        mut allowed: FixedBitSet,
    ) -> Result<bool, Halt> {
        loop {
            self.stop.check()?;
            missed.extend(
                (known..self.rows.len()).filter(|&row| !self.chosen.iter().any(|&literal| self.rows[row][literal])),
            );
            known = self.rows.len();
            spend(ROW_COST * missed.len() as Ticks);
            if missed.is_empty() {
                match self.missed_row() {
                    Some(row) => self.rows.push(row),
                    None => return Ok(true),
                }
                continue;
            }
            let Some(literal) = self.next_literal(more, &missed, &mut allowed) else { return Ok(false) };
            allowed.remove(literal);
            self.chosen.push(literal);
            let still_missed = missed.iter().copied().filter(|&row| !self.rows[row][literal]).collect();
            if self.complete(more - 1, still_missed, known, allowed.clone())? {
                return Ok(true);
            }
            self.chosen.pop();
        }
    }

    /// One from the row that leaves the fewest choices. The last literal must hit all the rows.
    fn next_literal(&self, more: usize, missed: &[usize], allowed: &mut FixedBitSet) -> Option<usize> {
        let rows = missed.iter().map(|&row| &self.rows[row]);
        match more {
            0 => None,
            1 => {
                for row in rows {
                    allowed.intersect_with(row);
                    Some(()).filter(|()| !allowed.is_clear())?;
                }
                allowed.minimum()
            }
            _ => rows.min_by_key(|row| row.intersection_count(allowed))?.intersection(allowed).next(),
        }
    }

    fn missed_row(&self) -> Option<FixedBitSet> {
        let (cube, variables) = self.diagram.cube(&self.chosen);
        let groups = cube.literals_by_depth();
        let matches = self.tables.iter().flat_map(|samples| &samples.0).filter_map(|block| block.find(&cube, &groups));
        let rows = matches.take(MOST_MATCHES).map(|found| self.diagram.row(&found, &variables));
        rows.min_by_key(|row| row.count_ones(..))
    }
}
