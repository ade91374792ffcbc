//! Which claims a call is offered.
//!
//! A call may enter any claim of its literal, which for a long run, listed state by state, would be
//! quadratic. So claims that fix a parameter to another value are skipped, and the first attempts
//! offer only the caller's neighbours in the order of measures.

use crate::kernel::{self, Method, Point, Rules, Subject, Witness};
use crate::logic::{Kind, Literal, Lowering, Map, Num, Relation, Term};

/// So few claims of one literal are always offered together.
const FEW_CLAIMS: usize = 24;
/// For each claim that a call may be offered, so many are looked at. A search of all would be quadratic again.
const SCANNED_PER_OFFER: usize = 16;

pub(super) struct Candidates<'a> {
    rules: &'a Rules<'a>,
    pub witness: &'a Witness,
    /// For each claim, its place in the order of measures and, where they tie, of the witness.
    places: Vec<usize>,
    /// For each claim, the positions of the parameters that it fixes, with their values.
    fixed: Vec<Map<usize, Term>>,
    /// For the literals that have more than a few claims.
    indexes: Map<Literal, Index>,
}

/// One literal's claims, each list in order of place.
#[derive(Default)]
struct Index {
    all: Vec<usize>,
    /// For each position that some claim fixes: by the value there, or `None` for any.
    by_value: Map<usize, Map<Option<Term>, Vec<usize>>>,
}

impl<'a> Candidates<'a> {
    pub fn new(rules: &'a Rules<'a>, witness: &'a Witness) -> Candidates<'a> {
        let (claims, mut lowering) = (&witness.claims, Lowering::default());
        let is_indexed = |claim: &kernel::Claim| rules.claims_of(claim.literal).len() > FEW_CLAIMS;
        let mut order: Vec<usize> = (0..claims.len()).collect();
        if claims.iter().any(is_indexed) {
            order.sort_by_cached_key(|&index| leading_constants(&claims[index], &mut lowering));
        }
        let (mut places, mut fixed) = (vec![0; claims.len()], vec![Map::default(); claims.len()]);
        let mut indexes: Map<Literal, Index> = Map::default();
        for (place, &claim) in order.iter().enumerate() {
            places[claim] = place;
            if is_indexed(&claims[claim]) {
                fixed[claim] = fixed_params(&claims[claim], &mut lowering);
                let index = indexes.entry(claims[claim].literal).or_default();
                index.all.push(claim);
                index.by_value.extend(fixed[claim].keys().map(|&position| (position, Map::default())));
            }
        }
        for index in indexes.values_mut() {
            for (position, lists) in &mut index.by_value {
                for &claim in &index.all {
                    lists.entry(fixed[claim].get(position).cloned()).or_default().push(claim);
                }
            }
        }
        Candidates { rules, witness, places, fixed, indexes }
    }

    /// Whether the point is a call that can be offered all its claims, with no quantifier left.
    pub fn is_plain(&self, point: &Point) -> bool {
        let Point::Call(literal, _) = point else { return false };
        if let Method::Disjunctive { since, .. } = &self.witness.method
            && since.iter().any(|summary| summary.relation.has_quantifiers())
        {
            return false;
        }
        let is_plain = |claim: &kernel::Claim| claim.ghosts.is_empty() && !claim.region.has_quantifiers();
        let claims = self.rules.claims_of(*literal);
        claims.len() <= FEW_CLAIMS && claims.iter().all(|&claim| is_plain(&self.witness.claims[claim]))
    }

    /// The query has no place, and so no neighbours.
    pub fn place_of(&self, subject: Subject) -> Option<usize> {
        if let Subject::Claim(claim) = subject { Some(self.places[claim]) } else { None }
    }

    /// The claims that may hold at the arguments, `reach` on each side of `place`, and whether that left any out.
    pub fn near(
        &self,
        literal: Literal,
        args: impl FnOnce() -> Vec<Term>,
        place: Option<usize>,
        reach: usize,
    ) -> (Vec<usize>, bool) {
        let Some(index) = self.indexes.get(&literal) else { return (self.rules.claims_of(literal).to_vec(), false) };
        let args = args();
        let may_hold = |claim: &&usize| {
            self.fixed[**claim].iter().all(|(&at, value)| args[at] == *value || args[at].as_value().is_none())
        };
        let (mut found, mut left_out) = (Vec::new(), false);
        for list in index.shortest_lists(&args) {
            let reach = if list.len() <= FEW_CLAIMS || place.is_none() { usize::MAX } else { reach };
            let (below, above) = list.split_at(list.partition_point(|&other| Some(self.places[other]) < place));
            let sides: [&mut dyn Iterator<Item = &usize>; 2] = [&mut below.iter().rev(), &mut above.iter()];
            for side in sides {
                let mut fitting = (&mut *side).take(reach.saturating_mul(SCANNED_PER_OFFER)).filter(may_hold);
                found.extend(fitting.by_ref().take(reach));
                left_out |= fitting.next().is_some() || side.next().is_some();
            }
        }
        (found, left_out)
    }
}

impl Index {
    /// Two lists that have all the claims that may hold at the arguments, by the position that tells most.
    fn shortest_lists(&self, args: &[Term]) -> [&[usize]; 2] {
        let mut shortest = [&self.all[..], &[]];
        for (&position, lists) in self.by_value.iter().filter(|(position, _)| args[**position].as_value().is_some()) {
            let keys = [Some(args[position].clone()), None];
            let [same, any] = keys.map(|key| lists.get(&key).map_or(&[][..], Vec::as_slice));
            if same.len() + any.len() < shortest[0].len() + shortest[1].len() {
                shortest = [same, any];
            }
        }
        shortest
    }
}

fn leading_constants(claim: &kernel::Claim, lowering: &mut Lowering) -> Vec<Num> {
    claim.measure.iter().flatten().map_while(|term| lowering.term(term).as_num().cloned()).collect()
}

fn fixed_params(claim: &kernel::Claim, lowering: &mut Lowering) -> Map<usize, Term> {
    let conjuncts = lowering.term(&claim.region).conjuncts();
    let values: Map<&Term, Term> = conjuncts.iter().filter_map(fixed_value).collect();
    let params = lowering.terms(&claim.params).into_iter().enumerate();
    params.filter_map(|(position, param)| Some((position, values.get(&param)?.clone()))).collect()
}

fn fixed_value(conjunct: &Term) -> Option<(&Term, Term)> {
    match conjunct.kind() {
        Kind::Var { .. } => Some((conjunct, Term::bool(true))),
        Kind::Not(inner) => Some((inner, Term::bool(false))),
        Kind::Eq(var, value) | Kind::Eq(value, var) if value.is_value() => Some((var, value.clone())),
        Kind::Atom(Relation::Eq, sum) => match sum.parts() {
            [(var, _)] => Some((var, sum.solved_for(var).into_term())),
            _ => None,
        },
        _ => None,
    }
}
