"""Models, bounds, traces and derivations. protocol-spec.md says what each means. Formulas and sorts stay SMT-LIB."""

from __future__ import annotations

import html
from dataclasses import dataclass, field

from . import _table
from ._sexpr import Sexpr, attribute, name, show
from ._values import Value, value


@dataclass
class Definition:
    """The meaning of a predicate or a fold. `params` gives each name's sort."""

    params: dict[str, str]
    body: str


@dataclass
class Bounds:
    """A predicate holds wherever `lower` does, and only where `upper` does."""

    params: dict[str, str]
    lower: str
    upper: str
    exact: bool


@dataclass
class State:
    """A state of a system or, if `call` names a literal, a call of that."""

    values: dict[str, Value]
    call: str | None = None


@dataclass
class Step:
    """An action or a branch, with its parameters. For a folded stretch, `name` is its whole text."""

    name: str
    values: dict[str, Value]

    def __str__(self) -> str:
        return f"{self.name}({_table.assignments(self.values)})" if self.values else self.name


@dataclass
class Trace:
    """The nth step leaves the nth state. The run ends, or leads back to state `loop`, or stays within `forever`.

    `inputs` break the property in the last state, where no step can be taken with them.
    `sizes` are those of the declared sorts.
    """

    constants: dict[str, Value] = field(default_factory=dict)
    states: list[State] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    loop: int | None = None
    forever: str | None = None
    inputs: dict[str, Value] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)

    def __str__(self) -> str:
        return "\n".join([_table.as_text(self._rows()), *self._notes()])

    def _repr_html_(self) -> str:
        """For a notebook."""
        return _table.as_html(self._rows()) + "".join(f"<p>{html.escape(note)}</p>" for note in self._notes())

    def _rows(self) -> list[list[str]]:
        numbers = ["step", *map(str, range(len(self.states)))]
        columns = [numbers, ["by", "start", *map(str, self.steps[: len(self.states) - 1])]]
        if any(state.call for state in self.states):
            columns.append(["in", *(state.call or "" for state in self.states)])
        for own in dict.fromkeys(own for state in self.states for own in state.values):
            having = [number for number, state in enumerate(self.states) if own in state.values]
            for title, *cells in _table.columns(
                own, [self.states[number].values[own] for number in having], self.sizes
            ):
                by_number = dict(zip(having, cells))
                columns.append([title, *(by_number.get(number, "") for number in range(len(self.states)))])
        return [list(row) for row in zip(*columns)]

    def _notes(self) -> list[str]:
        notes = [f"Throughout, {_table.assignments(self.constants)}."] if self.constants else []
        if self.loop is not None:
            notes.append(f"Then {self.steps[-1]} leads back to step {self.loop}.")
        if self.forever is not None:
            notes.append(f"The run goes on for ever, within {self.forever}.")
        if self.inputs:
            notes.append(f"The property then fails for {_table.assignments(self.inputs)}.")
        return notes


@dataclass
class Fact:
    """It follows by the clause of that number, from the facts at the positions in `premises`.

    `clause` is None for the query, and for a folded stretch. A query of several calls has its text as `predicate`.
    """

    predicate: str
    args: tuple[Value, ...]
    clause: int | None
    premises: tuple[int, ...]


def params(binders: Sexpr) -> dict[str, str]:
    return {name(own): show(sort) for own, sort in binders}


def values(entries: Sexpr) -> dict[str, Value]:
    return {name(own): value(term) for own, term in entries}


def model(reply: Sexpr) -> dict[str, Value | Definition]:
    found: dict[str, Value | Definition] = {}
    for kind, *parts in (entry for entry in reply if entry[0] != "sort"):
        definitions = zip(*parts) if kind == "define-funs-rec" else [(parts[:3], parts[3])]
        for (own, binders, sort), body in definitions:
            is_formula = sort == "Bool" and body not in ("true", "false")
            found[name(own)] = Definition(params(binders), show(body)) if binders or is_formula else value(body)
    return found


def sizes(reply: Sexpr) -> dict[str, int]:
    return {name(entry[1]): int(entry[2]) for entry in reply if entry[0] == "sort"}


def bounds(reply: Sexpr) -> Bounds:
    lower, upper, exact = (show(attribute(reply, keyword)) for keyword in (":lower", ":upper", ":exact"))
    return Bounds(params(reply[2]), lower, upper, exact == "true")


def trace(reply: Sexpr) -> Trace:
    found = Trace()
    for kind, *parts in reply[1:]:
        if kind == "sort":
            found.sizes |= sizes([[kind, *parts]])
        elif kind == "constant":
            found.constants |= values([parts])
        elif kind == "state":
            found.states.append(State(values(parts)))
        elif kind == "call":
            found.states.append(State(values(parts[1:]), name(parts[0])))
        elif kind == "step":
            found.steps.append(Step(name(parts[0]), values(parts[1:])))
        elif kind == "loop":
            found.loop = int(parts[0])
        elif kind == "inputs":
            found.inputs = values(parts)
        elif kind == "forever":
            found.forever = show(parts[0])
        else:
            found.steps.append(Step(show([kind, *parts]), {}))
    return found


def derivation(reply: Sexpr) -> list[Fact]:
    facts = []
    for _, _, stated, *attributes in reply[1:]:
        clause = attribute(attributes, ":clause")
        predicate, *args = [stated] if isinstance(stated, str) or clause == "query" else stated
        premises = tuple(int(number) - 1 for number in attribute(attributes, ":from"))
        number = None if clause in (None, "query") else int(clause)
        facts.append(Fact(name(predicate), tuple(map(value, args)), number, premises))
    return facts
