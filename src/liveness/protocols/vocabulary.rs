//! What a ranking may say: atoms about the state or about one element, and numbers.

use crate::base::Halt;
use crate::formats::terms::{indicator, sum_of};
use crate::kernel::{Claim, Kind, Map, Op, Quantifier, Set, Sort, Term};
use crate::model::first_order::{
    Compiler, Domain, DomainId, Expr, IndexRange, Protocol, Role, System, Watch, conjuncts,
};
use crate::safety::protocols::{Language, features};
use itertools::Itertools;

const MOST_ATOMS: usize = 1500;
const MOST_NUMBERS: usize = 1200;
/// Of one domain.
const MOST_GROUND_TERMS: usize = 8;
const LARGEST_MINED_FORMULA: usize = 40;
const MOST_PARAMS: usize = 3;

pub(super) struct Vocabulary {
    pub atoms: Vec<Atom>,
    /// The user's, then the plain ones, then the sums.
    pub numbers: [Vec<Number>; 3],
    /// By domain.
    pub elements: Map<DomainId, Element>,
    pub justice: Vec<JusticeValues>,
}

pub(super) struct Atom {
    pub formula: Term,
    pub expr: Expr,
    /// Present if it is about the [`Element`] of that domain.
    pub domain: Option<DomainId>,
}

pub(super) struct Number {
    pub term: Term,
    pub expr: Expr,
}

/// The variable that atoms have for any element of a domain of indices.
pub(super) struct Element {
    pub variable: Term,
    pub slot: usize,
    /// Present if the elements can be counted: nothing for a finite sort, and else the bounds of their range.
    pub bounds: Option<Vec<Term>>,
    pub is_counted: Expr,
}

pub(super) struct JusticeValues {
    pub slots: Vec<usize>,
    pub domains: Vec<DomainId>,
    /// That the state alone does not meet the condition. For a weakly fair action, that it is enabled.
    pub is_unmet: (Term, Expr),
    /// By step.
    pub meets: Vec<Expr>,
}

/// A term with parameters, each of a domain.
struct Pattern {
    params: Vec<Term>,
    domains: Vec<DomainId>,
    term: Term,
}

struct Builder<'a> {
    protocol: &'a Protocol,
    compiler: &'a mut Compiler,
    /// By domain: the terms without a parameter, and those about an element.
    ground: Map<DomainId, Set<Term>>,
    cells: Map<DomainId, Set<Term>>,
    elements: Map<DomainId, Element>,
}

impl Vocabulary {
    /// The watch's steps are the system's last moves.
    pub fn new(
        watch: &Watch,
        hints: &[Claim],
        protocol: &Protocol,
        system: &System,
        compiler: &mut Compiler,
    ) -> Result<Vocabulary, Halt> {
        let justice = (0..watch.justice.len())
            .map(|number| justice_values(watch, number, system, compiler))
            .collect::<Result<_, _>>()?;
        let (ground, cells, elements) = Default::default();
        let mut builder = Builder { protocol, compiler, ground, cells, elements };
        let suggested = builder.compiled(hints.iter().flat_map(|claim| claim.measure.iter().flatten().cloned()));
        let patterns = builder.patterns(watch, hints, system)?;
        builder.add_elements()?;
        builder.add_ground_terms();
        let atoms = builder.atoms(&patterns);
        let (plain, sums) = (builder.plain_numbers(), builder.sums(&atoms, &patterns));
        let numbers = [suggested, builder.compiled(plain), builder.compiled(sums)];
        Ok(Vocabulary { atoms, numbers, elements: builder.elements, justice })
    }
}

fn justice_values(
    watch: &Watch,
    number: usize,
    system: &System,
    compiler: &mut Compiler,
) -> Result<JusticeValues, Halt> {
    let values = &watch.justice[number].values;
    let (slots, domains) = values.iter().map(|value| compiler.bind(value)).collect::<Result<_, _>>()?;
    let steps = watch.steps.iter().zip(&system.moves[system.moves.len() - watch.steps.len()..]);
    let meets =
        steps.map(|(step, compiled)| compiler.about_step(compiled, &step.meets[number])).collect::<Result<_, _>>()?;
    let needs = |step: &crate::model::first_order::WatchedStep| {
        let is_about_state = |part: &Term| !Term::free_vars([part]).iter().any(|var| step.own.picks.contains(var));
        Vec::from_iter(conjuncts(&step.meets[number].negation()).into_iter().filter(is_about_state))
    };
    let needs = watch.steps.iter().filter(|step| step.meets[number] != Term::bool(true)).map(needs).next();
    let is_unmet = Term::of(Op::And, needs.unwrap_or_default());
    let expr = compiler.formula(&is_unmet)?;
    Ok(JusticeValues { slots, domains, is_unmet: (is_unmet, expr), meets })
}

/// Each way to give every parameter one of its options.
fn instances(pattern: &Pattern, options: impl Fn(DomainId) -> Vec<Term>) -> Vec<Term> {
    let tuples = pattern.domains.iter().copied().map(options).multi_cartesian_product().take(MOST_ATOMS);
    tuples.map(|tuple| pattern.term.substitute(&pattern.params, &tuple)).collect()
}

fn difference(left: &Term, right: &Term) -> Term {
    Term::of(Op::Subtract, [left.clone(), right.clone()])
}

/// How many steps upward lead from one place on a ring to another.
fn distance_on_ring(from: &Term, to: &Term, bounds: &[Term]) -> Term {
    let around = Term::of(Op::Add, [difference(to, from), difference(&bounds[1], &bounds[0])]);
    Term::of(Op::Ite, [Term::of(Op::AtMost, [from.clone(), to.clone()]), difference(to, from), around])
}

impl Builder<'_> {
    fn class(&self, domain: DomainId) -> DomainId {
        self.compiler.signature.class(domain)
    }

    /// What cannot be compiled is left out.
    fn compiled(&mut self, terms: impl IntoIterator<Item = Term>) -> Vec<Number> {
        let number = |term: Term| Some(Number { expr: self.compiler.formula(&term).ok()?, term });
        Set::from_iter(terms).into_iter().take(MOST_NUMBERS).filter_map(number).collect()
    }

    /// The features of lemmas, and the small formulas that the steps and the user have.
    fn patterns(&mut self, watch: &Watch, hints: &[Claim], system: &System) -> Result<Vec<Pattern>, Halt> {
        let features = features(self.protocol, system, Language::Universal, self.compiler)?;
        let mut patterns = Vec::from_iter(features.into_iter().map(|own| Pattern {
            params: own.params,
            domains: own.domains,
            term: own.formula,
        }));
        let mut mined = Vec::new();
        Term::walk(
            watch.steps.iter().flat_map(|step| &step.own.guards).chain(hints.iter().flat_map(Claim::terms)),
            |term| {
                let is_compound = matches!(term.kind(), Kind::Bind(..) | Kind::Apply(Op::And | Op::Or, _));
                mined.extend((is_compound && term.size() <= LARGEST_MINED_FORMULA).then_some(term));
                true
            },
        );
        let is_symbol = |var: &Term| self.protocol.constants.contains(var) || self.protocol.variables.contains(var);
        for formula in mined {
            let free = Vec::from_iter(Term::free_vars([formula]).into_iter().filter(|var| !is_symbol(var)));
            let params = Vec::from_iter(free.iter().map(Term::fresh_copy));
            let term = formula.substitute(&free, &params);
            let domains: Result<Vec<DomainId>, Halt> =
                params.iter().map(|param| Ok(self.compiler.bind(param)?.1)).collect();
            if let Some(domains) =
                domains.ok().filter(|_| params.len() <= MOST_PARAMS && self.compiler.formula(&term).is_ok())
            {
                patterns.push(Pattern { params, domains, term });
            }
        }
        Ok(patterns)
    }

    fn add_elements(&mut self) -> Result<(), Halt> {
        let ranges = self.compiler.ranges(self.protocol);
        let symbols = self.compiler.signature.symbols.iter().filter(|symbol| symbol.role != Role::Pick);
        let indices =
            Vec::from_iter(symbols.flat_map(|symbol| symbol.cell().0.into_iter().zip(symbol.indices.clone())));
        for (variable, domain) in indices {
            let domain = self.class(domain);
            if !self.elements.contains_key(&domain) {
                self.compiler.bind_within(&variable, domain)?;
                let (domain, range) = (self.class(domain), ranges.get(&domain).map(IndexRange::bounds));
                let is_within = |[low, high]: &[Term; 2]| {
                    Term::of(
                        Op::And,
                        [
                            Term::of(Op::AtMost, [low.clone(), variable.clone()]),
                            Term::of(Op::Less, [variable.clone(), high.clone()]),
                        ],
                    )
                };
                let is_counted = self.compiler.formula(&range.as_ref().map_or(Term::bool(true), is_within))?;
                let bounds = if variable.sort().is_finite() { Some(Vec::new()) } else { range.map(Vec::from) };
                self.elements
                    .insert(domain, Element { slot: self.compiler.bind(&variable)?.0, variable, bounds, is_counted });
            }
        }
        Ok(())
    }

    fn ground_terms(&self, domain: DomainId) -> Vec<Term> {
        self.ground.get(&self.class(domain)).into_iter().flatten().take(MOST_GROUND_TERMS).cloned().collect()
    }

    /// Those that may be an index. The end of a range is none.
    fn indices(&self, domain: DomainId) -> Vec<Term> {
        let bounds = self.elements.get(&self.class(domain)).and_then(|element| element.bounds.as_ref());
        self.ground_terms(domain)
            .into_iter()
            .filter(|term| bounds.is_none_or(|bounds| !bounds.contains(term)))
            .collect()
    }

    fn element(&self, domain: DomainId) -> Option<Term> {
        self.elements.get(&self.class(domain)).map(|element| element.variable.clone())
    }

    /// The plain variables, and then the cells at those.
    fn add_ground_terms(&mut self) {
        let signature = &self.compiler.signature;
        let mut symbols = Vec::from_iter(signature.symbols.iter().filter(|symbol| symbol.role != Role::Pick));
        symbols.sort_by_key(|symbol| symbol.indices.len());
        for &domain in self.elements.keys() {
            if let Domain::Tags(datatype) = signature.domain(domain) {
                self.ground
                    .insert(domain, datatype.constructors().map(|made| Term::of(Op::Construct(made), [])).collect());
            }
        }
        let mut deeper = Vec::new();
        for symbol in symbols {
            let ((params, term, _), value) = (symbol.cell(), signature.class(symbol.value));
            let pattern = Pattern { params, domains: symbol.indices.clone(), term };
            match &symbol.indices[..] {
                [] => drop(self.ground.entry(value).or_default().insert(pattern.term)),
                indices => {
                    deeper.push((value, instances(&pattern, |domain| self.indices(domain))));
                    let about_element = instances(&pattern, |domain| {
                        Vec::from_iter(self.element(domain).filter(|_| indices.len() == 1))
                    });
                    self.cells.entry(value).or_default().extend(about_element);
                }
            }
        }
        deeper.into_iter().for_each(|(domain, terms)| self.ground.entry(domain).or_default().extend(terms));
    }

    /// The domains whose element the term mentions.
    fn domains_in(&self, term: &Term) -> Vec<DomainId> {
        let free = Term::free_vars([term]);
        self.elements
            .iter()
            .filter(|(_, element)| free.contains(&element.variable))
            .map(|(&domain, _)| domain)
            .collect()
    }

    fn atoms(&mut self, patterns: &[Pattern]) -> Vec<Atom> {
        let options = |domain| Vec::from_iter(self.element(domain).into_iter().chain(self.indices(domain)));
        let mut formulas =
            Vec::from_iter(Set::from_iter(patterns.iter().flat_map(|pattern| instances(pattern, options))));
        let is_idle = |formula: &Term| match (formula.kind(), formula.children()) {
            (Kind::Apply(op, _), [left, right]) => left == right || *op == Op::Equal && left.sort() == Sort::Bool,
            _ => false,
        };
        formulas.retain(|formula| !is_idle(formula) && self.domains_in(formula).len() <= 1);
        formulas.sort_by_key(Term::size);
        let atom = |formula: Term| {
            Some(Atom { expr: self.compiler.formula(&formula).ok()?, domain: self.domains_in(&formula).pop(), formula })
        };
        formulas.into_iter().take(MOST_ATOMS).filter_map(atom).collect()
    }

    fn is_state(&self, term: &Term) -> bool {
        Term::free_vars([term]).iter().any(|var| self.protocol.variables.contains(var))
    }

    /// The distances from a number to the others of its domain, and from those to it.
    fn distances(&self, number: &Term, domain: DomainId) -> Vec<Term> {
        let Domain::Numbers(numbers) = self.compiler.signature.domain(domain) else { return Vec::new() };
        let own_index = self.element(domain).filter(|_| self.domains_in(number) == [domain]);
        let landmarks = numbers.landmarks.iter().map(|&landmark| Term::int(landmark.into()));
        let others = Vec::from_iter(
            self.ground_terms(domain).into_iter().chain(landmarks).chain(own_index).filter(|other| other != number),
        );
        let mut distances = vec![number.clone()];
        distances.extend(others.iter().flat_map(|other| [difference(other, number), difference(number, other)]));
        if let Some(bounds @ [_, _]) = self.elements.get(&domain).and_then(|element| element.bounds.as_deref()) {
            distances.extend(
                others.iter().flat_map(|other| {
                    [distance_on_ring(number, other, bounds), distance_on_ring(other, number, bounds)]
                }),
            );
        }
        distances
    }

    fn plain_numbers(&self) -> Vec<Term> {
        let of_domain = |&domain: &DomainId| {
            let changing = self.ground_terms(domain).into_iter().filter(|term| self.is_state(term));
            changing.flat_map(move |number| self.distances(&number, domain))
        };
        self.ground.keys().flat_map(of_domain).collect()
    }

    fn total(&self, domain: DomainId, term: &Term) -> Option<Term> {
        let element = self.elements.get(&self.class(domain))?;
        sum_of(&element.variable, element.bounds.as_ref()?, term)
    }

    /// Sums of a number about each element, counts of pairs, and both over just the elements whose cell has some value.
    fn sums(&mut self, atoms: &[Atom], patterns: &[Pattern]) -> Vec<Term> {
        let of_elements = self.elements.iter().map(|(&domain, element)| (domain, element.variable.clone()));
        let of_cells =
            self.cells.iter().flat_map(|(&domain, cells)| cells.iter().map(move |cell| (domain, cell.clone())));
        let mut weights =
            Vec::from_iter(of_cells.chain(of_elements).flat_map(|(domain, number)| self.distances(&number, domain)));
        weights.extend(self.counts_of_partners(patterns));
        let mut sums = Vec::from_iter(
            weights
                .iter()
                .filter(|weight| self.is_state(weight))
                .filter_map(|weight| self.total(*self.domains_in(weight).first()?, weight)),
        );
        let is_flag = |atom: &&Atom| {
            let subject =
                if let Kind::Apply(Op::Equal, sides) = atom.formula.kind() { &sides[0] } else { &atom.formula };
            let is_plain = matches!(subject.sort(), Sort::Bool | Sort::Datatype(_)) && atom.formula.size() <= 5;
            is_plain && !subject.as_selection().1.is_empty() && self.is_state(subject)
        };
        for (flag, domain) in atoms.iter().filter(is_flag).filter_map(|atom| Some((&atom.formula, atom.domain?))) {
            for weight in weights.iter().filter(|weight| self.domains_in(weight) == [domain]) {
                let where_flagged = |holds| Term::of(Op::Ite, [flag.signed(holds), weight.clone(), Term::int(0)]);
                sums.extend([true, false].into_iter().filter_map(|holds| self.total(domain, &where_flagged(holds))));
            }
        }
        sums
    }

    /// About an element: with how many others it stands in a relation, and with how many it does not.
    fn counts_of_partners(&self, patterns: &[Pattern]) -> Vec<Term> {
        let mut counts = Vec::new();
        for (&domain, element) in &self.elements {
            let (Some(bounds), partner) = (&element.bounds, element.variable.fresh_copy()) else { continue };
            let options = |own| {
                let partner = (self.class(own) == domain).then(|| partner.clone());
                Vec::from_iter(self.element(own).into_iter().chain(partner).chain(self.ground_terms(own)))
            };
            let relations = patterns.iter().filter(|pattern| pattern.term.as_selection().1.len() > 1);
            for formula in relations.flat_map(|pattern| instances(pattern, options)) {
                if self.domains_in(&formula).len() == 1 && Term::free_vars([&formula]).contains(&partner) {
                    counts.extend(
                        [true, false]
                            .into_iter()
                            .filter_map(|holds| sum_of(&partner, bounds, &indicator(formula.signed(holds)))),
                    );
                }
            }
        }
        counts
    }
}

impl Element {
    /// How many elements satisfy the formula. If they cannot be counted, 1 where some does.
    pub fn count(&self, formula: Term) -> Term {
        let counted =
            self.bounds.as_ref().and_then(|bounds| sum_of(&self.variable, bounds, &indicator(formula.clone())));
        counted.unwrap_or_else(|| indicator(self.some(formula)))
    }

    pub fn some(&self, formula: Term) -> Term {
        Term::bind(Quantifier::Exists, vec![self.variable.clone()], formula)
    }
}
