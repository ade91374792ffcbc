//! A trace in the Informal Trace Format of Apalache and Quint.

use super::datum::Datum;
use crate::kernel::Map;
use crate::session::replies::{items, name};
use crate::syntax::Sexpr;
use serde_json::{Value, json};

/// Quint's own name for the action that led to a state.
const ACTION: &str = "mbt::actionTaken";

pub(super) fn trace(trace: &Sexpr) -> Value {
    let mut object = json!({"#meta": {"format": "ITF", "description": "A run found by munu"}});
    let (mut writer, mut constants, mut variables) = (Writer::default(), Vec::new(), Map::default());
    let (mut states, mut action) = (Vec::new(), "init".to_owned());
    for entry in &items(trace)[1..] {
        match entry.application().expect("an entry of a trace") {
            ("sort", [own, size]) => writer.sizes.extend(size.numeral().map(|size: usize| (name(own), size))),
            ("constant", [own, given]) => constants.push((name(own), writer.value(&Datum::of(given)))),
            ("state", given) | ("call", [_, given @ ..]) => {
                variables.extend(given.iter().map(items).map(|own| (name(&own[0]), writer.value(&Datum::of(&own[1])))));
                let mut state = Value::from_iter(constants.iter().cloned().chain(variables.clone()));
                (state["#meta"], state[ACTION]) = (json!({"index": states.len()}), json!(action));
                states.push(state);
            }
            ("step", [own, ..]) => action = name(own),
            ("steps", _) => action = entry.to_string(),
            ("loop", [position]) => object["loop"] = json!(position.numeral::<usize>()),
            (ending, _) => object["#meta"][ending] = json!(entry.to_string()),
        }
    }
    object["params"] = constants.into_iter().map(|(own, _)| own).collect();
    object["vars"] = variables.into_keys().chain([ACTION.to_owned()]).collect();
    object["states"] = states.into();
    object
}

#[derive(Default)]
struct Writer {
    /// Of the declared sorts.
    sizes: Map<String, usize>,
}

impl Writer {
    fn value(&self, datum: &Datum) -> Value {
        match datum {
            Datum::Truth(truth) => json!(truth),
            Datum::Integer(digits) => json!({"#bigint": digits}),
            Datum::Name(text) => json!(text),
            Datum::Text(text) => json!({"#unserializable": text}),
            Datum::Constructed(tag, fields) => {
                json!({"tag": tag, "value": {"#tup": Value::from_iter(fields.iter().map(|field| self.value(field)))}})
            }
            Datum::Array { index_sort, default, cells } => self.array(index_sort, self.value(default), cells),
        }
    }

    /// A map lists all its keys. Where those are not known, it is a record of the default and the other cells.
    fn array(&self, index_sort: &str, default: Value, cells: &[(Datum, Datum)]) -> Value {
        let written = Vec::from_iter(cells.iter().map(|(index, element)| [self.value(index), self.value(element)]));
        let Some(&size) = self.sizes.get(index_sort) else {
            return json!({"default": default, "cells": {"#map": written}});
        };
        let cell = |number| {
            let index = json!(format!("@{index_sort}_{number}"));
            written.iter().find(|[own, _]| *own == index).cloned().unwrap_or_else(|| [index, default.clone()])
        };
        json!({"#map": Vec::from_iter((0..size).map(cell))})
    }
}
