"""The Python package and pySMT's wrapper. scripts/test-wheel runs these against an installed wheel."""

import os
import shutil
import signal
import threading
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
