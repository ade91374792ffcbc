"""The protocol's commands, as methods."""

from __future__ import annotations

import contextlib
import enum
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, Union

from . import _evidence
from ._declarations import Declarations
from ._evidence import Bounds, Definition, Fact, Trace
from ._process import Error, Process
from ._sexpr import Sexpr, name, parse, show, symbol
from ._values import Value, literal, value


class Z3Object(Protocol):
    def sexpr(self) -> str: ...


# SMT-LIB text, a number, a truth value, or an expression or a sort of z3's.
Term = Union[str, int, float, Fraction, Decimal, Z3Object]
# Names with their sorts, or z3's constants.
Variables = Union[Mapping[str, Term], Sequence[Z3Object]]


class Verdict(enum.Enum):
    """It has no truth value, so that unknown cannot be taken for either answer."""

    VALID = "valid"
    INVALID = "invalid"
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"

    def __bool__(self) -> bool:
        raise TypeError("compare the verdict with one of Verdict's members")


class Session:
    """Declarations and assertions in scopes, with the evidence for the last check.

    A formula is SMT-LIB text or an expression of z3, whose constants, predicates and datatypes are declared for you.
    A command that munu refuses raises `Error`. After a refused assertion, checks in its scope answer unknown.
    Ctrl-C stops a check and raises KeyboardInterrupt, and the session goes on.
    """

    def __init__(
        self, timeout: float | None = None, *, executable: str | None = None, arguments: Sequence[str] = ()
    ) -> None:
        """`timeout` is in seconds, for each check. `arguments` are further ones for munu's command line."""
        self._declared = Declarations()
        self._process = Process(executable, arguments, self._declared.note)
        self.set_timeout(timeout)

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        if hasattr(self, "_process"):
            self.close()

    def close(self) -> None:
        """Ends munu and its solvers."""
        self._process.close()

    def interrupt(self) -> None:
        """From another thread, makes the running check answer unknown. Between checks it does nothing."""
        self._process.interrupt()

    def execute(self, commands: str) -> list[str]:
        """Runs any commands, and gives the lines of their replies."""
        return self._process.run(commands)

    def set_timeout(self, seconds: float | None) -> None:
        """None is no limit."""
        self.set_option("timeout", 0 if seconds is None else max(1, round(1000 * seconds)))

    def set_option(self, option: str, setting: bool | int | str) -> None:
        """The option has no colon."""
        text = str(setting).lower() if isinstance(setting, bool) else setting
        if self.execute(f"(set-option :{option} {text})") == ["unsupported"]:
            raise Error(f"there is no option {option}")

    def push(self) -> None:
        self.execute("(push)")

    def pop(self) -> None:
        self.execute("(pop)")

    @contextlib.contextmanager
    def scope(self) -> Iterator[None]:
        """All that is added within it ends with it."""
        self.push()
        try:
            yield
        finally:
            self.pop()

    def declare_sort(self, sort: str, *, finite: bool = False) -> None:
        """A set of any size but zero. One of z3's `DeclareSort`s declares itself, as one that may be infinite."""
        self.execute(f"(declare-finite-sort {symbol(sort)})" if finite else f"(declare-sort {symbol(sort)} 0)")

    def declare_fun(self, function: str, params: Sequence[Term], result: Term) -> None:
        self.execute(f"(declare-fun {symbol(function)} ({' '.join(map(self._text, params))}) {self._text(result)})")

    def declare_const(self, constant: str, sort: Term) -> None:
        self.execute(f"(declare-const {symbol(constant)} {self._text(sort)})")

    def declare_pred(self, predicate: str, *sorts: Term) -> None:
        """For an equation. In z3's expressions, call it by a `Function` of the same name."""
        self.execute(f"(declare-pred {symbol(predicate)} ({' '.join(map(self._text, sorts))}))")

    def declare_rel(self, predicate: str, *sorts: Term) -> None:
        """For Horn clauses."""
        self.execute(f"(declare-rel {symbol(predicate)} ({' '.join(map(self._text, sorts))}))")

    def add(self, formula: Term, *, named: str | None = None) -> None:
        """Asserts an assumption or a Horn clause. A name is for `unsat_core`."""
        with self._refused_on_error("assert"):
            text = self._text(formula)
        self.execute(f"(assert (! {text} :named {symbol(named)}))" if named else f"(assert {text})")

    def add_equation(self, fixpoint: Literal["mu", "nu"], predicate: str, params: Variables, body: Term) -> None:
        """Defines a declared predicate. Earlier equations are outer to later ones."""
        binders, bound = self._binders(params)
        self.execute(f"(assert-equation {fixpoint} {symbol(predicate)} {binders} {self._text(body, bound)})")

    def declare_system(self, system: str, variables: Variables, initial: Term) -> None:
        binders, bound = self._binders(variables)
        self.execute(f"(declare-system {symbol(system)} {binders} {self._text(initial, bound)})")

    def define_action(
        self,
        system: str,
        action: str,
        guard: Term,
        updates: Mapping[Any, Term],
        *,
        params: Variables | None = None,
        fair: Literal["weak", "strong"] | None = None,
        fair_for: Iterable[Term] = (),
    ) -> None:
        """An update's key is a variable's name, or a cell: `"(select a i)"`, or z3's `a[i]`.

        With `fair_for`, the action is fair for each value of those parameters apart.
        """
        with self._refused_on_error("define-action"):
            binders, bound = self._binders(params or {})
            bound = self._declared.variables(system) | bound
            self._require_declared([guard, *updates, *updates.values()], bound)
            assignments = " ".join(
                f"({self._place(own, bound)} {self._text(term, bound)})" for own, term in updates.items()
            )
            parts = [symbol(system), symbol(action), binders, self._text(guard, bound), f"({assignments})"]
            if fair:
                parts.append(f":fair {fair}")
            if each := [symbol(str(param)) for param in ([fair_for] if isinstance(fair_for, str) else fair_for)]:
                parts.append(f":for ({' '.join(each)})")
        self.execute(f"(define-action {' '.join(parts)})")

    def define_view(self, system: str, view: str, params: Variables, sort: Term, body: Term) -> None:
        """An abbreviation that may read the state. In z3's expressions, call it by a `Function` of the same name."""
        binders, bound = self._binders(params)
        text = self._text(body, self._declared.variables(system) | bound)
        self.execute(f"(define-view {symbol(system)} {symbol(view)} {binders} {self._text(sort)} {text})")

    def define_invariant(self, system: str, invariant: str, formula: Term) -> None:
        """A named conjunct over the state. It is never trusted."""
        text = self._text(formula, self._declared.variables(system))
        self.execute(f"(define-invariant {symbol(system)} {symbol(invariant)} {text})")

    def suggest_ranking(self, system: str, *components: Term, params: Variables | None = None) -> None:
        """Numbers that fall as the system makes progress. A parameter stands for the variable of a later property."""
        binders, bound = self._binders(params or {})
        bound = self._declared.variables(system) | bound
        texts = " ".join(self._text(component, bound) for component in components)
        self.execute(f"(suggest-ranking {symbol(system)} {binders} {texts})")

    def check_inductive(self, system: str) -> list[tuple[str, str]] | None:
        """Each invariant that fails, with the action that breaks it or `start`. None if the answer is unknown."""
        reply = self._reply(f"(check-inductive {symbol(system)})")
        if isinstance(reply, str):
            return [] if reply == "inductive" else None
        return [(name(invariant), name(action)) for _, invariant, action in reply[1:]]

    def invariant(self) -> list[str]:
        """After a valid safety property, the `define-invariant` commands that complete its proof."""
        return [show(command) for command in parse("\n".join(self.execute("(get-invariant)")))]

    def suggest(self, subject: str, params: Variables, region: Term, measure: Sequence[Term] = ()) -> None:
        """Offers an invariant for a predicate or a system, perhaps with a lexicographic measure."""
        binders, bound = self._binders(params)
        ranking = f" :measure (({' '.join(self._text(term, bound) for term in measure)}))" if measure else ""
        self.execute(f"(suggest {symbol(subject)} {binders} {self._text(region, bound)}{ranking})")

    def check_valid(self, formula: Term) -> Verdict:
        """Whether the assumptions imply the formula, for all values of the constants."""
        return Verdict(self._reply(f"(check-valid {self._text(formula)})"))

    def check_sat(self, *assuming: Term) -> Verdict:
        """Whether the assertions have a model, together with these formulas."""
        return Verdict(self._reply(f"(check-sat-assuming ({' '.join(map(self._text, assuming))}))"))

    def check_property(self, system: str, formula: Term) -> Verdict:
        """Whether every fair run of the system satisfies the temporal formula."""
        text = self._text(formula, self._declared.variables(system))
        return Verdict(self._reply(f"(check-property {symbol(system)} {text})"))

    def simulate(self, system: str, steps: int) -> Trace:
        """A random run of up to so many steps. It follows the option `random-seed`."""
        return _evidence.trace(self._reply(f"(simulate {symbol(system)} {steps:d})"))

    def find_bounds(self, predicate: str) -> Bounds | None:
        """For which arguments the predicate holds. None if no bounds were checked."""
        reply = self._reply(f"(find-bounds {symbol(predicate)})")
        return None if reply == "unknown" else _evidence.bounds(reply)

    def model(self) -> dict[str, Value | Definition]:
        """A model after sat, a counterexample after invalid, or an example for a leading exists."""
        return _evidence.model(self._reply("(get-model)"))

    def sizes(self) -> dict[str, int]:
        """How many elements each declared sort has in the model."""
        return _evidence.sizes(self._reply("(get-model)"))

    def value(self, term: Term) -> Value:
        """That of a term in the model."""
        text, missing = self._translation(term, {})
        # What is not declared may be a variable of the query's leading quantifier, so the commands are only checked.
        list(missing)
        return value(self._reply(f"(get-value ({text}))")[0][1])

    def trace(self) -> Trace:
        """After invalid."""
        return _evidence.trace(self._reply("(get-trace)"))

    def derivation(self) -> list[Fact]:
        """After Horn clauses were unsat."""
        return _evidence.derivation(self._reply("(get-derivation)"))

    def unsat_core(self) -> list[str]:
        """After unsat, the names of assertions that are unsat together with the unnamed ones."""
        return [name(entry) for entry in self._reply("(get-unsat-core)")]

    def witness(self) -> str:
        """The proof that the kernel accepted."""
        return show(self._reply("(get-witness)"))

    def explanation(self) -> str:
        """The last answer, for a person."""
        return "\n".join(self.execute("(get-explanation)"))

    def reason_unknown(self) -> str:
        return show(self._reply("(get-info :reason-unknown)")[1]).strip('"')

    def _reply(self, command: str) -> Sexpr:
        return parse("\n".join(self.execute(command)))[0]

    @contextlib.contextmanager
    def _refused_on_error(self, command: str) -> Iterator[None]:
        """Has munu refuse the command too, so that no later verdict is about a problem that lacks it."""
        try:
            yield
        except Error:
            with contextlib.suppress(Error):
                self.execute(f"({command})")
            raise

    def _text(self, term: Term, bound: Mapping[str, Sexpr] | None = None) -> str:
        """Declares what the term needs. `bound` gives the sorts of the variables around it."""
        text, missing = self._translation(term, bound or {})
        for command in missing:
            self.execute(command)
        return text

    def _require_declared(self, terms: Iterable[Term], bound: Mapping[str, Sexpr]) -> None:
        """In an action a misspelt variable would else become a constant, which no step changes."""
        for term in (term for term in terms if not isinstance(term, (str, numbers.Number))):
            for kind, *parts in (parse(command)[0] for command in self._translation(term, bound)[1]):
                if kind == "declare-fun" and not parts[1]:
                    raise Error(f"{name(parts[0])} is no variable of the system, parameter or declared constant")

    def _place(self, place: Term, bound: Mapping[str, Sexpr]) -> str:
        is_name = isinstance(place, str) and (place in bound or not place.startswith("("))
        return symbol(str(place)) if is_name else self._text(place, bound)

    def _translation(self, term: Term, bound: Mapping[str, Sexpr]) -> tuple[str, Iterable[str]]:
        """The term in SMT-LIB, and the commands that it needs first."""
        if isinstance(term, numbers.Number):
            return literal(term), ()
        if isinstance(term, str):
            parsed = parse(term)
            if len(parsed) != 1:
                raise ValueError(f"expected one term, found {term!r}")
            return show(parsed[0]), ()
        if not hasattr(term, "sexpr"):
            raise TypeError(f"expected SMT-LIB text, a number or an expression of z3's, found {term!r}")
        from ._z3 import Contents

        contents = Contents(term)
        return contents.text(), contents.missing(self._declared, bound)

    def _binders(self, variables: Variables) -> tuple[str, dict[str, Sexpr]]:
        if not isinstance(variables, Mapping):
            from ._z3 import sorts_by_name

            variables = sorts_by_name(variables)
        sorts = {own: parse(self._text(sort))[0] for own, sort in variables.items()}
        return show([[symbol(own), sort] for own, sort in sorts.items()]), sorts
