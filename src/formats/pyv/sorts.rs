//! Finds the variables that a statement binds by their capitals, and infers each variable's sort by unification.

use super::signature::Signature;
use super::syntax::{Binder, Expr, Form, Name, Statement};
use crate::formats::terms::wrong_count;
use crate::kernel::{Map, Op, Sort, Term};
use crate::syntax::{Error, deep};
use petgraph::unionfind::UnionFind;

/// What a statement binds.
pub(super) struct Variables<'a> {
    /// The free names in capitals, which are universally quantified around its formula.
    pub capitals: Vec<Name<'a>>,
    /// Each variable, by the position of the token that binds it.
    pub by_position: Map<usize, Term>,
}

/// The sorts of the parameters of a definition, by its position among the statements.
pub(super) type ParameterSorts<'s> = &'s dyn Fn(usize) -> Vec<Sort>;

/// A sort that is known, or that of the variable with this number.
#[derive(Clone, Copy)]
enum Type {
    Known(Sort),
    Of(usize),
}

pub(super) fn variables<'a>(
    statement: &Statement<'a>,
    signature: &Signature<'a>,
    params_of: ParameterSorts,
) -> Result<Variables<'a>, Error> {
    let (names, sorts, bound, capitals) = Default::default();
    let mut inference = Inference { signature, params_of, names, classes: UnionFind::new(0), sorts, bound, capitals };
    inference.bind_all(&statement.params)?;
    inference.expect(&statement.body, Type::Known(Sort::Bool))?;
    inference.finish()
}

fn is_capitalised(name: &str) -> bool {
    name.contains(|c: char| c.is_ascii_uppercase()) && !name.contains(|c: char| c.is_ascii_lowercase())
}

struct Inference<'s, 'a> {
    signature: &'s Signature<'a>,
    params_of: ParameterSorts<'s>,
    /// Of the variables, by their numbers.
    names: Vec<Name<'a>>,
    classes: UnionFind<usize>,
    /// Of the classes whose sort is known, by their representatives.
    sorts: Map<usize, Sort>,
    /// For each name, the variables in scope that have it, innermost last.
    bound: Map<&'a str, Vec<usize>>,
    capitals: Map<&'a str, usize>,
}

impl<'a> Inference<'_, 'a> {
    fn finish(self) -> Result<Variables<'a>, Error> {
        let variable = |(number, name): (usize, &Name)| match self.resolved(Type::Of(number)) {
            Type::Known(sort) => Ok((name.at, Term::var(name.text, sort))),
            Type::Of(_) => Err(self.signature.error(
                name.at,
                format!("the sort of {0} cannot be inferred; write {0}: sort where it is bound", name.text),
            )),
        };
        Ok(Variables {
            capitals: self.capitals.values().map(|&number| self.names[number]).collect(),
            by_position: self.names.iter().enumerate().map(variable).collect::<Result<_, _>>()?,
        })
    }

    fn new_variable(&mut self, name: Name<'a>) -> Result<usize, Error> {
        self.signature.expect_new(name)?;
        self.names.push(name);
        Ok(self.classes.new_set())
    }

    fn bind(&mut self, name: Name<'a>) -> Result<usize, Error> {
        let number = self.new_variable(name)?;
        self.bound.entry(name.text).or_default().push(number);
        Ok(number)
    }

    fn bind_all(&mut self, binders: &[Binder<'a>]) -> Result<(), Error> {
        let first = self.names.len();
        for Binder { name, sort } in binders {
            if self.innermost(name.text).is_some_and(|earlier| earlier >= first) {
                return Err(self.signature.error(name.at, format!("{} is bound twice", name.text)));
            }
            let number = self.bind(*name)?;
            if let Some(sort) = sort {
                self.sorts.insert(number, self.signature.sort(*sort)?);
            }
        }
        Ok(())
    }

    fn innermost(&self, name: &str) -> Option<usize> {
        self.bound.get(name)?.last().copied()
    }

    fn unbind(&mut self, name: Name) {
        self.bound[name.text].pop();
    }

    fn resolved(&self, of: Type) -> Type {
        let Type::Of(number) = of else { return of };
        let class = self.classes.find(number);
        self.sorts.get(&class).map_or(Type::Of(class), |&sort| Type::Known(sort))
    }

    fn expect(&mut self, expr: &Expr<'a>, wanted: Type) -> Result<(), Error> {
        let found = deep(|| self.infer(expr))?;
        match (self.resolved(found), self.resolved(wanted)) {
            (Type::Known(found), Type::Known(wanted)) if found != wanted => {
                let [found, wanted] = [found, wanted].map(super::print::sort_text);
                return Err(self
                    .signature
                    .error(expr.at, format!("expected an expression of sort {wanted}, found one of sort {found}")));
            }
            (Type::Known(_), Type::Known(_)) => {}
            (Type::Known(sort), Type::Of(class)) | (Type::Of(class), Type::Known(sort)) => {
                self.sorts.insert(class, sort);
            }
            (Type::Of(one), Type::Of(other)) => {
                self.classes.union(one, other);
            }
        }
        Ok(())
    }

    fn expect_all(&mut self, exprs: &[Expr<'a>], wanted: Type, result: Type) -> Result<Type, Error> {
        exprs.iter().try_for_each(|expr| self.expect(expr, wanted)).map(|()| result)
    }

    fn infer(&mut self, expr: &Expr<'a>) -> Result<Type, Error> {
        let (truth, number, parts) = (Type::Known(Sort::Bool), Type::Known(Sort::Int), expr.parts());
        match &expr.form {
            Form::Truth(_) => Ok(truth),
            Form::Numeral(_) => Ok(number),
            Form::Use { name, args, .. } => self.use_of(*name, args.as_deref()),
            Form::Iff(_) | Form::Apply(Op::Not | Op::And | Op::Or | Op::Implies, _) => {
                self.expect_all(parts, truth, truth)
            }
            Form::Apply(Op::Add | Op::Subtract | Op::Multiply, _) => self.expect_all(parts, number, number),
            Form::Apply(Op::Equal | Op::Distinct, _) if parts.is_empty() => Ok(truth),
            Form::Apply(Op::Equal | Op::Distinct, _) => {
                let first = deep(|| self.infer(&parts[0]))?;
                self.expect_all(&parts[1..], first, truth)
            }
            Form::Apply(Op::Ite, _) => {
                self.expect(&parts[0], truth)?;
                let first = deep(|| self.infer(&parts[1]))?;
                self.expect_all(&parts[2..], first, first)
            }
            Form::Apply(..) => self.expect_all(parts, number, truth),
            Form::New(inner) => deep(|| self.infer(inner)),
            Form::Quantified(_, binders, body) => {
                self.bind_all(binders)?;
                self.expect(body, truth)?;
                binders.iter().for_each(|binder| self.unbind(binder.name));
                Ok(truth)
            }
            Form::Let(name, _) => {
                let variable = self.new_variable(*name)?;
                self.expect(&parts[0], Type::Of(variable))?;
                self.bound.entry(name.text).or_default().push(variable);
                deep(|| self.infer(&parts[1])).inspect(|_| self.unbind(*name))
            }
        }
    }

    fn use_of(&mut self, name: Name<'a>, args: Option<&[Expr<'a>]>) -> Result<Type, Error> {
        let signature = self.signature;
        match (self.innermost(name.text), args) {
            (Some(variable), None) => return Ok(Type::Of(variable)),
            (Some(_), Some(_)) => {
                return Err(signature.error(name.at, format!("{} is a variable and takes no arguments", name.text)));
            }
            (None, None) if is_capitalised(name.text) => return self.capital(name).map(Type::Of),
            (None, _) => {}
        }
        let (params, result) = match (signature.symbols.get(name.text), signature.definitions.get(name.text)) {
            (Some(symbol), _) => (symbol.params.clone(), symbol.result),
            (_, Some(&position)) => ((self.params_of)(position), Sort::Bool),
            _ if name.text == "safety" => (Vec::new(), Sort::Bool),
            _ if name.text == "old" => {
                return Err(signature.error(
                    name.at,
                    "old is from an older mypyvy, and is not supported; write new around the next state".into(),
                ));
            }
            _ => {
                let known = signature.symbols.keys().chain(signature.definitions.keys()).copied();
                return Err(signature
                    .error(name.at, format!("{} is not declared", name.text))
                    .suggest(name.text, known));
            }
        };
        let args = args.unwrap_or_default();
        if args.len() != params.len() {
            return Err(signature.error(name.at, wrong_count(name.text, params.len(), args.len())));
        }
        args.iter()
            .zip(params)
            .try_for_each(|(arg, sort)| self.expect(arg, Type::Known(sort)))
            .map(|()| Type::Known(result))
    }

    fn capital(&mut self, name: Name<'a>) -> Result<usize, Error> {
        if self.signature.expect_new(name).is_err() {
            let why = format!("{} is declared, but a free name in capitals is a variable; rename it", name.text);
            return Err(self.signature.error(name.at, why));
        }
        if !self.capitals.contains_key(name.text) {
            let number = self.new_variable(name)?;
            self.capitals.insert(name.text, number);
        }
        Ok(self.capitals[name.text])
    }
}
