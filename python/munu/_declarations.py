"""What the commands so far have declared, to tell whether a symbol of z3's is new, known, or at odds with its name."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from ._process import Error
from ._sexpr import Sexpr, name, show

# A name, or a tuple of these. It has no abbreviations and no bars, so that equal sorts compare equal.
Sort = Any


class Declarations:
    def __init__(self) -> None:
        self._reset()

    def _reset(self) -> None:
        # Each entry has the depth of its scope, and later ones are never less deep.
        self._scoped: dict[Hashable, tuple[int, Any]] = {}
        self._global: dict[Hashable, Any] = {}
        self._depth = 0
        self._are_global = False

    def note(self, command: Sexpr) -> None:
        """For a command that munu has accepted."""
        kind, *args = command
        if kind == "push":
            self._depth += int(args[0]) if args else 1
        elif kind == "pop":
            self._depth -= int(args[0]) if args else 1
            while self._scoped and next(reversed(self._scoped.values()))[0] > self._depth:
                self._scoped.popitem()
        elif kind == "reset-assertions":
            self._scoped, self._depth = {}, 0
        elif kind == "reset":
            self._reset()
        elif kind == "set-option" and args[0] == ":global-declarations":
            self._are_global = args[1] == "true"
        elif kind == "declare-system":
            self._scoped["system", name(args[0])] = self._depth, {name(own): sort for own, sort in args[1]}
        elif kind in ("declare-sort", "declare-finite-sort"):
            self._add(("sort", name(args[0])), True)
        elif kind == "define-sort":
            self._add(("abbreviation", name(args[0])), ([name(param) for param in args[1]], args[2]))
        for own, params, result in symbols_of(kind, args):
            self._add(self._symbol_key(own, params), self._sort(result))
        for own, params, constructors in datatypes_of(kind, args):
            self._add(("datatype", name(own)), ([name(param) for param in params], constructors))

    def variables(self, system: str) -> dict[str, Sexpr]:
        return dict(self._find(("system", system)) or {})

    def are_same(self, sort: Sexpr, other: Sexpr) -> bool:
        return bool(self._sort(sort) == self._sort(other))

    def is_taken(self, own: str, params: Sexpr) -> bool:
        return self._find(self._symbol_key(own, params)) is not None

    def has_symbol(self, own: str, params: Sexpr, result: Sexpr) -> bool:
        """Raises Error if the name stands for another symbol."""
        known = self._find(self._symbol_key(own, params))
        if known is not None and known != self._sort(result):
            raise Error(f"{name(own)} is already declared, with another sort than {show(result)}")
        return known is not None

    def has_sort(self, own: str) -> bool:
        """Whether it is a declared sort. Raises Error if the name stands for a datatype."""
        if self._find(("datatype", name(own))) is not None:
            raise Error(f"the sort {name(own)} is already declared, as a datatype")
        return self._find(("sort", name(own))) is not None

    def has_datatype(self, sort: Sexpr, constructors: Sexpr) -> bool:
        """Raises Error if the name stands for another datatype."""
        own, *args = [sort] if isinstance(sort, str) else sort
        known = self._find(("datatype", name(own)))
        if self._find(("sort", name(own))) is not None:
            raise Error(f"the datatype {name(own)} is already declared, as an uninterpreted sort")
        if known is None:
            return False
        instance = dict(zip(known[0], map(self._sort, args)))
        if self._constructors(known[1], instance) != self._constructors(constructors, {}):
            raise Error(f"the datatype {name(own)} is already declared, with other constructors")
        return True

    def _add(self, key: Hashable, meaning: object) -> None:
        if self._are_global:
            self._global[key] = meaning
        else:
            self._scoped.pop(key, None)
            self._scoped[key] = self._depth, meaning

    def _find(self, key: Hashable) -> Any:  # noqa: ANN401
        return self._scoped[key][1] if key in self._scoped else self._global.get(key)

    def _symbol_key(self, own: str, params: Sexpr) -> Hashable:
        """Predicates may be overloaded."""
        return "symbol", name(own), tuple(map(self._sort, params))

    def _sort(self, sort: Sexpr, instance: Mapping[str, Sort] | None = None) -> Sort:
        """`instance` gives the sort of each parameter."""
        head, *written = [sort] if isinstance(sort, str) else sort
        if instance and name(head) in instance:
            return instance[name(head)]
        args = [self._sort(arg, instance) for arg in written]
        if abbreviation := self._find(("abbreviation", name(head))):
            params, body = abbreviation
            return self._sort(body, dict(zip(params, args)))
        return (name(head), *args) if args else name(head)

    def _constructors(self, constructors: Sexpr, instance: Mapping[str, Sort]) -> dict[str, list[tuple[str, Sort]]]:
        listed: Sexpr = ([entry] if isinstance(entry, str) else entry for entry in constructors)
        return {
            name(own): [(name(selector), self._sort(sort, instance)) for selector, sort in fields]
            for own, *fields in listed
        }


def symbols_of(kind: str, args: Sexpr) -> list[tuple[str, Sexpr, Sexpr]]:
    """Each with the sorts of its parameters and of its result."""
    if kind in ("declare-const", "declare-var", "define-const"):
        return [(args[0], [], args[1])]
    if kind in ("declare-pred", "declare-rel"):
        return [(args[0], args[1], "Bool")]
    if kind == "define-view":
        return [(args[1], [sort for _, sort in args[2]], args[3])]
    if kind == "declare-fun":
        return [(args[0], args[1], args[2])]
    if kind in ("define-fun", "define-fun-rec", "define-funs-rec"):
        heads = args[0] if kind == "define-funs-rec" else [args[:3]]
        return [(own, [sort for _, sort in binders], result) for own, binders, result in heads]
    return []


def datatypes_of(kind: str, args: Sexpr) -> list[tuple[str, Sexpr, Sexpr]]:
    """Each with its sort parameters and its constructors."""
    if kind == "declare-datatype":
        named = [(args[0], args[1])]
    elif kind != "declare-datatypes":
        return []
    elif all(isinstance(head, str) for head in args[0]):
        # In z3's older form the sort parameters come first, and each body starts with its name.
        return [(own, args[0], constructors) for own, *constructors in args[1]]
    else:
        named = [(head[0], body) for head, body in zip(*args)]
    return [(own, body[1], body[2]) if body[0] == "par" else (own, [], body) for own, body in named]
