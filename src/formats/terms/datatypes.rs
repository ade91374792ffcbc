//! Declaring datatypes, as SMT-LIB 2.6 does or in z3's older way.

use super::sorts::{LACKING, basic_sort, parameter_names};
use super::{Env, Symbol};
use crate::kernel::graph::{closure, components};
use crate::kernel::{Constructor, Family, Set, Sort, Variant};
use crate::syntax::{Error, Sexpr, parse};

const Z3_LIST: &str = "(par (T) ((nil) (insert (head T) (tail (List T)))))";

/// One datatype of a command.
struct Written<'e> {
    name: &'e Sexpr,
    params: Vec<&'e str>,
    constructors: &'e [Sexpr],
    /// In z3's older way, the group's names stand for themselves at the parameters.
    is_old_style: bool,
}

impl Env {
    pub fn declare_datatype(&mut self, name: &Sexpr, body: &Sexpr) -> Result<(), Error> {
        self.declare_group(&[written(name, body)?])
    }

    pub fn declare_datatypes(&mut self, heads: &Sexpr, bodies: &Sexpr) -> Result<(), Error> {
        let (names, entries) =
            (heads.expect_list("a list of (name arity)")?, bodies.expect_list("a list of datatypes")?);
        if names.iter().all(|name| name.symbol().is_some()) {
            let old_style = |entry| match Sexpr::list(entry) {
                Some([name, constructors @ ..]) => {
                    Ok(Written { name, params: parameter_names(heads)?, constructors, is_old_style: true })
                }
                _ => Err(entry.expected("(name constructor+)")),
            };
            return self.declare_group(&entries.iter().map(old_style).collect::<Result<Vec<_>, _>>()?);
        }
        if names.len() != entries.len() {
            return Err(bodies.error(format!("expected {} datatypes, found {}", names.len(), entries.len())));
        }
        let mut group = Vec::new();
        for (head, body) in names.iter().zip(entries) {
            let Some([name, arity]) = head.list() else { return Err(head.expected("(name arity)")) };
            let datatype = written(name, body)?;
            if arity.numeral() != Some(datatype.params.len()) {
                return Err(arity.expected(&format!("{}, the number of its parameters", datatype.params.len())));
            }
            group.push(datatype);
        }
        self.declare_group(&group)
    }

    /// Declares the lists that z3 has built in, if `error` is for the lack of them. They are not there from the
    /// start, since many scripts declare a `List` or a `nil` of their own.
    pub fn supply_list(&mut self, error: &Error) -> bool {
        let parsed = |text| parse(text).expect("well formed");
        error.lacking_sort.as_deref() == Some("List")
            && self.lacking_sort("List").is_none()
            && self.declare_datatype(&parsed("List"), &parsed(Z3_LIST)).is_ok()
    }

    /// Makes the names of a family known.
    pub(super) fn add_family(&mut self, family: Family) {
        self.sorts.insert((*family.name).into(), (family.arity, at_parameters(family)));
        for (index, variant) in family.variants().iter().enumerate() {
            self.declare(&variant.name, Symbol::Constructor(family, index));
            self.selectors.extend(variant.fields.iter().map(|(name, _)| name.clone()));
        }
    }

    /// A family gets its constructors for good, so one that is awaited gets them only after a trial with a new one.
    fn declare_group(&mut self, group: &[Written]) -> Result<(), Error> {
        let is_awaited = |env: &Env, datatype: &Written| {
            let (family, _) = env.awaited.get(datatype.name.symbol()?)?;
            (family.variants().is_empty() && datatype.params.is_empty()).then_some(*family)
        };
        let awaited: Vec<Option<Family>> = group.iter().map(|datatype| is_awaited(self, datatype)).collect();
        let unawaited = vec![None; group.len()];
        if awaited == unawaited {
            return self.atomically(|env| env.build(group, &unawaited).map(drop));
        }
        let mark = self.mark();
        let trial = self.build(group, &unawaited);
        self.restore(mark);
        let reached = closure(trial?.into_iter().map(at_parameters), Sort::parts);
        let closes_cycle = |family: &Option<Family>| family.is_some_and(|own| reached.contains(&at_parameters(own)));
        match awaited.iter().position(closes_cycle) {
            Some(index) => Err(group[index].name.error("datatypes that hold each other must be declared together")),
            None => self.build(group, &awaited).map(drop),
        }
    }

    fn build(&mut self, group: &[Written], awaited: &[Option<Family>]) -> Result<Vec<Family>, Error> {
        let mut families = Vec::new();
        for (datatype, awaited) in group.iter().zip(awaited) {
            let name = self.new_sort_name(datatype.name)?;
            let family = awaited.unwrap_or_else(|| Family::declare(name, datatype.params.len()));
            self.sorts
                .insert(name.into(), (if datatype.is_old_style { 0 } else { family.arity }, at_parameters(family)));
            families.push(family);
        }
        for (datatype, &family) in group.iter().zip(&families) {
            let variants = self.variants(datatype, family, &families)?;
            assert!(family.variants.set(variants).is_ok(), "a family is declared once");
        }
        families.iter().for_each(|&family| self.add_family(family));
        for (datatype, &family) in group.iter().zip(&families) {
            check_recursion(family, &families)
                .map_err(|why| datatype.name.error(format!("{} {why}", datatype.name)))?;
        }
        Ok(families)
    }

    fn variants(&mut self, datatype: &Written, family: Family, group: &[Family]) -> Result<Vec<Variant>, Error> {
        let (mut variants, mut selectors) = (Vec::new(), Set::default());
        for constructor in datatype.constructors {
            let (name, written_fields) = match constructor.list() {
                Some([name, fields @ ..]) => (name, fields),
                _ => (constructor, &[][..]),
            };
            let name = self.new_name(name)?;
            self.declare(name, Symbol::Constructor(family, variants.len()));
            let mut fields = Vec::new();
            for field in written_fields {
                let Some((selector, [sort])) = field.application() else {
                    return Err(field.expected("(selector Sort)"));
                };
                if !selectors.insert(selector) {
                    return Err(field.error(format!("{} has two selectors named {selector}", datatype.name)));
                }
                fields.push((selector.into(), self.field_sort(sort, &datatype.params, group)?));
            }
            variants.push(Variant { name: name.into(), fields });
        }
        if variants.is_empty() {
            return Err(datatype.name.error(format!("{} has no constructor", datatype.name)));
        }
        Ok(variants)
    }

    /// CHC-COMP has files whose fields name a datatype that is declared later, so an unknown name is awaited.
    fn field_sort(&mut self, expr: &Sexpr, params: &[&str], group: &[Family]) -> Result<Sort, Error> {
        let mut pending = vec![expr];
        while let Some(part) = pending.pop() {
            match (part.symbol(), part.application()) {
                (Some(name), _) if self.may_await(name) && !params.contains(&name) => {
                    self.awaited.insert(name.into(), (Family::declare(name, 0), part.span));
                }
                (_, Some((head, args))) if head != "_" => pending.extend(args),
                _ => {}
            }
        }
        let sort = self.pattern(expr, params)?;
        let grows = |part: &Sort| {
            let is_compound = |arg: &Sort| {
                !matches!(arg, Sort::Parameter(_)) && mentions(*arg, |inner| matches!(inner, Sort::Parameter(_)))
            };
            is_among(*part, group) && part.arguments().iter().any(is_compound)
        };
        match closure([sort], Sort::arguments).iter().any(grows) {
            true => Err(expr.error("a datatype that holds itself at ever larger sorts is not supported")),
            false => Ok(sort),
        }
    }

    fn may_await(&self, name: &str) -> bool {
        let is_known = basic_sort(name).is_some() || self.has_sort(name) || self.awaited.contains_key(name);
        !is_known && name != "Array" && !LACKING.contains(&name) && self.lacking_sort(name).is_none()
    }
}

fn written<'e>(name: &'e Sexpr, body: &'e Sexpr) -> Result<Written<'e>, Error> {
    let (params, constructors) = match body.list() {
        Some([head, params, constructors]) if head.word() == Some("par") => (parameter_names(params)?, constructors),
        _ => (Vec::new(), body),
    };
    Ok(Written { name, params, constructors: constructors.expect_list("a list of constructors")?, is_old_style: false })
}

fn at_parameters(family: Family) -> Sort {
    family.at((0..family.arity as u32).map(Sort::Parameter).collect())
}

fn is_among(sort: Sort, group: &[Family]) -> bool {
    sort.as_datatype().is_some_and(|datatype| group.contains(&datatype.family))
}

/// Whether the sort's text has such a part.
fn mentions(sort: Sort, is_wanted: impl Fn(Sort) -> bool) -> bool {
    closure([sort], Sort::arguments).into_iter().any(is_wanted)
}

/// A datatype must have a finite value. Only sorts that mention its group are in doubt.
fn check_recursion(family: Family, group: &[Family]) -> Result<(), &'static str> {
    let is_doubtful = |sort: &Sort| mentions(*sort, |part| is_among(part, group));
    let doubtful = closure([at_parameters(family)], |sort| sort.parts().into_iter().filter(is_doubtful));
    let mut inhabited: Set<Sort> = Set::default();
    for members in components(doubtful.iter().copied(), Sort::parts) {
        if members.len() > 1 && members.iter().any(|sort| sort.as_array().is_some()) {
            return Err("holds itself in an array, which is not supported");
        }
        let is_new = |sort: Sort, inhabited: &Set<Sort>| {
            let have_values =
                |parts: Vec<Sort>| parts.iter().all(|part| inhabited.contains(part) || !doubtful.contains(part));
            let has_value = || match sort.as_datatype() {
                Some(datatype) => datatype.constructors().map(Constructor::field_sorts).any(have_values),
                None => have_values(sort.parts()),
            };
            !inhabited.contains(&sort) && has_value()
        };
        while let Some(&next) = members.iter().find(|&&sort| is_new(sort, &inhabited)) {
            inhabited.insert(next);
        }
    }
    if inhabited.len() == doubtful.len() { Ok(()) } else { Err("has no finite value") }
}
