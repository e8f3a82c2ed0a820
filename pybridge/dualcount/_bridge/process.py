"""Prolog as a child process on a pipe. Cancelling kills it, and the next request starts another."""

from __future__ import annotations

import atexit
import os
import subprocess
from contextlib import suppress

from dualcount._base.errors import PrologError
from dualcount._base.files import is_readable
from dualcount._bridge.backend import find_swipl, library_file

_OPTIONS = "-q -O -f none --no-packs --no-tty -g serve -t halt".split()


class Process:
    def __init__(self) -> None:
        self._swipl = find_swipl()
        self.child: subprocess.Popen[bytes] | None = None
        self._received = bytearray()
        atexit.register(self.cancel)

    def submit(self, request: str) -> None:
        if self.child is None or self.child.poll() is not None:
            self.cancel()
            self.child = subprocess.Popen(
                [self._swipl, *_OPTIONS, library_file("bridge/server.pl")],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, "LC_ALL": "C.UTF-8"},  # or it cannot open a path with accents
                start_new_session=True,  # Ctrl-C is for Python, which then cancels
            )
        assert self.child.stdin is not None
        with suppress(BrokenPipeError):  # `collect` reports it
            self.child.stdin.write(request.encode(errors="replace") + b"\n")
            self.child.stdin.flush()

    def collect(self) -> str:
        assert self.child is not None and self.child.stdout is not None
        if b"\n" not in self._received and is_readable(self.child.stdout.fileno(), 0.05):
            chunk = os.read(self.child.stdout.fileno(), 1 << 20)
            if not chunk:
                raise PrologError(f"Prolog ended without an answer (status {self.child.wait()})")
            self._received += chunk
        end = self._received.find(b"\n") + 1
        message = self._received[:end].decode()
        del self._received[:end]
        return message

    def cancel(self) -> None:
        self._received.clear()
        if self.child is not None:
            self.child.kill()
            with suppress(BrokenPipeError), self.child:
                self.child = None
