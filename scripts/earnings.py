#!/usr/bin/env python3
"""Measures what each job of the lineup earns: the problems that only it solves, or solves ten times sooner.

Each problem runs once as usual, and once more without the job that won it. Build munu first with scripts/run.
"""

import argparse
import random
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from benchmark import ENDINGS, ROOT, VERDICTS, Run, run

SPEED_UP = 10
# Below this, a tenfold difference is the start of a solver and not the job.
SHORTEST_RERUN = 1.0


@dataclass
class Earnings:
    wins: int = 0
    only: int = 0
    sooner: int = 0


def solve(options: argparse.Namespace, file: Path, *arguments: str) -> Run:
    command = [options.munu, "--statistics", "--timeout", str(options.seconds), *arguments, str(file)]
    return run(command, options.seconds, interval=0.5)


def sample(folder: Path, size: int, seed: int) -> list[Path]:
    files = sorted(file for file in folder.rglob("*") if file.suffix in ENDINGS)
    return random.Random(seed).sample(files, min(size, len(files)))


def credit(options: argparse.Namespace, file: Path, table: dict[str, Earnings]) -> None:
    usual = solve(options, file)
    winner = re.search(r":job ([\w-]+)", usual.output)
    if usual.answer not in VERDICTS or not winner:
        return
    earnings, without = table[winner[1]], solve(options, file, "--without", winner[1])
    earnings.wins += 1
    if without.answer not in VERDICTS:
        earnings.only += 1
    elif without.seconds >= max(SPEED_UP * usual.seconds, SHORTEST_RERUN):
        earnings.sooner += 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--munu", default=str(ROOT / "target/release/munu"))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--sample", type=int, default=20, help="problems from each folder")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    table: dict[str, Earnings] = defaultdict(Earnings)
    for folder in options.folders:
        for file in sample(folder, options.sample, options.seed):
            credit(options, file, table)
    print("| Job | Wins | Only it solves | Ten times sooner |\n|---|--:|--:|--:|")
    for job, earnings in sorted(table.items(), key=lambda row: (-row[1].only, -row[1].sooner, -row[1].wins)):
        print(f"| `{job}` | {earnings.wins} | {earnings.only} | {earnings.sooner} |")


if __name__ == "__main__":
    main()
