"""Draws a small circuit for Graphviz."""

from __future__ import annotations

from collections.abc import Mapping

from dualcount_core.ddnnf.graph import Graph

from dualcount._base.errors import InputError

EDGE_LIMIT = 2000
# Graphviz reads backslash escapes and HTML entities in a label.
_ESCAPES = {ord("\\"): "\\\\", ord('"'): '\\"', ord("&"): "&amp;"} | dict.fromkeys(range(32), " ")


def dot_lines(graph: Graph, names: Mapping[int, str]) -> list[str]:
    """An OR is a circle. An AND is a box with its literals, and with arrows to its other parts."""
    if graph.edge_count() > EDGE_LIMIT:
        size = f"{graph.edge_count():,} edges"
        raise InputError(f"the circuit has {size}, more than the limit of {EDGE_LIMIT:,} to draw")
    lines = ["digraph circuit {\n"]
    for node in reversed(graph.node_numbers()):
        is_or, literals, children = graph.describe(node)
        if is_or:
            label = "∨" if children else "false"
        else:
            words = ("¬" * (x < 0) + names.get(abs(x), str(abs(x))) for x in literals)
            label = " ∧ ".join(words) or ("∧" if children else "true")
        shape = "circle" if is_or and children else "box"
        lines.append(f'  n{node} [shape={shape}, label="{label.translate(_ESCAPES)}"];\n')
        lines += [f"  n{node} -> n{child};\n" for child in children]
    return [*lines, "}\n"]
