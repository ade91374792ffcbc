//! A controller in Python: a function for each phase, and a class that calls them in turn.

use super::expression::{Expressions, Identifiers, quoted};
use super::{Code, Controller, Language};
use crate::base::Halt;
use crate::logic::{Operator, Sort, Term, deep};

const OPENING: &str = r#""""A controller that wins its game, written by munu from a checked proof.

    controller = Controller(initial_values)
    values = controller.step(inputs)  # one round

Both arguments, and the result, are dicts by name. Numbers are exact: int and Fraction.
A ValueError means that the game does not allow those initial values or inputs, and changes nothing.
Each function plays one round from a location, and says which function plays the next.
"""

from collections import namedtuple
from fractions import Fraction

Move = namedtuple("Move", "location play state memory", defaults=[()])
"#;

const CLASS: &str = r#"

def exact(kind, value):
    if kind is bool:
        return bool(value)
    # The parts of a fraction keep the type of a machine integer, such as NumPy's.
    number = Fraction(*map(int, Fraction(value).as_integer_ratio()))
    if kind(number) != number:
        raise ValueError(f"{value!r} is not an integer")
    return kind(number)


class Controller:
    def __init__(self, values):
        self._make(start(*[exact(kind, values[name]) for name, kind in VARIABLES.items()]))

    def step(self, inputs):
        given = [exact(kind, inputs[name]) for name, kind in INPUTS.items()]
        self._make(self._play(*self._state, *given, *self._memory))
        return dict(zip(VARIABLES, self._state))

    def _make(self, move):
        self.location, self._play, self._state, self._memory = move
"#;

struct Printer<'a> {
    controller: &'a Controller,
    expressions: Expressions,
    /// By phase.
    functions: Vec<String>,
    text: String,
}

pub(super) fn program(controller: &Controller) -> Result<String, Halt> {
    let (Controller { inputs, variables, start, phases }, mut identifiers) = (controller, Identifiers::new());
    let mut expressions = Expressions::new(Language::Python);
    expressions.names.extend(variables.iter().chain(inputs).map(|var| (var.clone(), identifiers.like(var.name()))));
    let functions =
        phases.iter().zip(1..).map(|(phase, number)| identifiers.like(&format!("at_{}_{number}", phase.location)));
    let mut printer = Printer { controller, expressions, functions: functions.collect(), text: String::new() };
    let longest_memory = phases.iter().map(|phase| phase.memory.len()).max().unwrap_or(0);
    let remembered = Vec::from_iter((1..=longest_memory).map(|number| identifiers.like(&format!("earlier{number}"))));

    printer.function("start", variables, start)?;
    for (number, phase) in phases.iter().enumerate() {
        printer.expressions.names.extend(phase.memory.iter().cloned().zip(remembered.iter().cloned()));
        let (name, params) = (printer.functions[number].clone(), [&variables[..], inputs, &phase.memory].concat());
        printer.function(&name, &params, &phase.code)?;
    }
    let helpers = String::from_iter(printer.expressions.helpers.iter().map(helper));
    Ok(format!(
        "{OPENING}VARIABLES = {}\nINPUTS = {}\n{CLASS}{helpers}{}",
        kinds(variables),
        kinds(inputs),
        printer.text
    ))
}

fn kinds(vars: &[Term]) -> String {
    let kind = |var: &Term| match var.sort() {
        Sort::Bool => "bool",
        Sort::Int => "int",
        _ => "Fraction",
    };
    let entries = Vec::from_iter(vars.iter().map(|var| format!("{}: {}", quoted(var.name()), kind(var))));
    format!("{{{}}}", entries.join(", "))
}

/// As in SMT-LIB, a remainder is never negative. The proof holds whatever a division by zero gives.
fn helper(operator: &Operator) -> &'static str {
    match operator {
        Operator::Div => "\n\ndef div(a, b):\n    return (a - a % abs(b)) // b if b else 0\n",
        Operator::Mod => "\n\ndef mod(a, b):\n    return a % abs(b) if b else a\n",
        Operator::Quotient => "\n\ndef quotient(a, b):\n    return Fraction(a) / b if b else Fraction(0)\n",
        _ => "\n\ndef floor(a):\n    return a // 1\n",
    }
}

impl Printer<'_> {
    fn function(&mut self, name: &str, params: &[Term], code: &Code) -> Result<(), Halt> {
        let params = Vec::from_iter(params.iter().map(|param| self.expressions.names[param].as_str()));
        self.text += &format!("\n\ndef {name}({}):\n", params.join(", "));
        self.block(code, 1)
    }

    fn block(&mut self, mut code: &Code, depth: usize) -> Result<(), Halt> {
        let indent = "    ".repeat(depth);
        while let Code::If(test, yes, no) = code {
            self.text += &format!("{indent}if {}:\n", self.expressions.text(test)?);
            deep(|| self.block(yes, depth + 1))?;
            code = no;
        }
        let Code::Go { phase, state, memory } = code else {
            self.text += &format!("{indent}raise ValueError(\"the game does not allow these values\")\n");
            return Ok(());
        };
        let (next, controller) = (&self.controller.phases[*phase], self.controller);
        let mut args =
            vec![quoted(&next.location), self.functions[*phase].clone(), self.tuple(&controller.variables, state)?];
        args.extend((!memory.is_empty()).then(|| self.tuple(&next.memory, memory)).transpose()?);
        self.text += &format!("{indent}return Move({})\n", args.join(", "));
        Ok(())
    }

    fn tuple(&mut self, vars: &[Term], values: &[Term]) -> Result<String, Halt> {
        let texts = vars.iter().zip(values).map(|(var, value)| self.expressions.value_for(var, value));
        let texts = texts.collect::<Result<Vec<_>, _>>()?.join(", ");
        Ok(if values.len() == 1 { format!("({texts},)") } else { format!("({texts})") })
    }
}
