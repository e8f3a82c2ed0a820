"""Z3's Boolean and bit-vector formulas. Z3 blasts the bits, once each of them has a name."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import z3
from dualcount_core.gates.builder import AND, FALSE, ITE, TRUE, XOR, Builder
from dualcount_core.gates.export import export

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError
from dualcount._formula.formula import Formula, Gates
from dualcount._formula.linear import linear
from dualcount._input.adapters.lists import variable_count
from dualcount._input.adapters.trees import children_first

_LINEAR = (
    z3.Z3_OP_PB_AT_MOST,
    z3.Z3_OP_PB_AT_LEAST,
    z3.Z3_OP_PB_LE,
    z3.Z3_OP_PB_GE,
    z3.Z3_OP_PB_EQ,
)


def from_z3(source: Any, variables: int | None, budget: Budget) -> Formula:
    """The count is over all bits of the constants that occur, even if Z3 simplifies them away."""
    root = _as_expression(source)
    constants = [node for node in _nodes(root, budget) if _is_constant(node)]
    if len({constant.decl().name() for constant in constants}) < len(constants):
        raise InputError("two Z3 constants of different sorts have the same name")
    builder = Builder(budget.meter())
    names: dict[int, str] = {}
    vectors = {}
    signals: dict[int, int] = {}  # by Z3's id, which lasts while `replacements` holds the bit
    replacements = []
    for constant in constants:
        name, is_vector = constant.decl().name(), z3.is_bv(constant)
        own = [f"{name}[{place}]" for place in range(constant.size())] if is_vector else [name]
        bits = [z3.FreshBool(ctx=root.ctx) for _ in own]
        numbers = range(len(names) + 1, len(names) + len(own) + 1)
        for number, bit, bit_name in zip(numbers, bits, own, strict=True):
            names[number], signals[bit.get_id()] = bit_name, builder.input(number)
        if is_vector:
            vectors[name] = tuple(numbers)
        replacements.append((constant, _vector(bits) if is_vector else bits[0]))
    blasted = z3.substitute(root, *replacements) if replacements else root
    if any(map(z3.is_bv, _nodes(blasted, budget))):
        simplify = z3.With(z3.Tactic("simplify", root.ctx), blast_distinct=True, ctx=root.ctx)
        steps = z3.Then(simplify, "bit-blast", ctx=root.ctx)
        blasted = steps(_goal(blasted)).as_expr()
    for node in _nodes(blasted, budget):
        if node.get_id() not in signals:
            operands = [signals[child.get_id()] for child in node.children()]
            signals[node.get_id()] = _signal(builder, node, operands)
    total = variable_count(variables, len(names))
    gates = Gates(*export(builder, signals[blasted.get_id()], total))
    return Formula(total, gates, names, vectors=vectors)


def _as_expression(source: Any) -> Any:
    if isinstance(source, z3.Solver):
        cause = "a Solver may rewrite or hold back what was added to it"
        raise InputError(f"{cause}, so give z3.And of the constraints instead")
    if isinstance(source, z3.Goal | z3.AstVector):
        parts = [_as_expression(source[index]) for index in range(len(source))]
        return z3.And(*parts, z3.BoolVal(True, source.ctx))
    if not z3.is_bool(source):
        raise InputError(f"cannot count Z3's {type(source).__name__}; give a Boolean formula")
    return source


def _goal(formula: Any) -> Any:
    goal = z3.Goal(ctx=formula.ctx)
    goal.add(formula)
    return goal


def _vector(bits: list[Any]) -> Any:
    one, zero = (z3.BitVecVal(value, 1, bits[0].ctx) for value in (1, 0))
    pieces = [z3.If(bit, one, zero) for bit in reversed(bits)]
    return z3.Concat(pieces) if len(pieces) > 1 else pieces[0]


def _nodes(root: Any, budget: Budget) -> list[Any]:
    return children_first(root, _children, budget, z3.AstRef.get_id)


def _is_constant(node: Any) -> bool:
    return bool(node.decl().kind() == z3.Z3_OP_UNINTERPRETED)


def _children(node: Any) -> list[Any]:
    if not z3.is_app(node):
        raise InputError("cannot count a Z3 formula with a quantifier; use `project` for Exists")
    if not z3.is_bool(node) and not z3.is_bv(node):
        raise InputError(f"cannot count over Z3's sort {node.sort()}; only Bool and BitVec")
    if _is_constant(node) and node.num_args():
        raise InputError(f"cannot count over Z3's uninterpreted function {node.decl().name()}")
    return list(node.children())


def _signal(builder: Builder, node: Any, operands: list[int]) -> int:
    kind = node.decl().kind()
    if not z3.is_bool(node) or _is_constant(node):
        raise InputError(f"Z3 does not turn its operation {node.decl().name()} into bits")
    if kind in (z3.Z3_OP_TRUE, z3.Z3_OP_FALSE):
        return int(TRUE if kind == z3.Z3_OP_TRUE else FALSE)
    if kind in (z3.Z3_OP_AND, z3.Z3_OP_NOT):
        return builder.gate(AND, operands) * (1 if kind == z3.Z3_OP_AND else -1)
    if kind == z3.Z3_OP_OR:
        return -builder.gate(AND, [-operand for operand in operands])
    if kind == z3.Z3_OP_IMPLIES:
        return -builder.gate(AND, [*operands[:-1], -operands[-1]])
    if kind in (z3.Z3_OP_XOR, z3.Z3_OP_ITE):
        return builder.gate(XOR if kind == z3.Z3_OP_XOR else ITE, operands)
    if kind in (z3.Z3_OP_EQ, z3.Z3_OP_IFF):
        return builder.gate(AND, [-builder.gate(XOR, [operands[0], one]) for one in operands[1:]])
    if kind == z3.Z3_OP_DISTINCT:
        pairs = combinations(operands[:3], 2)  # three truth values already cannot differ
        return builder.gate(AND, [builder.gate(XOR, list(pair)) for pair in pairs])
    if kind not in _LINEAR:
        raise InputError(f"cannot count a formula with Z3's operation {node.decl().name()}")
    bound, *coefficients = map(int, node.decl().params())
    terms = zip(coefficients or [1] * len(operands), operands, strict=True)
    low = None if kind in (z3.Z3_OP_PB_AT_MOST, z3.Z3_OP_PB_LE) else bound
    high = None if kind in (z3.Z3_OP_PB_AT_LEAST, z3.Z3_OP_PB_GE) else bound
    return linear(builder, terms, low, high)
