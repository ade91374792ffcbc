//! The formulas with parameters that lemmas are made of. A feature at some elements is an *atom*.

mod owners;
mod quantified;

use crate::base::Halt;
use crate::kernel::{Constructor, Kind, Op, Quantifier, Set, Term};
use crate::model::first_order::{Compiler, Domain, DomainId, Expr, Protocol, Role, Signature, Symbol, System};

/// For a feature that is guessed, the most parameters.
const MOST_PARAMS: usize = 4;
const MOST_COMPARED_PARAMS: usize = 3;
const MOST_FEATURES: usize = 3000;

/// What the lemmas may say. The last two each add to the first two, except that `Owned` compares no Booleans.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    /// Cells, and comparisons of them.
    Universal,
    /// The quantified formulas that the problem itself has, and what is left of them if one parameter may be anything;
    /// and that a counter counts processes.
    Mined,
    /// That some process has a mark, and with it some number: every ticket that is out has an owner.
    Owned,
    /// That some element has one or two of the universal features.
    Existential,
}

pub struct Feature {
    pub params: Vec<Term>,
    pub formula: Term,
    pub slots: Vec<usize>,
    pub domains: Vec<DomainId>,
    pub expr: Expr,
    /// Whether a lemma gains only by asserting it. To deny an `exists`, a lemma has its own variables.
    pub is_only_asserted: bool,
}

impl Feature {
    /// Low for a literal of a cube that makes its lemma strong and plain.
    pub fn awkwardness(&self, holds: bool) -> (bool, u8) {
        let atom = match self.formula.kind() {
            Kind::Apply(Op::And, parts) => parts.last().unwrap_or(&self.formula),
            _ => &self.formula,
        };
        let rank = match atom.kind() {
            Kind::Apply(Op::Less | Op::Greater, _) => u8::from(holds),
            Kind::Apply(Op::Equal, sides) if holds && sides[0].sort().is_numeric() => 3,
            _ => 2 * u8::from(!holds),
        };
        (self.formula.has_quantifiers() || self.formula.has_sums(), rank)
    }
}

/// A cell or a variable, with new variables for its parameters.
struct Operand {
    params: Vec<Term>,
    term: Term,
    /// For the term's selectors to apply.
    conditions: Vec<Term>,
}

pub fn features(
    protocol: &Protocol,
    system: &System,
    language: Language,
    compiler: &mut Compiler,
) -> Result<Vec<Feature>, Halt> {
    let mut maker = Maker { compiler, features: Vec::new(), seen: Set::default(), variable_domains: Set::default() };
    let formulas = written_formulas(protocol, system);
    let domains = Set::from_iter(
        maker
            .signature()
            .symbols
            .iter()
            .flat_map(|symbol| symbol.indices.iter().chain([&symbol.value]))
            .map(|&id| maker.signature().class(id)),
    );
    for domain in domains {
        maker.add_domain(domain, &formulas, language != Language::Owned)?;
    }
    let universal = maker.features.len();
    maker.add_mined(protocol, &formulas, 0);
    if language == Language::Owned {
        maker.add_owners(protocol)?;
    }
    if language > Language::Universal {
        maker.add_counters(protocol, &Vec::from_iter(initial_formulas(protocol, system)));
        maker.add_mined(protocol, &protocol.topics, usize::MAX);
        // Where there are quorums, what is said of their members serves better than a long guard.
        let most_bound = if maker.add_quorums(protocol) { 1 } else { usize::MAX };
        let guards = protocol.moves.iter().flat_map(|own| &own.guards).cloned();
        // What holds of all elements at the start seldom stays so.
        let initial =
            initial_formulas(protocol, system).filter(|own| matches!(own.kind(), Kind::Bind(Quantifier::Exists, ..)));
        maker.add_mined(
            protocol,
            &Vec::from_iter(protocol.safety.iter().cloned().chain(guards).chain(initial)),
            most_bound,
        );
    }
    if language == Language::Existential {
        maker.add_existential(universal);
    }
    if maker.features.len() > MOST_FEATURES {
        Err(Halt::GaveUp("there are too many features".into()))
    } else {
        Ok(maker.features)
    }
}

/// The guards and conditions.
fn written_formulas(protocol: &Protocol, system: &System) -> Vec<Term> {
    let guards = protocol.moves.iter().flat_map(|own| &own.guards);
    protocol
        .safety
        .iter()
        .chain(guards)
        .chain(&protocol.assumptions)
        .cloned()
        .chain(initial_formulas(protocol, system))
        .collect()
}

/// Over the state's own variables.
fn initial_formulas(protocol: &Protocol, system: &System) -> impl Iterator<Item = Term> {
    let (picks, variables): (Vec<Term>, Vec<Term>) = system.start.next_values.clone().into_iter().unzip();
    protocol.start.guards.iter().map(move |guard| guard.substitute(&picks, &variables))
}

struct Maker<'c> {
    compiler: &'c mut Compiler,
    features: Vec<Feature>,
    /// The texts of the formulas, in which only the order of the variables counts, with their symbols and domains.
    seen: Set<(String, Vec<Option<Term>>, Vec<DomainId>)>,
    /// Those that a lemma's variables may have, beside the domains of indices.
    variable_domains: Set<DomainId>,
}

impl Maker<'_> {
    fn signature(&self) -> &Signature {
        &self.compiler.signature
    }

    /// Unless it is known already, or has a parameter that no lemma's variable can be.
    fn add(&mut self, params: &[Term], formula: Term, is_only_asserted: bool) -> Result<(), Halt> {
        let free = Term::free_vars([&formula]);
        let symbols = free.iter().map(|var| Some(var.clone()).filter(|var| !params.contains(var))).collect();
        let params = Vec::from_iter(free.into_iter().filter(|var| params.contains(var)));
        if self.features.len() > MOST_FEATURES {
            return Ok(());
        }
        let (slots, domains): (Vec<usize>, Vec<DomainId>) =
            params.iter().map(|param| self.compiler.bind(param)).collect::<Result<_, _>>()?;
        let expr = self.compiler.formula(&formula)?;
        let domains = Vec::from_iter(domains.into_iter().map(|domain| self.signature().class(domain)));
        let is_new = self.seen.insert((format!("{formula:?}"), symbols, domains.clone()));
        if is_new
            && domains
                .iter()
                .all(|&domain| self.signature().is_index(domain) || self.variable_domains.contains(&domain))
        {
            self.features.push(Feature { params, formula, slots, domains, expr, is_only_asserted });
        }
        Ok(())
    }

    fn add_about(&mut self, operands: &[&Operand], atom: Term) -> Result<(), Halt> {
        let params = Vec::from_iter(operands.iter().flat_map(|operand| operand.params.clone()));
        let conditions = operands.iter().flat_map(|operand| operand.conditions.clone());
        if params.len() > MOST_PARAMS && operands.iter().all(|operand| operand.params.len() > 1) && operands.len() > 1 {
            return Ok(());
        }
        self.add(&params, Term::of(Op::And, conditions.chain([atom])), false)
    }

    /// The cells with values of the domain, and last a variable if it is one of indices.
    fn operands(&mut self, domain: DomainId) -> Result<Vec<Operand>, Halt> {
        let signature = self.signature();
        let lasting = || signature.symbols.iter().filter(|symbol| symbol.role != Role::Pick);
        let cells = lasting().filter(|symbol| signature.class(symbol.value) == domain).map(|symbol| symbol.cell());
        let mut operands = Vec::from_iter(cells.map(|(params, term, conditions)| Operand { params, term, conditions }));
        let index_of = |symbol: &Symbol| {
            let position = symbol.indices.iter().position(|&index| signature.class(index) == domain)?;
            Some(symbol.cell().0[position].clone())
        };
        let variable = lasting().find_map(index_of);
        if let Some(variable) = variable {
            self.compiler.bind_within(&variable, domain)?;
            operands.push(Operand { params: vec![variable.clone()], term: variable, conditions: Vec::new() });
        }
        Ok(operands)
    }

    fn add_domain(&mut self, domain: DomainId, written: &[Term], compares_flags: bool) -> Result<(), Halt> {
        let (ones, others) = (self.operands(domain)?, self.operands(domain)?);
        let kind = self.signature().domain(domain).clone();
        let is_index = self.signature().is_index(domain);
        let has_numbers = self.signature().has_numbers();
        for (position, one) in ones.iter().enumerate() {
            let is_variable = |operand: &Operand| operand.params.first() == Some(&operand.term);
            for atom in tests(&kind, &one.term, is_variable(one), written) {
                self.add_about(&[one], atom)?;
            }
            for (other_position, other) in others.iter().enumerate().filter(|(_, other)| other.term != one.term) {
                // Through a variable, two literals compare any two cells.
                let params = one.params.len() + other.params.len();
                let is_needed = match kind {
                    Domain::Truth => {
                        compares_flags && has_numbers && (one.params.is_empty() || other.params.is_empty())
                    }
                    Domain::Tags(_) => is_variable(other) || !is_index && params <= MOST_COMPARED_PARAMS,
                    Domain::Elements(_) => {
                        !is_index || is_variable(other) || one.params.is_empty() && other.params.is_empty()
                    }
                    Domain::Numbers(_) => params <= MOST_COMPARED_PARAMS,
                };
                for atom in comparisons(&kind, [&one.term, &other.term], position <= other_position)
                    .into_iter()
                    .filter(|_| is_needed)
                {
                    self.add_about(&[one, other], atom)?;
                }
            }
        }
        Ok(())
    }
}

/// What can be asked of one term.
fn tests(domain: &Domain, term: &Term, is_variable: bool, written: &[Term]) -> Vec<Term> {
    match domain {
        Domain::Truth => vec![term.clone()],
        Domain::Elements(_) => Vec::new(),
        Domain::Tags(datatype) => {
            let test = |made: Constructor| match made.variant().fields.is_empty() {
                true => Term::of(Op::Equal, [term.clone(), Term::of(Op::Construct(made), [])]),
                false => Term::of(Op::Test(made), [term.clone()]),
            };
            // Processes that the problem does not name are alike.
            let is_named = |made: &Constructor| mentions(written, Op::Construct(*made));
            let skipped = usize::from(datatype.constructors().len() <= 2);
            datatype.constructors().skip(skipped).filter(|made| !is_variable || is_named(made)).map(test).collect()
        }
        Domain::Numbers(numbers) => {
            let ops: &[Op] = if numbers.are_ordered { &[Op::Equal, Op::Less, Op::Greater] } else { &[Op::Equal] };
            let landmarks = numbers.landmarks.iter().map(|&landmark| Term::int(landmark.into()));
            landmarks
                .flat_map(|landmark| ops.iter().map(move |&op| Term::of(op, [term.clone(), landmark.clone()])))
                .collect()
        }
    }
}

/// What can be asked of two. The symmetric ones are asked only `in_order`.
fn comparisons(domain: &Domain, [left, right]: [&Term; 2], in_order: bool) -> Vec<Term> {
    let related = |op, right: &Term| Term::of(op, [left.clone(), right.clone()]);
    let mut atoms = Vec::from_iter(in_order.then(|| related(Op::Equal, right)));
    if let Domain::Numbers(numbers) = domain {
        atoms.extend(numbers.are_ordered.then(|| related(Op::Less, right)));
        atoms
            .extend(numbers.are_counted.then(|| related(Op::Equal, &Term::of(Op::Add, [right.clone(), Term::int(1)]))));
    }
    atoms
}

fn mentions(formulas: &[Term], op: Op) -> bool {
    let mut is_found = false;
    Term::walk(formulas, |term| {
        is_found |= matches!(term.kind(), Kind::Apply(own, _) if *own == op);
        !is_found
    });
    is_found
}
