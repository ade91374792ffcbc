"""A running munu, and the lines that it prints."""

from __future__ import annotations

import contextlib
import os
import queue
import re
import shutil
import signal
import subprocess
import sysconfig
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib import metadata

from ._sexpr import Sexpr, parse, show

# munu ends at a second interrupt that it has not yet acted on, so one is repeated only after this many seconds.
INTERRUPT_PATIENCE = 2
POLL_SECONDS = 0.1

# Commands that start no search. An interrupt that reaches one of them was meant for an earlier check.
SEARCHLESS = ("assert", "declare-", "define-", "echo", "get-info", "get-option", "pop", "push", "reset", "rule", "set-")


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


@dataclass
class Request:
    command: Sexpr
    lines: list[str] = field(default_factory=list)
    errors: list[Exception] = field(default_factory=list)
    answered: threading.Event = field(default_factory=threading.Event)
    is_interrupted: bool = False
    next_signal: float = 0


class Process:
    """One thread does all the talking, so that a KeyboardInterrupt cannot cut a command or a reply in two."""

    def __init__(self, executable: str | None, arguments: Sequence[str], accepted: Callable[[Sexpr], None]) -> None:
        """`accepted` is told of each command that had neither an error nor `unsupported` for its reply."""
        # In a session of its own, it gets no Ctrl-C but the one that is passed on below.
        self._child = subprocess.Popen(
            [executable or find_executable(), "--format", "script", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._accepted = accepted
        self._requests: queue.SimpleQueue[Request | None] = queue.SimpleQueue()
        self._running: Request | None = None
        self._is_closed = False
        # A signal handler may call `interrupt` while its thread holds the lock.
        self._lock = threading.RLock()
        threading.Thread(target=self._serve, daemon=True).start()

    def run(self, commands: str) -> list[str]:
        """The lines of the replies. It stops at the first error."""
        return [line for command in parse(commands) for line in self._run_one(command)]

    def _run_one(self, command: Sexpr) -> list[str]:
        request = Request(command)
        with self._lock:
            if self._is_closed:
                raise Error("munu has ended")
            self._requests.put(request)
        try:
            self._await(request)
        except KeyboardInterrupt:
            self._interrupt(request)
            self._await(request)
            raise
        if request.errors:
            # Its traceback holds the session, which the talking thread must not keep alive.
            raise request.errors.pop()
        return request.lines

    def _await(self, request: Request) -> None:
        while not request.answered.wait(POLL_SECONDS):
            # munu ignores an interrupt that comes before it has read the command.
            if request.is_interrupted:
                self._interrupt(request)

    def _serve(self) -> None:
        for number, request in enumerate(iter(self._requests.get, None)):
            self._running = request
            try:
                request.lines = self._exchange(request.command, f'"end of command {number}"')
            except Exception as error:
                request.errors.append(error)
            with self._lock:
                self._running = None
            request.answered.set()
        for pipe in filter(None, (self._child.stdin, self._child.stdout)):
            with contextlib.suppress(BrokenPipeError):
                pipe.close()

    def _exchange(self, command: Sexpr, marker: str) -> list[str]:
        assert self._child.stdin and self._child.stdout
        try:
            self._child.stdin.write(f"{show(command)}(echo {marker})\n".encode())
            self._child.stdin.flush()
        except BrokenPipeError:
            raise Error("munu has ended") from None
        lines = []
        while (line := self._child.stdout.readline().decode()) != marker + "\n":
            if not line:
                raise Error("munu has ended")
            lines.append(line.removesuffix("\n"))
        for index, line in enumerate(lines):
            if line.startswith('(error "'):
                message = parse("\n".join(lines[index:]))[0][1][1:-1].replace('""', '"')
                raise Error(re.sub(r"^line \d+ column \d+: ", "", message))
        if lines != ["unsupported"]:
            self._accepted(command)
        return lines

    def interrupt(self) -> None:
        if request := self._running:
            self._interrupt(request)

    def _interrupt(self, request: Request) -> None:
        request.is_interrupted = True
        is_searchless = show(request.command[:1]).removeprefix("(").startswith(SEARCHLESS)
        with self._lock:
            if request is self._running and not is_searchless and time.monotonic() >= request.next_signal:
                request.next_signal = time.monotonic() + INTERRUPT_PATIENCE
                self._child.send_signal(signal.SIGINT)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            self._requests.put(None)
        self._child.terminate()
        self._child.wait()
