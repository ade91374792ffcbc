"""Values of munu's sorts."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Union

from ._sexpr import Sexpr, name


@dataclass(frozen=True)
class BitVector:
    """`value` is unsigned."""

    value: int
    width: int


@dataclass(frozen=True)
class Constructed:
    """A value of a datatype."""

    constructor: str
    fields: tuple[Value, ...] = ()


@dataclass(frozen=True)
class Array:
    """It has `default` wherever no cell says otherwise."""

    default: Value
    cells: tuple[tuple[Value, Value], ...] = ()

    def __getitem__(self, index: Value) -> Value:
        return dict(self.cells).get(index, self.default)


Value = Union[bool, int, Fraction, BitVector, Constructed, Array]


def value(expr: Sexpr, bound: dict[str, Value] | None = None) -> Value:
    """`bound` has the names from the `let`s around it."""
    bound = bound or {}
    if isinstance(expr, str):
        return bound[expr] if expr in bound else constant(expr)
    head, *args = expr
    if head == "let":
        return value(args[1], bound | {own: value(term, bound) for own, term in args[0]})
    if head == "as":
        return value(args[0], bound)
    if head == "_":
        return BitVector(int(args[0].removeprefix("bv")), int(args[1]))
    parts = [value(arg, bound) for arg in args]
    numbers = [part for part in parts if isinstance(part, (int, Fraction))]
    if head == "-":
        return -numbers[0]
    if head == "/":
        return Fraction(numbers[0]) / numbers[1]
    if head == "store" and isinstance(parts[0], Array):
        return Array(parts[0].default, (*parts[0].cells, (parts[1], parts[2])))
    if head[:2] == ["as", "const"]:
        return Array(parts[0])
    return Constructed(name(head if isinstance(head, str) else head[1]), tuple(parts))


def constant(token: str) -> Value:
    if token in ("true", "false"):
        return token == "true"
    if re.fullmatch(r"\d+(\.\d+)?", token):
        return Fraction(token) if "." in token else int(token)
    if token.startswith("#"):
        bits_per_digit = 1 if token[1] == "b" else 4
        return BitVector(int(token[2:], 2**bits_per_digit), bits_per_digit * len(token[2:]))
    return Constructed(name(token))
