"""Values of munu's sorts."""

from __future__ import annotations

import numbers
import re
from collections.abc import Generator, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Union, cast

from ._sexpr import Sexpr, name


@dataclass(frozen=True)
class BitVector:
    """`value` is unsigned."""

    value: int
    width: int


@dataclass(frozen=True)
class Constructed:
    """A value of a datatype. It may be nested deeper than Python can recurse."""

    constructor: str
    fields: tuple[Value, ...] = ()

    def __eq__(self, other: object) -> bool:
        seen, pending = set(), list[tuple[object, object]]([(self, other)])
        while pending:
            left, right = pending.pop()
            if not isinstance(left, Constructed):
                if left != right:
                    return False
            elif not isinstance(right, Constructed) or left._outline() != right._outline():
                return False
            elif (id(left), id(right)) not in seen:
                seen.add((id(left), id(right)))
                pending += zip(left.fields, right.fields)
        return True

    def __hash__(self) -> int:
        return hash(self._outline())

    def __repr__(self) -> str:
        pieces, pending = [], list[Union[str, Value]]([self])
        while pending:
            item = pending.pop()
            if isinstance(item, Constructed):
                separated = [piece for field in item.fields for piece in (", ", field)][1:]
                opening = f"Constructed(constructor={item.constructor!r}, fields=("
                pending += [",))" if len(item.fields) == 1 else "))", *reversed(separated), opening]
            else:
                pieces.append(item if isinstance(item, str) else repr(item))
        return "".join(pieces)

    def _outline(self) -> tuple[object, ...]:
        """All but the values of datatypes and arrays within it."""
        return self.constructor, *(None if isinstance(field, (Constructed, Array)) else field for field in self.fields)


@dataclass(frozen=True)
class Array:
    """It has `default` wherever no cell says otherwise."""

    default: Value
    cells: tuple[tuple[Value, Value], ...] = ()

    def __getitem__(self, index: Value) -> Value:
        return self._by_index.get(index, self.default)

    @cached_property
    def _by_index(self) -> dict[Value, Value]:
        return dict(self.cells)


Value = Union[bool, int, Fraction, BitVector, Constructed, Array]


def value(expr: Sexpr) -> Value:
    """Runs `evaluation` on a stack of its own, since a long list or a full array is nested deeply."""
    bound: dict[str, list[Value]] = {}
    stack = [evaluation(expr, bound)]
    result: Any = None
    while stack:
        try:
            stack.append(evaluation(stack[-1].send(result), bound))
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
    return cast(Value, result)


def evaluation(expr: Sexpr, bound: dict[str, list[Value]]) -> Generator[Sexpr, Value, Value]:
    """Yields each part whose value it needs. `bound` has what the `let`s around it give each name, innermost last."""
    if isinstance(expr, str):
        return bound[expr][-1] if bound.get(expr) else constant(expr)
    head, *args = expr
    if head == "let":
        meanings = yield from each(term for _, term in args[0])
        for (own, _), meaning in zip(args[0], meanings):
            bound.setdefault(own, []).append(meaning)
        body = yield args[1]
        for own, _ in args[0]:
            bound[own].pop()
        return body
    if head == "as":
        return (yield args[0])
    if head == "_":
        return BitVector(int(Decimal(args[0].removeprefix("bv"))), int(args[1]))
    if head == "store" and len(args) == 3:
        return (yield from stores(expr))
    parts = yield from each(args)
    operands = [part for part in parts if isinstance(part, (int, Fraction))]
    if head == "-":
        return -operands[0]
    if head == "/":
        return Fraction(operands[0]) / operands[1]
    if head[:2] == ["as", "const"]:
        return Array(parts[0])
    return Constructed(name(head if isinstance(head, str) else head[1]), tuple(parts))


def stores(expr: Sexpr) -> Generator[Sexpr, Value, Value]:
    """A whole chain at once, which spares a copy of the cells for each."""
    cells = []
    while expr[0] == "store" and len(expr) == 4:
        _, expr, index, element = expr
        cells.append(((yield index), (yield element)))
    base = yield expr
    if isinstance(base, Array):
        return Array(base.default, (*base.cells, *reversed(cells)))
    # A datatype may have a constructor of that name.
    for cell in reversed(cells):
        base = Constructed("store", (base, *cell))
    return base


def each(exprs: Iterable[Sexpr]) -> Generator[Sexpr, Value, list[Value]]:
    values = []
    for expr in exprs:
        values.append((yield expr))
    return values


def constant(token: str) -> Value:
    if token in ("true", "false"):
        return token == "true"
    if re.fullmatch(r"\d+(\.\d+)?", token):
        # Unlike int and Fraction, Decimal reads and writes any number of digits.
        return Fraction(Decimal(token)) if "." in token else int(Decimal(token))
    if token.startswith("#"):
        bits_per_digit = 1 if token[1] == "b" else 4
        return BitVector(int(token[2:], 2**bits_per_digit), bits_per_digit * len(token[2:]))
    return Constructed(name(token))


def literal(number: numbers.Number) -> str:
    """In SMT-LIB. A float stands for the decimal that Python prints, so 0.1 is a tenth."""
    if isinstance(number, bool):
        return str(number).lower()
    if isinstance(number, numbers.Integral):
        size = f"{Decimal(abs(int(number))):f}"
        return f"(- {size})" if int(number) < 0 else size
    exact = number if isinstance(number, Fraction) else Fraction(str(number))
    size = f"(/ {Decimal(abs(exact.numerator)):f}.0 {Decimal(exact.denominator):f}.0)"
    return f"(- {size})" if exact < 0 else size
