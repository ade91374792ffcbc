"""BenchExec's tool-info module for munu."""

import re
from pathlib import Path
from typing import Any

from benchexec import result
from benchexec.tools.template import BaseTool2

# `sat` answers Horn clauses: true means that they have a solution.
RESULTS = {
    **dict.fromkeys(["valid", "YES", "Realizable", "sat"], result.RESULT_TRUE_PROP),
    **dict.fromkeys(["invalid", "NO", "Unrealizable", "unsat"], result.RESULT_FALSE_PROP),
    **dict.fromkeys(["unknown", "MAYBE", "Unknown"], result.RESULT_UNKNOWN),
}
# `sat` to a `query` says that the rules derive it, so that the same clauses have no solution.
OPPOSITES = {"sat": "unsat", "unsat": "sat"}


def starts_with_query(script: Path) -> bool:
    content = script.read_bytes().replace(b"\0", b"")  # as UTF-16 has them
    commands = re.sub(rb';[^\r\n]*|"[^"]*"|\|[^|]*\|', b" ", content)
    first = re.search(rb"\(\s*(query|check-sat|check-sat-assuming)[\s()]", commands)
    return first is not None and first[1] == b"query"


class Tool(BaseTool2):  # type: ignore[misc]
    """munu, a solver for first-order fixed-point logic. The first verdict of a file is its result."""

    # A z3 beside munu travels with it to the machines of a cluster.
    REQUIRED_PATHS = ("z3",)

    def name(self) -> str:
        return "munu"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("munu"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="munu"))

    def cmdline(
        self, executable: str, options: list[str], task: BaseTool2.Task, rlimits: BaseTool2.ResourceLimits
    ) -> list[str]:
        # A later option overrides an earlier one, so the definition's own come last.
        limits: dict[str, Any] = {"--timeout": rlimits.walltime, "--threads": rlimits.cpu_cores}
        given = [word for option, limit in limits.items() if limit for word in (option, str(limit))]
        return [executable, *given, *options, task.single_input_file]

    def determine_result(self, run: BaseTool2.Run) -> str:
        # What goes wrong after the first verdict does not count. An error before it may have changed the question.
        first = next((line for line in run.output if line in RESULTS or line.startswith("(error ")), "")
        if first in OPPOSITES and starts_with_query(Path(run.cmdline[-1])):
            first = OPPOSITES[first]
        return str(RESULTS.get(first, result.RESULT_ERROR))

    def get_value_from_output(self, output: BaseTool2.RunOutput, identifier: str) -> str | None:
        """A column names a key of `(get-info :all-statistics)`, if the script asks for them."""
        found = re.search(rf':{re.escape(identifier)} "?([^\s")]+)', output.text)
        return found[1] if found else None
