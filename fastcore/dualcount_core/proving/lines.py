# cython: infer_types=True
"""The text of a proof. Each method returns the ID of the first clause that its line adds."""

from collections.abc import Callable

import cython
from cython.cimports.libcpp.vector import vector

BUFFER = cython.declare(cython.size_t, 1 << 18)
LARGEST = cython.declare(cython.longlong, 2**31 - 1)


class Lines:
    """For a CNF with that many variables and clauses. A new node is `last_node`."""

    def __init__(self, variables: int, clauses: int, write: Callable[[bytes], object]) -> None:
        self.write = write
        self.last_node = variables
        self.last_id = clauses
        self.buffer.resize(BUFFER + 32)

    def conjunction(
        self, arguments: cython.pointer[vector[cython.int]], is_skolem: cython.bint
    ) -> cython.int:
        first = begin(
            self, ord("t") if is_skolem else ord("p"), 1 if is_skolem else arguments.size() + 1
        )
        self.last_node += 1
        put(self, self.last_node)
        put_all(self, arguments, ord("\n"))
        return first

    def disjunction(
        self, first: cython.int, second: cython.int, first_hint: cython.int, second_hint: cython.int
    ) -> cython.int:
        own = begin(self, ord("s"), 3)
        self.last_node += 1
        numbers = cython.declare(vector[cython.int])
        numbers.push_back(self.last_node)
        numbers.push_back(first)
        numbers.push_back(second)
        numbers.push_back(first_hint)
        numbers.push_back(second_hint)
        put_all(self, cython.address(numbers), ord("\n"))
        return own

    def clause(
        self,
        literals: cython.pointer[vector[cython.int]],
        hints: cython.pointer[vector[cython.int]],
    ) -> cython.int:
        own = begin(self, ord("a"), 1)
        put_all(self, literals, ord(" "))
        put_all(self, hints, ord("\n"))
        return own

    def forget(self, ids: cython.pointer[vector[cython.int]]) -> cython.int:
        if not ids.empty():
            put_letter(self, ord("D"))
            put_all(self, ids, ord("\n"))
        return 0

    def flush(self) -> cython.int:
        self.write(self.buffer.data()[: self.used])
        self.used = 0
        return 0


@cython.cfunc
@cython.exceptval(-1)
def begin(self: Lines, letter: cython.char, clauses: cython.size_t) -> cython.int:
    first: cython.longlong = self.last_id + 1
    self.last_id += clauses
    if self.last_id > LARGEST or self.last_node >= LARGEST:
        raise OverflowError("the proof needs more than 2**31 clauses")
    put(self, first)
    put_letter(self, letter)
    return first


@cython.cfunc
@cython.exceptval(check=False)
def put_letter(self: Lines, letter: cython.char) -> cython.void:
    self.buffer[self.used] = letter
    self.buffer[self.used + 1] = ord(" ")
    self.used += 2


@cython.cfunc
@cython.exceptval(-1)
def put(self: Lines, number: cython.int) -> cython.int:
    """And a blank."""
    if self.used >= BUFFER:
        self.flush()
    text: cython.p_char = self.buffer.data() + self.used
    text[0] = ord("-")
    length: cython.int = number < 0
    rest: cython.uint = abs(number)
    digits = cython.declare(cython.char[10])
    count: cython.int = 0
    while rest or not count:
        digits[count] = ord("0") + rest % 10
        rest //= 10
        count += 1
    while count:
        count -= 1
        text[length] = digits[count]
        length += 1
    text[length] = ord(" ")
    self.used += length + 1
    return 0


@cython.cfunc
@cython.exceptval(-1)
def put_all(
    self: Lines, numbers: cython.pointer[vector[cython.int]], end: cython.char
) -> cython.int:
    for number in numbers[0]:
        put(self, number)
    put(self, 0)
    self.buffer[self.used - 1] = end
    return 0
