//! Reading sorts.

use super::{Env, wrong_count};
use crate::kernel::graph::closure;
use crate::kernel::{DeclaredSort, Family, MOST_BITS, Sort};
use crate::syntax::{Error, Sexpr, Span, quote_symbol};

/// The most symbols in a sort's text, with abbreviations written out. It also bounds each recursion over a sort.
const LARGEST_SORT: usize = 1000;

const BUILT_IN: [&str; 4] = ["Bool", "Int", "Real", "Array"];

/// Sorts of SMT-LIB and z3 that munu lacks. No later declaration is awaited for them.
pub(super) const LACKING: &[&str] =
    &["String", "RegLan", "Unicode", "RoundingMode", "Float16", "Float32", "Float64", "Float128"];

impl Env {
    pub fn define_sort(&mut self, name: &Sexpr, params: &Sexpr, body: &Sexpr) -> Result<(), Error> {
        let (name, params) = (self.new_sort_name(name)?, parameter_names(params)?);
        let meaning = self.pattern(body, &params)?;
        self.sorts.insert(name.into(), (params.len(), meaning));
        Ok(())
    }

    /// Any non-empty set or, if `is_finite`, any such that is finite.
    pub fn declare_sort(&mut self, name: &Sexpr, arity: Option<&Sexpr>, is_finite: bool) -> Result<(), Error> {
        let symbol = self.new_sort_name(name)?;
        if let Some(arity) = arity.filter(|arity| arity.numeral() != Some(0_u8)) {
            let error = arity.error(format!("the sort {name} would have parameters, which is not supported"));
            return Err(Error { lacking_sort: Some(symbol.into()), ..error });
        }
        self.sorts.insert(symbol.into(), (0, Sort::Declared(DeclaredSort::declare(symbol, is_finite))));
        Ok(())
    }

    /// `Array` is free, since a script in a logic without arrays may use the name.
    pub(super) fn new_sort_name<'e>(&self, expr: &'e Sexpr) -> Result<&'e str, Error> {
        match expr.expect_symbol("a sort's name")? {
            name if basic_sort(name).is_none() && !self.has_sort(name) => Ok(name),
            _ => Err(expr.error(format!("the sort {expr} is already defined"))),
        }
    }

    pub(super) fn has_sort(&self, name: &str) -> bool {
        self.sorts.contains_key(name) || self.sort_parameters.contains(name)
    }

    pub fn sort(&self, expr: &Sexpr) -> Result<Sort, Error> {
        self.completed(self.pattern(expr, &[])?)
    }

    /// The sort, unless it still waits for the declaration of a datatype.
    pub(super) fn completed(&self, sort: Sort) -> Result<Sort, Error> {
        match self.first_awaited(sort) {
            Some((family, place)) => Err(self.unknown_sort(&family.name, &quote_symbol(&family.name), place)),
            None => Ok(sort),
        }
    }

    pub fn sort_list(&self, expr: &Sexpr) -> Result<Vec<Sort>, Error> {
        expr.expect_list("a list of sorts")?.iter().map(|sort| self.sort(sort)).collect()
    }

    /// A datatype that the sort needs and that is not in scope, with the place that named it.
    pub(super) fn first_awaited(&self, sort: Sort) -> Option<(Family, Span)> {
        // A family keeps its constructors after a `pop`, so only its name tells whether it is in scope.
        let is_in_scope = |family: Family| {
            let declared = self.sorts.get(&*family.name).and_then(|(_, sort)| sort.as_datatype());
            declared.is_some_and(|datatype| datatype.family == family)
        };
        let mut missing = self.awaited.values().filter(|(family, _)| !is_in_scope(*family)).peekable();
        missing.peek()?;
        let needed = closure([sort], Sort::parts);
        missing.find(|(family, _)| needed.contains(&family.at(Vec::new()))).copied()
    }

    /// A sort that may mention these parameters.
    pub(super) fn pattern(&self, expr: &Sexpr, params: &[&str]) -> Result<Sort, Error> {
        self.nested_pattern(expr, params, LARGEST_SORT)
    }

    fn nested_pattern(&self, expr: &Sexpr, params: &[&str], depth_left: usize) -> Result<Sort, Error> {
        let depth_left = depth_left.checked_sub(1).ok_or_else(|| too_large(expr))?;
        if let Some(name) = expr.symbol() {
            let param = params.iter().position(|&param| param == name).map(|at| Sort::Parameter(at as u32));
            if let Some(sort) = param.or(basic_sort(name)) {
                return Ok(sort);
            }
        }
        let (name, args) = expr.application().unwrap_or((expr.symbol().unwrap_or(""), &[]));
        let (arity, meaning) = match (self.sorts.get(name), self.awaited.get(name), name, args) {
            (Some(&declared), ..) => declared,
            (_, Some((family, _)), ..) if family.variants().is_empty() => (0, family.at(Vec::new())),
            (.., "Array", _) => (2, Sort::array(Sort::Parameter(0), Sort::Parameter(1))),
            _ if self.sort_parameters.contains(name) => {
                return Err(expr.error(format!(
                    "the sort parameter {name} may stand only in a define-fun whose signature has it"
                )));
            }
            // z3's sets are arrays.
            (.., "Set", [_]) => (1, Sort::array(Sort::Parameter(0), Sort::Bool)),
            (.., "_", [kind, width]) if kind.symbol() == Some("BitVec") => return bit_width(width).map(Sort::BitVec),
            (.., "_", [kind, ..]) => return Err(self.unknown_sort(&kind.excerpt(), &expr.excerpt(), expr.span)),
            _ => return Err(self.unknown_sort(name, &expr.excerpt(), expr.span)),
        };
        if args.len() != arity {
            return Err(expr.error(wrong_count(&quote_symbol(name), arity, args.len())));
        }
        let args: Result<Vec<Sort>, Error> =
            args.iter().map(|arg| self.nested_pattern(arg, params, depth_left)).collect();
        let sort = if arity == 0 { meaning } else { meaning.instantiated(&args?) };
        check_size(sort, expr).map(|()| sort)
    }

    fn unknown_sort(&self, name: &str, text: &str, place: Span) -> Error {
        let cause = "is not supported; munu has Bool, Int, Real, arrays, bit-vectors, and declared sorts and datatypes";
        let known = BUILT_IN.into_iter().chain(self.sorts.keys().map(|name| &**name));
        let lacking_sort = self.lacking_sort(name).or(Some(name.to_owned()));
        Error { lacking_sort, ..place.error(format!("the sort {text} {cause}")).suggest(name, known) }
    }
}

pub(super) fn basic_sort(name: &str) -> Option<Sort> {
    match name {
        "Bool" => Some(Sort::Bool),
        "Int" => Some(Sort::Int),
        "Real" => Some(Sort::Real),
        _ => None,
    }
}

pub(super) fn parameter_names(list: &Sexpr) -> Result<Vec<&str>, Error> {
    list.expect_list("a list of sort parameters")?.iter().map(|param| param.expect_symbol("a sort parameter")).collect()
}

pub(super) fn bit_width(expr: &Sexpr) -> Result<u32, Error> {
    let width = expr.numeral().filter(|width| (1..=MOST_BITS).contains(width));
    width.ok_or_else(|| expr.expected(&format!("a width from 1 to {MOST_BITS}")))
}

/// `expr` is the sort, or a term that has it.
pub(super) fn check_size(sort: Sort, expr: &Sexpr) -> Result<(), Error> {
    let (mut pending, mut symbols) = (sort.arguments(), 1);
    while let Some(part) = pending.pop() {
        symbols += 1;
        if symbols > LARGEST_SORT {
            return Err(too_large(expr));
        }
        pending.extend(part.arguments());
    }
    Ok(())
}

fn too_large(expr: &Sexpr) -> Error {
    expr.error(format!("this sort has more than {LARGEST_SORT} symbols"))
}
