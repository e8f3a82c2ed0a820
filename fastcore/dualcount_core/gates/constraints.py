# distutils: extra_compile_args = -O1
# cython: infer_types=True
"""Reads clauses and parity constraints into gates."""

from collections.abc import Sequence

import cython
from cython.cimports.dualcount_core.arrays import int_items
from cython.cimports.dualcount_core.gates.builder import AND, XOR, Builder
from cython.cimports.libcpp.vector import vector


def conjoin_constraints(builder: Builder, clauses: Sequence[int], xors: Sequence[int]) -> int:
    """The signal of them all together. Both arrays hold runs of literals that end in 0."""
    parts = cython.declare(vector[cython.int])
    run = cython.declare(vector[cython.int])
    for is_xor in range(2):
        given = xors if is_xor else clauses
        literals = int_items(given)
        for index in range(len(given)):
            if literals[index]:
                signal: cython.int = builder.input(abs(literals[index]))
                run.push_back(signal if (literals[index] > 0) == is_xor else -signal)
            elif is_xor:
                parts.push_back(builder.make(XOR, run.data(), run.size()))
                run.clear()
            else:
                parts.push_back(-builder.make(AND, run.data(), run.size()))
                run.clear()
    return builder.make(AND, parts.data(), parts.size())
