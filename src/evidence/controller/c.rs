//! A controller in C99: one function with a case for each phase.

mod checked;

use super::expression::{Expressions, Identifiers, quoted};
use super::{Code, Controller, Language};
use crate::base::Halt;
use crate::logic::{Map, Set, Sort, Term, deep};

const OPENING: &str = "/* A controller that wins its game, written by munu from a checked proof.
 *
 * Call controller_start once, and controller_step for each round. The controller's state and location are there to be
 * read. All arithmetic is exact. Where a function cannot make its move it returns false, and changes nothing but the
 * controller's error. */

#include <stdbool.h>

#define WHOLE_MAX 9223372036854775807LL
#define WHOLE_MIN (-WHOLE_MAX - 1)

typedef enum {
    CONTROLLER_OK,
    CONTROLLER_NOT_ALLOWED, /* The game does not allow these values, or a denominator is 0. */
    CONTROLLER_OVERFLOW     /* A number, perhaps one within a test or an update, does not fit 64 bits. */
} ControllerError;

/* A real number. Those in the controller's state are in lowest terms, with a positive denominator. */
typedef struct {
    long long numerator, denominator;
} Fraction;
";

const REFUSE: &str = "return controller_refuse(c, overflow);";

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
    printer.text += "\nbool controller_start(Controller *c, State now) {\n    bool overflow = false;\n    (void)now;\n";
    printer.reduce_fractions(variables);
    printer.block(start, 1)?;
    printer.text += "}\n\nbool controller_step(Controller *c, Inputs in) {\n    const State now = c->state;\n";
    printer.text += "    bool overflow = false;\n    (void)now, (void)in;\n";
    printer.reduce_fractions(inputs);
    printer.text += "    switch (c->phase) {\n";
    for (number, phase) in phases.iter().enumerate() {
        let slots = slots(&phase.memory).into_iter().map(|slot| format!("c->{slot}"));
        printer.expressions.names.extend(phase.memory.iter().cloned().zip(slots));
        printer.text += &format!("    case {number}:\n");
        printer.block(&phase.code, 2)?;
    }
    printer.text += &format!("    }}\n    {REFUSE}\n}}\n");
    Ok(format!("{OPENING}{}{}{}", printer.types(), checked::functions_for(&printer.text), printer.text))
}

fn type_of(var: &Term) -> &'static str {
    match var.sort() {
        Sort::Bool => "bool",
        Sort::Int => "long long",
        _ => "Fraction",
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
        let own = format!(
            "    State state;\n    const char *location;\n    ControllerError error;\n    int phase;\n{memory}"
        );
        structure("State", all(&self.controller.variables))
            + &structure("Inputs", all(&self.controller.inputs))
            + &structure("Controller", own)
    }

    /// The caller's fractions may be in any terms.
    fn reduce_fractions(&mut self, given: &[Term]) {
        let reals = given.iter().filter(|var| var.sort() == Sort::Real).map(|var| &self.expressions.names[var]);
        self.text.extend(reals.clone().map(|name| format!("    if ({name}.denominator == 0) {REFUSE}\n")));
        for name in reals {
            self.text += &format!("    {name} = fraction_reduced(&overflow, {name});\n");
        }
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
            self.text += &format!("{indent}{REFUSE}\n");
            return Ok(());
        };
        let next = &self.controller.phases[*phase];
        // A question mark could start a trigraph.
        let mut fields =
            vec![format!(".location = {}", quoted(&next.location).replace('?', "\\?")), format!(".phase = {phase}")];
        let members = self.controller.variables.iter().map(|var| format!("state.{}", self.members[var]));
        let values = self.controller.variables.iter().chain(&next.memory).zip(state.iter().chain(memory));
        for (member, (var, value)) in members.chain(slots(&next.memory)).zip(values) {
            fields.push(format!(".{member} = {}", self.expressions.value_for(var, value)?));
        }
        self.text += &format!("{indent}return controller_move(c, &overflow, (Controller){{{}}});\n", fields.join(", "));
        Ok(())
    }
}
