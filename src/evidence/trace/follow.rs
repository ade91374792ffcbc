//! Follows the witness's one run until it is clear how it ends.

use super::endless::Conjecture;
use super::{Run, Sequel, States, Subject, literals_of, unfolded};
use crate::base::{Halt, Work};
use crate::evidence::oracle::Oracle;
use crate::evidence::play::{Advance, Course, Leaving, Playbook, Position, Visit};
use crate::evidence::{Call, Inference, MOST_VISITS, Means, Repeated, lacking};
use crate::kernel::graph::closure;
use crate::logic::{Map, Num, Set, Term};

/// The search for a lasso ends once the run has come back to a claim so often.
const MOST_RETURNS: usize = 500;
/// It also ends after this much work,
const LASSO_SEARCH: Work = Work(10);
/// but not before so many returns,
const FEWEST_RETURNS: usize = 24;
/// unless a number has more bits than this.
const LARGEST_NUMBER_BITS: u64 = 256;
/// A run is given up once a number has more bits than this, since the next ones may fill the memory.
const LARGEST_FOLLOWED_BITS: u64 = 1 << 16;
/// For one search for such a proof, where the run is known to repeat a pattern,
const ENDING_OF_PATTERN: Work = Work(10_000);
/// and where it may just be long.
const ENDING_WITHOUT_PATTERN: Work = Work(2000);
/// At how many places in a pattern the run is cut for a try.
const MOST_ENDINGS: usize = 4;

pub(super) fn run(
    book: &mut Playbook,
    states: &States,
    further: usize,
    oracle: &mut Oracle,
    means: Means,
) -> Result<Run, Halt> {
    let (opening, leaving) = book.visit(&Position::default(), oracle)?.run();
    let opening = Vec::from_iter(opening.into_iter().map(Repeated::Once));
    let sequel = match leaving {
        Leaving::Ends if opening.is_empty() => return Err(lacking("the query fails before any call")),
        Leaving::Forks if opening.is_empty() => return Err(lacking("no one run shows that the query fails")),
        Leaving::Ends => Sequel::Ends,
        Leaving::Forks => Sequel::Forks,
        Leaving::To(position) => {
            let (course, starts) = (Course::default(), Vec::new());
            return Follower { book, states, further, oracle, means, opening, course, starts }.follow(position);
        }
    };
    Ok(Run { stem: opening, sequel })
}

struct Follower<'f, 'a> {
    book: &'f mut Playbook<'a>,
    states: &'f States<'f>,
    further: usize,
    oracle: &'f mut Oracle,
    means: Means<'f>,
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
        let (search, mut tried) = (self.oracle.stop().child(), Set::default());
        for _ in 0..MOST_VISITS {
            let earlier = seen.insert(self.state(&position), self.course.legs.len());
            if let Some(lasso) = earlier.and_then(|start| self.lasso(start, &position)) {
                return Ok(lasso);
            }
            returns += usize::from(!claims_seen.insert(position.claim));
            let has_searched = returns >= MOST_RETURNS || returns >= FEWEST_RETURNS && search.spent() >= LASSO_SEARCH;
            let bits = position.values.iter().map(bits).max().unwrap_or(0);
            // A huge value will not come again, so there is no lasso to wait for.
            if (has_searched || bits > LARGEST_NUMBER_BITS)
                && tried.insert(position.claim)
                && let Some(run) = self.irregular(&position)?
            {
                return Ok(run);
            }
            if bits > LARGEST_FOLLOWED_BITS && returns > 0 {
                return Err(lacking("the run's numbers grow too large to list"));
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
                Advance::Endless(start) => return self.regular(start),
            }
        }
        Err(lacking("the run is too long to list, and has no regular stretch to fold"))
    }

    fn call(&self, position: &Position) -> Call {
        let claim = &self.book.claims[position.claim.expect("only the query has no claim")];
        Call { literal: claim.literal, args: position.values[..claim.params.len()].to_vec() }
    }

    fn state(&self, position: &Position) -> Call {
        self.states.key(&self.call(position))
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

    /// The legs from `start` on repeat for ever. The run is cut at one of them.
    fn regular(&mut self, start: usize) -> Result<Run, Halt> {
        let visits = self.course.legs[start..].iter().flat_map(Repeated::written);
        let visited: Set<usize> = visits.filter_map(|visit| visit.route.claim).collect();
        let reachable = self.claims_from(&self.starts[start].clone());
        let mut literals = Set::default();
        let cuts =
            (start..self.course.legs.len()).filter(|&leg| literals.insert(self.state(&self.starts[leg]).literal));
        let cuts = Vec::from_iter(cuts.take(MOST_ENDINGS).map(|leg| (leg, self.starts[leg].clone())));
        // The claims that were visited say most, but may have other states, which lead on to other claims.
        let claims = if visited.len() == reachable.len() { vec![visited] } else { vec![visited, reachable] };
        let run = self.forever(&cuts, &claims, ENDING_OF_PATTERN)?;
        run.ok_or_else(|| lacking("no proof was found of where the run goes on for ever"))
    }

    /// A run with no pattern is cut where it first came to its present claim, if it can stay for ever from there.
    fn irregular(&mut self, position: &Position) -> Result<Option<Run>, Halt> {
        let first = self.starts.iter().position(|earlier| earlier.claim == position.claim);
        let cut = first.map_or((self.starts.len(), position.clone()), |leg| (leg, self.starts[leg].clone()));
        let claims = self.claims_from(position);
        self.forever(&[cut], &[claims], ENDING_WITHOUT_PATTERN)
    }

    /// The run up to one of the cuts, each a leg and its start, if the kernel accepts that it goes on for ever in one
    /// of the sets of claims. `search` is the budget for each proof that the claims themselves do not give.
    fn forever(
        &mut self,
        cuts: &[(usize, Position)],
        claims: &[Set<usize>],
        search: Work,
    ) -> Result<Option<Run>, Halt> {
        let mut unproved = Vec::new();
        for (leg, position) in cuts {
            if self.has_left_system(position) {
                return Ok(Some(Run { stem: unfolded(self.stem(*leg)), sequel: Sequel::Forks }));
            }
            let (shown, last) = self.further_steps(position.clone())?;
            for claims in claims {
                let conjecture = Conjecture::new(self.book, last.clone(), claims, self.states.subject, self.means);
                let Some(conjecture) = conjecture else { continue };
                if let Some(endless) = conjecture.by_claims(self.means)? {
                    return Ok(Some(Run { stem: unfolded(self.stem(*leg)), sequel: Sequel::Forever(shown, endless) }));
                }
                unproved.push((*leg, shown.clone(), conjecture));
            }
        }
        for (leg, shown, conjecture) in unproved.into_iter().take(MOST_ENDINGS) {
            if let Some(endless) = conjecture.by_search(search, self.means)? {
                return Ok(Some(Run { stem: unfolded(self.stem(leg)), sequel: Sequel::Forever(shown, endless) }));
            }
        }
        Ok(None)
    }

    /// Whether the play has gone on to other runs of a system than the one shown, or to the user's own equations.
    fn has_left_system(&self, position: &Position) -> bool {
        let Subject::System(translation) = self.states.subject else { return false };
        let literal = self.state(position).literal;
        literal.positive || !translation.roles.contains_key(&literal.pred)
    }

    /// The steps that are shown of an endless run, and the call that they lead to.
    fn further_steps(&mut self, mut position: Position) -> Result<(Vec<Repeated<Inference>>, Call), Halt> {
        let mut shown = Vec::new();
        while shown.len() < self.further {
            let (steps, Leaving::To(next)) = self.book.visit(&position, self.oracle)?.run() else { break };
            shown.extend(steps.into_iter().map(Repeated::Once));
            position = next;
        }
        Ok((shown, self.call(&position)))
    }
}

/// The size of a number that is not small.
fn bits(value: &Term) -> u64 {
    let bits = |number: &Num| number.numerator().to_integer().bits() + number.denominator().to_integer().bits();
    value.as_num().filter(|number| !number.is_small()).map_or(0, bits)
}
