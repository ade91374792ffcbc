"""What z3's Python objects need declared. It is imported only when one of those is given."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import z3

from ._sexpr import symbol

Z3Object = Any


def declarations(root: Z3Object, bound: set[str]) -> Iterator[str]:
    """For an expression or a sort: its datatypes, and then its symbols but the bound ones."""
    sorts, symbols = ([root], []) if isinstance(root, z3.SortRef) else contents(root)
    yield from filter(None, dict.fromkeys(datatypes(sort) for sort in sorts))
    yield from (own.sexpr() for own in symbols if own.name() not in bound)


def contents(root: Z3Object) -> tuple[list[Z3Object], list[Z3Object]]:
    sorts, symbols, seen, pending = {}, {}, set(), [root]
    while pending:
        expr = pending.pop()
        if expr.get_id() in seen:
            continue
        seen.add(expr.get_id())
        bound = [expr.var_sort(index) for index in range(expr.num_vars())] if z3.is_quantifier(expr) else []
        sorts.update({sort.get_id(): sort for sort in [expr.sort(), *bound]})
        if z3.is_app(expr) and expr.decl().kind() == z3.Z3_OP_UNINTERPRETED:
            symbols[expr.decl().get_id()] = expr.decl()
        pending += expr.children()
    return list(sorts.values()), list(symbols.values())


def parts(sort: Z3Object) -> list[Z3Object]:
    if sort.kind() == z3.Z3_ARRAY_SORT:
        return [sort.domain(), sort.range()]
    count = sort.num_constructors() if sort.kind() == z3.Z3_DATATYPE_SORT else 0
    return [field.range() for index in range(count) for field in fields(sort, index)]


def fields(sort: Z3Object, index: int) -> list[Z3Object]:
    return [sort.accessor(index, position) for position in range(sort.constructor(index).arity())]


def reachable(sort: Z3Object) -> list[Z3Object]:
    found = [sort]
    for member in found:
        found += [part for part in parts(member) if part not in found]
    return list(dict.fromkeys(found))


def datatypes(sort: Z3Object) -> str:
    """A command for each group of datatypes that hold each other, with those that it needs first."""
    groups: dict[frozenset[int], list[Z3Object]] = {}
    for member in reachable(sort):
        if member.kind() == z3.Z3_DATATYPE_SORT:
            groups.setdefault(frozenset(part.get_id() for part in reachable(member)), []).append(member)
    return "\n".join(group_declaration(groups[held]) for held in sorted(groups, key=len))


def group_declaration(group: list[Z3Object]) -> str:
    def constructor(sort: Z3Object, index: int) -> str:
        selectors = (f"({symbol(field.name())} {field.range().sexpr()})" for field in fields(sort, index))
        return f"({symbol(sort.constructor(index).name())} {' '.join(selectors)})"

    names = " ".join(f"({symbol(sort.name())} 0)" for sort in group)
    bodies = (" ".join(constructor(sort, index) for index in range(sort.num_constructors())) for sort in group)
    return f"(declare-datatypes ({names}) (({') ('.join(bodies)})))"


def sorts_by_name(constants: Sequence[Z3Object]) -> dict[str, Z3Object]:
    return {constant.decl().name(): constant.sort() for constant in constants}
