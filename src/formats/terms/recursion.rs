//! Recursive definitions, read as folds.
//!
//! The body is specialised to each constructor of one parameter, which decides its testers and selectors.
//! Whether what is left is structural is for the kernel to say.

use super::{Definition, Env, Symbol};
use crate::kernel::fold::applications;
use crate::kernel::graph::components;
use crate::kernel::{Branch, Constructor, Fold, Kind, Map, Op, Recursion, Term};
use crate::syntax::{Error, Sexpr};

/// How many ways to pick the parameters that a group recurses on are tried.
const MOST_ATTEMPTS: usize = 256;

/// A name, its parameters, the sort of its result, and its body.
pub type RecursiveDefinition<'e> = [&'e Sexpr; 4];

impl Env {
    /// Defines functions that may use themselves and each other.
    pub fn define_recursive(&mut self, definitions: &[RecursiveDefinition]) -> Result<(), Error> {
        self.atomically(|env| {
            let folds: Vec<Fold> = definitions.iter().map(|each| env.declare_fold(each)).collect::<Result<_, _>>()?;
            let mut bodies: Map<Fold, Term> = Map::default();
            for (&fold, [.., body]) in folds.iter().zip(definitions) {
                let mut scope = env.scope();
                fold.get().params.iter().for_each(|param| scope.define(param.name(), param.clone()));
                bodies.insert(fold, scope.term_of(body, fold.result)?);
            }
            let callees = |fold: Fold| applications([&bodies[&fold]]).into_iter().map(|(callee, _)| callee);
            for group in components(folds.iter().copied(), callees) {
                let first = group[0];
                if define(&group, &bodies) {
                    continue;
                }
                if folds.len() > 1 || callees(first).any(|callee| callee == first) {
                    let [name, ..] = definitions[bodies.get_index_of(&first).expect("one of the folds")];
                    let rule = "it must call itself only on fields of one datatype parameter, after a match or a \
                                tester, and use no predicate or quantifier";
                    return Err(name.error(format!("the recursion of {name} is not structural: {rule}")));
                }
                env.declare(&first.name, Symbol::Definition(Definition::new(first.params.clone(), bodies[0].clone())));
            }
            Ok(())
        })
    }

    fn declare_fold(&mut self, [name, params, sort, _]: &RecursiveDefinition) -> Result<Fold, Error> {
        let text = self.new_name(name)?;
        if self.selectors.contains(text) || super::is_operator(text) {
            return Err(name.error(format!("{name} is already declared")));
        }
        let fold = Fold::declare(text, self.scope().bind(params)?, self.sort(sort)?);
        self.declare(text, Symbol::Operator(Op::Fold(fold)));
        Ok(fold)
    }
}

/// Whether the kernel accepts the group with some choice of the parameters to take apart.
fn define(group: &[Fold], bodies: &Map<Fold, Term>) -> bool {
    let mut attempts: Vec<Map<Fold, Recursion>> = vec![Map::default()];
    for &fold in group {
        let options = Vec::from_iter((0..fold.params.len()).filter_map(|at| recursion(fold, at, &bodies[&fold])));
        let extended = |attempt: &Map<Fold, Recursion>, option: &Recursion| {
            attempt.clone().into_iter().chain([(fold, option.clone())]).collect()
        };
        let longer = attempts.iter().flat_map(|attempt| options.iter().map(|option| extended(attempt, option)));
        attempts = longer.take(MOST_ATTEMPTS).collect();
    }
    attempts.into_iter().any(Fold::define)
}

fn recursion(fold: Fold, subject: usize, body: &Term) -> Option<Recursion> {
    let param = &fold.params[subject];
    let branch = |constructor: Constructor| {
        let named = constructor.variant().fields.iter().zip(constructor.field_sorts());
        let fields: Vec<Term> = named.map(|((name, _), sort)| Term::var(name.clone(), sort)).collect();
        let built = Term::of(Op::Construct(constructor), fields.clone());
        Branch { fields, body: body.substitute(std::slice::from_ref(param), &[built]).rewritten(&mut decided) }
    };
    Some(Recursion { subject, branches: param.sort().as_datatype()?.constructors().map(branch).collect() })
}

/// What an application plainly equals, where the constructors of its arguments tell.
fn decided(op: Op, args: &[Term]) -> Option<Term> {
    let built = |term: &Term| if let Kind::Apply(Op::Construct(by), _) = term.kind() { Some(*by) } else { None };
    let is = |value: bool| move |term: &Term| *term == Term::bool(value);
    match (op, args) {
        (Op::Test(tested), [arg]) => Some(Term::bool(built(arg)? == tested)),
        (Op::Field(owner, field), [arg]) if built(arg) == Some(owner) => Some(arg.children()[field].clone()),
        (Op::Equal | Op::Distinct, [left, right]) if left == right => Some(Term::bool(op == Op::Equal)),
        (Op::Equal | Op::Distinct, [left, right]) if built(left)? != built(right)? => Some(Term::bool(op != Op::Equal)),
        (Op::Not, [arg]) if is(true)(arg) || is(false)(arg) => Some(Term::bool(arg.is_false())),
        (Op::And, _) if args.iter().any(is(false)) => Some(Term::bool(false)),
        (Op::Or, _) if args.iter().any(is(true)) => Some(Term::bool(true)),
        (Op::Implies, [premise, _]) if is(false)(premise) => Some(Term::bool(true)),
        (Op::Ite, [test, yes, _]) if is(true)(test) => Some(yes.clone()),
        (Op::Ite, [test, _, no]) if is(false)(test) => Some(no.clone()),
        _ => None,
    }
}
