"""Calls goatd. It cannot be interrupted, so all but a brief call runs in a process of its own."""

from __future__ import annotations

import marshal
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import goatd

from dualcount._base.budget import Budget
from dualcount._base.errors import Error
from dualcount._base.files import is_readable
from dualcount._base.memory import resident_bytes

Edges = list[tuple[int, int]]
Bags = list[list[int]]
_BRIEF_EDGES = 30_000
_BRIEF_MILLISECONDS = 300
# The end of its input means that the parent has died.
_CHILD = """
import _thread, marshal, os, sys
sys.path.append(sys.argv[1])
import goatd
size = int(sys.stdin.buffer.readline())
vertices, edges, method = marshal.loads(sys.stdin.buffer.read(size))
_thread.start_new_thread(lambda: (os.read(0, 1), os._exit(1)), ())
tree = goatd.decompose(goatd.Graph(vertices, edges), **method)
sys.stdout.buffer.write(marshal.dumps((tree.bags, tree.edges)))
sys.stdout.flush()
os._exit(0)
"""


def decompose(
    vertices: int,
    edges: Edges,
    method: Mapping[str, Any],
    budget: Budget,
    meanwhile: Callable[[], bool],
) -> tuple[Bags, Edges]:
    """The bags, and the links between them."""
    is_brief = 0 < method.get("budget_ms", 0) <= _BRIEF_MILLISECONDS
    if (is_brief and len(edges) <= _BRIEF_EDGES) or not sys.executable:
        tree = goatd.decompose(goatd.Graph(vertices, edges), **method)
        return tree.bags, tree.edges
    answer = _ask_child(marshal.dumps((vertices, edges, dict(method))), budget, meanwhile)
    bags, links = marshal.loads(answer)
    return bags, links


def _ask_child(request: bytes, budget: Budget, meanwhile: Callable[[], bool]) -> bytes:
    home = os.path.dirname(os.path.dirname(goatd.__file__))
    child = subprocess.Popen(
        [sys.executable, "-I", "-S", "-c", _CHILD, home],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # signals are for this process, which then ends the child
    )
    assert child.stdin is not None and child.stdout is not None
    try:
        with suppress(BrokenPipeError):
            child.stdin.write(b"%d\n" % len(request) + request)
            child.stdin.flush()
        while not is_readable(child.stdout.fileno(), 0 if meanwhile() else 0.02):
            budget.poll()
            budget.reserve(resident_bytes(child.pid))
        answer: bytes = child.stdout.read()
        if child.wait() < 0:  # killed for its size, or aborted by a failed allocation
            raise MemoryError
        if child.returncode:
            raise Error("goatd failed; --set decomposition=0 does without it")
        return answer
    finally:
        child.kill()
        with suppress(BrokenPipeError), child:
            pass
