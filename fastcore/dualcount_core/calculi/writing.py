# cython: infer_types=True
"""Turns cubes into lines of text, or into all the total assignments in them."""

from array import array
from collections.abc import Iterator, Sequence

import cython
from cython.cimports.dualcount_core.arrays import int_bytes
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

BATCH = cython.declare(cython.size_t, 1 << 16)


def complete(cubes: cython.const[cython.int][::1], shown: Sequence[int]) -> Iterator[array]:
    """Batches of the assignments to `shown` within the cubes. Both are in the variables' order."""
    variables: vector[cython.int] = shown
    row = cython.declare(vector[cython.int])
    free = cython.declare(vector[cython.int])
    batch = cython.declare(vector[cython.int])
    index: cython.Py_ssize_t = 0
    while index < cubes.shape[0]:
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


@cython.final
@cython.cclass
class LineWriter:
    """A line is the opening, the words of its literals with the separator, and the closing."""

    text: string  # all words, each followed by the separator
    starts: vector[cython.size_t]  # by literal, and one more
    opening: string
    closing: string
    separator: cython.size_t
    lines: vector[cython.char]

    def __init__(
        self, words: Iterator[bytes], opening: bytes, separator: bytes, closing: bytes
    ) -> None:
        """`words` are those of the literals 1, -1, 2, -2 and so on."""
        self.opening = opening
        self.closing = closing
        self.separator = len(separator)
        self.starts.assign(3, 0)
        for word in words:
            piece: string = word + separator
            self.text.append(piece)
            self.starts.push_back(self.text.size())
        self.text.append(8, 0)

    def write(self, cubes: cython.const[cython.int][::1]) -> bytes:
        starts = self.starts.data()
        text = self.text.data()
        room: cython.size_t = self.opening.size() + self.closing.size() + 8
        used: cython.size_t = 0
        is_new: cython.bint = True
        for index in range(cubes.shape[0]):
            literal: cython.size_t = 2 * abs(cubes[index]) + (cubes[index] < 0)
            if literal + 1 >= self.starts.size():
                raise ValueError(f"{cubes[index]} has no word")
            length = starts[literal + 1] - starts[literal]
            if used + length + room > self.lines.size():
                self.lines.resize(2 * (used + length + room))
            lines = self.lines.data()
            if is_new:
                memcpy(lines + used, self.opening.data(), self.opening.size())
                used += self.opening.size()
            if literal == 0:
                used -= 0 if is_new else self.separator
                memcpy(lines + used, self.closing.data(), self.closing.size())
                used += self.closing.size()
            elif length <= 8:
                # A copy of fixed size is one instruction.
                memcpy(lines + used, text + starts[literal], 8)
            else:
                memcpy(lines + used, text + starts[literal], length)
            used += length
            is_new = literal == 0
        return self.lines.data()[:used] if used else b""
