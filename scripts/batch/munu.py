"""BenchExec's tool-info module for munu."""

import re
from typing import Any

from benchexec import result
from benchexec.tools.template import BaseTool2

# `sat` answers Horn clauses: true means that they have a solution.
RESULTS = {
    **dict.fromkeys(["valid", "YES", "sat"], result.RESULT_TRUE_PROP),
    **dict.fromkeys(["invalid", "NO", "unsat"], result.RESULT_FALSE_PROP),
    **dict.fromkeys(["unknown", "MAYBE"], result.RESULT_UNKNOWN),
}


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
        if run.exit_code.value != 0:
            return str(result.RESULT_ERROR)
        return str(next((RESULTS[line] for line in run.output if line in RESULTS), result.RESULT_ERROR))

    def get_value_from_output(self, output: BaseTool2.RunOutput, identifier: str) -> str | None:
        """A column names a key of `(get-info :all-statistics)`, if the script asks for them."""
        found = re.search(rf':{re.escape(identifier)} "?([^\s")]+)', output.text)
        return found[1] if found else None
