//! Responses as JSON objects. `docs/json.md` has the schema.

use super::datum::Datum;
use crate::cli::messages::Checked;
use crate::session::Response;
use crate::session::replies::{attribute, items, name};
use crate::syntax::{Error, Sexpr, parse};
use serde_json::{Map, Value, json};

/// A reader that keeps numbers as doubles has those up to here exactly.
const LARGEST_NUMBER: u64 = 1 << 53;

pub(super) fn error(error: &Error) -> Value {
    json!({"error": error.message, "line": error.span.line, "column": error.span.column})
}

pub(super) fn check(check: &Checked, expected: Option<&str>, remarks: &[Response]) -> Value {
    let mut object = json!({"verdict": check.verdict(), "seconds": (check.seconds * 1000.0).round() / 1000.0});
    let reason = check.failure.as_ref().map(ToString::to_string);
    for (key, text) in [("name", check.label.name.as_deref()), ("expected", expected), ("reason", reason.as_deref())] {
        if let Some(text) = text {
            object[key] = text.into();
        }
    }
    let details = check.answer.starts_with('(').then(|| expression(&check.answer));
    let entries = remarks.iter().filter_map(|remark| match remark {
        Response::Expression(text) => Some(expression(text)),
        Response::Text(text) if text.starts_with("invariant ") => Some(("invariant", json!([text]))),
        Response::Text(text) => Some(("explanation", json!(text))),
        Response::Error(_) | Response::Advice(_) => None,
    });
    for (key, value) in details.into_iter().chain(entries) {
        match (object[key].as_array_mut(), value) {
            (Some(earlier), Value::Array(more)) => earlier.extend(more),
            (_, value) => object[key] = value,
        }
    }
    object
}

/// For any command but a check.
pub(super) fn reply(response: &Response) -> Value {
    let (key, value) = match response {
        Response::Expression(text) => expression(text),
        Response::Error(why) => ("error", json!(why)),
        Response::Text(text) | Response::Advice(text) => ("response", json!(text)),
    };
    json!({key: value})
}

/// Its key, which its shape tells, and its value.
fn expression(text: &str) -> (&'static str, Value) {
    let Ok(expr) = parse(text) else { return ("response", json!(text)) };
    let is_definition =
        |entry: &Sexpr| entry.application().is_some_and(|(head, _)| head == "sort" || head.starts_with("define-fun"));
    match (expr.application(), items(&expr)) {
        (Some(("trace", entries)), _) => ("trace", trace(entries)),
        (Some(("not-inductive", entries)), _) => ("fails", entries.iter().map(items).map(failure).collect()),
        (Some(("goals", goals)), _) => {
            let goal = |entry: &[Sexpr]| json!({"name": entry.first().map(name), "verdict": entry.last().map(name)});
            ("goals", goals.iter().map(items).map(goal).collect())
        }
        (Some(("define-invariant", _)), _) => ("invariant", json!([text])),
        (Some(("start-state", [location, entries @ ..])), _) => {
            ("start", json!({"location": name(location), "values": values(entries)}))
        }
        (Some(("derivation", facts)), _) => ("derivation", facts.iter().map(fact).collect()),
        (Some(("witness", _)), _) => ("witness", json!(text)),
        (Some(("bounds", _)), _) => ("bounds", json!(text)),
        (_, entries @ [first, ..]) if first.keyword() == Some(":engine") => ("statistics", statistics(entries)),
        (_, entries) if !entries.is_empty() && entries.iter().all(is_definition) => ("model", model(entries)),
        _ => ("response", json!(text)),
    }
}

fn value(expr: &Sexpr) -> Value {
    datum(&Datum::of(expr))
}

fn datum(own: &Datum) -> Value {
    match own {
        Datum::Truth(truth) => json!(truth),
        Datum::Integer(digits) => match digits.parse::<i64>() {
            Ok(number) if number.unsigned_abs() <= LARGEST_NUMBER => json!(number),
            _ => json!(digits),
        },
        Datum::Name(text) | Datum::Text(text) => json!(text),
        Datum::Constructed(constructor, fields) => {
            json!({"constructor": constructor, "fields": Value::from_iter(fields.iter().map(datum))})
        }
        Datum::Array { default, cells, .. } => {
            let cells = Value::from_iter(cells.iter().map(|(index, element)| json!([datum(index), datum(element)])));
            json!({"default": datum(default), "cells": cells})
        }
    }
}

/// Of entries `(name value)`.
fn values(entries: &[Sexpr]) -> Value {
    Value::Object(entries.iter().map(items).map(|entry| (name(&entry[0]), value(&entry[1]))).collect())
}

fn failure(entry: &[Sexpr]) -> Value {
    json!({"invariant": name(&entry[1]), "action": name(&entry[2])})
}

fn trace(entries: &[Sexpr]) -> Value {
    let (mut object, mut states, mut steps) = (json!({"sorts": {}, "constants": {}}), Vec::new(), Vec::new());
    for entry in entries {
        match entry.application().expect("an entry of a trace") {
            ("sort", [own, size]) => object["sorts"][name(own)] = value(size),
            ("constant", [own, given]) => object["constants"][name(own)] = value(given),
            ("state", given) => states.push(json!({"values": values(given)})),
            ("call", [literal, given @ ..]) => states.push(json!({"call": name(literal), "values": values(given)})),
            ("step", [own, given @ ..]) => steps.push(json!({"action": name(own), "values": values(given)})),
            ("loop", [position]) => object["loop"] = value(position),
            ("inputs", given) => object["inputs"] = values(given),
            ("forever", [region]) => object["forever"] = json!(region.to_string()),
            _ => steps.push(json!({"stretch": entry.to_string()})),
        }
    }
    (object["states"], object["steps"]) = (states.into(), steps.into());
    object
}

fn model(entries: &[Sexpr]) -> Value {
    let (mut object, mut definitions) = (json!({"sorts": {}, "values": {}}), Vec::new());
    for entry in entries {
        match entry.application() {
            Some(("sort", [own, size])) => object["sorts"][name(own)] = value(size),
            Some(("define-fun", [own, params, sort, body])) if items(params).is_empty() && !is_formula(sort, body) => {
                object["values"][name(own)] = value(body)
            }
            _ => definitions.push(entry.to_string()),
        }
    }
    object["definitions"] = definitions.into();
    object
}

/// As a predicate without parameters may be defined by others.
fn is_formula(sort: &Sexpr, body: &Sexpr) -> bool {
    sort.symbol() == Some("Bool") && !matches!(body.word(), Some("true" | "false"))
}

fn fact(entry: &Sexpr) -> Value {
    let stated = &items(entry)[2];
    let (predicate, args) = items(stated).split_first().unwrap_or((stated, &[]));
    json!({
        "predicate": name(predicate),
        "args": Value::from_iter(args.iter().map(value)),
        "clause": attribute(entry, ":clause").map(value),
        "from": Value::from_iter(attribute(entry, ":from").into_iter().flat_map(items).map(value)),
    })
}

fn statistics(entries: &[Sexpr]) -> Value {
    let figure =
        |own: &Sexpr| own.to_string().parse::<serde_json::Number>().map_or_else(|_| json!(name(own)), Value::Number);
    let entry = |pair: &[Sexpr]| {
        let parts = pair[1].list().map(|parts| parts.iter().map(items).map(|part| (name(&part[0]), figure(&part[1]))));
        (
            pair[0].to_string()[1..].to_owned(),
            parts.map_or_else(|| figure(&pair[1]), |parts| Map::from_iter(parts).into()),
        )
    };
    Value::Object(entries.chunks_exact(2).map(entry).collect())
}
