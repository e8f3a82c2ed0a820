"""How hard to look for a tree decomposition."""

from typing import NamedTuple


class Heuristic(NamedTuple):
    """How goatd is to look. Without `milliseconds`, it finds the same one every time."""

    order: str  # minfill, portfolio or flowcutter
    milliseconds: int | None = None
    steps: int | None = None  # of FlowCutter
