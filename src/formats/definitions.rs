//! Printing the declarations of datatypes, and the definitions of folds.

use super::Names;
use crate::kernel::graph::{closure, components};
use crate::kernel::{Family, Fold, Naming, Sort, Term, Variant, fold};
use crate::syntax::quote_symbol;

/// A command on a line for each group of families that hold each other, those that are held first.
pub(super) fn declare_families(families: &[Family], names: &Names) -> String {
    let held = |family: Family| {
        let fields = family.variants().iter().flat_map(|variant| &variant.fields);
        let parts = closure(fields.map(|(_, sort)| *sort), Sort::arguments);
        parts.into_iter().filter_map(|part| Some(part.as_datatype()?.family))
    };
    let command = |group: Vec<Family>| {
        let heads = spaced(group.iter().map(|family| format!("({} {})", quote_symbol(&family.name), family.arity)));
        format!(
            "(declare-datatypes ({heads}) ({}))\n",
            spaced(group.into_iter().map(|family| family_text(family, names)))
        )
    };
    components(families.iter().copied(), held).into_iter().map(command).collect()
}

fn family_text(family: Family, names: &Names) -> String {
    let constructor = |Variant { name, fields }: &Variant| {
        let fields = fields.iter().map(|(selector, sort)| format!(" ({} {sort})", names.selector(selector)));
        format!("({}{})", names.constructor(name), fields.collect::<String>())
    };
    let constructors = spaced(family.variants().iter().map(constructor));
    let params = spaced((0..family.arity as u32).map(|position| Sort::Parameter(position).to_string()));
    if params.is_empty() { format!("({constructors})") } else { format!("(par ({params}) ({constructors}))") }
}

/// The folds that the terms use, directly or not.
pub fn folds_in<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Fold> {
    closure(fold::applications(terms).into_iter().map(|(fold, _)| fold), Fold::callees).into_iter().collect()
}

/// The name, parameters and sort of a fold, and its body, in which a tester guards each selector.
pub(super) fn fold_text(fold: Fold, naming: &mut dyn Naming) -> (String, String) {
    let (name, spelling) = (naming.fold(fold), naming.spelling());
    let params = fold.params.iter().map(|param| format!("({} {})", naming.bind(param), param.sort().text(spelling)));
    let signature = format!("{name} ({}) {}", spaced(params), fold.result.text(spelling));
    let body = fold.unfolded(&fold.params).expect("a fold in a term is defined").to_smtlib(naming);
    fold.params.iter().rev().for_each(|param| naming.unbind(param));
    (signature, body)
}

/// A command for each group of folds that use each other, those that are used first.
pub fn define_folds(folds: &[Fold], naming: &mut dyn Naming) -> Vec<String> {
    let command = |group: Vec<Fold>| match &Vec::from_iter(group.into_iter().map(|fold| fold_text(fold, naming)))[..] {
        [(signature, body)] => format!("(define-fun-rec {signature} {body})"),
        texts => {
            let signatures = spaced(texts.iter().map(|(signature, _)| format!("({signature})")));
            format!("(define-funs-rec ({signatures}) ({}))", spaced(texts.iter().map(|(_, body)| body.clone())))
        }
    };
    components(folds.iter().copied(), Fold::callees).into_iter().map(command).collect()
}

fn spaced(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(" ")
}
