//! Sentences about how far a search has come.

use super::infix::written;
use crate::base::Findings;
use crate::formats::Names;
use crate::formats::temporal::System;
use crate::kernel::Term;
use crate::syntax::quote_symbol;

pub fn search_extent(findings: &Findings) -> Vec<String> {
    let searched = findings.searched_sizes.iter().map(|(size, depth)| format!("to depth {depth} with {size}"));
    let (searched, proved) = (Vec::from_iter(searched).join(", "), findings.proved_sizes.join(", with "));
    let lines = [
        findings.depth.map(|depth| format!("Runs were searched to depth {depth}, and none fails.")),
        (findings.states > 0).then(|| format!("{} states were seen.", findings.states)),
        (!searched.is_empty()).then(|| format!("Small instances were searched without a failure: {searched}.")),
        (!proved.is_empty()).then(|| format!("The property holds with {proved}.")),
    ];
    lines.into_iter().flatten().collect()
}

pub fn proved_invariants(commands: Vec<String>) -> Vec<String> {
    let heading = (!commands.is_empty()).then(|| "These invariants are proved:".to_owned());
    heading.into_iter().chain(commands.into_iter().map(|command| format!("  {command}"))).collect()
}

pub fn resisting_step(action: &str) -> String {
    format!(
        "What resists is {}, which can break the property from a state that no known invariant excludes.",
        quote_symbol(action)
    )
}

/// For the components of a ranking, and the action that it does not cover.
pub fn ranking_attempt(components: &[Term], unranked: Option<&str>, system: &System) -> Vec<String> {
    let text = |component: &Term| format!("  {}", written(component, &mut Names::default()));
    let heading = match unranked {
        Some(action) => {
            let name = quote_symbol(&system.name);
            return vec![format!(
                "What resists is a cycle through {}, for which no ranking was found. Offer one with (suggest-ranking {name} ...).",
                quote_symbol(action)
            )];
        }
        None if components.is_empty() => return Vec::new(),
        None => "This ranking fits small instances, but the invariants that it needs were not proved:".to_owned(),
    };
    [heading].into_iter().chain(components.iter().map(text)).collect()
}
