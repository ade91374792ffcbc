//! From the kernel's terms to expressions. Arrays and datatypes are taken apart, down to plain values.

use super::expression::Expr;
use super::protocol::{Move, Protocol};
use super::ranges::IndexRange;
use super::signature::{Access, Domain, DomainId, Numbers, Role, Signature, Symbol};
use super::unsupported;
use crate::base::Halt;
use crate::formats::terms::constant_value;
use crate::kernel::{Constructor, Kind, Map, Op, Quantifier, Set, Sort, Term};
use crate::logic::is_recursive;

/// An expression shares nothing, and is evaluated by recursion.
const MOST_NODES: usize = 500_000;
const DEEPEST_TERM: usize = 300;

/// A protocol's formulas, compiled.
pub struct System {
    pub assumptions: Vec<Expr>,
    pub start: CompiledMove,
    pub moves: Vec<CompiledMove>,
    pub safety: Vec<Expr>,
}

pub struct CompiledMove {
    /// The conjuncts that read only the present state and plain picks.
    pub guard: Expr,
    pub effect: Expr,
    /// The symbols of the state that it may change, and those of its picks.
    pub changed: Vec<usize>,
    pub picks: Vec<usize>,
    /// Each pick that is the next value of a variable, with that variable.
    pub next_values: Map<Term, Term>,
}

/// A way into a value, with the index that it takes.
#[derive(Clone)]
enum Step {
    Index(Term),
    Field(Constructor, usize),
}

type Typed = (Expr, DomainId);

pub struct Compiler {
    pub signature: Signature,
    symbols: Map<(Term, Vec<Access>), usize>,
    /// Each bound variable's domain. Its position is its slot.
    bound: Map<Term, DomainId>,
    /// Within a move, the terms that stand for variables in the next state.
    next_values: Map<Term, Term>,
    nodes: usize,
    depth: usize,
}

fn pair(left: Expr, right: Expr) -> Box<[Expr; 2]> {
    Box::new([left, right])
}

impl Compiler {
    pub fn new(protocol: &Protocol) -> Result<(Compiler, System), Halt> {
        let (symbols, bound, next_values, nodes, depth) = Default::default();
        let mut compiler = Compiler { signature: Signature::new(), symbols, bound, next_values, nodes, depth };
        protocol.constants.iter().try_for_each(|constant| compiler.declare(constant, Role::Constant))?;
        protocol.variables.iter().try_for_each(|variable| compiler.declare(variable, Role::State))?;
        let system = System {
            assumptions: compiler.formulas(&protocol.assumptions)?,
            start: compiler.compile_move(&protocol.start, &protocol.variables)?,
            moves: protocol
                .moves
                .iter()
                .map(|own| compiler.compile_move(own, &protocol.variables))
                .collect::<Result<_, _>>()?,
            safety: compiler.formulas(&protocol.safety)?,
        };
        Ok((compiler, system))
    }

    /// Gives the variable a slot, unless it has one. Tells that, and its domain.
    pub fn bind(&mut self, var: &Term) -> Result<(usize, DomainId), Halt> {
        if !self.bound.contains_key(var) {
            let domain = self.plain_domain(var.sort())?;
            self.bound.insert(var.clone(), domain);
            self.signature.slots.push(domain);
        }
        let (slot, _, &domain) = self.bound.get_full(var).expect("inserted above");
        Ok((slot, domain))
    }

    /// The same for a variable that no index or comparison may tie to its domain.
    pub fn bind_within(&mut self, var: &Term, domain: DomainId) -> Result<(), Halt> {
        self.bind(var).map(|(_, own)| self.signature.merge(domain, own))
    }

    /// Its free variables are constants, variables of the state, or [bound](Compiler::bind).
    pub fn formula(&mut self, formula: &Term) -> Result<Expr, Halt> {
        Ok(self.plain(formula, &[])?.0)
    }

    /// The same for a formula that may mention the move's picks too.
    pub fn about_step(&mut self, own: &CompiledMove, formula: &Term) -> Result<Expr, Halt> {
        self.next_values = own.next_values.clone();
        let compiled = self.formula(formula);
        self.next_values.clear();
        compiled
    }

    /// By domain, the ranges that the protocol's guards keep indices within.
    pub fn ranges(&mut self, protocol: &Protocol) -> Map<DomainId, IndexRange> {
        let formulas = protocol.moves.iter().flat_map(|own| own.guards.iter().chain(&own.args));
        let mut ranges = Map::default();
        for range in IndexRange::all_in(formulas, &protocol.constants) {
            let Ok((_, domain)) = self.plain(&range.high, &[]) else { continue };
            let is_integer_index =
                |&id: &DomainId| self.signature.is_index(id) && matches!(self.signature.domain(id), Domain::Numbers(_));
            // A numeral belongs to no domain.
            let domain = if range.high.has_variables() {
                Some(domain)
            } else {
                self.signature.domain_ids().find(is_integer_index)
            };
            domain
                .into_iter()
                .for_each(|domain| _ = ranges.entry(self.signature.class(domain)).or_insert(range.clone()));
        }
        ranges
    }

    fn formulas(&mut self, formulas: &[Term]) -> Result<Vec<Expr>, Halt> {
        formulas.iter().map(|formula| self.formula(formula)).collect()
    }

    /// For the sort of an index or a bound variable.
    fn plain_domain(&mut self, sort: Sort) -> Result<DomainId, Halt> {
        let domain = self.signature.domain_of(sort).filter(|_| sort.parts().is_empty());
        domain.ok_or_else(|| unsupported(&format!("an index or a bound variable of sort {sort}")))
    }

    fn declare(&mut self, variable: &Term, role: Role) -> Result<(), Halt> {
        let mut pending = vec![(variable.sort(), Vec::new(), Vec::new())];
        while let Some((sort, path, indices)) = pending.pop() {
            let extended = |access| [&path[..], &[access]].concat();
            if let Some(array) = sort.as_array() {
                let index = self.plain_domain(array.index)?;
                pending.push((array.element, extended(Access::Index), [&indices[..], &[index]].concat()));
                continue;
            }
            let value =
                self.signature.domain_of(sort).filter(|_| !is_recursive(sort) && self.symbols.len() < MOST_NODES);
            let value = value.ok_or_else(|| unsupported(&format!("values of sort {sort}")))?;
            for owner in sort.as_datatype().into_iter().flat_map(|datatype| datatype.constructors()) {
                let fields = owner.field_sorts().into_iter().enumerate();
                pending
                    .extend(fields.map(|(field, sort)| (sort, extended(Access::Field(owner, field)), indices.clone())));
            }
            if !self.symbols.contains_key(&(variable.clone(), path.clone())) {
                self.symbols.insert((variable.clone(), path.clone()), self.symbols.len());
                self.signature.symbols.push(Symbol { variable: variable.clone(), path, role, indices, value });
            }
        }
        Ok(())
    }

    fn compile_move(&mut self, own: &Move, variables: &[Term]) -> Result<CompiledMove, Halt> {
        let (mut changed, mut updates) = (Set::default(), Vec::new());
        for (variable, arg) in variables.iter().zip(&own.args).filter(|(variable, arg)| variable != arg) {
            changed.insert(variable);
            let is_next_value = own.picks.contains(arg) && !self.next_values.contains_key(arg);
            let next = if is_next_value { arg.clone() } else { variable.fresh_copy() };
            updates.extend((next != *arg).then(|| Term::of(Op::Equal, [next.clone(), arg.clone()])));
            self.next_values.insert(next, variable.clone());
        }
        let picks = Set::from_iter(own.picks.iter().filter(|pick| !self.next_values.contains_key(*pick)));
        picks.iter().try_for_each(|pick| self.declare(pick, Role::Pick))?;
        let conjuncts = self.formulas(&[&own.guards[..], &updates].concat())?;
        let symbols = &self.signature.symbols;
        let (effects, guards) =
            conjuncts.into_iter().partition(|part| part.reads_next(&|symbol| !symbols[symbol].is_plain_pick()));
        let within =
            |vars: &Set<&Term>| (0..symbols.len()).filter(|&symbol| vars.contains(&symbols[symbol].variable)).collect();
        Ok(CompiledMove {
            guard: Expr::Junction(true, guards),
            effect: Expr::Junction(true, effects),
            changed: within(&changed),
            picks: within(&picks),
            next_values: std::mem::take(&mut self.next_values),
        })
    }

    /// The plain value that the path leads to within the term.
    fn plain(&mut self, term: &Term, path: &[Step]) -> Result<Typed, Halt> {
        (self.nodes, self.depth) = (self.nodes + 1, self.depth + 1);
        let result = match term.kind() {
            _ if self.nodes > MOST_NODES || self.depth > DEEPEST_TERM => Err(unsupported("so large a formula")),
            Kind::Bool(value) => Ok((Expr::Value((*value).into()), Signature::TRUTH)),
            Kind::Var { .. } => self.variable(term, path),
            Kind::Bind(quantifier, vars, body) => {
                self.quantified(*quantifier, vars, body).map(|expr| (expr, Signature::TRUTH))
            }
            _ if term.sort().is_numeric() && constant_value(term).is_some() => self.numeral(term),
            Kind::Apply(op, args) => self.application(*op, args, path, term.sort()),
            Kind::Number(..) | Kind::Call(..) => Err(unsupported("bit-vectors or calls")),
        };
        self.depth -= 1;
        result
    }

    fn numeral(&mut self, term: &Term) -> Result<Typed, Halt> {
        let value = small_integer(term).ok_or_else(|| unsupported("fractions or large numbers"))?;
        let numbers = Numbers { landmarks: Set::from_iter([value]), ..Numbers::default() };
        Ok((Expr::Value(value), self.signature.add(Domain::Numbers(numbers))))
    }

    fn variable(&mut self, var: &Term, path: &[Step]) -> Result<Typed, Halt> {
        let access = |step: &Step| match *step {
            Step::Index(_) => Access::Index,
            Step::Field(owner, field) => Access::Field(owner, field),
        };
        let key = (self.next_values.get(var).unwrap_or(var).clone(), path.iter().map(access).collect());
        let symbol = match (self.bound.get_full(var), self.symbols.get(&key)) {
            (Some((slot, _, &domain)), _) => return Ok((Expr::Slot(slot), domain)),
            (_, Some(&symbol)) => symbol,
            _ => return Err(unsupported("an undeclared variable")),
        };
        let mut indices = Vec::new();
        for index in path.iter().filter_map(|step| if let Step::Index(index) = step { Some(index) } else { None }) {
            let (expr, domain) = self.plain(index, &[])?;
            self.signature.merge(domain, self.signature.symbols[symbol].indices[indices.len()]);
            indices.push(expr);
        }
        let Symbol { role, value, .. } = self.signature.symbols[symbol];
        Ok((Expr::Cell { symbol, is_next: role == Role::Pick || self.next_values.contains_key(var), indices }, value))
    }

    /// A pick may be bound again, as in the test whether its action is enabled. So each binder gets new variables.
    fn quantified(&mut self, quantifier: Quantifier, vars: &[Term], body: &Term) -> Result<Expr, Halt> {
        let copies = Vec::from_iter(vars.iter().map(Term::fresh_copy));
        let slots: Vec<(usize, DomainId)> = copies.iter().map(|var| self.bind(var)).collect::<Result<_, _>>()?;
        let bind = |body, (slot, domain)| Expr::Bind(quantifier == Quantifier::Forall, slot, domain, Box::new(body));
        Ok(slots.into_iter().rfold(self.formula(&body.substitute(vars, &copies))?, bind))
    }

    fn application(&mut self, op: Op, args: &[Term], path: &[Step], sort: Sort) -> Result<Typed, Halt> {
        let behind = |step: Step| [&[step], path].concat();
        match (op, path) {
            (Op::Select, _) => self.plain(&args[0], &behind(Step::Index(args[1].clone()))),
            (Op::Field(owner, field), _) => self.plain(&args[0], &behind(Step::Field(owner, field))),
            (Op::Store, [Step::Index(index), rest @ ..]) => {
                let is_written = self.equal([&args[1], index], &[], index.sort())?;
                self.conditional(is_written, (&args[2], rest), (&args[0], path))
            }
            (Op::Constant(_), [_, rest @ ..]) => self.plain(&args[0], rest),
            (Op::Lambda(closure), [Step::Index(index), rest @ ..]) => self.plain(&closure.at(args, index), rest),
            (Op::Construct(made), [Step::Field(owner, field), rest @ ..]) if made == *owner => {
                self.plain(&args[*field], rest)
            }
            // A selector on the wrong constructor may have any value.
            (Op::Construct(_), [_, ..]) => {
                Ok((Expr::Value(0), self.signature.add(Domain::Numbers(Numbers::default()))))
            }
            (Op::Construct(made), []) => {
                Ok((Expr::Value(made.index as i32), self.signature.domain_of(sort).expect("a datatype")))
            }
            (Op::Ite, _) => {
                self.formula(&args[0]).and_then(|test| self.conditional(test, (&args[1], path), (&args[2], path)))
            }
            (Op::Sum, _) => self.sum(&Term::of(op, args.to_vec())),
            (Op::ToReal, _) => self.plain(&args[0], path),
            (Op::Add | Op::Subtract | Op::Multiply | Op::Div | Op::Mod, _) => self.arithmetic(op, args),
            _ => Ok((self.connective(op, args)?, Signature::TRUTH)),
        }
    }

    fn conditional(&mut self, test: Expr, yes: (&Term, &[Step]), no: (&Term, &[Step])) -> Result<Typed, Halt> {
        let ((yes, domain), (no, other)) = (self.plain(yes.0, yes.1)?, self.plain(no.0, no.1)?);
        self.signature.merge(domain, other);
        Ok((Expr::Ite(Box::new([test, yes, no])), domain))
    }

    fn sum(&mut self, sum: &Term) -> Result<Typed, Halt> {
        let (index, ..) = sum.as_sum().expect("a sum");
        let (slot, indices) = self.bind(&index)?;
        let (term, of_terms) = self.plain(&sum.summand(&index), &[])?;
        let domain =
            self.signature.add(Domain::Numbers(Numbers { are_ordered: true, are_counted: true, ..Numbers::default() }));
        // The 0 and 1 of a count are no landmarks for its value.
        if self
            .signature
            .symbols
            .iter()
            .any(|symbol| self.signature.class(symbol.value) == self.signature.class(of_terms))
        {
            self.signature.merge(domain, of_terms);
        }
        Ok((Expr::Sum(slot, indices, Box::new(term)), domain))
    }

    /// A constant operand is no landmark.
    fn arithmetic(&mut self, op: Op, args: &[Term]) -> Result<Typed, Halt> {
        let domain =
            self.signature.add(Domain::Numbers(Numbers { are_ordered: true, are_counted: true, ..Numbers::default() }));
        let mut operands = if args.len() == 1 { vec![Expr::Value(0)] } else { Vec::new() };
        for arg in args {
            let (operand, own) =
                small_integer(arg).map_or_else(|| self.plain(arg, &[]), |value| Ok((Expr::Value(value), domain)))?;
            self.signature.merge(domain, own);
            operands.push(operand);
        }
        let result = operands.into_iter().reduce(|left, right| Expr::Arithmetic(op, pair(left, right)));
        Ok((result.filter(|_| args.len() <= DEEPEST_TERM).ok_or_else(|| unsupported("so long a sum"))?, domain))
    }

    fn connective(&mut self, op: Op, args: &[Term]) -> Result<Expr, Halt> {
        let all = |parts: Result<Vec<Expr>, Halt>| {
            parts.map(|mut parts| if parts.len() == 1 { parts.remove(0) } else { Expr::Junction(true, parts) })
        };
        match op {
            Op::Not => Ok(self.formula(&args[0])?.negated()),
            Op::And | Op::Or => Ok(Expr::Junction(op == Op::And, self.formulas(args)?)),
            Op::Implies => {
                let (conclusion, premises) = args.split_last().expect("two arguments");
                let parts = self.formulas(premises)?.into_iter().map(Expr::negated).chain([self.formula(conclusion)?]);
                Ok(Expr::Junction(false, parts.collect()))
            }
            Op::Xor if args.len() == 2 => Ok(self.equal([&args[0], &args[1]], &[], Sort::Bool)?.negated()),
            Op::Test(tested) => Ok(Expr::Equal(pair(self.formula(&args[0])?, Expr::Value(tested.index as i32)))),
            // Numbers that only start alike are never compared with each other.
            Op::Equal => {
                let pivot = args.iter().position(|arg| !arg.has_variables()).unwrap_or(0);
                let others = args.iter().enumerate().filter(|(position, _)| *position != pivot);
                let ordered =
                    |(position, arg)| if position < pivot { [arg, &args[pivot]] } else { [&args[pivot], arg] };
                all(others.map(|other| self.equal(ordered(other), &[], args[0].sort())).collect())
            }
            Op::Distinct => {
                let pairs =
                    (0..args.len()).flat_map(|later| args[..later].iter().map(move |earlier| [earlier, &args[later]]));
                all(pairs.map(|sides| Ok(self.equal(sides, &[], sides[0].sort())?.negated())).collect())
            }
            Op::Less | Op::AtMost | Op::Greater | Op::AtLeast => {
                all(args.windows(2).map(|sides| self.comparison(op, sides)).collect())
            }
            _ => Err(unsupported(&format!("the operator {op:?}"))),
        }
    }

    fn comparison(&mut self, op: Op, sides: &[Term]) -> Result<Expr, Halt> {
        let ((left, domain), (right, other)) = (self.plain(&sides[0], &[])?, self.plain(&sides[1], &[])?);
        self.signature.merge(domain, other);
        self.signature.numbers(domain).into_iter().for_each(|numbers| numbers.are_ordered = true);
        let less = Expr::Less(if matches!(op, Op::Less | Op::AtLeast) { pair(left, right) } else { pair(right, left) });
        Ok(if matches!(op, Op::Less | Op::Greater) { less } else { less.negated() })
    }

    /// That the path leads to equal values in both terms. Those have this sort.
    fn equal(&mut self, sides: [&Term; 2], path: &[Step], sort: Sort) -> Result<Expr, Halt> {
        let extended = |step: Step| [path, &[step]].concat();
        if let Some(array) = sort.as_array() {
            let index = Term::var("index", array.index);
            let (slot, domain) = self.bind(&index)?;
            return Ok(Expr::Bind(
                true,
                slot,
                domain,
                Box::new(self.equal(sides, &extended(Step::Index(index)), array.element)?),
            ));
        }
        let ((left, domain), (right, other)) = (self.plain(sides[0], path)?, self.plain(sides[1], path)?);
        self.signature.merge(domain, other);
        let Some(datatype) = sort.as_datatype().filter(|_| !sort.parts().is_empty()) else {
            return Ok(if sort == Sort::Bool { Expr::Iff(pair(left, right)) } else { Expr::Equal(pair(left, right)) });
        };
        if is_recursive(sort) {
            return Err(unsupported("recursive datatypes"));
        }
        let mut conjuncts = vec![Expr::Equal(pair(left, right.clone()))];
        for owner in datatype.constructors() {
            let is_other = Expr::Equal(pair(right.clone(), Expr::Value(owner.index as i32))).negated();
            for (field, sort) in owner.field_sorts().into_iter().enumerate() {
                conjuncts.push(Expr::Junction(
                    false,
                    vec![is_other.clone(), self.equal(sides, &extended(Step::Field(owner, field)), sort)?],
                ));
            }
        }
        Ok(Expr::Junction(true, conjuncts))
    }
}

fn small_integer(term: &Term) -> Option<i32> {
    constant_value(term)?.to_i64()?.try_into().ok()
}
