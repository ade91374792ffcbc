#!/usr/bin/env python3
"""Compares the speed at which munu and SPIN's compiled verifier list the states of one protocol.

A server lends a token to one of several clients, over messages that may be delayed. Each client also counts its turns
modulo a small number. It needs `spin` and a C compiler. Build munu first with scripts/run.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmark import ROOT

TURNS = 3


def actions(client: int) -> list[tuple[str, int, list[tuple[str, int]]]]:
    """Each is the variable that must have some value, that value, and the updates."""
    at = f"at{client}"
    return [(at, 0, [(at, 1)]), (at, 2, [(at, 3)]), (at, 3, [(at, 4)]), (at, 4, [(at, 0), ("free", 1)])]


def script(clients: int) -> str:
    names = [f"{kind}{client}" for client in range(clients) for kind in ("at", "turns")]
    variables = " ".join(f"({name} Int)" for name in ["free", *names])
    lines = [f"(declare-system S ({variables}) (and (= free 1) (= {' '.join(names)} 0)))"]
    for client in range(clients):
        for number, (tested, value, updates) in enumerate(actions(client)):
            written = " ".join(f"({name} {new})" for name, new in updates)
            lines.append(f"(define-action S a{client}-{number} () (= {tested} {value}) ({written}))")
        counted = f"(turns{client} (mod (+ turns{client} 1) {TURNS}))"
        lines.append(
            f"(define-action S lend{client} () (and (= free 1) (= at{client} 1)) ((free 0) (at{client} 2) {counted}))"
        )
    return "\n".join([*lines, f"(check-property S (always (or (< (+ {' '.join(names)}) 1000) (= free 7))))"])


def promela(clients: int) -> str:
    lines = [f"byte at{client}; byte turns{client};" for client in range(clients)]
    lines += ["byte free = 1;", "active proctype system() { do"]
    for client in range(clients):
        for tested, value, updates in actions(client):
            written = "; ".join(f"{name} = {new}" for name, new in updates)
            lines.append(f":: d_step {{ {tested} == {value} -> {written} }}")
        counted = f"turns{client} = (turns{client} + 1) % {TURNS}"
        lines.append(f":: d_step {{ free == 1 && at{client} == 1 -> free = 0; at{client} = 2; {counted} }}")
    return "\n".join([*lines, "od }"])


def spin(clients: int, folder: Path) -> tuple[int, float]:
    """The states and the seconds, without those of the compiler."""
    (folder / "model.pml").write_text(promela(clients))
    subprocess.run(["spin", "-o2", "-a", "model.pml"], cwd=folder, check=True)
    subprocess.run(["cc", "-O2", "-w", "-DSAFETY", "-DNOREDUCE", "-o", "pan", "pan.c"], cwd=folder, check=True)
    began = time.perf_counter()
    report = subprocess.run(["./pan", "-m3000000"], cwd=folder, check=True, capture_output=True, text=True).stdout
    found = re.search(r"(\d+) states, stored", report)
    return int(found[1]) if found else 0, time.perf_counter() - began


def munu(executable: str, clients: int, folder: Path) -> tuple[int, float]:
    """The states, and the seconds from munu's start until its log has their number."""
    (folder / "model.smt2").write_text(script(clients))
    command = [executable, "--engine", "enumerate", "--threads", "1", "--timeout", "30", "model.smt2"]
    environment = {**os.environ, "MUNU_LOG": "munu::safety::enumerate=info"}
    log = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=True).stderr
    found = re.search(r"\[\s*([\d.]+) .*\] (\d+) states", log)
    return (int(found[2]), float(found[1])) if found else (0, 0.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--munu", default=str(ROOT / "target/release/munu"))
    parser.add_argument("--clients", type=int, default=6)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        theirs, their_time = spin(options.clients, Path(folder))
        ours, our_time = munu(options.munu, options.clients, Path(folder))
    if ours != theirs:
        sys.exit(f"SPIN lists {theirs} states, but munu {ours}")
    print(f"{ours} states: SPIN {their_time:.2f} s, munu {our_time:.2f} s, at {their_time / our_time:.2f} of its speed")


if __name__ == "__main__":
    main()
