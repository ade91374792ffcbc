//! Constructors, and what takes them apart.

use crate::kernel::graph::closure;
use crate::logic::{Constructor, Fold, Lowering, Op, Set, Sort, Substitution, Term, deep};

/// Whether it is a datatype with one constructor.
pub fn is_record(sort: Sort) -> bool {
    sort.as_datatype().is_some_and(|datatype| datatype.constructors().len() == 1)
}

pub fn only_constructor(record: Sort) -> Constructor {
    record.as_datatype().and_then(|record| record.constructors().next()).expect("a record")
}

/// Whether it is a datatype with several constructors and no field.
pub fn is_enumeration(sort: Sort) -> bool {
    sort.as_datatype().is_some() && !is_record(sort) && sort.parts().is_empty()
}

/// Whether its values can hold others of the same sort.
pub fn is_recursive(sort: Sort) -> bool {
    closure(sort.parts(), Sort::parts).contains(&sort)
}

impl Term {
    pub fn construct(constructor: Constructor, fields: Vec<Term>) -> Term {
        Term::theory(Op::Construct(constructor), fields)
    }

    pub fn as_construction(&self) -> Option<(Constructor, &[Term])> {
        match self.as_theory()? {
            (Op::Construct(constructor), fields) => Some((constructor, fields)),
            _ => None,
        }
    }

    /// That this constructor made it.
    pub fn is_made_by(&self, constructor: Constructor) -> Term {
        Term::theory(Op::Test(constructor), vec![self.clone()])
    }

    /// The folds that it applies.
    pub fn folds(&self) -> Set<Fold> {
        let mut found = Set::default();
        self.walk(|part| {
            if let Some((Op::Fold(fold), _)) = part.as_theory() {
                found.insert(fold);
            }
            part.has_theory()
        });
        found
    }

    /// The position of its constructor among those of its datatype.
    pub fn tag(&self) -> Term {
        let mut constructors = self.sort().as_datatype().expect("a datatype").constructors();
        let position = |constructor: Constructor| Term::int(constructor.index as i64);
        let last = position(constructors.next_back().expect("a constructor"));
        constructors.rfold(last, |later, earlier| Term::ite(&self.is_made_by(earlier), &position(earlier), &later))
    }

    /// Each of the constructor's selectors, applied to this term.
    pub fn fields(&self, constructor: Constructor) -> Vec<Term> {
        let select = |field| Term::theory(Op::Field(constructor, field), vec![self.clone()]);
        (0..constructor.variant().fields.len()).map(select).collect()
    }

    /// The equality of two datatype values field by field, where their constructors are known.
    pub(in crate::logic) fn equality_of_fields(&self, other: &Term) -> Option<Term> {
        let constructor = match (self.as_construction(), other.as_construction()) {
            (Some((left, _)), Some((right, _))) if left != right => return Some(Term::bool(false)),
            (Some((both, _)), Some(_)) => both,
            (Some((only, _)), _) | (_, Some((only, _))) if is_record(only.sort()) => only,
            _ => return None,
        };
        // A variable is better defined as a whole.
        let is_definition = self.is_var() || other.is_var();
        (!is_definition)
            .then(|| deep(|| Term::and(Term::equalities(&self.fields(constructor), &other.fields(constructor)))))
    }
}

pub(super) fn test(tested: Constructor, arg: &Term) -> Option<Term> {
    match arg.as_construction() {
        Some((constructor, _)) => Some(Term::bool(constructor == tested)),
        None => is_record(tested.sort()).then(|| Term::bool(true)),
    }
}

pub(super) fn field(owner: Constructor, field: usize, arg: &Term) -> Option<Term> {
    arg.as_construction().filter(|(constructor, _)| *constructor == owner).map(|(_, fields)| fields[field].clone())
}

/// The branch of a fold that is applied to a constructor.
pub(super) fn unfolded(fold: Fold, args: &[Term]) -> Option<Term> {
    let recursion = fold.recursion()?;
    let (constructor, fields) = args[recursion.subject].as_construction()?;
    let (branch, mut lowering) = (&recursion.branches[constructor.index], Lowering::default());
    let vars = lowering.terms(&[&fold.params[..], &branch.fields].concat());
    Some(deep(|| Substitution::new(&vars, &[args, fields].concat()).apply(&lowering.term(&branch.body))))
}
