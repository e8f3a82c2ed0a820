"""What an engine is given."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from dualcount._budget import Budget

if TYPE_CHECKING:
    from dualcount._engines.checkpoint import Checkpoint
    from dualcount._parallel.workers import Workers


class Run(NamedTuple):
    """The settings of one count."""

    budget: Budget
    options: Mapping[str, object]  # as the user gave them; each engine checks its own
    seed: int = 0
    workers: Callable[[], Workers | None] | None = None  # opened by the first call
    checkpoint: Checkpoint | None = None
