"""The Python package and pySMT's wrapper. scripts/test-wheel runs these against an installed wheel."""

import os
import shutil
import signal
import threading
import time
import unittest
from fractions import Fraction
from pathlib import Path

import munu
import z3
from munu import Verdict

COLLATZ = "(or (<= n 1) (C (ite (= (mod n 2) 0) (div n 2) (+ (* 3 n) 1))))"


class SessionTest(unittest.TestCase):
    def setUp(self):
        self.session = munu.Session(timeout=120)
        self.addCleanup(self.session.close)

    def test_equations_give_verdicts_models_and_bounds(self):
        x, n, halts = z3.Int("x"), z3.Int("n"), z3.Function("Halts", z3.IntSort(), z3.BoolSort())
        self.session.declare_pred("Halts", "Int")
        self.session.add_equation("mu", "Halts", [x], z3.Or(x == 0, halts(x - 1)))
        with self.session.scope():
            self.session.add(n >= -1)
            self.assertIs(self.session.check_valid(halts(n)), Verdict.INVALID)
            self.assertEqual(self.session.model(), {"n": -1})
            self.assertIs(self.session.value(halts(n + 1)), True)
        self.assertIs(self.session.check_valid("(Halts 4)"), Verdict.VALID)
        self.assertEqual(self.session.find_bounds("Halts"), munu.Bounds({"x": "Int"}, "(>= x 0)", "(>= x 0)", True))

    def test_values_of_every_sort(self):
        tree = z3.Datatype("Tree")
        tree.declare("leaf")
        tree.declare("node", ("label", z3.RealSort()), ("child", tree))
        tree = tree.create()
        t, word, cells = z3.Const("t", tree), z3.BitVec("word", 8), z3.Array("cells", z3.IntSort(), z3.IntSort())
        self.session.add(z3.And(t == tree.node(z3.Q(-1, 3), tree.leaf), word + 1 == 0, cells[2] == 7))
        self.assertIs(self.session.check_sat(t != tree.leaf), Verdict.SAT)
        model = self.session.model()
        self.assertEqual(model["t"], munu.Constructed("node", (Fraction(-1, 3), munu.Constructed("leaf"))))
        self.assertEqual((model["word"], model["cells"][2]), (munu.BitVector(255, 8), 7))

    def test_clauses_give_derivations_and_cores(self):
        x, fee = z3.Int("x"), z3.Function("Fee", z3.IntSort(), z3.BoolSort())
        self.session.add(fee(12), named="start")
        self.session.add(fee(1), named="other")
        self.assertIs(self.session.check_sat(), Verdict.SAT)
        self.assertIsInstance(self.session.model()["Fee"], munu.Definition)
        self.session.add(z3.ForAll([x], z3.Implies(fee(x), x < 10)))
        self.assertIs(self.session.check_sat(), Verdict.UNSAT)
        self.assertEqual(self.session.derivation(), [munu.Fact("Fee", (12,), 1, ()), munu.Fact("false", (), 3, (0,))])
        self.assertEqual(self.session.unsat_core(), ["start"])

    def test_a_system_gives_a_trace(self):
        self.session.declare_system("Lamp", {"on": "Bool"}, "(not on)")
        self.session.define_action("Lamp", "flip", "true", {"on": z3.Not(z3.Bool("on"))})
        self.assertIs(self.session.check_property("Lamp", "(eventually (always on))"), Verdict.INVALID)
        trace = self.session.trace()
        self.assertEqual([state.values for state in trace.states], [{"on": False}, {"on": True}])
        self.assertEqual((trace.steps, trace.loop), ([munu.Step("flip", {})] * 2, 0))

    def test_faults_raise_and_the_session_goes_on(self):
        self.assertRaisesRegex(munu.Error, "^unknown symbol y$", self.session.check_valid, "(> y 0)")
        self.assertRaises(ValueError, self.session.execute, "(check-valid true")
        self.assertRaises(ValueError, self.session.add, "true) (assert false")
        self.assertRaises(TypeError, bool, self.session.check_valid("true"))
        self.session.close()
        self.assertRaisesRegex(munu.Error, "ended", self.session.check_sat)

    def test_a_time_limit_and_ctrl_c_end_only_the_check(self):
        self.session.declare_pred("C", "Int")
        self.session.add_equation("mu", "C", {"n": "Int"}, COLLATZ)
        self.session.set_timeout(0.1)
        self.assertIs(self.session.check_valid("(forall ((n Int)) (C n))"), Verdict.UNKNOWN)
        self.assertEqual(self.session.reason_unknown(), "timeout")
        self.session.set_timeout(120)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        self.assertRaises(KeyboardInterrupt, self.session.check_valid, "(forall ((n Int)) (C n))")
        self.assertEqual(self.session.reason_unknown(), "interrupted")
        self.assertIs(self.session.check_valid("(C 4)"), Verdict.VALID)

    def test_an_interrupt_between_checks_does_nothing(self):
        for count in range(3):
            self.session.interrupt()
            time.sleep(0.02)
            self.session.declare_const(f"late{count}", "Int")
        self.assertIs(self.session.check_valid("(= late0 late0)"), Verdict.VALID)

    def test_an_interrupt_from_another_thread_ends_the_check(self):
        self.session.declare_pred("C", "Int")
        self.session.add_equation("mu", "C", {"n": "Int"}, COLLATZ)
        threading.Timer(0.3, lambda: [self.session.interrupt() for _ in range(5)]).start()
        self.assertIs(self.session.check_valid("(forall ((n Int)) (C n))"), Verdict.UNKNOWN)
        self.assertEqual(self.session.reason_unknown(), "interrupted")

    def test_plain_numbers_are_terms(self):
        self.session.declare_system("Tank", {"level": "Real", "turns": "Int", "open": "Bool"}, "(= level turns 0)")
        self.session.define_action("Tank", "fill", True, {"level": 0.1, "turns": -3, "open": False})
        self.assertIs(self.session.check_property("Tank", "(always (= turns 0))"), Verdict.INVALID)
        self.assertEqual(self.session.trace().states[1].values, {"level": Fraction(1, 10), "turns": -3, "open": False})
        self.assertIs(self.session.check_sat(True), Verdict.SAT)
        for number in [Fraction(-2, 7), -(10**5000), Fraction(1, 10**5000)]:
            self.assertTrue(self.session.value(number) == number)
        self.assertRaises(ValueError, self.session.value, float("nan"))
        self.assertRaises(TypeError, self.session.add, None)

    def test_connectives_of_too_few_formulas(self):
        n = z3.Int("n")
        self.assertIs(self.session.check_valid(z3.ForAll([n], z3.And(z3.And([]), z3.Distinct(n)))), Verdict.VALID)
        self.assertIs(self.session.check_sat(z3.Or([])), Verdict.UNSAT)

    def test_values_nested_deeper_than_python_recurses(self):
        size = 1500
        self.session.execute("(declare-datatype Chain ((end) (link (rest Chain))))")
        self.assertIs(self.session.check_sat(), Verdict.SAT)
        chain, shorter = (self.session.value("(link " * count + "end" + ")" * count) for count in (size, size - 1))
        self.assertEqual({chain, shorter}, {munu.Constructed("link", (shorter,)), chain.fields[0]})
        self.assertNotEqual(chain, shorter)
        self.assertEqual(repr(chain).count("link"), size)
        cells = "".join(f" {index} {index + 1})" for index in range(size))
        array = self.session.value("(store " * size + "((as const (Array Int Int)) 0)" + cells)
        self.assertEqual([array[index] for index in range(size + 1)], [*range(1, size + 1), 0])


class NamesTest(unittest.TestCase):
    """To z3, symbols of one name may be different."""

    def setUp(self):
        self.session = munu.Session(timeout=120)
        self.addCleanup(self.session.close)

    def assert_clash(self, call, *args):
        self.assertRaisesRegex(munu.Error, "already|hidden|two variables", call, *args)

    def test_a_name_has_one_sort_in_a_scope(self):
        whole, real = z3.Int("dose"), z3.Real("dose")
        with self.session.scope():
            self.assertIs(self.session.check_sat(2 * whole == 4), Verdict.SAT)
            self.assert_clash(self.session.value, real)
            self.assert_clash(self.session.check_sat, 2 * real == 1)
            self.assertIs(self.session.check_sat(2 * whole == 1), Verdict.UNSAT)
            self.assert_clash(self.session.add, real < 0)
            self.assertIs(self.session.check_sat(), Verdict.UNKNOWN)
        self.assertIs(self.session.check_sat(2 * real == 1), Verdict.SAT)
        self.session.execute("(reset-assertions)")
        self.assert_clash(self.session.check_sat, whole != real)

    def test_declarations_in_text_count(self):
        self.session.execute("""(define-sort Row (T) (Array Int T)) (declare-const |row| (Row Int))
            (set-option :global-declarations true) (push 2) (define-fun twice ((n Int)) Int (* 2 n)) (pop 2)
            (declare-datatype Box (par (T) ((box (content T)))))""")
        row, twice = z3.Array("row", z3.IntSort(), z3.IntSort()), z3.Function("twice", z3.IntSort(), z3.IntSort())
        self.assertIs(self.session.check_sat(twice(row[0]) == 1), Verdict.UNSAT)
        self.assert_clash(self.session.check_sat, z3.Array("row", z3.IntSort(), z3.RealSort())[0] > 0)
        self.assert_clash(self.session.check_sat, z3.Function("twice", z3.IntSort(), z3.RealSort())(0) > 0)
        boxed = "(declare-datatype Box (par (T) ((box (content T))))) (declare-const b (Box Int))"
        self.assertIs(self.session.check_sat(*z3.parse_smt2_string(boxed + "(assert (> (content b) 0))")), Verdict.SAT)

    def test_datatypes_of_one_name_must_agree(self):
        def three_differ(*suits):
            sort, _ = z3.EnumSort("Suit", suits, ctx=z3.Context())
            return z3.Distinct(*z3.Consts("a b c", sort))

        for _ in range(2):
            self.assertIs(self.session.check_sat(three_differ("hearts", "clubs")), Verdict.UNSAT)
        self.assert_clash(self.session.check_sat, three_differ("hearts", "clubs", "spades"))
        opaque = z3.Distinct(*z3.Consts("a b c", z3.DeclareSort("Suit")))
        self.assert_clash(self.session.check_sat, opaque)

    def test_a_protocol_over_a_declared_sort(self):
        node, session = z3.DeclareSort("Node"), self.session
        up, (a, b) = z3.Array("up", node, z3.BoolSort()), z3.Consts("a b", node)
        session.declare_system("Net", [up], z3.ForAll([a], z3.Not(up[a])))
        session.define_action("Net", "boot", True, {up[a]: True}, params=[a])
        session.define_invariant("Net", "alone", z3.ForAll([a, b], z3.Implies(z3.And(up[a], up[b]), a == b)))
        self.assertEqual(session.check_inductive("Net"), [("alone", "boot")])
        trace = session.trace()
        self.assertEqual(trace.sizes, {"Node": 2})
        self.assertIs(trace.states[1].values["up"][trace.steps[0].values["a"]], True)
        self.assertIs(session.check_valid(a == b), Verdict.INVALID)
        self.assertEqual(session.sizes(), {"Node": 2})
        self.assertNotEqual(session.model()["a"], session.model()["b"])

    def test_temporal_operators_are_functions_and_a_trace_is_a_table(self):
        n, session = z3.Int("n"), self.session
        session.declare_system("Dial", [n], n == 0)
        session.define_action("Dial", "<turn>", n < 2, {"n": n + 1}, fair="weak")
        self.assertIs(
            session.check_property("Dial", munu.always(z3.Implies(n == 1, munu.eventually(n == 2)))), Verdict.VALID
        )
        self.assertIs(session.check_property("Dial", munu.until("(< n 2)", munu.always("(= n 2)"))), Verdict.VALID)
        self.assertIs(session.check_property("Dial", munu.next_(n == 0)), Verdict.INVALID)
        run = session.simulate("Dial", 5)
        self.assertEqual(str(run), "step  by      n\n0     start   0\n1     <turn>  1\n2     <turn>  2")
        self.assertIn("<tr><td>1</td><td>&lt;turn&gt;</td><td>1</td></tr>", run._repr_html_())

    def test_an_action_can_be_fair_for_each_value(self):
        lit, lamp, session = z3.Array("lit", z3.BoolSort(), z3.BoolSort()), z3.Bool("lamp"), self.session
        session.declare_system("Hall", [lit], True)
        session.suggest_ranking("Hall", z3.If(lit[lamp], 0, 1), params=[lamp])
        for fair_for, verdict in [([lamp], Verdict.VALID), ([], Verdict.INVALID)]:
            with session.scope():
                session.define_action(
                    "Hall", "light", True, {lit[lamp]: True}, params=[lamp], fair="weak", fair_for=fair_for
                )
                self.assertIs(session.check_property("Hall", munu.eventually(lit[True])), verdict)

    def test_a_table_has_a_column_for_each_cell(self):
        self.session.execute(
            "(declare-sort S 0) (declare-system M ((on (Array S Bool))) (forall ((s S)) (not (select on s))))"
        )
        self.session.define_action("M", "set", "(not (select on s))", {"(select on s)": True}, params={"s": "S"})
        heading, start, *steps = str(self.session.simulate("M", 9)).splitlines()
        self.assertEqual(heading.split(), ["step", "by", "on[S0]", "on[S1]", "on[S2]"])
        self.assertEqual([start.count("false"), *(step.count("true") for step in steps)], [3, 1, 1, 1])

    def test_an_action_uses_no_undeclared_name(self):
        n, limit = z3.Ints("n limit")
        self.session.declare_system("Dial", [n], n == 0)
        with self.session.scope():
            self.assertRaisesRegex(
                munu.Error, "limit is no", self.session.define_action, "Dial", "up", n < limit, {"n": n + 1}
            )
        self.session.declare_const("limit", "Int")
        self.session.define_action("Dial", "up", n < limit, {"n": n + 1})
        self.assertIs(self.session.check_property("Dial", munu.always(z3.Or(n == 0, n <= limit))), Verdict.VALID)

    def test_a_variable_captures_nothing(self):
        whole, real = z3.Int("v"), z3.Real("v")
        self.assertIs(self.session.check_valid(z3.Exists([real], real > whole)), Verdict.VALID)
        self.session.declare_pred("P", "Int")
        self.assert_clash(self.session.add_equation, "nu", "P", [whole], real > 0)
        self.assert_clash(self.session.add_equation, "nu", "P", [whole, real], True)

    def test_the_printers_own_names_capture_nothing(self):
        shared = z3.Int("start")
        for _ in range(6):
            shared = (shared + 1) * 2
        self.assertIs(self.session.check_sat(z3.And(z3.Int("a!1") == 1, shared > 0)), Verdict.SAT)

    def test_a_function_does_not_stand_in_for_an_operator(self):
        self.session.execute("(define-fun distinct ((a Int) (b Int)) Bool false)")
        self.assert_clash(self.session.check_sat, z3.Distinct(z3.Int("m"), z3.Int("n")))


class PysmtTest(unittest.TestCase):
    def test_the_generic_wrapper_solves_in_scopes(self):
        from pysmt.logics import QF_LIA
        from pysmt.shortcuts import GT, Equals, Int, Solver, Symbol, Times, get_env
        from pysmt.typing import INT

        get_env().factory.add_generic_solver("munu", [shutil.which("munu")], [QF_LIA])
        x = Symbol("x", INT)
        with Solver(name="munu", logic=QF_LIA) as solver:
            solver.add_assertion(Equals(Times(Int(3), x), Int(-12)))
            solver.push()
            solver.add_assertion(GT(x, Int(0)))
            self.assertFalse(solver.solve())
            solver.pop()
            self.assertTrue(solver.solve())
            self.assertEqual(solver.get_py_value(x), -4)


class ManualTest(unittest.TestCase):
    def test_the_example_runs_with_its_assertions(self):
        page = (Path(__file__).parents[2] / "docs/libraries.md").read_text()
        names = {}
        exec(page.split("```python")[1].split("```")[0], names)
        self.assertIsInstance(names["session"], munu.Session)
