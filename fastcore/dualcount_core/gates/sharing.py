# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Shares long XORs: one that differs little from an earlier one is rewritten in terms of that."""

from array import array
from typing import Any

import cython
from cython.cimports.dualcount_core.arrays import byte_items, int_bytes, int_items, long_items
from cython.cimports.dualcount_core.gates.builder import XOR
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libcpp.vector import vector

LONG = cython.declare(cython.int, 8)
BASES_TRIED = cython.declare(cython.size_t, 4)


def share_parities(gates: Any, inputs: cython.int, meter: Meter) -> tuple[array, array]:
    """New starts and operands for the same gates."""
    kinds = byte_items(gates.kinds)
    starts = long_items(gates.starts)
    operands = int_items(gates.operands)
    new_starts = cython.declare(vector[cython.longlong])
    new_starts.push_back(0)
    new_operands = cython.declare(vector[cython.int])
    bases = cython.declare(vector[cython.int])  # long XORs that stay as they are
    odd = cython.declare(vector[cython.uchar])
    odd.resize(inputs + len(gates.kinds) + 1)
    best = cython.declare(vector[cython.int])
    difference = cython.declare(vector[cython.int])
    for gate in range(len(gates.kinds)):
        size: cython.size_t = starts[gate + 1] - starts[gate]
        spend(meter, 10 + size)
        best.clear()
        if kinds[gate] == XOR and size >= cython.cast(cython.size_t, LONG):
            for index in range(bases.size() - min(bases.size(), BASES_TRIED), bases.size()):
                base: cython.int = bases[index]
                if cython.cast(cython.size_t, starts[base + 1] - starts[base]) > 2 * size:
                    continue
                spend(meter, 6 * size)
                difference.assign(1, inputs + 1 + base)
                for collects in range(2):
                    for side in range(2):
                        member: cython.int = gate if side else base
                        for position in range(starts[member], starts[member + 1]):
                            variable: cython.int = abs(operands[position])
                            if not collects:
                                odd[variable] ^= 1
                                difference[0] *= -1 if operands[position] < 0 else 1
                            elif odd[variable]:
                                odd[variable] = 0
                                difference.push_back(variable)
                if 1 < difference.size() <= (size // 2 if best.empty() else best.size()):
                    best.swap(difference)
            if best.empty():
                bases.push_back(gate)
        if best.empty():
            for position in range(starts[gate], starts[gate + 1]):
                new_operands.push_back(operands[position])
        for literal in best:
            new_operands.push_back(literal)
        new_starts.push_back(new_operands.size())
    start_bytes = cython.cast(cython.p_char, new_starts.data())[: 8 * new_starts.size()]
    return array("q", start_bytes), array("i", int_bytes(cython.address(new_operands)))
