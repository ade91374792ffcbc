//! The domains that values come from, and the symbols whose cells make up a state.

use crate::kernel::{Constructor, Datatype, DeclaredSort, Op, Set, Sort, Term};

pub type DomainId = usize;

#[derive(Clone)]
pub enum Domain {
    Truth,
    Elements(DeclaredSort),
    /// The constructors of a datatype.
    Tags(Datatype),
    /// Numbers that meet each other, in comparisons, in cells or as indices. Processes and tickets so stay apart.
    Numbers(Numbers),
}

#[derive(Clone, Default)]
pub struct Numbers {
    /// The constants that they are compared with.
    pub landmarks: Set<i32>,
    pub are_ordered: bool,
    pub are_counted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Constant,
    State,
    /// What a move picks. It has its value in the state that the move leads to.
    Pick,
}

/// One way into a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Access {
    Index,
    Field(Constructor, usize),
}

/// A table of plain values within a variable. For a datatype, the value is its constructor.
pub struct Symbol {
    pub variable: Term,
    pub path: Vec<Access>,
    pub role: Role,
    pub indices: Vec<DomainId>,
    pub value: DomainId,
}

impl Symbol {
    pub(super) fn is_plain_pick(&self) -> bool {
        self.role == Role::Pick && self.indices.is_empty()
    }

    /// Its cell at new variables: those, the term, and what must hold for the term's selectors to apply.
    pub fn cell(&self) -> (Vec<Term>, Term, Vec<Term>) {
        let (mut indices, mut term, mut conditions) = (Vec::new(), self.variable.clone(), Vec::new());
        for access in &self.path {
            term = match *access {
                Access::Index => {
                    let sort = term.sort().arguments()[0];
                    indices.push(Term::var(initial_of(sort).to_string(), sort));
                    term.selected(&indices[indices.len() - 1..])
                }
                Access::Field(owner, field) => {
                    conditions.extend(
                        (owner.datatype.constructors().len() > 1).then(|| Term::of(Op::Test(owner), [term.clone()])),
                    );
                    Term::of(Op::Field(owner, field), [term])
                }
            };
        }
        (indices, term, conditions)
    }
}

/// As a name for its variables.
pub fn initial_of(sort: Sort) -> char {
    sort.to_string().chars().find(char::is_ascii_alphabetic).unwrap_or('x').to_ascii_lowercase()
}

pub struct Signature {
    /// Only the entry of a [representative](Signature::class) counts.
    domains: Vec<Domain>,
    /// Each domain's link toward the oldest of its class, which so keeps its name as newer ones join.
    links: Vec<DomainId>,
    /// The picks come last.
    pub symbols: Vec<Symbol>,
    /// The domain of each bound variable of the expressions.
    pub slots: Vec<DomainId>,
}

impl Signature {
    pub const TRUTH: DomainId = 0;

    pub(super) fn new() -> Signature {
        Signature {
            domains: vec![Domain::Truth],
            links: vec![Signature::TRUTH],
            symbols: Vec::new(),
            slots: Vec::new(),
        }
    }

    /// The one name of a domain that has been merged with others.
    pub fn class(&self, domain: DomainId) -> DomainId {
        std::iter::successors(Some(domain), |&own| Some(self.links[own]).filter(|&link| link != own))
            .last()
            .unwrap_or(domain)
    }

    pub fn domain(&self, domain: DomainId) -> &Domain {
        &self.domains[self.class(domain)]
    }

    pub fn domain_ids(&self) -> std::ops::Range<DomainId> {
        0..self.domains.len()
    }

    pub fn has_numbers(&self) -> bool {
        self.domains.iter().any(|domain| matches!(domain, Domain::Numbers(_)))
    }

    /// Whether some symbol has an index of that domain.
    pub fn is_index(&self, domain: DomainId) -> bool {
        self.symbols.iter().flat_map(|symbol| &symbol.indices).any(|&index| self.class(index) == self.class(domain))
    }

    /// A new one for a number. `None` for a sort that has no domain.
    pub(super) fn domain_of(&mut self, sort: Sort) -> Option<DomainId> {
        let known = self.domains.iter().position(|domain| match (domain, sort) {
            (Domain::Elements(own), Sort::Declared(declared)) => *own == declared,
            (Domain::Tags(own), Sort::Datatype(datatype)) => *own == datatype,
            (domain, _) => matches!((domain, sort), (Domain::Truth, Sort::Bool)),
        });
        Some(match sort {
            _ if known.is_some() => known?,
            Sort::Declared(declared) => self.add(Domain::Elements(declared)),
            Sort::Datatype(datatype) => self.add(Domain::Tags(datatype)),
            Sort::Int | Sort::Real => self.add(Domain::Numbers(Numbers::default())),
            Sort::Bool | Sort::BitVec(_) | Sort::Array(_) | Sort::Parameter(_) => return None,
        })
    }

    pub(super) fn add(&mut self, domain: Domain) -> DomainId {
        self.domains.push(domain);
        self.links.push(self.links.len());
        self.links.len() - 1
    }

    pub(super) fn numbers(&mut self, domain: DomainId) -> Option<&mut Numbers> {
        let class = self.class(domain);
        if let Domain::Numbers(numbers) = &mut self.domains[class] { Some(numbers) } else { None }
    }

    pub(super) fn merge(&mut self, one: DomainId, other: DomainId) {
        let (Domain::Numbers(ours), Domain::Numbers(theirs)) = (self.domain(one), self.domain(other)) else { return };
        let merged = Numbers {
            landmarks: &ours.landmarks | &theirs.landmarks,
            are_ordered: ours.are_ordered || theirs.are_ordered,
            are_counted: ours.are_counted || theirs.are_counted,
        };
        let classes = [self.class(one), self.class(other)];
        let oldest = classes[0].min(classes[1]);
        [one, other].into_iter().chain(classes).for_each(|domain| self.links[domain] = oldest);
        *self.numbers(one).expect("both are numbers") = merged;
    }
}
