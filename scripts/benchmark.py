#!/usr/bin/env python3
"""Measures munu's speed and memory, on Linux. Build it first with scripts/run."""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import workloads

ROOT = Path(__file__).resolve().parent.parent
VERDICTS = {"valid", "invalid", "sat", "unsat", "YES", "NO", "Realizable", "Unrealizable"}
ENDINGS = (".smt2", ".hes", ".ari", ".vmt", ".pyv", ".rpg", ".issy", ".tslmt")
MEBIBYTE = 1 << 20
MOST_GROWTH = 15


def family(root: int) -> list[int]:
    """A process and its descendants."""
    members = [root]
    for member in members:
        try:
            for children in Path(f"/proc/{member}/task").glob("*/children"):
                members += map(int, children.read_text().split())
        except OSError:  # it has just ended
            continue
    return members


def resident_bytes(processes: list[int]) -> int:
    """Shared pages count for each process, so this errs on the high side."""
    total = 0
    for process in processes:
        try:
            found = re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
        except OSError:
            continue
        total += int(found[1]) << 10 if found else 0
    return total


@dataclass
class Run:
    output: str
    seconds: float
    peak_bytes: int
    log: str

    @property
    def answer(self) -> str:
        return self.output.partition("\n")[0]

    def statistic(self, name: str) -> float:
        found = re.search(rf':{name} "?([\d.]+)', self.output)
        return float(found[1]) if found else 0.0


def run(command: list[str], limit: float, interval: float = 0.02, logs: bool = False) -> Run:
    """Samples the memory of the whole family of processes, and kills a run that overstays its limit."""
    peak, ended = 0, threading.Event()
    environment = {**os.environ, "MUNU_LOG": "munu=warn,munu::session=info"} if logs else None
    with tempfile.TemporaryFile("w+", errors="replace") as output, tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=log if logs else None, env=environment
        )

        def watch() -> None:
            nonlocal peak
            while not ended.wait(interval):
                peak = max(peak, resident_bytes(family(process.pid)))
                if time.perf_counter() - start > limit + 2:
                    process.kill()

        watcher = threading.Thread(target=watch)
        watcher.start()
        process.wait()
        seconds = time.perf_counter() - start
        ended.set()
        watcher.join()
        output.seek(0)
        log.seek(0)
        return Run(output.read(), seconds, peak, log.read())


def run_on_text(options: argparse.Namespace, text: str, *arguments: str) -> Run:
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(text)
        file.flush()
        command = [options.munu, *arguments, "--timeout", str(options.seconds), file.name]
        return run(command, options.seconds, interval=0.005)  # even the shortest runs need a sample


def folder(options: argparse.Namespace) -> None:
    """solved problems, median time and peak memory on a folder of problems"""
    files = sorted(file for file in options.folder.rglob("*") if file.suffix in ENDINGS)
    if not files:
        sys.exit(f"{options.folder} holds no file that ends in {', '.join(ENDINGS)}")
    runs = {}
    for file in files[:: options.every]:
        command = [options.munu, "--timeout", str(options.seconds), str(file)]
        result = runs[file] = run(command, options.seconds, logs=True)
        print(f"{file}\t{result.answer}\t{result.seconds:.3f} s\t{result.peak_bytes // MEBIBYTE} MiB", flush=True)
    times = [r.seconds for r in runs.values() if r.answer in VERDICTS and r.seconds <= options.seconds]
    print(f"solved: {len(times)} of {len(runs)}")
    if times:
        print(f"median time of those: {statistics.median(times):.3f} s")
    quantified = re.findall(r"(\d+) obligations were checked with quantifiers", "".join(r.log for r in runs.values()))
    print(f"verdicts checked with no quantifier: {quantified.count('0')} of {len(quantified)}")
    largest = max(runs, key=lambda file: runs[file].peak_bytes)
    print(f"peak memory, with the SMT solvers: {runs[largest].peak_bytes // MEBIBYTE} MiB, on {largest}")
    print(f"longest run: {max(r.seconds for r in runs.values()):.3f} s")


def growth(options: argparse.Namespace) -> None:
    """how reading and simplifying grow with the size of a generated transition system"""
    print("loops\tbytes\tanswer\tconvert\tsimplify\twhole run")
    rows = []
    for loops in (options.size, 10 * options.size):
        text = workloads.transition_system(loops)
        converted = min((run_on_text(options, text, "convert") for _ in range(3)), key=lambda r: r.seconds)
        solved = run_on_text(options, converted.output + "(get-info :all-statistics)")
        simplifying = solved.statistic("time-translate") + solved.statistic("time-simplify")
        rows.append((converted.seconds, simplifying, solved.seconds))
        print(loops, len(text), solved.answer, *(f"{seconds:.3f} s" for seconds in rows[-1]), sep="\t")
    ratios = (f"{large / small:.1f}" if small else "-" for small, large in zip(*rows, strict=True))
    print("ratio", "", "", *ratios, sep="\t")


def scaling(options: argparse.Namespace) -> None:
    """time and memory at ten times the size, on inputs that invite quadratic work; fails above 15 times"""
    print("shape\tsize\ttime\tratio\tmemory\tratio")
    failures = []
    for name, generate, size, expected in workloads.shapes():
        small, large = (
            min((run_on_text(options, generate(n)) for _ in range(options.runs)), key=lambda r: r.seconds)
            for n in (size // 10, size)
        )
        time_ratio, memory_ratio = large.seconds / small.seconds, large.peak_bytes / max(small.peak_bytes, 1)
        times = f"{large.seconds:.2f} s\t{time_ratio:.1f}"
        print(name, size, times, f"{large.peak_bytes // MEBIBYTE} MiB\t{memory_ratio:.1f}", sep="\t", flush=True)
        if not (small.answer.startswith(expected) and large.answer.startswith(expected)):
            failures.append(f"{name}: the answers are {small.answer[:70]!r} and {large.answer[:70]!r}")
        elif max(time_ratio, memory_ratio) > MOST_GROWTH:
            failures.append(f"{name}: grows more than {MOST_GROWTH} times")
    if failures:
        sys.exit("\n".join(failures))


def latency(options: argparse.Namespace) -> None:
    """a whole run on the countdown example, beside z3 on a one-line script"""
    z3 = shutil.which("z3", path=ROOT / ".tools/bin") or shutil.which("z3") or sys.exit("there is no z3")
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as script:
        script.write("(declare-const x Int)(assert (> x 0))(check-sat)\n")
        script.flush()
        example = str(ROOT / "examples/countdown.smt2")
        commands = {"sat": [z3, script.name], "valid": [options.munu, "--smt-path", z3, example]}
        times: dict[str, list[float]] = {answer: [] for answer in commands}
        for _ in range(options.runs):
            for answer, command in commands.items():
                result = run(command, options.seconds)
                if result.answer != answer:
                    sys.exit(f"{command[0]} answered {result.answer!r}")
                times[answer].append(result.seconds)
                time.sleep(0.05)  # lets the last run's processes end
    theirs, ours = (statistics.median(times[answer]) for answer in commands)
    print(f"z3: {theirs * 1000:.1f} ms\nmunu: {ours * 1000:.1f} ms\nratio: {ours / theirs:.2f}")


def session(options: argparse.Namespace) -> None:
    """time for each query, memory and processes, over many queries to one munu"""
    command = [options.munu, "--timeout", str(options.seconds)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as munu:
        assert munu.stdin and munu.stdout
        print("queries\tmedian\tmean\tmunu\twith solvers\tprocesses")
        times = []
        for number in range(1, options.queries + 1):
            query, expected = workloads.easy_query(number)
            start = time.perf_counter()
            print(query, end="", file=munu.stdin, flush=True)
            answer = munu.stdout.readline().strip()
            times.append(1000 * (time.perf_counter() - start))
            if answer != expected:
                sys.exit(f"{query} gave {answer!r}")
            if number % max(1, options.queries // 10) == 0:
                members = family(munu.pid)
                averages = (f"{average(times):.2f} ms" for average in (statistics.median, statistics.fmean))
                sizes = (f"{resident_bytes(some) // MEBIBYTE} MiB" for some in (members[:1], members))
                print(number, *averages, *sizes, len(members), sep="\t", flush=True)
                times.clear()


def limits(options: argparse.Namespace) -> None:
    """time and memory on very deep, very shared and very long inputs"""
    for name, text in workloads.extremes():
        result = run_on_text(options, text, "--memory", "4G")
        print(f"{name}\t{result.answer[:70]}\t{result.seconds:.2f} s\t{result.peak_bytes // MEBIBYTE} MiB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    benchmarks = parser.add_subparsers(required=True, metavar="BENCHMARK")

    def add(benchmark: Callable[[argparse.Namespace], None], seconds: float = 10) -> argparse.ArgumentParser:
        own = benchmarks.add_parser(benchmark.__name__, help=benchmark.__doc__)
        own.add_argument("--munu", default=str(ROOT / "target/release/munu"), help="the executable")
        own.add_argument("--seconds", type=float, default=seconds, help=f"limit for each check (default {seconds})")
        own.set_defaults(benchmark=benchmark)
        return own

    on_folder = add(folder)
    on_folder.add_argument("folder", type=Path)
    on_folder.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth problem")
    add(growth, 60).add_argument("--size", type=int, default=300, help="loops in the smaller system (default 300)")
    add(scaling, 60).add_argument("--runs", type=int, default=3, help="runs of each; the fastest counts (default 3)")
    add(latency).add_argument("--runs", type=int, default=100, help="runs of each (default 100)")
    add(session).add_argument("--queries", type=int, default=10_000, help="default 10000")
    add(limits, 60)
    options = parser.parse_args()
    if not shutil.which(options.munu):
        sys.exit(f"{options.munu} is no executable: build it with scripts/run, or name one with --munu")
    options.benchmark(options)


if __name__ == "__main__":
    main()
