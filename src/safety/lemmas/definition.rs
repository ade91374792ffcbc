//! The kernel's folds for a group of functions, if their recursion is structural.

use super::theory::Theory;
use crate::kernel::{self, Branch, Recursion};
use crate::logic::{Constructor, Fold, Map, Op, Term, default_value, is_recursive, lower, raise};
use itertools::Itertools;
use std::slice::from_ref;

/// How many ways to give each function of a group its subject are tried.
const MOST_SUBJECT_CHOICES: usize = 64;

/// The functions are given by their bodies.
pub fn folds_for(group: &Map<Fold, Term>, theory: &Theory) -> Option<Vec<Fold>> {
    let subjects = group.keys().map(|symbol| symbol.params.iter().positions(|param| is_recursive(param.sort())));
    let mut choices = subjects.multi_cartesian_product().take(MOST_SUBJECT_CHOICES);
    choices.find_map(|subjects| Definition::of(theory, group, &subjects))
}

struct Definition<'a> {
    theory: &'a Theory,
    /// For each symbol of the group, its fold and its subject.
    members: Map<Fold, (Fold, usize)>,
    recursions: Map<Fold, Recursion>,
}

impl Definition<'_> {
    fn of(theory: &Theory, group: &Map<Fold, Term>, subjects: &[usize]) -> Option<Vec<Fold>> {
        let member = |(&symbol, &subject): (&Fold, &usize)| {
            (symbol, (Fold::declare(&symbol.name, symbol.params.clone(), symbol.result), subject))
        };
        let members = group.keys().zip(subjects).map(member).collect();
        let mut definition = Definition { theory, members, recursions: Map::default() };
        for (symbol, body) in group {
            let (fold, subject) = definition.members[symbol];
            let recursion = by_constructors(fold, subject, |constructor, fields| {
                let value = Term::construct(constructor, fields.iter().map(lower).collect());
                let branch = body.substitute(&[lower(&fold.params[subject])], &[value]);
                raise(&branch).rewritten(&mut |op, args| definition.call(op, args))
            });
            definition.recursions.insert(fold, recursion);
        }
        Fold::define(definition.recursions).then(|| definition.members.values().map(|member| member.0).collect())
    }

    /// A fold descends by one constructor, so a call on a field of a field goes through a helper that selects it.
    fn call(&mut self, op: Op, args: &[kernel::Term]) -> Option<kernel::Term> {
        let Op::Fold(symbol) = op else { return None };
        let Some(&(fold, subject)) = self.members.get(&symbol) else {
            return Some(kernel::Term::of(Op::Fold(self.theory.functions[&symbol].fold), args.to_vec()));
        };
        let kernel::Kind::Apply(Op::Field(owner, field), whole) = args[subject].kind() else {
            return Some(kernel::Term::of(Op::Fold(fold), args.to_vec()));
        };
        let with_subject = |terms: &[kernel::Term], own: &kernel::Term| {
            [&terms[..subject], from_ref(own), &terms[subject + 1..]].concat()
        };
        let params = with_subject(&fold.params, &kernel::Term::var("whole", owner.sort()));
        let helper = Fold::declare(&format!("{}.inner", fold.name), params, fold.result);
        let recursion = by_constructors(helper, subject, |constructor, fields| match constructor == *owner {
            true => kernel::Term::of(Op::Fold(fold), with_subject(&fold.params, &fields[*field])),
            false => raise(&default_value(fold.result)),
        });
        self.recursions.insert(helper, recursion);
        Some(kernel::Term::of(Op::Fold(helper), with_subject(args, &whole[0])))
    }
}

fn by_constructors(
    fold: Fold,
    subject: usize,
    mut body: impl FnMut(Constructor, &[kernel::Term]) -> kernel::Term,
) -> Recursion {
    let branch = |constructor: Constructor| {
        let fields = Vec::from_iter(constructor.field_sorts().into_iter().map(|sort| kernel::Term::var("field", sort)));
        Branch { body: body(constructor, &fields), fields }
    };
    let datatype = fold.params[subject].sort().as_datatype().expect("a subject is a datatype");
    Recursion { subject, branches: datatype.constructors().map(branch).collect() }
}
