//! The formulas with parameters that lemmas are made of. A feature at some elements is an *atom*.

use crate::base::Halt;
use crate::kernel::{Constructor, Kind, Map, Op, Quantifier, Set, Sort, Term};
use crate::model::first_order::{Compiler, Domain, DomainId, Expr, Protocol, Role, Signature, Symbol, System};

/// For a feature that is guessed, the most parameters.
const MOST_PARAMS: usize = 4;
/// For all the guessed existential features together, the most atoms with three elements in each domain.
const MOST_GUESSED_ATOMS: usize = 2500;
const MOST_FEATURES: usize = 3000;

/// What the lemmas may say. Each has the features of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    /// Cells, and comparisons of them.
    Universal,
    /// The quantified formulas that the problem itself has, and what is left of them if one parameter may be anything.
    Mined,
    /// That some element has one or two of the universal features.
    Existential,
}

pub(super) struct Feature {
    pub params: Vec<Term>,
    pub formula: Term,
    pub slots: Vec<usize>,
    pub domains: Vec<DomainId>,
    pub expr: Expr,
    /// Whether a lemma gains only by asserting it. To deny an `exists`, a lemma has its own variables.
    pub is_only_asserted: bool,
}

/// A cell or a variable, with new variables for its parameters.
struct Operand {
    params: Vec<Term>,
    term: Term,
    /// For the term's selectors to apply.
    conditions: Vec<Term>,
}

pub(super) fn features(
    protocol: &Protocol,
    system: &System,
    language: Language,
    compiler: &mut Compiler,
) -> Result<Vec<Feature>, Halt> {
    let mut maker = Maker { compiler, features: Vec::new(), seen: Set::default() };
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
        maker.add_domain(domain, &formulas)?;
    }
    let universal = maker.features.len();
    maker.add_mined(protocol, &formulas, 0);
    if language > Language::Universal {
        // Where there are quorums, what is said of their members serves better than a long guard.
        let most_bound = if maker.add_quorums(protocol) { 1 } else { usize::MAX };
        let guards = protocol.moves.iter().flat_map(|own| &own.guards);
        maker.add_mined(protocol, &Vec::from_iter(protocol.safety.iter().chain(guards).cloned()), most_bound);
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

/// The guards and conditions. Those of the start speak of the state's own variables.
fn written_formulas(protocol: &Protocol, system: &System) -> Vec<Term> {
    let (picks, variables): (Vec<Term>, Vec<Term>) = system.start.next_values.clone().into_iter().unzip();
    let initial = protocol.start.guards.iter().map(|guard| guard.substitute(&picks, &variables));
    let guards = protocol.moves.iter().flat_map(|own| &own.guards);
    protocol.safety.iter().chain(guards).chain(&protocol.assumptions).cloned().chain(initial).collect()
}

struct Maker<'c> {
    compiler: &'c mut Compiler,
    features: Vec<Feature>,
    /// The texts of the formulas, in which only the order of the variables counts, with their symbols and domains.
    seen: Set<(String, Vec<Term>, Vec<DomainId>)>,
}

impl Maker<'_> {
    fn signature(&self) -> &Signature {
        &self.compiler.signature
    }

    /// Unless it is known already, or has a parameter that no lemma's variable can be.
    fn add(&mut self, params: &[Term], formula: Term, is_only_asserted: bool) -> Result<(), Halt> {
        let free = Term::free_vars([&formula]);
        let symbols = free.iter().filter(|var| !params.contains(var)).cloned().collect();
        let params = Vec::from_iter(free.into_iter().filter(|var| params.contains(var)));
        if self.features.len() > MOST_FEATURES {
            return Ok(());
        }
        let (slots, domains): (Vec<usize>, Vec<DomainId>) =
            params.iter().map(|param| self.compiler.bind(param)).collect::<Result<_, _>>()?;
        let expr = self.compiler.formula(&formula)?;
        let domains = Vec::from_iter(domains.into_iter().map(|domain| self.signature().class(domain)));
        let is_new = self.seen.insert((format!("{formula:?}"), symbols, domains.clone()));
        if is_new && domains.iter().all(|&domain| self.signature().is_index(domain)) {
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

    fn add_domain(&mut self, domain: DomainId, written: &[Term]) -> Result<(), Halt> {
        let (ones, others) = (self.operands(domain)?, self.operands(domain)?);
        let kind = self.signature().domain(domain).clone();
        let is_index = self.signature().is_index(domain);
        for (position, one) in ones.iter().enumerate() {
            let is_variable = |operand: &Operand| operand.params.first() == Some(&operand.term);
            for atom in tests(&kind, &one.term, is_variable(one), written) {
                self.add_about(&[one], atom)?;
            }
            for (other_position, other) in others.iter().enumerate().filter(|(_, other)| other.term != one.term) {
                // Through a variable, two literals compare any two cells.
                let is_needed = match kind {
                    Domain::Truth => false,
                    Domain::Tags(_) => is_variable(other),
                    Domain::Elements(_) => {
                        !is_index || is_variable(other) || one.params.is_empty() && other.params.is_empty()
                    }
                    Domain::Numbers(_) => true,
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

    /// The problem's own comparisons of sums, and its formulas that bind at most so many variables.
    fn add_mined(&mut self, protocol: &Protocol, written: &[Term], most_bound: usize) {
        let mut found = Vec::new();
        Term::walk(written, |term| {
            let is_sum = |part: &Term| matches!(part.kind(), Kind::Apply(Op::Add | Op::Subtract | Op::Multiply | Op::Mod, args) if args.len() > 1);
            let compares_sum = term.sort() == Sort::Bool && term.children().iter().any(is_sum);
            found.extend(
                (compares_sum || matches!(term.kind(), Kind::Bind(_, vars, _) if vars.len() <= most_bound))
                    .then_some(term),
            );
            true
        });
        let symbols = Set::from_iter(protocol.constants.iter().chain(&protocol.variables));
        for formula in found {
            let free = Vec::from_iter(Term::free_vars([formula]).into_iter().filter(|var| !symbols.contains(var)));
            if free.len() > MOST_PARAMS || free.iter().any(|var| !var.sort().parts().is_empty()) {
                continue;
            }
            let params = Vec::from_iter(free.iter().map(Term::fresh_copy));
            let formula = formula.substitute(&free, &params);
            let closed = params
                .iter()
                .filter(|_| formula.has_quantifiers())
                .map(|param| Term::bind(Quantifier::Exists, vec![param.clone()], formula.clone()));
            for variant in Vec::from_iter(closed).into_iter().chain([formula]) {
                // What cannot be compiled is no feature.
                let _ = self.add(&params, variant, false);
            }
        }
    }

    /// That some member of a quorum has one or two properties. A relation is one of membership if an assumption says that
    /// some element has it. Tells whether there is such a relation.
    fn add_quorums(&mut self, protocol: &Protocol) -> bool {
        let is_relation = |symbol: &&Symbol| symbol.role == Role::State && symbol.value == Signature::TRUTH;
        let relations = Vec::from_iter(self.signature().symbols.iter().filter(is_relation).map(Symbol::cell));
        let memberships = memberships(&protocol.assumptions);
        for (member, quorum, is_member) in &memberships {
            let mut params = vec![member.clone(), quorum.clone()];
            let about_member =
                relations.iter().filter(|(indices, ..)| indices.iter().any(|own| own.sort() == member.sort()));
            let atoms = Vec::from_iter(
                about_member.map(|(indices, cell, _)| cell.substitute(indices, &shared(indices, &mut params))),
            );
            let literals = Vec::from_iter(atoms.iter().flat_map(|atom| [atom.clone(), atom.negation()]));
            for (position, literal) in literals.iter().enumerate() {
                for other in [None].into_iter().chain(literals[..position / 2 * 2].iter().map(Some)) {
                    let body = Term::of(Op::And, [is_member, literal].into_iter().chain(other).cloned());
                    // What cannot be compiled is no feature.
                    let _ = self.add(&params[1..], Term::bind(Quantifier::Exists, vec![member.clone()], body), true);
                }
            }
        }
        !memberships.is_empty()
    }

    /// From the first so many features, those with the fewest parameters first.
    fn add_existential(&mut self, universal: usize) {
        let places = Vec::from_iter(
            (0..universal).flat_map(|own| (0..self.features[own].params.len()).map(move |param| (own, param))),
        );
        let mut by_arity: Map<usize, Vec<(Vec<Term>, Term)>> = Map::default();
        for (position, &one) in places.iter().enumerate() {
            let shared = self.features[one.0].params[one.1].fresh_copy();
            let is_alike = |other: &&(usize, usize)| {
                self.features[other.0].domains[other.1] == self.features[one.0].domains[one.1]
            };
            for other in [None].into_iter().chain(places[..position].iter().filter(is_alike).map(Some)) {
                let parts =
                    Vec::from_iter([&one].into_iter().chain(other).filter_map(|&place| self.at(place, &shared)));
                let params = Vec::from_iter(parts.iter().flat_map(|(params, _)| params.clone()));
                for signs in 0..(1 << parts.len()) {
                    let literals =
                        parts.iter().enumerate().map(|(number, (_, atom))| atom.signed(signs >> number & 1 == 0));
                    let formula = Term::bind(Quantifier::Exists, vec![shared.clone()], Term::of(Op::And, literals));
                    by_arity
                        .entry(params.len())
                        .or_default()
                        .extend((!parts.is_empty()).then(|| (params.clone(), formula)));
                }
            }
        }
        by_arity.sort_keys();
        let mut atoms = 0;
        for (params, formula) in by_arity.into_values().flatten() {
            atoms += 3_usize.saturating_pow(params.len() as u32);
            if atoms > MOST_GUESSED_ATOMS || self.add(&params, formula, true).is_err() {
                return;
            }
        }
    }

    /// A feature with this variable at one of its parameters, and new ones at the rest. `None` if it only compares them.
    fn at(&self, (feature, position): (usize, usize), variable: &Term) -> Option<(Vec<Term>, Term)> {
        let Feature { params, formula, .. } = &self.features[feature];
        let mut args = Vec::from_iter(params.iter().map(Term::fresh_copy));
        args[position] = variable.clone();
        let atom =
            Some(formula.substitute(params, &args)).filter(|_| Term::free_vars([formula]).len() > params.len())?;
        args.remove(position);
        Some((args, atom))
    }
}

/// For each binary relation of which the formulas say that some element has it: new variables for that element and for the
/// other, and the relation at them.
fn memberships(formulas: &[Term]) -> Vec<(Term, Term, Term)> {
    let (mut witnesses, mut found) = (Set::default(), Map::default());
    Term::walk(formulas, |term| {
        if let Kind::Bind(Quantifier::Exists, vars, _) = term.kind() {
            witnesses.extend(vars.iter().cloned());
        }
        true
    });
    Term::walk(formulas, |term| {
        let (relation, indices) = term.as_selection();
        let position = indices.iter().position(|index| witnesses.contains(index));
        if let Some(position) = position.filter(|_| term.sort() == Sort::Bool && indices.len() == 2) {
            let vars = Vec::from_iter(indices.iter().map(|index| Term::var("index", index.sort())));
            found.insert(
                relation.clone(),
                (vars[position].clone(), vars[1 - position].clone(), relation.selected(&vars)),
            );
        }
        true
    });
    found.into_values().collect()
}

/// For each index, the first variable of its sort that no earlier one has taken. One that is lacking is added.
fn shared(indices: &[Term], variables: &mut Vec<Term>) -> Vec<Term> {
    let mut taken = Vec::new();
    for index in indices {
        let free = variables.iter().find(|var| var.sort() == index.sort() && !taken.contains(*var)).cloned();
        variables.extend(free.is_none().then(|| index.clone()));
        taken.push(free.unwrap_or_else(|| index.clone()));
    }
    taken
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
