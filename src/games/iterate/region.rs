//! Sets of states as unions of cubes, kept small by what can be seen without a solver.

use crate::arith::domains::Cube;
use crate::logic::Term;

#[derive(Clone, Debug)]
pub struct Region {
    /// Each with its formula.
    cubes: Vec<(Cube, Term)>,
    term: Term,
}

impl Region {
    pub fn empty() -> Region {
        Region { cubes: Vec::new(), term: Term::bool(false) }
    }

    /// Exactly this formula, until something is added.
    pub fn exactly(formula: Term) -> Region {
        Region { cubes: vec![(Cube::new(&formula.conjuncts()), formula.clone())], term: formula }
    }

    pub fn term(&self) -> &Term {
        &self.term
    }

    pub fn cubes(&self) -> impl DoubleEndedIterator<Item = &Cube> {
        self.cubes.iter().map(|(cube, _)| cube)
    }

    /// Adds cubes, merging neighbours and dropping what is subsumed.
    pub fn extend(&mut self, cubes: impl IntoIterator<Item = Cube>) {
        for mut cube in cubes {
            if self.cubes().any(|old| old.includes(&cube)) {
                continue;
            }
            self.join(&mut cube);
            self.cubes.retain(|(old, _)| !cube.includes(old));
            let term = cube.term();
            self.cubes.push((cube, term));
        }
        self.term = Term::or(self.cubes.iter().map(|(_, term)| term.clone()));
    }

    /// Grows the cube across its neighbours, in whole rounds over them, until a round changes nothing.
    fn join(&self, cube: &mut Cube) {
        while self.cubes().filter(|old| cube.extend_across(old)).count() > 0 {}
    }
}
