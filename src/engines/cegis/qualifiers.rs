//! The formulas that templates switch on and off, in tiers of growing breadth.
//!
//! They begin as the atoms of the bodies, and travel along calls in both directions.

use crate::base::{Halt, Stop};
use crate::game::{Callee, Game, Node, NodeId, PerNode};
use crate::logic::{Kind, Num, Relation, Set, Sort, Substitution, Term, solve_equalities};

pub(super) const TIERS: usize = 3;
/// How many atoms a node may gather by each tier.
const MOST_ATOMS: [usize; TIERS] = [20, 40, 80];
/// How many calls that change its form an atom may have crossed, by each tier.
const STEPS: [usize; TIERS] = [1, 2, 4];
/// Only so many parameters are compared in pairs.
const MOST_PAIRED: usize = 8;
const MOST_CONSTANTS: usize = 6;

pub(super) struct Qualifiers {
    /// For each node and tier, all qualifiers up to it.
    tiers: PerNode<Vec<Set<Term>>>,
    /// A generous bound for the constants of templates.
    pub reach: Num,
    /// Makes the game's fractions whole.
    pub denominator: Num,
}

/// A call, as a way for atoms to travel.
struct Link {
    caller: NodeId,
    callee: NodeId,
    backward: Substitution,
    /// From the caller's variables to `arriving`, which stand for the callee's parameters.
    forward: Substitution,
    arriving: Set<Term>,
    arrive: Substitution,
    /// How many atoms of the caller and of the callee have crossed.
    crossed: (usize, usize),
}

pub(super) fn atoms(formula: &Term) -> Set<Term> {
    let mut found = Set::default();
    formula.walk(|term| {
        if matches!(term.kind(), Kind::Atom(..)) || term.is_var() && term.sort() == Sort::Bool {
            found.insert(term.clone());
        }
        true
    });
    found
}

/// An atom and its negation, but for a linear equality the four inequalities around it.
fn inequalities(atom: &Term) -> Vec<Term> {
    match atom.kind() {
        Kind::Atom(Relation::Eq, sum) if atom.is_affine() => {
            let [up, down] = [sum.clone(), -sum].map(|sum| Term::atom(Relation::Ge, sum));
            vec![!&up, !&down, up, down]
        }
        Kind::Bool(_) => Vec::new(),
        _ => vec![atom.clone(), !atom],
    }
}

/// The qualifiers that an atom suggests.
pub(super) fn literals(atom: &Term) -> Vec<Term> {
    let mut found = inequalities(atom);
    found.extend((found.len() > 2).then(|| !atom));
    found
}

pub(super) fn is_over(term: &Term, vars: &Set<Term>) -> bool {
    term.as_bool().is_none() && !term.may_divide_by_zero() && term.free_vars().iter().all(|var| vars.contains(var))
}

/// One of an inequality and its negation.
fn oriented(atom: Term) -> Term {
    match atom.kind() {
        Kind::Atom(_, sum) if sum.parts()[0].1.is_negative() => !&atom,
        Kind::Not(inner) => inner.clone(),
        _ => atom,
    }
}

/// Whether two atoms differ at most in the names of their variables.
fn is_renaming(a: &Term, b: &Term) -> bool {
    match (a.kind(), b.kind()) {
        (Kind::Atom(_, a), Kind::Atom(_, b)) => a.constant == b.constant && a.parts().len() == b.parts().len(),
        _ => a.is_var() && b.is_var(),
    }
}

impl Qualifiers {
    pub fn new(game: &Game, stop: &Stop) -> Result<Qualifiers, Halt> {
        let mut pool = Pool::new(game, stop)?;
        let numbers = numbers(game);
        let mut tiers = PerNode::from_vec(vec![Vec::new(); game.nodes.len()]);
        pool.cross(MOST_ATOMS[0], stop)?;
        let direct = PerNode::from_iter(pool.atoms.iter().map(Set::len));
        let mut steps = 0;
        for tier in 0..TIERS {
            pool.spread(MOST_ATOMS[tier], STEPS[tier] - steps, stop)?;
            steps = STEPS[tier];
            for (index, node) in game.nodes.iter_enumerated() {
                let mut all: Set<Term> = tiers[index].last().cloned().unwrap_or_default();
                let (direct, changed) = pool.atoms[index].as_slice().split_at(direct[index]);
                let plain = direct.iter().take(MOST_ATOMS[tier]).cloned().chain(stock(&node.params, tier, &numbers));
                all.extend(plain.flat_map(|atom| literals(&atom)));
                // Shifted disequalities would let a region dodge counterexamples one at a time.
                let changed = changed.iter().take(MOST_ATOMS[tier].saturating_sub(direct.len()));
                all.extend(changed.flat_map(inequalities));
                tiers[index].push(all);
            }
        }
        let largest = numbers.iter().map(Num::abs).max().unwrap_or_default();
        let denominator = numbers.iter().fold(Num::ONE, |all, number| all.lcm(&number.denominator()));
        Ok(Qualifiers { tiers, reach: largest.ceil() * Num::from(4) + Num::from(16), denominator })
    }

    pub fn of_node(&self, node: NodeId, tier: usize) -> &Set<Term> {
        &self.tiers[node][tier]
    }

    /// For a relation between an earlier visit, whose arguments are `history`, and a node.
    pub fn of_summary(&self, game: &Game, (from, history): (NodeId, &[Term]), node: NodeId, tier: usize) -> Set<Term> {
        let (earlier, now) = (&game.nodes[from].params, &game.nodes[node].params);
        let mut found = Set::default();
        for (at, (old, was)) in history.iter().zip(earlier).enumerate() {
            for (position, new) in now.iter().enumerate().filter(|(_, new)| new.sort() == old.sort()) {
                let is_counterpart = was.name() == new.name() || at == position && earlier.len() == now.len();
                if is_counterpart || tier > 1 && at.max(position) < MOST_PAIRED {
                    found.extend(literals(&old.equals(new)));
                }
            }
        }
        let mut then = Substitution::new(earlier, history);
        found.extend(self.of_node(from, tier.saturating_sub(1)).iter().map(|qualifier| then.apply(qualifier)));
        found.extend(self.of_node(node, tier.saturating_sub(1)).iter().cloned());
        found
    }
}

/// The constants of all sums, and the divisors.
fn numbers(game: &Game) -> Set<Num> {
    let mut found = Set::default();
    Term::walk_all(game.formulas(), |term| {
        if let Kind::Sum(sum) | Kind::Atom(_, sum) = term.kind() {
            found.insert(sum.constant.clone());
        }
        true
    });
    found
}

/// Atoms that no body needs to mention: signs, then differences, then sums and remainders.
fn stock(params: &[Term], tier: usize, numbers: &Set<Num>) -> Vec<Term> {
    let zero = Term::int(0);
    let (flags, numeric): (Vec<&Term>, Vec<&Term>) = params.iter().partition(|param| param.sort() == Sort::Bool);
    let few = &numeric[..numeric.len().min(MOST_PAIRED)];
    let pairs = few.iter().enumerate().flat_map(|(at, &a)| few[..at].iter().map(move |&b| (a, b)));
    match tier {
        0 => flags.into_iter().cloned().collect(),
        1 => numeric.iter().map(|param| param.equals(&zero)).chain(pairs.map(|(a, b)| a.equals(b))).collect(),
        _ => {
            let mut found: Vec<Term> = pairs.map(|(a, b)| (a + b).at_least(&zero)).collect();
            let strides = numbers.iter().filter_map(|number| number.abs().to_i64()).filter(|n| (3..=6).contains(n));
            let moduli: Set<i64> = [2].into_iter().chain(strides).take(3).collect();
            for param in few {
                let bounds = numbers.iter().take(MOST_CONSTANTS).map(|number| Term::num(number.abs()));
                found.extend(bounds.map(|bound| param.at_least(&bound)));
                for &modulus in moduli.iter().filter(|_| param.sort() == Sort::Int) {
                    let remainder = param.modulo(&Term::int(modulus));
                    let values = if modulus == 2 { 0..1 } else { 0..modulus };
                    found.extend(values.map(|value| remainder.equals(&Term::int(value))));
                }
            }
            found
        }
    }
}

struct Pool {
    params: PerNode<Set<Term>>,
    /// For each node, the atoms over its parameters, the most direct first.
    atoms: PerNode<Set<Term>>,
    /// Those that have changed form on their way, and wait for the next step.
    waiting: PerNode<Set<Term>>,
    links: Vec<Link>,
}

impl Pool {
    fn new(game: &Game, stop: &Stop) -> Result<Pool, Halt> {
        let params: PerNode<Set<Term>> = game.nodes.iter().map(|node| node.params.iter().cloned().collect()).collect();
        let own = |(node, params): (&Node, &Set<Term>)| {
            atoms(&node.body).into_iter().filter(|atom| is_over(atom, params)).map(oriented).collect()
        };
        let own = game.nodes.iter().zip(&params).map(own).collect();
        let mut pool =
            Pool { atoms: own, waiting: vec![Set::default(); params.len()].into(), params, links: Vec::new() };
        for (caller, body) in game.places() {
            let guards = atoms(body);
            for (pred, args) in body.calls() {
                stop.check()?;
                let callee = Callee::from(pred).node;
                let (mut link, facts) = Link::new(caller.unwrap_or(callee), callee, &game.nodes[callee].params, args);
                pool.atoms[callee].extend(facts);
                for guard in guards.iter().take(MOST_ATOMS[TIERS - 1]) {
                    let is_local = caller.is_none_or(|caller| !is_over(guard, &pool.params[caller]));
                    pool.atoms[callee].extend(is_local.then(|| link.push(guard)).flatten());
                }
                pool.links.extend(caller.map(|_| link));
            }
        }
        Ok(pool)
    }

    fn spread(&mut self, most: usize, steps: usize, stop: &Stop) -> Result<(), Halt> {
        for _ in 0..steps {
            self.cross(most, stop)?;
            for (atoms, waiting) in self.atoms.iter_mut().zip(&mut self.waiting) {
                atoms.extend(waiting.drain(..));
            }
        }
        self.cross(most, stop)
    }

    /// Sends the first `most` atoms of each node over every link, until only changed ones are new.
    fn cross(&mut self, most: usize, stop: &Stop) -> Result<(), Halt> {
        let mut is_busy = true;
        while std::mem::take(&mut is_busy) {
            stop.check()?;
            for link in &mut self.links {
                let mut arrivals = Vec::new();
                while let Some(atom) =
                    self.atoms[link.callee].get_index(link.crossed.1).filter(|_| link.crossed.1 < most)
                {
                    link.crossed.1 += 1;
                    let pulled = link.backward.apply(atom);
                    if is_over(&pulled, &self.params[link.caller]) {
                        arrivals.push((link.caller, atom.clone(), oriented(pulled)));
                    }
                }
                while let Some(atom) =
                    self.atoms[link.caller].get_index(link.crossed.0).filter(|_| link.crossed.0 < most)
                {
                    link.crossed.0 += 1;
                    arrivals.extend(link.push(atom).map(|pushed| (link.callee, atom.clone(), pushed)));
                }
                for (node, before, after) in arrivals {
                    match is_renaming(&before, &after) {
                        true => is_busy |= self.atoms[node].insert(after),
                        false => drop(self.waiting[node].insert(after)),
                    }
                }
            }
        }
        Ok(())
    }
}

impl Link {
    /// Also gives the equalities that the arguments always satisfy.
    fn new(caller: NodeId, callee: NodeId, params: &[Term], args: &[Term]) -> (Link, Vec<Term>) {
        let arriving: Vec<Term> = params.iter().map(Term::fresh_copy).collect();
        let passes = Term::equalities(&arriving, args).collect();
        let (defined, facts) = solve_equalities(&Term::free_vars_of(args), passes);
        let mut link = Link {
            caller,
            callee,
            backward: Substitution::new(params, args),
            forward: defined.into_iter().collect(),
            arrive: Substitution::new(&arriving, params),
            arriving: arriving.into_iter().collect(),
            crossed: (0, 0),
        };
        let facts = facts.iter().flat_map(atoms).filter_map(|fact| link.push(&fact)).collect();
        (link, facts)
    }

    fn push(&mut self, atom: &Term) -> Option<Term> {
        let pushed = self.forward.apply(atom);
        is_over(&pushed, &self.arriving).then(|| oriented(self.arrive.apply(&pushed)))
    }
}
