"""The temporal operators, on SMT-LIB text or on z3's formulas. Their results may stand inside z3's own connectives."""

from __future__ import annotations

from typing import Any

Formula = Any

# To z3 each operator is a function of this prefix and its name.
PREFIX = "munu.temporal."


def _applied(operator: str, *args: Formula) -> Formula:
    if all(isinstance(arg, (str, bool)) for arg in args):
        return f"({operator} {' '.join(arg if isinstance(arg, str) else str(arg).lower() for arg in args)})"
    if any(isinstance(arg, str) for arg in args):
        raise TypeError(f"{operator} takes text or z3's formulas, and not both")
    import z3

    truth = z3.BoolSort(next(arg.ctx for arg in args if z3.is_expr(arg)))
    return z3.Function(PREFIX + operator, *[truth] * len(args), truth)(*args)


def always(formula: Formula) -> Formula:
    return _applied("always", formula)


def eventually(formula: Formula) -> Formula:
    return _applied("eventually", formula)


def next_(formula: Formula) -> Formula:
    return _applied("next", formula)


def until(meanwhile: Formula, goal: Formula) -> Formula:
    return _applied("until", meanwhile, goal)


def weak_until(meanwhile: Formula, goal: Formula) -> Formula:
    return _applied("weak-until", meanwhile, goal)


def release(releaser: Formula, formula: Formula) -> Formula:
    return _applied("release", releaser, formula)


def all_runs(formula: Formula) -> Formula:
    return _applied("all-runs", formula)


def some_run(formula: Formula) -> Formula:
    return _applied("some-run", formula)
