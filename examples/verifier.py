#!/usr/bin/env python3
"""A small termination verifier that keeps one munu running as a subprocess.

Usage: verifier.py [MUNU]
"""

import subprocess
import sys
from dataclasses import dataclass
from typing import IO


@dataclass
class Loop:
    """`while guard: x = update`, started where `start` holds. Terms are SMT-LIB over x."""

    name: str
    start: str
    guard: str
    update: str


class Munu:
    """With :print-success on, munu answers every command with one line."""

    def __init__(self, commands: IO[str], replies: IO[str]) -> None:
        self.commands, self.replies = commands, replies
        self.send("(set-option :print-success true)")
        self.send("(set-option :timeout 60000)")

    def send(self, command: str) -> str:
        self.commands.write(command)
        self.commands.flush()
        reply = self.replies.readline().strip()
        if not reply or reply.startswith("(error"):
            raise RuntimeError(f"munu answered {command} with {reply or 'nothing'}")
        return reply


def verify(munu: Munu, loop: Loop) -> str:
    munu.send("(push)")
    munu.send("(declare-pred Ends (Int))")
    munu.send(f"(assert-equation mu Ends ((x Int)) (=> {loop.guard} (Ends {loop.update})))")
    verdict = munu.send(f"(check-valid (forall ((x Int)) (=> {loop.start} (Ends x))))")
    if verdict == "valid":
        report = "always ends"
    elif verdict == "invalid":
        report = f"never ends from {munu.send('(get-value (x))')}"
    else:
        report = f"is undecided: {munu.send('(get-info :reason-unknown)')}"
    munu.send("(pop)")
    return report


LOOPS = [
    Loop("countdown", start="true", guard="(> x 0)", update="(- x 1)"),
    Loop("by twos", start="(<= 0 x 2)", guard="(distinct x 0)", update="(- x 2)"),
]


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else "munu"
    with subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdin and process.stdout
        munu = Munu(process.stdin, process.stdout)
        for loop in LOOPS:
            print(loop.name, verify(munu, loop))


if __name__ == "__main__":
    main()
