//! Follows the witness's one run until it is clear how it ends.

use super::{Run, Sequel, States, literals_of, unfolded};
use crate::base::Halt;
use crate::base::tuning::evidence::{FEWEST_RETURNS, LARGEST_NUMBER_BITS, LASSO_SEARCH, MOST_RETURNS, MOST_VISITS};
use crate::evidence::oracle::Oracle;
use crate::evidence::play::{Advance, Course, Leaving, Playbook, Position, Reading, Visit};
use crate::evidence::{Call, Inference, Repeated, Simplifier, lacking};
use crate::kernel::graph::closure;
use crate::logic::{Map, Num, Set, Term, lower};

pub(super) fn run(book: &mut Playbook, states: &States, further: usize, oracle: &mut Oracle) -> Result<Run, Halt> {
    let (opening, leaving) = book.visit(&Position::default(), oracle)?.run();
    let opening = Vec::from_iter(opening.into_iter().map(Repeated::Once));
    let sequel = match leaving {
        Leaving::Ends if opening.is_empty() => return Err(lacking("the query fails before any call")),
        Leaving::Forks if opening.is_empty() => return Err(lacking("no one run shows that the query fails")),
        Leaving::Ends => Sequel::Ends,
        Leaving::Forks => Sequel::Forks,
        Leaving::To(position) => {
            let (course, starts) = (Course::default(), Vec::new());
            return Follower { book, states, further, oracle, opening, course, starts }.follow(position);
        }
    };
    Ok(Run { stem: opening, sequel })
}

struct Follower<'f, 'a> {
    book: &'f mut Playbook<'a>,
    states: &'f States<'f>,
    further: usize,
    oracle: &'f mut Oracle,
    /// From the query to the first claim.
    opening: Vec<Repeated<Inference>>,
    course: Course,
    /// Where each of the course's legs starts.
    starts: Vec<Position>,
}

fn steps_of(legs: &[Repeated<Visit>]) -> Vec<Repeated<Inference>> {
    legs.iter().flat_map(|leg| leg.flat_map(&mut Visit::inferences)).collect()
}

impl Follower<'_, '_> {
    fn follow(mut self, mut position: Position) -> Result<Run, Halt> {
        let (mut seen, mut claims_seen, mut returns) = (Map::default(), Set::default(), 0);
        let (search, mut may_end) = (self.oracle.stop().child(), Set::default());
        for _ in 0..MOST_VISITS {
            let earlier = seen.insert(self.state(&position), self.course.legs.len());
            if let Some(lasso) = earlier.and_then(|start| self.lasso(start, &position)) {
                return Ok(lasso);
            }
            returns += usize::from(!claims_seen.insert(position.claim));
            let has_searched = returns >= MOST_RETURNS || returns >= FEWEST_RETURNS && search.spent() >= LASSO_SEARCH;
            let is_huge = position.values.iter().any(is_huge);
            if (has_searched || is_huge) && !may_end.contains(&position.claim) {
                if self.is_endless(&position)? {
                    return self.irregular(position);
                }
                may_end.insert(position.claim);
            }

            let visit = self.book.visit(&position, self.oracle)?;
            if !visit.route.leads_on() {
                return Ok(self.finite(&visit));
            }
            self.starts.push(position);
            match self.course.push(visit, self.oracle)? {
                Advance::To { next, changed } => {
                    self.starts.truncate(changed + 1);
                    position = next;
                }
                Advance::Endless(start) => {
                    let visits = self.course.legs[start..].iter().flat_map(Repeated::written);
                    let claims = visits.filter_map(|visit| visit.route.claim).collect();
                    return self.forever(start, &claims);
                }
            }
        }
        Err(lacking("the run is too long to list, and has no regular stretch to fold"))
    }

    fn state(&self, position: &Position) -> Call {
        let claim = &self.book.claims[position.claim.expect("only the query has no claim")];
        self.states.key(&Call { literal: claim.literal, args: position.values[..claim.params.len()].to_vec() })
    }

    /// The steps before this leg.
    fn stem(&self, end: usize) -> Vec<Repeated<Inference>> {
        [self.opening.clone(), steps_of(&self.course.legs[..end])].concat()
    }

    fn finite(&self, last: &Visit) -> Run {
        let (steps, leaving) = last.run();
        let stem = self.stem(self.course.legs.len()).into_iter().chain(steps.into_iter().map(Repeated::Once));
        let sequel = if matches!(leaving, Leaving::Ends) { Sequel::Ends } else { Sequel::Forks };
        Run { stem: unfolded(stem.collect()), sequel }
    }

    /// Unless the leg at which the state was seen has since been folded away, or the cycle loses.
    fn lasso(&self, start: usize, position: &Position) -> Option<Run> {
        self.starts.get(start).filter(|earlier| self.state(earlier) == self.state(position))?;
        let cycle = Some(steps_of(&self.course.legs[start..])).filter(|cycle| self.states.wins(literals_of(cycle)))?;
        Some(Run { stem: unfolded(self.stem(start)), sequel: Sequel::Cycle(unfolded(cycle)) })
    }

    fn claims_from(&mut self, position: &Position) -> Set<usize> {
        closure(position.claim, |claim| Vec::from_iter(self.book.round(Some(claim)).next_claims()))
    }

    /// Whether no play from here can end.
    fn is_endless(&mut self, position: &Position) -> Result<bool, Halt> {
        for index in self.claims_from(position) {
            let round = self.book.round(Some(index));
            let ends = Term::and([round.own_region(), round.formula(round.root, Reading::Ending)]);
            if !self.oracle.is_valid(&!ends)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// An endless run with no pattern is cut where it first came to its present claim.
    fn irregular(mut self, position: Position) -> Result<Run, Halt> {
        let claims = self.claims_from(&position);
        let start = self.starts.iter().position(|earlier| earlier.claim == position.claim);
        self.starts.push(position);
        let start = start.unwrap_or(self.starts.len() - 1);
        self.forever(start, &claims)
    }

    /// From the leg at `start` on, the run stays in these claims.
    fn forever(self, start: usize, claims: &Set<usize>) -> Result<Run, Halt> {
        let (mut position, mut shown) = (self.starts[start].clone(), Vec::new());
        while shown.len() < self.further {
            let (steps, Leaving::To(next)) = self.book.visit(&position, self.oracle)?.run() else { break };
            shown.extend(steps.into_iter().map(Repeated::Once));
            position = next;
        }
        let literal = self.state(&position).literal;
        let params = Vec::from_iter(self.book.problem.equation(literal).params.iter().map(lower));
        let own = claims.iter().map(|&claim| &self.book.claims[claim]).filter(|claim| claim.literal == literal);
        let states =
            own.map(|claim| Term::exists(claim.ghosts.clone(), claim.region.substitute(&claim.params, &params)));
        let region = Simplifier::new(self.oracle.0.solvers(), self.oracle.stop()).simplified(&Term::or(states));
        Ok(Run { stem: unfolded(self.stem(start)), sequel: Sequel::Forever(shown, region) })
    }
}

/// Such a value will not come again, and the next ones may fill the memory.
fn is_huge(value: &Term) -> bool {
    let bits = |number: &Num| number.numerator().to_integer().bits() + number.denominator().to_integer().bits();
    value.as_num().is_some_and(|number| !number.is_small() && bits(number) > LARGEST_NUMBER_BITS)
}
