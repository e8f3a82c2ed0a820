"""Walks other libraries' expressions, which may be deep and share their parts."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from dualcount._base.budget import Budget


def children_first(
    root: Any,
    children: Callable[[Any], Sequence[Any]],
    budget: Budget,
    key: Callable[[Any], Hashable] = id,
) -> list[Any]:
    """Each node once, from the left, and without recursion."""
    order, seen = [], set()
    stack = [(root, False)]
    while stack:
        budget.poll()
        node, is_expanded = stack.pop()
        if is_expanded:
            order.append(node)
        elif key(node) not in seen:
            seen.add(key(node))
            stack += [(node, True), *((child, False) for child in reversed(children(node)))]
    return order
