//! munu as its users meet it: scripts, files, pipes, a terminal, the library and the manual.

mod back_end;
mod command_line;
mod dialects;
mod encodings;
mod evidence;
mod games;
mod golden;
mod growth;
mod horn_theories;
mod invariants;
mod library;
mod limits;
mod liveness;
mod manual;
mod pitfalls;
mod reading;
mod repl;
mod reports;
mod solvers;
mod supervision;
mod support;
mod systems;
mod traces;
