#!/usr/bin/env python3
"""Repeats the paper's experiment on a folder of problems, and writes a table and plots.

Each run is added to OUT/results.tsv as it ends, and is not repeated: call the script again to go on
after an interruption. Build munu first with scripts/run. The plots need matplotlib.
Exits 1 if two configurations contradict each other.
"""

import argparse
import csv
import importlib.util
import random
import statistics
import subprocess
import sys
import time
from dataclasses import astuple, dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PARITY = "--engine cegis --method parity"
CONFIGURATIONS = {
    "parity": PARITY,
    "parity-no-scc": f"{PARITY} --no-scc",
    "parity-no-ad": f"{PARITY} --no-alternation-depth",
    "parity-neither": f"{PARITY} --no-scc --no-alternation-depth",
    "well-founded": "--engine cegis --method well-founded",
    "disjunctive": "--engine cegis --method disjunctive",
    "counter": "--engine cegis --method counter",
    "auto": "--engine cegis --method auto",
    "portfolio": "",
    "portfolio-no-exchange": "--no-exchange",
}
METHODS = ["parity", "well-founded", "disjunctive", "counter"]
COMPARISONS = {
    "methods": [("parity", rival) for rival in METHODS[1:]],
    "optimisations": [("parity", f"parity-{switch}") for switch in ("no-scc", "no-ad", "neither")],
    "combinations": [("auto", "parity"), ("portfolio", "auto"), ("portfolio", "portfolio-no-exchange")],
}
VERDICTS = {"valid": "valid", "sat": "valid", "YES": "valid", "invalid": "invalid", "unsat": "invalid", "NO": "invalid"}
COLUMNS = ["configuration", "problem", "limit", "verdict", "seconds"]
GRACE_SECONDS = 2
SHORTEST_PLOTTED = 0.01


@dataclass
class Result:
    configuration: str
    problem: str
    limit: float
    verdict: str
    seconds: float

    def is_solved(self, limit: float) -> bool:
        return self.verdict in VERDICTS and self.seconds <= limit

    def settles(self, limit: float) -> bool:
        """Whether it tells what a run with this limit would give."""
        return self.verdict in VERDICTS or self.limit >= limit


# For each configuration, the problems that it solves in time.
Solved = dict[str, dict[str, Result]]


def read_results(path: Path) -> list[Result]:
    if not path.exists():
        return []
    with path.open(newline="") as file:
        rows = list(csv.reader(file, delimiter="\t"))
    results = []
    for line, row in enumerate(rows[1:], start=2):
        try:
            configuration, problem, limit, verdict, seconds = row
            results.append(Result(configuration, problem, float(limit), verdict, float(seconds)))
        except ValueError:
            sys.exit(f"{path}:{line}: expected {', '.join(COLUMNS)}; mend or delete that line")
    return results


def append_result(path: Path, result: Result) -> None:
    with path.open("a", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerows([astuple(result)] if file.tell() else [COLUMNS, astuple(result)])


def run(options: argparse.Namespace, configuration: str, problem: str) -> Result:
    flags = CONFIGURATIONS[configuration].split()
    command = [options.munu, *flags, "--timeout", str(options.seconds), (options.folder / problem).resolve()]
    start = time.perf_counter()
    try:
        ended = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=options.seconds + GRACE_SECONDS
        )
    except subprocess.TimeoutExpired:
        verdict = "overrun"
    except OSError as error:
        sys.exit(f"cannot run {options.munu}: {error.strerror}. Build it with scripts/run, or name it with --munu.")
    else:
        if ended.returncode == 2:
            sys.exit(ended.stderr.decode(errors="replace").strip())
        answer = ended.stdout.decode(errors="replace").partition("\n")[0]
        verdict = VERDICTS.get(answer, "unknown") if ended.returncode == 0 else "error"
    return Result(configuration, problem, options.seconds, verdict, round(time.perf_counter() - start, 3))


def collect(options: argparse.Namespace, problems: list[str]) -> Solved:
    """Runs what is missing, problem by problem, so that a drift in the machine's speed favours nobody."""
    path = options.out / "results.tsv"
    known = {(r.configuration, r.problem): r for r in read_results(path) if r.settles(options.seconds)}
    solved: Solved = {configuration: {} for configuration in options.configurations}
    for number, problem in enumerate(problems, start=1):
        for configuration in solved:
            result = known.get((configuration, problem))
            if result is None:
                result = run(options, configuration, problem)
                append_result(path, result)
                print(
                    f"{number}/{len(problems)}", problem, configuration, result.verdict, result.seconds, file=sys.stderr
                )
            if result.is_solved(options.seconds):
                solved[configuration][problem] = result
    return solved


def table(solved: Solved, count: int, limit: float) -> str:
    lines = [
        "| Configuration | Valid | Invalid | Unsolved | Solved by no other | Median time | Total time |",
        "|---|--:|--:|--:|--:|--:|--:|",
    ]
    for name, results in solved.items():
        others = {problem for method in METHODS if not name.startswith(method) for problem in solved.get(method, {})}
        valid = sum(result.verdict == "valid" for result in results.values())
        times = [result.seconds for result in results.values()]
        unsolved = count - len(results)
        median = f"{statistics.median(times):.2f} s" if times else "-"
        total = f"{sum(times) + unsolved * limit:.0f} s"
        cells = [name, valid, len(results) - valid, unsolved, len(results.keys() - others), median, total]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    methods = ", ".join(method for method in METHODS if method in solved) or "none"
    return "\n".join(lines) + (
        f"\n\n{count} problems, {limit:g} s each. The median is over solved problems; the total counts an unsolved one"
        f' at the limit.\n"Solved by no other" compares with the other single methods ({methods}).\n'
    )


def plot(solved: Solved, limit: float, out: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    # Text stays text, and equal results give equal files.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "munu", "font.size": 9})
    span = (SHORTEST_PLOTTED / 1.5, limit * 1.5)

    def seconds(name: str, problem: str) -> float:
        result = solved[name].get(problem)
        return max(result.seconds, SHORTEST_PLOTTED) if result else limit

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, results in solved.items():
        times = sorted(seconds(name, problem) for problem in results)
        axes.plot(range(1, len(times) + 1), times, label=name, linestyle="--" if name.startswith("parity-") else "-")
    axes.set(xlabel="problems solved", ylabel="seconds for each", yscale="log", ylim=span)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.legend()
    figure.savefig(out / "cactus.svg", metadata={"Date": None})

    for topic, comparisons in COMPARISONS.items():
        pairs = [pair for pair in comparisons if solved.keys() >= set(pair)]
        if not pairs:
            continue
        figure = Figure(figsize=(3 * len(pairs), 3), layout="constrained")
        for axes, (first, second) in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
            either = solved[first] | solved[second]
            for verdict, colour in (("valid", "tab:blue"), ("invalid", "tab:red")):
                problems = [problem for problem, result in either.items() if result.verdict == verdict]
                points = ([seconds(name, problem) for problem in problems] for name in (first, second))
                axes.plot(*points, ".", color=colour, markeredgewidth=0, label=verdict)
            axes.plot(span, span, color="grey", linewidth=0.5)
            axes.set(xlabel=f"{first} (s)", ylabel=f"{second} (s)", xscale="log", yscale="log", xlim=span, ylim=span)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:g}")
            axes.minorticks_off()
        figure.axes[0].legend(loc="lower right")
        figure.savefig(out / f"scatter-{topic}.svg", metadata={"Date": None})


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="searched for .smt2, .hes and .ari files")
    parser.add_argument("out", type=Path, help="where the results for this folder, the table and the plots go")
    parser.add_argument("--seconds", type=float, default=10.0, help="time limit for each run (default: 10)")
    parser.add_argument("--sample", type=int, metavar="N", help="only N problems, the same for each seed")
    parser.add_argument("--seed", type=int, default=0, help="of the sample (default: 0)")
    parser.add_argument(
        "--configurations",
        type=lambda names: names.split(","),
        default=list(CONFIGURATIONS),
        metavar="NAME,...",
        help=f"some of {', '.join(CONFIGURATIONS)} (default: all)",
    )
    parser.add_argument("--munu", default=ROOT / "target/release/munu", help="the executable")
    options = parser.parse_args()
    for name in options.configurations:
        if name not in CONFIGURATIONS:
            parser.error(f"unknown configuration {name}; the configurations are {', '.join(CONFIGURATIONS)}")
    if options.seconds <= 0 or options.sample is not None and options.sample <= 0:
        parser.error("--seconds and --sample must be positive")
    return options


def main() -> None:
    options = parse_options()
    files = (file for file in options.folder.rglob("*") if file.suffix in (".smt2", ".hes", ".ari") and file.is_file())
    problems = sorted(file.relative_to(options.folder).as_posix() for file in files)
    if not problems:
        sys.exit(f"{options.folder} holds no .smt2, .hes or .ari file")
    # A larger sample extends a smaller one, and so reuses its results.
    random.Random(options.seed).shuffle(problems)
    problems = problems[: options.sample]
    options.out.mkdir(parents=True, exist_ok=True)
    solved = collect(options, problems)

    text = table(solved, len(problems), options.seconds)
    (options.out / "table.md").write_text(text)
    print(text, end="")
    if importlib.util.find_spec("matplotlib"):
        plot(solved, options.seconds, options.out)
    else:
        print("No plots: run `pip install matplotlib`, and then this command again.", file=sys.stderr)
    disputed = [p for p in problems if len({results[p].verdict for results in solved.values() if p in results}) > 1]
    if disputed:
        sys.exit(f"configurations contradict each other on {', '.join(disputed)}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
