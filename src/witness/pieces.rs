//! Claims, made ready for use in many calls.
//!
//! A call may use any claim of its literal, which for a long run, listed state by state, would be
//! quadratic. So claims that fix a parameter to another value are skipped, and the first attempts
//! offer only the caller's neighbours. Leaving claims out can only make an obligation harder.

use super::Claim;
use crate::logic::{Kind, Literal, Map, Relation, Set, Substitution, Term, solve_equalities};

/// So few claims are always offered together.
const FEW: usize = 24;

/// A claim with the witness's values put in, and without the ghosts that an equality defines.
pub(super) struct Piece {
    pub claim: Claim,
    /// Which of its literal's claims it is, from 1.
    pub number: usize,
    /// Its place in the order of measures and, where they tie, of the witness.
    pub rank: usize,
    /// The positions of parameters that the region fixes, with their values.
    fixed: Map<usize, Term>,
}

pub(super) struct Pieces {
    /// In the witness's order.
    pub all: Vec<Piece>,
    by_literal: Map<Literal, Index>,
}

/// Indices of one literal's pieces, each list in order of rank.
#[derive(Default)]
struct Index {
    all: Vec<usize>,
    /// For each position that some piece fixes: by the value there, or `None` for any.
    by_value: Map<usize, Map<Option<Term>, Vec<usize>>>,
}

impl Pieces {
    pub fn new(claims: &[Claim], values: &mut Substitution) -> Pieces {
        let mut counts: Map<Literal, usize> = Map::default();
        let mut number = |claim: &Claim| *counts.entry(claim.literal).and_modify(|count| *count += 1).or_insert(1);
        let mut all: Vec<Piece> = claims.iter().map(|claim| Piece::new(claim, number(claim), values)).collect();
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_cached_key(|&index| {
            all[index].claim.measure.iter().flatten().map_while(|term| term.as_num().cloned()).collect::<Vec<_>>()
        });
        let mut by_literal: Map<Literal, Index> = Map::default();
        for (rank, &index) in order.iter().enumerate() {
            all[index].rank = rank;
            let of_literal = by_literal.entry(all[index].claim.literal).or_default();
            if !all[index].claim.region.is_false() {
                of_literal.all.push(index);
                of_literal.by_value.extend(all[index].fixed.keys().map(|&position| (position, Map::default())));
            }
        }
        for of_literal in by_literal.values_mut() {
            for (position, lists) in &mut of_literal.by_value {
                for &index in &of_literal.all {
                    lists.entry(all[index].fixed.get(position).cloned()).or_default().push(index);
                }
            }
        }
        Pieces { all, by_literal }
    }

    pub fn is_claimed(&self, literal: Literal) -> bool {
        self.by_literal.contains_key(&literal)
    }

    /// The pieces that may hold at `args`, about `reach` on each side of `rank`, and whether that left any out.
    pub fn near(&self, literal: Literal, args: &[Term], rank: usize, reach: usize) -> (Vec<&Piece>, bool) {
        let is_value = |position: usize| args[position].as_bool().is_some() || args[position].as_num().is_some();
        let may_hold = |piece: &&Piece| piece.fixed.iter().all(|(&at, value)| !is_value(at) || args[at] == *value);
        let index = &self.by_literal[&literal];
        let selections = index.by_value.iter().filter(|(position, _)| is_value(**position)).map(|(position, lists)| {
            [Some(args[*position].clone()), None].map(|key| lists.get(&key).map_or(&[][..], Vec::as_slice))
        });
        let lists = selections.min_by_key(|[fixed, free]| fixed.len() + free.len()).unwrap_or([&index.all, &[]]);
        let (mut found, mut left_out) = (Vec::new(), false);
        for list in lists {
            let reach = if list.len() <= FEW { FEW } else { reach };
            let (below, above) = list.split_at(list.partition_point(|&other| self.all[other].rank < rank));
            let sides: [&mut dyn Iterator<Item = &usize>; 2] = [&mut below.iter().rev(), &mut above.iter()];
            for side in sides {
                let mut fitting = side.map(|&other| &self.all[other]).filter(may_hold);
                found.extend(fitting.by_ref().take(reach));
                left_out |= fitting.next().is_some();
            }
        }
        (found, left_out)
    }
}

impl Piece {
    fn new(claim: &Claim, number: usize, values: &mut Substitution) -> Piece {
        let region = values.apply(&claim.region).nnf().with_fewer_quantifiers();
        let ghosts: Set<Term> = claim.ghosts.iter().cloned().collect();
        let (defined, conjuncts) = match ghosts.is_empty() {
            true => (Map::default(), region.conjuncts()),
            false => solve_equalities(&ghosts, region.conjuncts()),
        };
        let ghosts = ghosts.into_iter().filter(|ghost| !defined.contains_key(ghost)).collect();
        let mut defined: Substitution = defined.into_iter().collect();
        let measure = claim.measure.iter().map(|level| defined.apply_all(&values.apply_all(level))).collect();
        let known: Map<&Term, Term> = conjuncts.iter().filter_map(fixed_value).collect();
        let positions = claim.params.iter().enumerate();
        let fixed = positions.filter_map(|(position, param)| Some((position, known.get(param)?.clone()))).collect();
        let (params, region) = (claim.params.clone(), Term::and(conjuncts));
        Piece { claim: Claim { literal: claim.literal, params, ghosts, region, measure }, number, rank: 0, fixed }
    }

    /// An arbitrary point of the piece, in new variables, as few as its equalities allow.
    pub fn any_point(&self) -> Point {
        let claim = &self.claim;
        let vars = [&claim.params[..], &claim.ghosts].concat();
        let (defined, rest) = solve_equalities(&vars.iter().cloned().collect(), claim.region.conjuncts());
        let open = vars.into_iter().filter(|var| !defined.contains_key(var));
        let mut renaming: Substitution = open.map(|var| (var.clone(), var.fresh_copy())).collect();
        let mut defined: Substitution = defined.into_iter().collect();
        let mut at_point = |terms: &[Term]| renaming.apply_all(&defined.apply_all(terms));
        Point {
            literal: claim.literal,
            rank: self.rank,
            args: at_point(&claim.params),
            region: Term::and(at_point(&rest)),
            measure: claim.measure.iter().map(|level| at_point(level)).collect(),
        }
    }
}

/// The caller of an obligation. No binder anywhere binds its variables.
pub(super) struct Point {
    pub literal: Literal,
    pub rank: usize,
    pub args: Vec<Term>,
    pub region: Term,
    pub measure: Vec<Vec<Term>>,
}

fn fixed_value(conjunct: &Term) -> Option<(&Term, Term)> {
    match conjunct.kind() {
        Kind::Var { .. } => Some((conjunct, Term::bool(true))),
        Kind::Not(inner) => Some((inner, Term::bool(false))),
        Kind::Atom(Relation::Eq, sum) => match sum.parts() {
            [(var, _)] => Some((var, sum.solved_for(var).into_term())),
            _ => None,
        },
        _ => None,
    }
}
