"""z3's Python objects as SMT-LIB, and what they need declared. It is imported only when one of those is given."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import z3

from ._declarations import Declarations
from ._process import Error
from ._sexpr import TOKEN, Sexpr, name, parse, show, symbol
from ._temporal import PREFIX

Z3Object = Any

# The names that z3's printer makes up for shared subterms and for shadowed variables.
MADE_UP = re.compile(r".*!\d+")
NUMERALS = (z3.Z3_OP_ANUM, z3.Z3_OP_BNUM)


class Contents:
    """The parts of an expression or a sort."""

    def __init__(self, root: Z3Object) -> None:
        if not isinstance(root, (z3.SortRef, z3.ExprRef)):
            raise TypeError(f"expected a term or a sort, found {root!r}")
        self._root = root
        self._sorts = {root.get_id(): root} if isinstance(root, z3.SortRef) else {}
        self._operators: dict[int, Z3Object] = {}
        self._quantified: set[str] = set()
        self._temporal: set[str] = set()
        self._leaves: list[Z3Object] = []
        seen, pending = set(), [root] if z3.is_expr(root) else []
        while pending:
            expr = pending.pop()
            if expr.get_id() not in seen:
                seen.add(expr.get_id())
                self._visit(expr)
                pending += expr.children()

    def _visit(self, expr: Z3Object) -> None:
        bound = range(expr.num_vars()) if z3.is_quantifier(expr) else range(0)
        self._quantified.update(expr.var_name(index) for index in bound)
        for sort in [expr.sort(), *(expr.var_sort(index) for index in bound)]:
            self._sorts[sort.get_id()] = sort
        if z3.is_app(expr) and expr.decl().kind() not in NUMERALS:
            if expr.decl().name().startswith(PREFIX):
                self._temporal.add(expr.decl().name())
                return
            self._operators[expr.decl().get_id()] = expr.decl()
            if expr.num_args() == 0:
                self._leaves.append(expr)

    def missing(self, declared: Declarations, bound: Mapping[str, Sexpr]) -> Iterator[str]:
        """The commands that it needs first. Each is to be run before the next is asked for.

        To z3, two symbols of one name are different. munu would take one for the other, so that raises Error.
        """
        for part in (part for sort in self._sorts.values() for part in reachable(sort)):
            if part.kind() == z3.Z3_UNINTERPRETED_SORT and not declared.has_sort(symbol(part.name())):
                yield show(["declare-sort", symbol(part.name()), "0"])
        for group in (group for sort in self._sorts.values() for group in datatype_groups(sort)):
            if not all([declared.has_datatype(written(sort), constructors(sort)) for sort in group]):
                heads = [[symbol(sort.name()), "0"] for sort in group]
                yield show(["declare-datatypes", heads, [constructors(sort) for sort in group]])
        own = [operator for operator in self._operators.values() if is_own(operator)]
        for text, params, result in map(signature, own):
            if name(text) in bound:
                if params or not declared.are_same(result, bound[name(text)]):
                    raise Error(f"{name(text)} is already a variable, of sort {show(bound[name(text)])}")
            elif not declared.has_symbol(text, params, result):
                yield show(["declare-fun", text, params, result])
        for text, params, _ in (signature(operator) for operator in self._operators.values() if not is_own(operator)):
            if declared.is_taken(text, params) or not params and name(text) in bound:
                raise Error(f"z3's {name(text)} is hidden by another symbol of that name")

    def text(self) -> str:
        """z3's printer lets a binder capture a constant of its name, and leaves the parentheses off `(and)`.

        So it prints stand-ins for the leaves, which are put back once such binders have other names.
        """
        if isinstance(self._root, z3.SortRef):
            return str(self._root.sexpr())
        stand_ins = [(leaf, z3.Const(f"munu-leaf-{index}", leaf.sort())) for index, leaf in enumerate(self._leaves)]
        expr = z3.substitute(self._root, *stand_ins)
        for operator in self._operators.values():
            # SMT-LIB's takes two terms or more.
            if operator.kind() == z3.Z3_OP_DISTINCT and operator.arity() == 1:
                expr = z3.substitute_funs(expr, (operator, z3.BoolVal(True, expr.ctx)))
        printed = expr.sexpr()
        replacements = {stand_in.sexpr(): leaf_text(leaf) for leaf, stand_in in stand_ins}
        free = {name(text) for text in replacements.values()}
        taken = free | {name(token) for token in TOKEN.findall(printed)}
        for binder in (own for own in free if own in self._quantified or MADE_UP.fullmatch(own)):
            renamed = binder
            while renamed in taken:
                renamed += "!"
            taken.add(renamed)
            replacements[binder] = symbol(renamed)
        replacements |= {own: own.removeprefix(PREFIX) for own in self._temporal}
        return TOKEN.sub(lambda token: replacements.get(name(token[0]), token[0]), printed)


def leaf_text(leaf: Z3Object) -> str:
    if is_own(leaf.decl()):
        return symbol(leaf.decl().name())
    if z3.is_and(leaf) or z3.is_distinct(leaf):
        return "true"
    return "false" if z3.is_or(leaf) else str(leaf.sexpr())


def is_own(operator: Z3Object) -> bool:
    """Whether the user has declared it."""
    return bool(operator.kind() == z3.Z3_OP_UNINTERPRETED)


def signature(operator: Z3Object) -> tuple[str, Sexpr, Sexpr]:
    params = [written(operator.domain(index)) for index in range(operator.arity())]
    return symbol(operator.name()), params, written(operator.range())


def written(sort: Z3Object) -> Sexpr:
    return parse(sort.sexpr())[0]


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


def datatype_groups(sort: Z3Object) -> list[list[Z3Object]]:
    """Each group has datatypes that hold each other, and comes after those that it needs."""
    groups: dict[frozenset[int], list[Z3Object]] = {}
    for member in reachable(sort):
        if member.kind() == z3.Z3_DATATYPE_SORT:
            groups.setdefault(frozenset(part.get_id() for part in reachable(member)), []).append(member)
    return [groups[held] for held in sorted(groups, key=len)]


def constructors(sort: Z3Object) -> Sexpr:
    def constructor(index: int) -> Sexpr:
        selectors = ([symbol(field.name()), written(field.range())] for field in fields(sort, index))
        return [symbol(sort.constructor(index).name()), *selectors]

    return [constructor(index) for index in range(sort.num_constructors())]


def sorts_by_name(constants: Sequence[Z3Object]) -> dict[str, Z3Object]:
    sorts = {}
    for constant in constants:
        if not z3.is_const(constant) or not is_own(constant.decl()):
            raise TypeError(f"expected a constant of z3's, found {constant!r}")
        if constant.decl().name() in sorts:
            raise Error(f"two variables are named {constant.decl().name()}")
        sorts[constant.decl().name()] = constant.sort()
    return sorts
