//! A controller in C99: one function with a case for each phase.

use super::expression::{Expressions, Identifiers, quoted};
use super::{Code, Controller, Language};
use crate::base::Halt;
use crate::logic::{Map, Operator, Set, Sort, Term, deep};

const OPENING: &str = "/* A controller that wins its game, written by munu from a checked proof.
 *
 * Call controller_start once, and controller_step for each round. Both return false, and change nothing, if the game
 * does not allow those values. The controller's state and location are there to be read.
 *
 * The proof is about unbounded integers and exact reals. This file assumes that no long long overflows, also within an
 * expression, and that no double is rounded. Rounding can change a comparison, and so lose the game. */

#include <stdbool.h>
";

struct Printer<'a> {
    controller: &'a Controller,
    expressions: Expressions,
    /// The member of each variable and input.
    members: Map<Term, String>,
    text: String,
}

pub(super) fn program(controller: &Controller) -> Result<String, Halt> {
    let (Controller { inputs, variables, start, phases }, mut identifiers) = (controller, Identifiers::new());
    let members = Map::from_iter(variables.iter().chain(inputs).map(|var| (var.clone(), identifiers.like(var.name()))));
    let mut expressions = Expressions::new(Language::C);
    for (vars, owner) in [(variables, "now"), (inputs, "in")] {
        expressions.names.extend(vars.iter().map(|var| (var.clone(), format!("{owner}.{}", members[var]))));
    }
    let mut printer = Printer { controller, expressions, members, text: String::new() };
    printer.text += "\nbool controller_start(Controller *c, State now) {\n    (void)now;\n";
    printer.block(start, 1)?;
    printer.text += "}\n\nbool controller_step(Controller *c, Inputs in) {\n    const State now = c->state;\n";
    printer.text += "    (void)now, (void)in;\n    switch (c->phase) {\n";
    for (number, phase) in phases.iter().enumerate() {
        let slots = slots(&phase.memory).into_iter().map(|slot| format!("c->{slot}"));
        printer.expressions.names.extend(phase.memory.iter().cloned().zip(slots));
        printer.text += &format!("    case {number}:\n");
        printer.block(&phase.code, 2)?;
    }
    let helpers = String::from_iter(printer.expressions.helpers.iter().map(helper));
    Ok(format!("{OPENING}{}{helpers}{}    }}\n    return false;\n}}\n", printer.types(), printer.text))
}

fn type_of(var: &Term) -> &'static str {
    match var.sort() {
        Sort::Bool => "bool",
        Sort::Int => "long long",
        _ => "double",
    }
}

/// The members that hold a phase's memory. All phases share them.
fn slots(memory: &[Term]) -> Vec<String> {
    let slot = |(position, var): (usize, &Term)| {
        let number = memory[..=position].iter().filter(|earlier| earlier.sort() == var.sort()).count();
        format!("earlier_{}{number}", var.sort()).to_lowercase()
    };
    memory.iter().enumerate().map(slot).collect()
}

/// As in SMT-LIB, a remainder is never negative.
fn helper(operator: &Operator) -> &'static str {
    match operator {
        Operator::Div => {
            "\nstatic long long whole_div(long long a, long long b) {\n    return a / b - (a % b >= 0 ? 0 : b > 0 ? 1 : -1);\n}\n"
        }
        Operator::Mod => {
            "\nstatic long long whole_mod(long long a, long long b) {\n    return a % b + (a % b >= 0 ? 0 : b > 0 ? b : -b);\n}\n"
        }
        _ => "\nstatic long long whole_floor(double a) {\n    return (long long)a - ((long long)a > a);\n}\n",
    }
}

impl Printer<'_> {
    fn types(&self) -> String {
        let structure = |name: &str, members: String| {
            format!(
                "\ntypedef struct {{\n{}}} {name};\n",
                if members.is_empty() { "    char unused;\n" } else { &members }
            )
        };
        let member = |var: &Term, name: &str| format!("    {} {name};\n", type_of(var));
        let all = |vars: &[Term]| String::from_iter(vars.iter().map(|var| member(var, &self.members[var])));
        let memory = self.controller.phases.iter().flat_map(|phase| phase.memory.iter().zip(slots(&phase.memory)));
        let memory = String::from_iter(Set::from_iter(memory.map(|(var, slot)| member(var, &slot))));
        structure("State", all(&self.controller.variables))
            + &structure("Inputs", all(&self.controller.inputs))
            + &structure("Controller", format!("    State state;\n    const char *location;\n    int phase;\n{memory}"))
    }

    fn block(&mut self, mut code: &Code, depth: usize) -> Result<(), Halt> {
        let indent = "    ".repeat(depth);
        while let Code::If(test, yes, no) = code {
            self.text += &format!("{indent}if ({}) {{\n", self.expressions.text(test)?);
            deep(|| self.block(yes, depth + 1))?;
            self.text += &format!("{indent}}}\n");
            code = no;
        }
        let Code::Go { phase, state, memory } = code else {
            self.text += &format!("{indent}return false;\n");
            return Ok(());
        };
        let next = &self.controller.phases[*phase];
        // A question mark could start a trigraph.
        let mut fields =
            vec![format!(".location = {}", quoted(&next.location).replace('?', "\\?")), format!(".phase = {phase}")];
        let members = self.controller.variables.iter().map(|var| format!("state.{}", self.members[var]));
        for (member, value) in members.chain(slots(&next.memory)).zip(state.iter().chain(memory)) {
            fields.push(format!(".{member} = {}", self.expressions.text(value)?));
        }
        self.text += &format!("{indent}*c = (Controller){{{}}};\n{indent}return true;\n", fields.join(", "));
        Ok(())
    }
}
