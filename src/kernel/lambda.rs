//! `lambda`: the array that has a term's value at each index.
//!
//! It is an operator on the variables that its body captures. So substitution needs no rule for it.

use super::{Kind, Lasting, Op, Sort, Term};

pub type Lambda = Lasting<Closure>;

pub struct Closure {
    /// With the index, all the free variables of the body.
    pub captured: Vec<Term>,
    pub index: Term,
    pub body: Term,
}

impl Lambda {
    pub fn of(captured: Vec<Term>, index: Term, body: Term) -> Lambda {
        let is_closed = Term::free_vars([&body]).iter().all(|var| *var == index || captured.contains(var));
        assert!(is_closed && !body.has_calls() && !body.has_folds());
        Lasting::keep(Closure { captured, index, body })
    }

    pub fn sort(self) -> Sort {
        Sort::array(self.index.sort(), self.body.sort())
    }

    /// The element at an index, given the arguments of the operator.
    pub fn at(self, args: &[Term], index: &Term) -> Term {
        let vars = [&self.captured[..], std::slice::from_ref(&self.index)].concat();
        self.body.substitute(&vars, &[args, std::slice::from_ref(index)].concat())
    }
}

impl Term {
    /// `None` if the body has a call or a fold, which the rules for those would not see there.
    pub fn lambda(index: Term, body: Term) -> Option<Term> {
        if body.has_calls() || body.has_folds() {
            return None;
        }
        let captured = Vec::from_iter(Term::free_vars([&body]).into_iter().filter(|var| *var != index));
        Some(Term::of(Op::Lambda(Lambda::of(captured.clone(), index, body)), captured))
    }

    /// For a `lambda`, a new variable and the element at it.
    pub fn as_lambda(&self) -> Option<(Term, Term)> {
        let Kind::Apply(Op::Lambda(closure), args) = self.kind() else { return None };
        let index = closure.index.fresh_copy();
        Some((index.clone(), closure.at(args, &index)))
    }

    /// The element at these indices, outermost first.
    pub fn selected(&self, indices: &[Term]) -> Term {
        indices.iter().fold(self.clone(), |array, index| Term::of(Op::Select, [array, index.clone()]))
    }

    /// The inverse of that: what is read, and where.
    pub fn as_selection(&self) -> (&Term, Vec<Term>) {
        let (mut array, mut indices) = (self, Vec::new());
        while let Kind::Apply(Op::Select, args) = array.kind() {
            indices.insert(0, args[1].clone());
            array = &args[0];
        }
        (array, indices)
    }
}
