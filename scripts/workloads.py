"""Generated inputs for benchmark.py."""

from collections.abc import Callable, Iterator

WIDTH = 12


def transition_system(loops: int) -> str:
    """Countdowns in a row, written as translators of programs do: each rule restates every variable."""
    old, new = (" ".join(f"{stem}{i}" for i in range(WIDTH)) for stem in "xy")

    def rule(source: str, target: str, guard: str, changed: int, value: str) -> str:
        updates = " ".join(f"(= y{i} {value if i == changed else f'x{i}'})" for i in range(WIDTH))
        return f"(rule ({source} {old}) ({target} {new}) :guard (and {guard} {updates}))"

    places = [f"{kind}{n}" for n in range(loops + 1) for kind in ("enter", "head", "body")]
    lines = ["(format LCTRS)", "(theory Ints)", *(f"(fun {place} (-> {'Int ' * WIDTH}Int))" for place in places)]
    lines.append("(entrypoint enter0)")
    for n in range(loops):
        i, j = n % WIDTH, (n + 1) % WIDTH
        lines += [
            rule(f"enter{n}", f"head{n}", f"(>= x{j} 0)", i, f"(+ x{j} {n})"),
            rule(f"head{n}", f"body{n}", f"(> x{i} 0)", j, f"(+ x{j} 1)"),
            rule(f"body{n}", f"head{n}", f"(> x{j} 0)", i, f"(- x{i} 1)"),
            rule(f"head{n}", f"enter{n + 1}", f"(<= x{i} 0)", i, "0"),
        ]
    return "\n".join(lines)


def easy_query(number: int) -> tuple[str, str]:
    """A small system of its own in a scope, with the answer. No two are alike, so no cache helps."""
    start = number + (1 if number % 2 else -1)
    script = (
        f"(push 1)(declare-pred Ends{number} (Int))"
        f"(assert-equation mu Ends{number} ((x Int)) (or (= x {number}) (Ends{number} (- x 1))))"
        f"(check-valid (forall ((n Int)) (=> (>= n {start}) (Ends{number} n))))(pop 1)"
    )
    return script, "valid" if start >= number else "invalid"


def countdown(step: str) -> str:
    return (
        f"(declare-pred P (Int))(assert-equation mu P ((x Int)) (or (<= x 0) {step}))"
        "(check-valid (forall ((n Int)) (P n)))"
    )


def cycle(length: int) -> str:
    lines = [f"(declare-pred P{i} (Int))" for i in range(length)]
    lines += [f"(assert-equation mu P{i} ((x Int)) (P{i + 1} x))" for i in range(length - 1)]
    lines.append(f"(assert-equation mu P{length - 1} ((x Int)) (or (<= x 0) (P0 (- x 1))))")
    return "\n".join([*lines, "(check-valid (forall ((n Int)) (P0 n)))"])


def extremes() -> Iterator[tuple[str, str]]:
    """All are valid but the last, which is past the limit on nesting."""
    deep = 50_000
    yield "a sum nested 50,000 deep", countdown("(P " + "(+ (- 1) " * deep + "x" + ")" * (deep + 1))
    layers = "".join(f"(or (= x {i + 5}) (and (> x {-i}) " for i in range(deep // 2))
    yield "a formula nested 50,000 deep", countdown(layers + "(P (- x 1))" + ")" * deep)
    sums = "".join(f"(let ((a{i + 1} (+ a{i} a{i}))) " for i in range(200))
    yield "200 lets that double a sum", countdown(f"(let ((a0 x)) {sums}(P (- x a200))" + ")" * 201)
    choices = "".join(f"(let ((a{i + 1} (and (or a{i} (= x {i})) (or a{i} (> x {i + 7}))))) " for i in range(200))
    yield "200 lets that double a formula", countdown(f"(let ((a0 (P (- x 1)))) {choices}a200" + ")" * 201)
    yield "a cycle of 10,000 equations", cycle(10_000)
    yield "nesting of 20 million", "(check-valid " + "(not " * 20_000_000 + "true" + ")" * 20_000_001


def long_sum(size: int, bindings: str, value: str) -> str:
    """A countdown from a value that is built from so many variables."""
    binders = " ".join(f"(v{i} Int)" for i in range(size))
    return (
        "(declare-pred P (Int))(assert-equation mu P ((x Int)) (or (<= x 0) (P (- x 1))))"
        f"(check-valid (forall ({binders}) {bindings}(P {value}){')' * bindings.count('(let ')}))"
    )


def nested_difference(size: int) -> str:
    return long_sum(size, "", "(- " * (size - 1) + "v0" + "".join(f" v{i})" for i in range(1, size)))


def sum_by_lets(size: int) -> str:
    lets = "".join(f"(let ((s{i} (+ s{i - 1} v{i}))) " for i in range(1, size))
    return long_sum(size, "(let ((s0 v0)) " + lets, f"s{size - 1}")


def counting_cycle(size: int) -> str:
    lines = [f"(declare-pred P{i} (Int))" for i in range(size)]
    lines += [f"(assert-equation mu P{i} ((x Int)) (or (<= x 0) (P{(i + 1) % size} (- x 1))))" for i in range(size)]
    return "\n".join([*lines, "(check-valid (forall ((n Int)) (P0 n)))"])


def nested_foralls(size: int) -> str:
    layers = "".join(f"(forall ((y{i} Int)) (or (> y{i} x) " for i in range(size))
    return countdown(layers + "(P (- x 1))" + "))" * size)


def chained_foralls(size: int) -> str:
    layers = "".join(f"(forall ((y{i + 1} Int)) (=> (<= y{i + 1} y{i}) " for i in range(size))
    return countdown(f"(let ((y0 x)) {layers}(P (- y{size} 1))" + "))" * size + ")")


def misspelt_names(size: int) -> str:
    lines = [f"(declare-pred Ready{i} (Int))" for i in range(size)]
    return "\n".join(lines + [f"(assert (Raedy{i} 0))" for i in range(size)])


def nests_compared(size: int) -> str:
    """Two ways to write an alternating sum, which the kernel's solver has to compare."""
    binders = " ".join(f"(v{i} Int)" for i in range(size))
    differences = "".join(f"(- v{i} " for i in range(size)) + "0" + ")" * size
    multiples = "".join(f"(+ v{i} (* (- 1) " for i in range(size)) + "0" + "))" * size
    return f"(check-valid (forall ({binders}) (= {differences} {multiples})))"


def values_in_turn(size: int) -> str:
    lines = [f"(declare-const stock{i} Int)(assert (<= {2 * i} stock{i}))" for i in range(size)]
    return "\n".join([*lines, "(check-sat)", *(f"(get-value ((+ stock{i} 1)))" for i in range(size))])


def known_cells(size: int) -> str:
    lines = [f"(assert (= (select memory {4 * i}) {i % 7 + 1}))" for i in range(size)]
    return "\n".join(["(declare-const memory (Array Int Int))", *lines, "(check-sat)(get-model)"])


def store_chain(size: int) -> str:
    lines = [f"(declare-const {name} (Array Int Int))" for name in ("before", "after")]
    lines += [f"(declare-const address{i} Int)" for i in range(size)]
    chain = "(store " * size + "before" + "".join(f" address{i} {i})" for i in range(size))
    return "\n".join([*lines, f"(assert (= after {chain}))(check-sat)(get-model)"])


def tables_of_facts(size: int) -> str:
    lines = ["(set-logic HORN)"]
    for name, gap in (("Price", 3), ("Weight", 5)):
        lines.append(f"(declare-fun {name} (Int Int) Bool)")
        lines += [f"(assert ({name} {i} {2 * i + gap}))" for i in range(size)]
        lines.append(f"(assert (forall ((item Int) (n Int)) (=> (and ({name} item n) (<= n item)) false)))")
    return "\n".join([*lines, "(check-sat)"])


def table_of_updates(size: int) -> str:
    rows = [f"eq gear i{i}() -> [ratio <- i{3 * i + 1}()];" for i in range(size)]
    return "\n".join(["inp Int gear", "var Int ratio", "SPECIFICATION", "always guarantee {", *rows, "}"])


def wrapping_counters(size: int) -> str:
    names = [f"count{i}" for i in range(size)]
    rules = [f"lt {c} i9() -> [{c} <- add {c} i1()]; gte {c} i9() -> [{c} <- i0()];" for c in names]
    return "\n".join([*(f"var Int {name}" for name in names), "SPECIFICATION", "always guarantee {", *rules, "}"])


def check_for_each_equation(size: int) -> str:
    lines = [f"(declare-pred Above{i} (Int))" for i in range(size)]
    lines += [f"(assert-equation mu Above{i} ((n Int)) (or (> n {i}) (Above{i} (+ n 2))))" for i in range(size)]
    return "\n".join(lines + [f"(check-valid (forall ((n Int)) (Above{i} n)))" for i in range(size)])


def invariant_for_each_variable(size: int) -> str:
    lines = [f"(declare-const c{i} Int) (declare-const d{i} Int)" for i in range(size)]
    lines += [f"(define-fun next{i} () Int (! c{i} :next d{i}))" for i in range(size)]
    lines += [f"(define-fun init{i} () Bool (! (= c{i} {i}) :init true))" for i in range(size)]
    lines += [f"(define-fun step{i} () Bool (! (= d{i} (+ c{i} 2)) :trans true))" for i in range(size)]
    return "\n".join(lines + [f"(define-fun p{i} () Bool (! (>= c{i} 0) :invar-property {i}))" for i in range(size)])


def tank(formula: str) -> str:
    system = "(declare-system Tank ((level Int)) (<= 0 level 1))"
    return f"{system} (define-action Tank fill () true ((level (+ level 2)))) (check-property Tank {formula})"


def marks_passed(size: int) -> str:
    return tank(f"(and {' '.join(f'(eventually (>= level {3 * i}))' for i in range(size))})")


def deadline(size: int) -> str:
    return tank(f"{'(next ' * size}(>= level {2 * size}){')' * size}")


def shapes() -> Iterator[tuple[str, Callable[[int], str], int, str]]:
    """Inputs that invite quadratic work: a name, a generator, the larger size, and how the output must start."""
    yield "a left-nested difference", nested_difference, 10_000, "valid"
    yield "a sum built by lets", sum_by_lets, 10_000, "valid"
    yield "nested differences against nested multiples", nests_compared, 10_000, "valid"
    yield "a get-value for each constant", values_in_turn, 1_000, "sat"
    yield "an array with known cells", known_cells, 2_000, "sat"
    yield "a chain of stores at unknown indices", store_chain, 1_000, "sat"
    yield "two tables of facts", tables_of_facts, 500, "sat"
    yield "a table of updates in TSL-MT", table_of_updates, 100, "Realizable"
    yield "counters with rules of their own in TSL-MT", wrapping_counters, 30, "Realizable"
    yield "a check for each equation", check_for_each_equation, 1_000, "valid"
    yield "an invariant for each variable in VMT-LIB", invariant_for_each_variable, 1_000, "valid"
    yield "a conjunction of eventualities", marks_passed, 60, "valid"
    yield "a deadline in nested nexts", deadline, 30, "valid"
    yield "a cycle that counts down", counting_cycle, 20_000, "valid"
    yield "nested foralls", nested_foralls, 1_000, "valid"
    yield "nested foralls, each bounded by the last", chained_foralls, 1_000, "valid"
    yield "misspelt names", misspelt_names, 10_000, "(error"
