# cython: infer_types=True
"""Scans the clause lines of a DIMACS file, and hands every other line to its caller."""

from array import array

import cython
from cython.cimports.dualcount_core.arrays import int_bytes
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libcpp.vector import vector

from dualcount_core.parsing.faults import Fault, quoted

BATCH = cython.declare(cython.size_t, 1 << 16)
NEWLINE = cython.declare(cython.uchar, 10)
SPACE = cython.declare(cython.uchar, 32)
PLUS = cython.declare(cython.uchar, 43)
MINUS = cython.declare(cython.uchar, 45)
ZERO = cython.declare(cython.uchar, 48)
LETTER_C = cython.declare(cython.uchar, 99)
LETTER_X = cython.declare(cython.uchar, 120)


@cython.final
@cython.cclass
class ClauseScanner:
    """The caller sets `variables` and `clause_limit` from the header; before that they are -1."""

    data: bytes
    meter: Meter
    position: cython.Py_ssize_t
    pending: vector[cython.int]  # literals on their way to `literals` or `xors`
    in_xor: cython.bint
    line = cython.declare(cython.longlong, visibility="readonly")
    clause_line = cython.declare(cython.longlong, visibility="readonly")  # of the latest literal
    clauses = cython.declare(cython.longlong, visibility="readonly")
    in_clause = cython.declare(cython.bint, visibility="readonly")
    highest = cython.declare(cython.longlong, visibility="readonly")  # of the variables so far
    literals = cython.declare(object, visibility="readonly")
    xors = cython.declare(object, visibility="readonly")
    variables = cython.declare(cython.longlong, visibility="public")
    clause_limit = cython.declare(cython.longlong, visibility="public")
    is_lenient = cython.declare(cython.bint, visibility="public")  # `variables` is only the limit

    def __init__(self, data: bytes, meter: Meter) -> None:
        self.data = data
        self.meter = meter
        self.line = 1
        self.variables = self.clause_limit = -1
        self.literals = array("i")
        self.xors = array("i")

    def next_directive(self) -> bytes | None:
        """Scan up to the next line, or trailing comment, that is no clause. None at the end."""
        text: cython.p_const_uchar = self.data
        end: cython.Py_ssize_t = len(self.data)
        position = self.position
        starts_line: cython.bint = True
        while position < end:
            character = text[position]
            if character <= SPACE and (character == SPACE or 9 <= character <= 13):
                position += 1
                if character == NEWLINE:
                    self.line += 1
                    starts_line = True
                spend(self.meter, 1)
            elif is_digit(character) | (character == MINUS) | (character == PLUS):
                position = self.scan_literal(text, position, end)
                starts_line = False
            elif character == LETTER_X and starts_line and not self.in_clause:
                self.flush()
                self.in_xor = self.in_clause = True
                self.clause_line = self.line
                position += 1
                starts_line = False
            elif starts_line or character == LETTER_C:
                self.position = position
                while self.position < end and text[self.position] != NEWLINE:
                    self.position += 1
                spend(self.meter, 2000)
                return self.data[position : self.position]
            else:
                self.refuse_word(position)
        self.position = position
        return None

    def rest(self) -> bytes:
        """All that follows the latest directive."""
        return self.data[self.position :]

    def finish(self) -> None:
        """Close a clause that lacks its 0, and complete `literals` and `xors`."""
        if self.in_clause:
            self.pending.push_back(0)
        self.flush()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def scan_literal(
        self, text: cython.p_const_uchar, start: cython.Py_ssize_t, end: cython.Py_ssize_t
    ) -> cython.Py_ssize_t:
        # Bytes objects end in a NUL, which stops these loops.
        first: cython.Py_ssize_t = start + (not is_digit(text[start]))
        position = first
        variable: cython.longlong = 0
        while is_digit(text[position]):
            variable = 10 * variable + text[position] - ZERO
            position += 1
            if variable > self.variables:
                break
        if variable <= self.variables and (
            position == first or (position < end and text[position] > SPACE)
        ):
            self.refuse_word(start)
        if variable > self.variables or (not self.in_clause and self.clauses >= self.clause_limit):
            self.refuse_literal(start, variable)
        if variable == 0 and text[start] == MINUS:
            self.refuse_word(start)
        self.pending.push_back(variable * (1 - 2 * cython.cast(cython.int, text[start] == MINUS)))
        self.highest = max(self.highest, variable)
        self.clause_line = self.line
        self.in_clause = variable != 0
        if variable == 0:
            self.clauses += 1
            if self.in_xor:
                self.flush()
                self.in_xor = False
        if self.pending.size() >= BATCH:
            self.flush()
        return position + (text[position] == SPACE)

    @cython.cfunc
    def flush(self) -> cython.int:
        (self.xors if self.in_xor else self.literals).frombytes(
            int_bytes(cython.address(self.pending))
        )
        spend(self.meter, 10 * self.pending.size())
        self.pending.clear()
        return 0

    @cython.cfunc
    def refuse_word(self, start: cython.Py_ssize_t) -> cython.int:
        word = self.data[start : start + 200].split()[0]
        if word == b"-" and not self.data[start + 1 : start + 200].strip():
            raise Fault("the last clause is cut short: the file looks truncated", self.line)
        if word in (b"<=", b">="):
            raise Fault("this is a cardinality constraint, which is not supported", self.line)
        raise Fault(f"expected a literal, found {quoted(word)}", self.line)

    @cython.cfunc
    def refuse_literal(self, start: cython.Py_ssize_t, variable: cython.longlong) -> cython.int:
        if self.variables < 0:
            raise Fault("a clause comes before the header 'p cnf VARIABLES CLAUSES'", self.line)
        if variable > self.variables:
            literal = quoted(self.data[start : start + 200].split()[0])
            if self.is_lenient:
                cause = f"is beyond the limit of {self.variables:,} variables"
            else:
                cause = f"is beyond the header's {self.variables} variables"
                cause += " (--lenient counts over those that occur)"
            raise Fault(f"literal {literal} {cause}", self.line)
        raise Fault(
            f"more clauses than the {self.clause_limit} that the header announces"
            " (--lenient reads them all)",
            self.line,
        )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_digit(character: cython.uchar) -> cython.bint:
    return cython.cast(cython.uchar, character - ZERO) < 10
