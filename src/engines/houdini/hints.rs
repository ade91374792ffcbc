//! The atoms of some clauses, restated over each relation's parameters.

use crate::base::{Halt, Stop};
use crate::logic::{Kind, Num, Set, Sort, Substitution, Term, solve_equalities};
use crate::reason::clauses::{Application, Clause, Clauses, PerRelation};

const MOST_CARRIED: usize = 40;
const CARRYING_ROUNDS: usize = 3;

#[derive(Clone, Default)]
pub(super) struct Atoms {
    /// Those that clauses test before they use the relation.
    pub branches: Set<Term>,
    /// Those that the goal tests.
    pub goals: Set<Term>,
    /// Those that hold, or fail, where clauses conclude the relation.
    pub results: Set<Term>,
    /// The branches and goals of other relations, carried along the clauses.
    pub carried: Set<Term>,
}

pub(super) struct Hints {
    pub atoms: PerRelation<Atoms>,
    /// The sizes of the numbers that the clauses mention.
    pub numbers: Set<Num>,
}

/// Restates a clause's terms over the parameters of one of its relations.
struct View {
    call: Application,
    is_head: bool,
    definitions: Substitution,
    /// What the arguments and the equalities leave to be said of the stand-ins.
    implied: Vec<Term>,
    stand_ins: Set<Term>,
    renaming: Substitution,
}

impl Atoms {
    pub fn all(&self) -> impl Iterator<Item = &Term> {
        self.goals.iter().chain(&self.branches).chain(&self.results).chain(&self.carried)
    }
}

impl Hints {
    pub fn of(clauses: &Clauses, stop: &Stop) -> Result<Hints, Halt> {
        let mut hints =
            Hints { atoms: index_vec::index_vec![Atoms::default(); clauses.params.len()], numbers: Set::default() };
        let mut all_views = Vec::new();
        for clause in &clauses.clauses {
            stop.check()?;
            let mut views = views_of(clauses, clause);
            let atoms = hints.gather(clause);
            for view in &mut views {
                let found = &mut hints.atoms[view.call.relation];
                let found = match clause.head {
                    _ if view.is_head => &mut found.results,
                    Some(_) => &mut found.branches,
                    None => &mut found.goals,
                };
                let implied = std::mem::take(&mut view.implied);
                found.extend(atoms.iter().chain(&implied).filter_map(|atom| view.restate(atom)));
            }
            all_views.push(views);
        }
        for _ in 0..CARRYING_ROUNDS {
            for views in all_views.iter_mut().rev() {
                stop.check()?;
                hints.carry(clauses, views);
            }
        }
        Ok(hints)
    }

    /// Notes the clause's numbers, and returns its atoms.
    fn gather(&mut self, clause: &Clause) -> Vec<Term> {
        let mut atoms = Vec::new();
        Term::walk_all(clause.body.iter().flat_map(|call| &call.args).chain([&clause.constraint]), |term| {
            if let Kind::Atom(_, sum) | Kind::Sum(sum) = term.kind() {
                self.numbers.extend(sum.parts().iter().map(|(_, weight)| weight).chain([&sum.constant]).map(Num::abs));
            }
            if let Kind::Atom(..) = term.kind() {
                atoms.push(term.clone());
            }
            true
        });
        atoms
    }

    fn carry(&mut self, clauses: &Clauses, views: &mut [View]) {
        for from in 0..views.len() {
            let call = views[from].call.clone();
            let Atoms { branches, goals, carried, .. } = &self.atoms[call.relation];
            let mut at_call = Substitution::new(&clauses.params[call.relation], &call.args);
            let known = goals.iter().chain(branches).chain(carried).take(MOST_CARRIED);
            let atoms: Vec<Term> = known.map(|atom| at_call.apply(atom)).collect();
            for view in views.iter_mut().filter(|view| view.call.relation != call.relation) {
                let carried = &mut self.atoms[view.call.relation].carried;
                carried.extend(atoms.iter().filter_map(|atom| view.restate(atom)));
                carried.truncate(MOST_CARRIED);
            }
        }
    }
}

fn views_of(clauses: &Clauses, clause: &Clause) -> Vec<View> {
    let head = clause.head.map(|relation| Application { relation, args: clauses.params[relation].clone() });
    let mut unknowns = clause.vars();
    unknowns.extend(clauses.head_params(clause).iter().cloned());
    let is_plain = |conjunct: &Term| matches!(conjunct.kind(), Kind::Atom(..)) && conjunct.is_affine();
    let equalities: Vec<Term> = clause.constraint.conjuncts().into_iter().filter(is_plain).collect();
    let view = |(call, is_head): (Application, bool)| {
        let params = &clauses.params[call.relation];
        let stand_ins: Vec<Term> = params.iter().map(Term::fresh_copy).collect();
        let numbers = stand_ins.iter().zip(&call.args).filter(|(var, arg)| var.sort() != Sort::Bool && arg.is_affine());
        let passed = numbers.map(|(var, arg)| var.equals(arg));
        let (definitions, implied) = solve_equalities(&unknowns, passed.chain(equalities.iter().cloned()).collect());
        let (definitions, renaming) = (definitions.into_iter().collect(), Substitution::new(&stand_ins, params));
        View { call, is_head, definitions, implied, stand_ins: stand_ins.into_iter().collect(), renaming }
    };
    clause.body.iter().map(|call| (call.clone(), false)).chain(head.map(|head| (head, true))).map(view).collect()
}

impl View {
    fn restate(&mut self, atom: &Term) -> Option<Term> {
        let atom = self.definitions.apply(atom);
        let mut fits = matches!(atom.kind(), Kind::Atom(..)) && !atom.may_divide_by_zero();
        atom.walk(|term| {
            fits &= !matches!(term.kind(), Kind::Ite(..)) && (!term.is_var() || self.stand_ins.contains(term));
            fits
        });
        fits.then(|| self.renaming.apply(&atom))
    }
}
