"""munu, a solver for first-order fixed-point logic, with a checked witness for every verdict.

A `Session` keeps one munu running. Its methods are the commands of the protocol, and give Python values.
"""

from ._evidence import Bounds, Definition, Fact, State, Step, Trace
from ._process import Error
from ._session import Session, Verdict
from ._temporal import all_runs, always, eventually, next_, release, some_run, until, weak_until
from ._values import Array, BitVector, Constructed, Value

__all__ = [
    "Array",
    "BitVector",
    "Bounds",
    "Constructed",
    "Definition",
    "Error",
    "Fact",
    "Session",
    "State",
    "Step",
    "Trace",
    "Value",
    "Verdict",
    "all_runs",
    "always",
    "eventually",
    "next_",
    "release",
    "some_run",
    "until",
    "weak_until",
]
