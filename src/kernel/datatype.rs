//! Algebraic datatypes. A *family* is what was declared, and a [`Datatype`] is a family at some sorts.

use super::graph::{closure, components};
use super::{Lasting, Map, Set, Sort, Spelling};
use crate::syntax::quote_symbol;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub type Family = Lasting<Declaration>;
pub type Datatype = Lasting<Instance>;

pub struct Declaration {
    pub name: Arc<str>,
    /// How many sort parameters it has.
    pub arity: usize,
    /// Set once, after the families that mention each other have all been made.
    pub variants: OnceLock<Vec<Variant>>,
    instances: Mutex<Map<Vec<Sort>, Datatype>>,
}

/// A constructor as it was declared.
pub struct Variant {
    pub name: Arc<str>,
    /// Each selector's name and sort.
    pub fields: Vec<(Arc<str>, Sort)>,
}

pub struct Instance {
    pub family: Family,
    pub args: Vec<Sort>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub datatype: Datatype,
    pub index: usize,
}

impl Family {
    pub fn declare(name: &str, arity: usize) -> Family {
        Lasting::keep(Declaration { name: name.into(), arity, variants: OnceLock::new(), instances: Mutex::default() })
    }

    pub fn at(self, args: Vec<Sort>) -> Sort {
        assert_eq!(args.len(), self.arity);
        crate::syntax::checkpoint();
        let mut instances = self.instances.lock().unwrap_or_else(PoisonError::into_inner);
        Sort::Datatype(*instances.entry(args.clone()).or_insert_with(|| Lasting::keep(Instance { family: self, args })))
    }

    /// Those made so far.
    pub fn instances(self) -> Vec<Datatype> {
        self.instances.lock().unwrap_or_else(PoisonError::into_inner).values().copied().collect()
    }

    pub fn variants(self) -> &'static [Variant] {
        self.get().variants.get().map_or(&[], Vec::as_slice)
    }
}

impl Datatype {
    pub fn constructors(self) -> impl ExactSizeIterator<Item = Constructor> + DoubleEndedIterator {
        (0..self.family.variants().len()).map(move |index| Constructor { datatype: self, index })
    }
}

impl Constructor {
    pub fn variant(self) -> &'static Variant {
        &self.datatype.family.variants()[self.index]
    }

    pub fn sort(self) -> Sort {
        Sort::Datatype(self.datatype)
    }

    /// Whether it is written `(as name Sort)`: where its sort has parameters, and for an element such as `@Node_0`.
    pub fn is_qualified(self) -> bool {
        !self.datatype.args.is_empty() || self.variant().name.starts_with('@')
    }

    pub fn field_sorts(self) -> Vec<Sort> {
        self.variant().fields.iter().map(|(_, sort)| sort.instantiated(&self.datatype.args)).collect()
    }

    pub fn name(self, spelling: Spelling) -> String {
        match spelling {
            Spelling::User => quote_symbol(&self.variant().name).into_owned(),
            Spelling::Solver => format!("D{}c{}", self.datatype.serial(), self.index),
        }
    }

    pub fn selector_name(self, field: usize, spelling: Spelling) -> String {
        match spelling {
            Spelling::User => quote_symbol(&self.variant().fields[field].0).into_owned(),
            Spelling::Solver => format!("{}f{field}", self.name(spelling)),
        }
    }
}

/// Declares to a solver the datatypes and declared sorts that these need, unless they are among `declared`, which grows.
pub fn declare_sorts(sorts: impl IntoIterator<Item = Sort>, declared: &mut Set<Sort>) -> String {
    let is_new = |sort: &Sort| !sort.is_basic() && !declared.contains(sort);
    let needed = closure(sorts.into_iter().filter(is_new), |sort| sort.parts().into_iter().filter(is_new));
    let mut script = String::new();
    for group in components(needed.iter().copied(), Sort::parts) {
        if let [sort @ Sort::Declared(_)] = group[..] {
            script += &format!("(declare-sort {} 0)\n", sort.text(Spelling::Solver));
        }
        let (mut names, mut bodies) = (String::new(), String::new());
        for datatype in group.iter().filter_map(|sort| sort.as_datatype()) {
            names += &format!("({} 0)", Sort::Datatype(datatype).text(Spelling::Solver));
            bodies += &format!("({})", datatype.constructors().map(declaration).collect::<String>());
        }
        if !names.is_empty() {
            script += &format!("(declare-datatypes ({names}) ({bodies}))\n");
        }
    }
    declared.extend(needed);
    script
}

fn declaration(constructor: Constructor) -> String {
    let field = |(index, sort): (usize, Sort)| {
        format!(" ({} {})", constructor.selector_name(index, Spelling::Solver), sort.text(Spelling::Solver))
    };
    let fields: String = constructor.field_sorts().into_iter().enumerate().map(field).collect();
    format!("({}{fields})", constructor.name(Spelling::Solver))
}
