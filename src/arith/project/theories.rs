//! Removes arrays, and the variables under a theory's operators, by terms that the model suggests.
//!
//! Arrays go as in Komuravelli, Bjørner, Gurfinkel and McMillan, "Compositional Verification of Procedural Programs
//! Using Horn Clauses over Integers and Arrays" (2015). Any other variable is replaced by one of its bounds.

use super::implicant::implicant_within_theories;
use crate::logic::{Kind, Map, Model, Num, Op, Set, Sort, Substitution, Term, Value, solve_equalities};

/// A cube that holds in the model, and the variables to remove from it. Both may gain variables for cells.
pub(super) struct Projection {
    pub literals: Vec<Term>,
    pub vars: Set<Term>,
    pub model: Model,
}

impl Projection {
    /// Afterwards a variable is under a theory's operator only if no term could be found for it.
    pub fn remove_from_theories(&mut self) -> Option<()> {
        self.normalise()?;
        let mut position = 0;
        while let Some(var) = self.vars.get_index(position).cloned() {
            position += 1;
            if var.sort().as_array().is_some() && self.literals.iter().any(|literal| literal.mentions(&var)) {
                self.solve_for_array(&var).or_else(|| self.name_cells(&var));
                self.normalise()?;
            }
        }
        let mut opaque = Vec::new();
        Term::walk_all(&self.literals, |term| {
            let is_opaque = term.as_theory().is_some() || matches!(term.kind(), Kind::Eq(..));
            opaque.extend(is_opaque.then(|| term.clone()));
            !is_opaque && term.has_theory()
        });
        for var in Term::free_vars_of(&opaque) {
            if self.vars.contains(&var) {
                self.replace_by_bound(&var);
            }
        }
        self.normalise()
    }

    fn normalise(&mut self) -> Option<()> {
        let (_, literals) = solve_equalities(&self.vars, std::mem::take(&mut self.literals));
        self.literals = implicant_within_theories(&Term::and(literals), &self.model)?;
        Some(())
    }

    /// A new variable to remove, with the term's value.
    fn name(&mut self, term: &Term) -> Option<Term> {
        let var = Term::var("cell", term.sort());
        self.model.insert(var.clone(), self.model.value(term)?);
        self.vars.insert(var.clone());
        Some(var)
    }

    /// `store(a, i, v) = b` says that `b[i] = v`, and that `a` is `b` but for cell `i`.
    fn solve_for_array(&mut self, array: &Term) -> Option<()> {
        let (position, mut written, mut other) = self.literals.iter().enumerate().find_map(|(position, literal)| {
            let Kind::Eq(left, right) = literal.kind() else { return None };
            let defines = |[written, other]: &[&Term; 2]| is_written_over(written, array) && !other.mentions(array);
            let [written, other] = [[left, right], [right, left]].into_iter().find(defines)?;
            Some((position, written.clone(), other.clone()))
        })?;
        let mut cells = Vec::new();
        while let Some((Op::Store, [below, index, element])) = written.as_theory() {
            cells.push(other.select(index).equals(element));
            other = other.store(index, &self.name(&below.select(index))?);
            written = below.clone();
        }
        self.literals.remove(position);
        self.literals.extend(cells);
        self.literals = Substitution::from_iter([(array.clone(), other)]).apply_all(&self.literals);
        Some(())
    }

    /// Ackermann's reduction of an array that is only read: a variable for each cell, and that the cells are apart.
    fn name_cells(&mut self, array: &Term) -> Option<()> {
        let reads = Term::accesses(&self.literals).into_iter().filter(|(read, _)| *read == array);
        let indices = Set::from_iter(reads.map(|(_, index)| index.clone()));
        let (mut cells, mut names): (Map<Value, (Term, Term)>, Map<Term, Term>) = Default::default();
        let mut literals = self.literals.clone();
        for index in indices {
            let (value, read) = (self.model.value(&index)?, array.select(&index));
            if !cells.contains_key(&value) {
                cells.insert(value.clone(), (index.clone(), self.name(&read)?));
            }
            let (first_index, cell) = &cells[&value];
            literals.push(index.equals(first_index));
            names.insert(read, cell.clone());
        }
        cells.sort_keys();
        let apart = Vec::from_iter(cells.into_values().map(|(index, _)| index));
        for (position, index) in apart.iter().enumerate().skip(1) {
            match index.sort().is_numeric() {
                true => literals.push(index.above(&apart[position - 1])),
                false => literals.extend(apart[..position].iter().map(|earlier| !index.equals(earlier))),
            }
        }
        let named = Term::and(literals)
            .rewrite(Term::has_theory, |term, go| names.get(term).cloned().unwrap_or_else(|| term.map_children(go)));
        (!named.mentions(array)).then(|| self.literals = named.conjuncts())
    }

    /// Puts in the first of the variable's bounds with which the literals still hold in the model.
    fn replace_by_bound(&mut self, var: &Term) {
        let own = Vec::from_iter(self.literals.iter().filter(|literal| literal.mentions(var)).cloned());
        let all_hold = Term::and(own.iter().cloned());
        let fits = |bound: &Term| {
            !bound.mentions(var)
                && self.model.truth(&all_hold.substitute(std::slice::from_ref(var), std::slice::from_ref(bound)))
                    == Some(true)
        };
        if let Some(bound) = own.iter().flat_map(|literal| bounds(var, literal)).find(fits) {
            self.literals = Substitution::from_iter([(var.clone(), bound)]).apply_all(&self.literals);
        }
    }
}

/// Whether the term is the array under stores whose indices do not mention it.
fn is_written_over(mut term: &Term, array: &Term) -> bool {
    while let Some((Op::Store, [below, index, _])) = term.as_theory()
        && !index.mentions(array)
    {
        term = below;
    }
    term == array
}

/// Values of the variable at which the literal may just hold.
fn bounds(var: &Term, literal: &Term) -> Vec<Term> {
    let atom = if let Kind::Not(inner) = literal.kind() { inner } else { literal };
    let sides = match atom.kind() {
        Kind::Atom(_, sum) if var.sort() == Sort::Int && sum.is_integer() && sum.weight(var).abs().is_one() => {
            return vec![sum.solved_for(var).into_term()];
        }
        Kind::Eq(left, right) => [left, right],
        Kind::Apply(_, args) if args.len() == 2 => [&args[0], &args[1]],
        _ => return Vec::new(),
    };
    let other = sides.into_iter().find(|side| *side != var && side.sort() == var.sort() && sides.contains(&var));
    let (Some(other), Some(width)) = (other, var.sort().width()) else { return Vec::new() };
    let beside = |op| Term::theory(op, vec![other.clone(), Term::bits(&Num::ONE, width)]);
    vec![other.clone(), beside(Op::BvAdd), beside(Op::BvSub)]
}
