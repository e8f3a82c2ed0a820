"""How hard to look for a tree decomposition."""

from typing import NamedTuple


class Heuristic(NamedTuple):
    """Where to look. Without `milliseconds`, it finds the same one every time."""

    order: str  # our own minfill, or goatd's portfolio or flowcutter
    milliseconds: int | None = None
    steps: int | None = None  # of FlowCutter
