//! Writes arrays as uninterpreted functions, for an obligation with a declared sort, a `lambda` or quantified arrays.
//!
//! A solver's theory of constant arrays takes each declared sort to be infinite, and `lambda` is no part of SMT-LIB 2.6.
//! So neither reaches it. The result is valid only if the formula is, for sorts of every size.
//!
//! ```text
//! store(a, i, v)[j]  becomes  ite(i = j, v, a[j])         a = b  becomes  forall i. a[i] = b[i]
//! ```

use super::sums::Sums;
use super::{Kind, Map, Op, Quantifier, Set, Sort, Term};
use crate::syntax::deep;
use rustc_hash::FxHashMap;

impl Term {
    pub(super) fn needs_functions(&self) -> bool {
        let has_arrays = || self.theory_sorts().iter().any(|sort| sort.as_array().is_some());
        self.has_lambdas() || !Term::declared_sorts([self]).is_empty() || self.has_quantifiers() && has_arrays()
    }

    /// Each further attempt has more facts about the sums.
    pub(super) fn with_functions(&self, attempt: usize) -> Term {
        let mut reader = Reader {
            sums: if self.has_sums() { Sums::of(self, attempt) } else { Sums::default() },
            ..Reader::default()
        };
        let mut formula = reader.read(self, &[]);
        // The facts may mention the sums within a sum.
        while let facts @ [_, ..] = &reader.sums.facts(attempt)[..] {
            let read = reader.read(&Term::of(Op::And, facts.to_vec()), &[]);
            reader.definitions.push(read);
        }
        if !reader.definitions.is_empty() {
            formula = Term::of(Op::Or, [Term::of(Op::And, reader.definitions).negation(), formula]);
        }
        formula.with_applications(&functions_in(&formula))
    }

    /// Writes a constant array over an enumeration as stores to all the cells of a new one. cvc5 fails where two constants meet.
    pub(super) fn with_written_cells(&self) -> Term {
        self.rewritten(&mut |op, args| {
            let Op::Constant(sort) = op else { return None };
            let indices = sort.arguments()[0].as_datatype().filter(|_| sort.arguments()[0].parts().is_empty())?;
            let store =
                |array, index| Term::of(Op::Store, [array, Term::of(Op::Construct(index), []), args[0].clone()]);
            Some(indices.constructors().fold(Term::var("cells", sort), store))
        })
    }

    /// Writes each read of one of these variables, at so many indices, as an application.
    pub fn with_applications(&self, arities: &Map<Term, usize>) -> Term {
        self.rewritten(&mut |op, args| {
            let term = (op == Op::Select).then(|| Term::of(op, args.to_vec()))?;
            let (array, indices) = term.as_selection();
            let is_whole = arities.get(array) == Some(&indices.len());
            is_whole.then(|| Term::of(Op::Applied, [array.clone()].into_iter().chain(indices)))
        })
    }
}

/// The free arrays of which only innermost elements are read, each with the number of indices.
fn functions_in(formula: &Term) -> Map<Term, usize> {
    let mut used_whole = Set::default();
    Term::walk([formula], |term| {
        let reads = usize::from(matches!(term.kind(), Kind::Apply(Op::Select, _)));
        let arrays = term.children()[reads..].iter().filter(|part| part.sort().as_array().is_some());
        used_whole.extend(arrays.map(|array| array.as_selection().0));
        if let Kind::Bind(_, vars, _) = term.kind() {
            used_whole.extend(vars);
        }
        true
    });
    let arity = |var: Term| (var.clone(), var.sort().curried().0.len());
    let free = Term::free_vars([formula]).into_iter().filter(|var| !used_whole.contains(var));
    free.map(arity).filter(|(_, arity)| *arity > 0).collect()
}

#[derive(Default)]
struct Reader {
    done: FxHashMap<(Term, Vec<Term>), Term>,
    /// Of the new variables that stand for sums, and for arrays which are used whole. They have a solution.
    definitions: Vec<Term>,
    sums: Sums,
}

impl Reader {
    /// The term's element at the indices, which have been read themselves.
    fn read(&mut self, term: &Term, indices: &[Term]) -> Term {
        let key = (term.clone(), indices.to_vec());
        if !term.has_theory() || self.done.contains_key(&key) {
            return self.done.get(&key).unwrap_or(term).clone();
        }
        let result = deep(|| match (term.kind(), indices) {
            (Kind::Apply(Op::Select, args), _) => {
                let index = self.read(&args[1], &[]);
                self.read(&args[0], &[&[index], indices].concat())
            }
            (Kind::Apply(Op::Store, args), [index, rest @ ..]) => {
                let is_written = self.equality(&args[1], index);
                Term::of(Op::Ite, [is_written, self.read(&args[2], rest), self.read(&args[0], indices)])
            }
            (Kind::Apply(Op::Ite, args), _) => Term::of(
                Op::Ite,
                [self.read(&args[0], &[]), self.read(&args[1], indices), self.read(&args[2], indices)],
            ),
            (Kind::Apply(Op::Constant(_), args), [_, rest @ ..]) => self.read(&args[0], rest),
            (Kind::Apply(Op::Lambda(closure), args), [index, rest @ ..]) => self.read(&closure.at(args, index), rest),
            (Kind::Apply(Op::Sum, _), _) => self.sums.value(term),
            // A sum tells bound variables from free ones, so none may be both.
            (Kind::Bind(quantifier, vars, body), _) if body.has_sums() => {
                let copies = Vec::from_iter(vars.iter().map(Term::fresh_copy));
                Term::bind(*quantifier, copies.clone(), self.read(&body.substitute(vars, &copies), &[]))
            }
            (Kind::Apply(Op::Lambda(_), _), []) => self.named(term),
            (Kind::Apply(Op::Constant(sort), _), []) if !sort.declared_parts().is_empty() => self.named(term),
            (Kind::Apply(Op::Equal, args), _) => {
                Term::of(Op::And, Vec::from_iter(args.windows(2).map(|pair| self.equality(&pair[0], &pair[1]))))
            }
            (Kind::Apply(Op::Distinct, args), _) if args[0].sort().as_array().is_some() => {
                let pairs = (0..args.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
                Term::of(Op::And, Vec::from_iter(pairs.map(|(a, b)| self.equality(&args[a], &args[b]).negation())))
            }
            _ => {
                term.with_children(term.children().iter().map(|part| self.read(part, &[])).collect()).selected(indices)
            }
        });
        self.done.insert(key, result.clone());
        result
    }

    fn equality(&mut self, left: &Term, right: &Term) -> Term {
        let indices = indices_of(left.sort());
        let sides = [self.read(left, &indices), self.read(right, &indices)];
        Term::bind(Quantifier::Forall, indices, Term::of(Op::Equal, sides))
    }

    /// The entry of a new table, which has the array for all values of its variables.
    fn named(&mut self, array: &Term) -> Term {
        let (vars, indices) = (Vec::from_iter(Term::free_vars([array])), indices_of(array.sort()));
        let copies = Vec::from_iter(vars.iter().map(Term::fresh_copy));
        let table = Term::var("table", Sort::function(vars.iter().map(Term::sort), array.sort()));
        let element = self.read(&array.substitute(&vars, &copies), &indices);
        let all = [copies, indices].concat();
        self.definitions.push(Term::bind(
            Quantifier::Forall,
            all.clone(),
            Term::of(Op::Equal, [table.selected(&all), element]),
        ));
        table.selected(&vars)
    }
}

fn indices_of(sort: Sort) -> Vec<Term> {
    sort.curried().0.into_iter().map(|index| Term::var("index", index)).collect()
}
