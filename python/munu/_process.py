"""A running munu, and the lines that it prints."""

from __future__ import annotations

import contextlib
import os
import queue
import shutil
import signal
import subprocess
import sysconfig
import threading
from collections.abc import Sequence
from importlib import metadata

from ._sexpr import parse, show

# munu ends at a second interrupt that it has not yet acted on, so one is repeated only after this many seconds.
INTERRUPT_PATIENCE = 2


class Error(Exception):
    """munu refused a command, or has ended."""


def find_executable() -> str:
    """The one that was installed with this package, or else that on PATH."""
    try:
        installed = [str(file.locate()) for file in metadata.files("munu") or [] if file.name == "munu"]
    except metadata.PackageNotFoundError:
        installed = []
    for candidate in [*installed, os.path.join(sysconfig.get_path("scripts"), "munu"), "munu"]:
        if found := shutil.which(candidate):
            return found
    raise Error("the munu executable was not found")


class Process:
    def __init__(self, executable: str | None, arguments: Sequence[str]) -> None:
        # In a session of its own, it gets no Ctrl-C but the one that is passed on below.
        self._child = subprocess.Popen(
            [executable or find_executable(), "--format", "script", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        )
        self._lines: queue.Queue[str | None] = queue.Queue()
        self._sent = 0
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._child.stdout
        with self._child.stdout as output:
            for line in output:
                self._lines.put(line.rstrip("\n"))
        self._lines.put(None)

    def run(self, commands: str) -> list[str]:
        """The lines of the replies. It stops at the first error."""
        return [line for command in parse(commands) for line in self._run_one(show(command))]

    def _run_one(self, command: str) -> list[str]:
        self._sent += 1
        marker = f'"end of command {self._sent}"'
        try:
            assert self._child.stdin
            print(f"{command}(echo {marker})", file=self._child.stdin, flush=True)
            lines = self._lines_before(marker)
        except (BrokenPipeError, ValueError):
            raise Error("munu has ended") from None
        except KeyboardInterrupt:
            self._stop_check(marker)
            raise
        if lines and lines[0].startswith("(error "):
            raise Error(parse("\n".join(lines))[0][1][1:-1].replace('""', '"').split(": ", 1)[-1])
        return lines

    def _lines_before(self, marker: str, patience: float | None = None) -> list[str]:
        lines = []
        while (line := self._lines.get(timeout=patience)) != marker:
            if line is None:
                self._lines.put(None)
                raise Error("munu has ended")
            lines.append(line)
        return lines

    def _stop_check(self, marker: str) -> None:
        while True:
            self.interrupt()
            try:
                self._lines_before(marker, INTERRUPT_PATIENCE)
                return
            except queue.Empty:
                continue

    def interrupt(self) -> None:
        self._child.send_signal(signal.SIGINT)

    def close(self) -> None:
        self._child.terminate()
        self._child.wait()
        with contextlib.suppress(BrokenPipeError):
            assert self._child.stdin
            self._child.stdin.close()
