# cython: infer_types=True
"""Turns cubes into lines of text, into tuples, or into all the total assignments in them."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import cython
from cython.cimports.cpython.ref import Py_INCREF
from cython.cimports.cpython.tuple import PyTuple_New, PyTuple_SET_ITEM
from cython.cimports.dualcount_core.arrays import int_bytes, int_items
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

BATCH = cython.declare(cython.size_t, 1 << 16)


def complete(given: array, shown: Sequence[int]) -> Iterator[array]:
    """Batches of the assignments to `shown` within the cubes. Both are in the variables' order."""
    cubes: cython.p_const_int = int_items(given)
    variables: vector[cython.int] = shown
    row = cython.declare(vector[cython.int])
    free = cython.declare(vector[cython.int])
    batch = cython.declare(vector[cython.int])
    index: cython.Py_ssize_t = 0
    while index < len(given):
        row = variables
        row.push_back(0)
        free.clear()
        for position in range(variables.size()):
            if abs(cubes[index]) == variables[position]:
                row[position] = cubes[index]
                index += 1
            else:
                free.push_back(position)
        index += 1
        carries: cython.bint = False
        while not carries:
            size: cython.size_t = batch.size()
            batch.resize(size + row.size())
            memcpy(batch.data() + size, row.data(), 4 * row.size())
            if batch.size() >= BATCH:
                yield array("i", int_bytes(cython.address(batch)))
                batch.clear()
            # Count in binary through the signs of the free variables.
            carries = True
            digit: cython.size_t = free.size()
            while carries and digit:
                digit -= 1
                row[free[digit]] = -row[free[digit]]
                carries = row[free[digit]] > 0
    yield array("i", int_bytes(cython.address(batch)))


def as_tuples(given: array, numbers: list) -> list[tuple[int, ...]]:
    """`numbers` is a list that the caller keeps between calls, so that each int is made once."""
    cubes = int_items(given)
    rows = []
    start: cython.Py_ssize_t = 0
    for end in range(len(given)):
        if cubes[end]:
            continue
        row = PyTuple_New(end - start)
        for index in range(start, end):
            code: cython.Py_ssize_t = 2 * abs(cubes[index]) + (cubes[index] < 0)
            if code >= len(numbers):
                numbers.extend([None] * (code + 1))
            number = numbers[code]
            if number is None:
                number = numbers[code] = cubes[index]
            Py_INCREF(number)
            PyTuple_SET_ITEM(row, index - start, number)
        rows.append(row)
        start = end + 1
    return rows


Span = cython.struct(start=cython.uint, length=cython.uint)


@cython.final
@cython.cclass
class LineWriter:
    """A line is the opening, the words of its literals with the separator, and the closing."""

    word_of: Any
    text: string  # the words met so far, each followed by the separator
    spans: vector[Span]  # by literal
    opening: string
    separator: string
    closing: string
    lines: vector[cython.char]

    def __init__(
        self, word_of: Callable[[int], bytes], opening: bytes, separator: bytes, closing: bytes
    ) -> None:
        self.word_of = word_of
        self.opening = opening
        self.separator = separator
        self.closing = closing

    def write(self, given: array) -> bytes:
        cubes = int_items(given)
        room: cython.size_t = self.opening.size() + self.closing.size() + 8
        used: cython.size_t = 0
        is_new: cython.bint = True
        for index in range(len(given)):
            literal = cubes[index]
            span = Span(0, 0)
            if literal:
                span = self.span_of(literal)
            if used + span.length + room > self.lines.size():
                self.lines.resize(2 * (used + span.length + room))
            lines = self.lines.data()
            if is_new:
                memcpy(lines + used, self.opening.data(), self.opening.size())
                used += self.opening.size()
            if literal == 0:
                used -= 0 if is_new else self.separator.size()
                memcpy(lines + used, self.closing.data(), self.closing.size())
                used += self.closing.size()
            elif span.length <= 8:
                # A copy of fixed size is one instruction.
                memcpy(lines + used, self.text.data() + span.start, 8)
            else:
                memcpy(lines + used, self.text.data() + span.start, span.length)
            used += span.length
            is_new = literal == 0
        return self.lines.data()[:used] if used else b""

    @cython.cfunc
    @cython.inline
    def span_of(self, literal: cython.int) -> Span:
        code: cython.size_t = 2 * abs(literal) + (literal < 0)
        if code >= self.spans.size():
            self.spans.resize(2 * code)
        if self.spans[code].length == 0:
            word: string = self.word_of(literal)
            word.append(self.separator)
            self.spans[code] = Span(self.text.size(), word.size())
            word.resize(max(word.size(), 8))
            self.text.append(word)
        return self.spans[code]
