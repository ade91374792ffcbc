//! Every case of an obligation, opened once, with variables in place of the prover's terms.
//!
//! A quantifier over a few values is opened once for each of them instead, so that nothing is left to choose there.

use super::candidates::Candidates;
use crate::base::{Halt, Stop};
use crate::kernel::{self, Obligation, Point};
use crate::logic::{Lowering, Map, Quantifier, Set, Substitution, Term, solve_by_matching, solve_equalities};
use crate::simplify::listed_values;
use index_vec::IndexVec;
use std::ops::Range;

/// An obligation with more choice points keeps its quantifiers.
const MOST_POINTS: usize = 100_000;
/// The most cases that listing values may make of one, through all the quantifiers around it.
const MOST_COPIES: usize = 512;

index_vec::define_index_type! {
    /// A case comes after the one that holds its point.
    pub struct CaseId = u32;
}

pub(super) const ROOT: CaseId = CaseId::from_raw_unchecked(0);

pub(super) struct Case {
    /// The point that it is a case of; for the root, zero.
    pub point: usize,
    pub claim: Option<usize>,
    pub chosen: Vec<Term>,
    /// The chosen variables that no equality defines. With none, the case is *forced*.
    pub unknown: Vec<Term>,
    pub arbitrary: Vec<Term>,
    pub points: Range<usize>,
    /// In negation normal form, with the definitions put in, and proxies for its points.
    pub formula: Term,
    /// How many cases are the same but for listed values, here or above.
    copies: usize,
}

/// Values for some of a case's chosen variables, by their positions.
type Listing = Vec<(usize, Term)>;

pub(super) struct ChoicePoint {
    pub proxy: Term,
    /// Those that are not plainly false.
    pub cases: Vec<CaseId>,
}

pub(super) struct Tree {
    pub cases: IndexVec<CaseId, Case>,
    pub points: Vec<ChoicePoint>,
    /// The terms that equalities give to variables. They mention no defined variable.
    definitions: Map<Term, Term>,
    /// The variables that the cases below the root introduce.
    pub chosen_anywhere: Set<Term>,
    /// Whether some call was offered only part of its claims.
    pub is_narrowed: bool,
}

impl Tree {
    /// `place` and `reach` say which claims a call is offered.
    pub fn grow(
        mut obligation: Obligation,
        root: kernel::Case,
        candidates: &Candidates,
        place: Option<usize>,
        reach: usize,
        stop: &Stop,
    ) -> Result<Tree, Halt> {
        let mut lowering = Lowering::default();
        let values = candidates.witness.values.iter();
        let definitions = values.map(|(var, value)| (lowering.term(var), lowering.term(value))).collect();
        let mut tree = Tree {
            cases: IndexVec::new(),
            points: Vec::new(),
            definitions,
            chosen_anywhere: Set::default(),
            is_narrowed: false,
        };
        let mut root = tree.lowered(0, None, &root, &obligation, &mut lowering);
        tree.solve_premises(&mut root);
        tree.cases.push(root);

        let mut next = ROOT;
        while let Some(case) = tree.cases.get(next) {
            let (points, present, copies) = (case.points.clone(), case.formula.free_vars(), case.copies);
            for point in points {
                if !present.contains(&tree.points[point].proxy) {
                    continue;
                }
                let claims = match obligation.point(point) {
                    Point::Exists(..) => vec![None],
                    Point::Call(literal, args) => {
                        let args = || lowering.terms(args).iter().map(|arg| tree.resolved(arg)).collect();
                        let (claims, left_out) = candidates.near(*literal, args, place, reach);
                        tree.is_narrowed |= left_out;
                        claims.into_iter().map(Some).collect()
                    }
                };
                // A move that leads to a call is better found in a model, since each of its values would copy the call.
                let is_move = matches!(obligation.point(point), Point::Exists(binder, _) if binder.has_calls());
                for claim in claims {
                    stop.check()?;
                    let case = tree.opened(point, claim, &[], &mut obligation, &mut lowering);
                    let Some(listings) = (!is_move).then(|| listings(&case, MOST_COPIES / copies)).flatten() else {
                        tree.add(Case { copies, ..case });
                        continue;
                    };
                    for listing in &listings {
                        let case = tree.opened(point, claim, listing, &mut obligation, &mut lowering);
                        tree.add(Case { copies: copies * listings.len(), ..case });
                    }
                }
            }
            if tree.points.len() > MOST_POINTS {
                return Err(Halt::GaveUp("it has too many choice points".into()));
            }
            next += 1;
        }
        Ok(tree)
    }

    /// The term with the definitions put in.
    pub fn resolved(&self, term: &Term) -> Term {
        term.substitute_from(&self.definitions)
    }

    /// The cases of this one's points.
    pub fn below(&self, case: CaseId) -> impl Iterator<Item = CaseId> {
        self.points[self.cases[case].points.clone()].iter().flat_map(|point| point.cases.iter().copied())
    }

    pub fn is_forced(&self, case: CaseId) -> bool {
        self.cases[case].unknown.is_empty()
    }

    /// The case's formula, with a formula of the caller's for each point that has cases.
    pub fn filled(&self, case: CaseId, mut fill: impl FnMut(&ChoicePoint) -> Term) -> Term {
        let case = &self.cases[case];
        let meaning = |point: &ChoicePoint| match point.cases.is_empty() {
            true => (point.proxy.clone(), Term::bool(false)),
            false => (point.proxy.clone(), fill(point)),
        };
        self.points[case.points.clone()].iter().map(meaning).collect::<Substitution>().apply(&case.formula)
    }

    /// A new case of the point, with the listed values and what equalities define put in.
    fn opened(
        &mut self,
        point: usize,
        claim: Option<usize>,
        listing: &[(usize, Term)],
        obligation: &mut Obligation,
        lowering: &mut Lowering,
    ) -> Case {
        let opened = obligation.open(point, claim).expect("a claim of the point's literal");
        self.definitions
            .extend(listing.iter().map(|(position, value)| (lowering.term(&opened.chosen[*position]), value.clone())));
        let mut case = self.lowered(point, claim, &opened, obligation, lowering);
        case.unknown.retain(|var| !self.definitions.contains_key(var));
        self.solve_demands(&mut case);
        case
    }

    fn add(&mut self, case: Case) {
        self.chosen_anywhere.extend(case.chosen.iter().chain(&case.arbitrary).cloned());
        if !case.formula.is_false() {
            self.points[case.point].cases.push(self.cases.next_idx());
            self.cases.push(case);
        }
    }

    fn lowered(
        &mut self,
        point: usize,
        claim: Option<usize>,
        case: &kernel::Case,
        obligation: &Obligation,
        lowering: &mut Lowering,
    ) -> Case {
        let (chosen, arbitrary) = (lowering.terms(&case.chosen), lowering.terms(&case.arbitrary));
        let proxies = case.points.clone().map(|point| lowering.term(obligation.proxy(point)));
        self.points.extend(proxies.map(|proxy| ChoicePoint { proxy, cases: Vec::new() }));
        let formula = self.resolved(&lowering.term(&case.formula)).nnf();
        Case {
            point,
            claim,
            unknown: chosen.clone(),
            chosen,
            arbitrary,
            points: case.points.clone(),
            formula,
            copies: 1,
        }
    }

    /// The root need hold only where its premises do, so their equalities define the opponent's variables.
    fn solve_premises(&mut self, root: &mut Case) {
        let variables: Set<Term> = root.arbitrary.iter().cloned().collect();
        let (definitions, rest) = solve_equalities(&variables, root.formula.negated().conjuncts());
        root.formula = Term::and(rest).negated();
        self.definitions.extend(definitions);
    }

    /// A case holds only where its equalities do. One that mentions a later move defines nothing.
    fn solve_demands(&mut self, case: &mut Case) {
        if case.unknown.is_empty() {
            return;
        }
        let proxies = self.points[case.points.clone()].iter().map(|point| &point.proxy);
        let later: Set<&Term> = proxies.chain(&case.arbitrary).collect();
        let is_present = |part: &Term| !part.free_vars().iter().any(|var| later.contains(var));
        let (demands, others): (Vec<Term>, Vec<Term>) = case.formula.conjuncts().into_iter().partition(is_present);
        let (definitions, rest) = solve_by_matching(&case.unknown.iter().cloned().collect(), demands);
        case.formula = Term::and(rest.into_iter().chain([Term::and(others).substitute_from(&definitions)]));
        case.unknown.retain(|var| !definitions.contains_key(var));
        self.definitions.extend(definitions);
    }
}

/// Every way to give values to the case's unknowns. `None` if it has none, or there are more than `most` ways.
fn listings(case: &Case, most: usize) -> Option<Vec<Listing>> {
    let mut listings = vec![Listing::new()];
    for unknown in &case.unknown {
        let values = listed_values(unknown, Quantifier::Exists, &case.formula)?;
        if listings.len() * values.len() > most {
            return None;
        }
        let position = case.chosen.iter().position(|var| var == unknown)?;
        let extended = |listing: &Listing, value: &Term| [&listing[..], &[(position, value.clone())]].concat();
        listings = listings.iter().flat_map(|listing| values.iter().map(|value| extended(listing, value))).collect();
    }
    (!case.unknown.is_empty()).then_some(listings)
}
