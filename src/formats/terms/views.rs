//! The words that only the formulas about a system have: its views, and `enabled`.

use super::{Scope, Symbol};
use crate::kernel::Term;
use crate::syntax::{Error, Sexpr};

impl<'a> Scope<'a> {
    /// `None` unless the name is such a word here.
    pub(super) fn system_word(&mut self, name: &str, head: &Sexpr, args: &'a [Sexpr]) -> Option<Result<Term, Error>> {
        if self.is_local(name) {
            return None;
        }
        if let Some(&view) = self.views.get(name) {
            let values: Result<Vec<Term>, Error> = args.iter().map(|arg| self.term(arg)).collect();
            return Some(
                values.and_then(|values| self.apply_symbol(&Symbol::Definition(view.clone()), head, args, &values)),
            );
        }
        let is_special = name == "enabled" && self.actions.is_some() && self.is_undeclared(name);
        let (action, params) = args.split_first().filter(|_| is_special)?;
        Some(self.enabled(action, params))
    }

    fn enabled(&mut self, name: &Sexpr, leading: &'a [Sexpr]) -> Result<Term, Error> {
        let (symbol, actions) =
            (name.expect_symbol("the name of an action")?, self.actions.as_deref().unwrap_or_default());
        let Some(&action) = actions.iter().find(|action| *action.name == *symbol) else {
            return Err(name
                .error(format!("unknown action {name}"))
                .suggest(symbol, actions.iter().map(|action| &*action.name)));
        };
        let Some(fixed) = action.params.get(..leading.len()) else {
            return Err(name.error(super::wrong_count(symbol, action.params.len(), leading.len())));
        };
        let mut values = Vec::new();
        for (expr, param) in leading.iter().zip(fixed) {
            let value = self.term_of(expr, param.sort())?;
            if value.has_calls() {
                return Err(self.embedded_call(expr, &value));
            }
            values.push(value);
        }
        Ok(action.is_enabled_for(fixed, &values))
    }
}
