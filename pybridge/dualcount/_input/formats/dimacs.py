"""DIMACS CNF, as the Model Counting Competition writes it and in the older dialects."""

from __future__ import annotations

import re
from dataclasses import replace

from dualcount_core.parsing.clauses import ClauseScanner
from dualcount_core.parsing.faults import Fault, quoted

from dualcount._base.budget import Budget
from dualcount._formula.formula import VARIABLE_LIMIT, Clauses, Formula
from dualcount._input.formats.directives import Directives

KINDS = (b"cnf", b"pcnf", b"wcnf", b"pwcnf", b"wpcnf")
_NO_LIMIT = 2**62
_MAXSAT = "this is a MaxSAT file, whose clauses have weights; it has no model count"
_QUANTIFIED = (
    "this is a quantifier of QDIMACS or SDIMACS, which is not supported;"
    " for a projection, list the counted variables in 'c p show'"
)
_CARDINALITY = "this is a cardinality constraint; write 'k BOUND LITERALS 0' under 'p knf'"
_FOREIGN_LINES = {
    b"h": _MAXSAT,
    b"k": _CARDINALITY,
    b"b": _CARDINALITY,
    **dict.fromkeys([b"a", b"e", b"r", b"d"], _QUANTIFIED),
}


def read_dimacs(
    data: bytes,
    name: str,
    lenient: bool,
    dialect: str | None,
    budget: Budget,
    is_exact: bool = False,
) -> Formula:
    """`is_exact` holds the file to its header even if it has weights like Cachet's."""
    return _Reader(data, lenient, is_exact, Directives(name, dialect, budget), budget).read()


class _Reader:
    def __init__(
        self, data: bytes, lenient: bool, is_exact: bool, directives: Directives, budget: Budget
    ) -> None:
        self.data = data
        self.lenient = lenient
        self.is_exact = is_exact
        self.directives = directives
        self.scanner = ClauseScanner(data, budget.meter())
        self.header_line = 0
        self.variables = 0
        self.announced = 0
        self.is_cachet = False

    def fault(self, cause: str) -> Fault:
        return Fault(cause, self.scanner.line)

    def read(self) -> Formula:
        while (line := self.scanner.next_directive()) is not None:
            if self.directives.take(line, self.scanner.line):
                continue
            words = line.split()
            if words[0] == b"%":
                self.read_trailer()
                break
            if words[0].lower() != b"p":
                unexpected = f"expected a clause or a comment, found {quoted(line)}"
                raise self.fault(_FOREIGN_LINES.get(words[0], unexpected))
            self.read_header(words)
        if not self.header_line:
            raise self.fault(
                "there is no header 'p cnf VARIABLES CLAUSES' (if this is a formula that starts"
                " with the variable c, give --format formula)"
            )
        self.check_clause_count()
        self.scanner.finish()
        body = Clauses(self.scanner.literals, self.scanner.xors)
        if self.scanner.highest > self.variables:
            return self.over_occurring_variables(body)
        return self.directives.formula(self.variables, body)

    def read_trailer(self) -> None:
        """SATLIB's clauses end at a %, but a user may have appended a projection or weights."""
        for number, line in enumerate(self.scanner.rest().split(b"\n"), self.scanner.line):
            if line.strip():
                self.directives.take(line.strip(), number)

    def read_header(self, words: list[bytes]) -> None:
        if self.header_line:
            raise self.fault(f"a second header; the first is in line {self.header_line}")
        kind = b"".join(words[1:2]).lower()
        if kind not in KINDS:
            from dualcount._input.formats.foreign import foreign_header

            unknown = f"the format {quoted(kind)} is not supported; it must be cnf"
            raise self.fault(foreign_header(b" ".join(words).lower()) or unknown)
        numbers = words[2 : words.index(b"c") if b"c" in words else None]
        if len(numbers) not in (2, 3) or not all(number.isdigit() for number in numbers):
            raise self.fault("the header is not 'p cnf VARIABLES CLAUSES'")
        if len(numbers[0]) > 18 or int(numbers[0]) > VARIABLE_LIMIT:
            raise self.fault(f"the header exceeds the limit of {VARIABLE_LIMIT:,} variables")
        if len(numbers[1]) > 18:
            raise self.fault("the header announces more clauses than any file can hold")
        if kind == b"wcnf" and (len(numbers) == 3 or self.looks_like_maxsat()):
            raise self.fault(_MAXSAT)
        self.directives.kind = kind
        self.header_line = self.scanner.line
        self.variables, self.announced = int(numbers[0]), int(numbers[1])
        self.scanner.variables = VARIABLE_LIMIT if self.lenient else self.variables
        self.scanner.is_lenient = self.lenient
        # The generators of Cachet's benchmarks announce an estimate.
        self.is_cachet = kind == b"cnf" and not self.is_exact and _has_w_line(self.data)
        self.scanner.clause_limit = _NO_LIMIT if self.lenient or self.is_cachet else self.announced

    def looks_like_maxsat(self) -> bool:
        """No literal has a weight, and each clause could start with one."""
        pattern = rb"^[ \t]*(?:w[ \t]|c[ \t]+p[ \t]+weight|-|[0-9]+[ \t]+0\b|0)"
        has_clause = re.search(rb"^[ \t]*[0-9]", self.data, re.M)
        return bool(has_clause) and not re.search(pattern, self.data, re.M)

    def check_clause_count(self) -> None:
        scanner = self.scanner
        found = scanner.clauses + scanner.in_clause
        line = scanner.clause_line or self.header_line
        if found != self.announced:
            cause = f"the header announces {self.announced} clauses but there are {found}"
            if scanner.in_clause:
                cause += ", the last cut short"
            if not self.lenient and (scanner.in_clause or not self.is_cachet):
                guess = ": the file looks truncated" * (found < self.announced)
                raise Fault(f"{cause}{guess} (--lenient counts what is there)", line)
            self.directives.warn(cause, line)
        elif scanner.in_clause:
            self.directives.warn("the last clause lacks its final 0", line)

    def over_occurring_variables(self, body: Clauses) -> Formula:
        """Z3's header can give the number of distinct variables instead of the highest."""
        mentioned = {abs(x) for x in self.directives.mentions() if abs(x) <= VARIABLE_LIMIT}
        occurring = {*map(abs, body.literals), *map(abs, body.xors), *mentioned} - {0}
        formula = self.directives.formula(max(occurring), body)
        cause = f"the header announces {self.variables} variables, but {formula.variables} occurs"
        if formula.projection is None or b"show" not in self.directives.lists:
            counted = occurring.intersection(formula.shown)
            cause += f"; the count is over the {len(counted)} variables that occur"
            cause += " and are not hidden" * (counted != occurring)
            if len(counted) < formula.variables:
                formula = replace(formula, projection=tuple(sorted(counted)))
        self.directives.warn(cause, self.header_line)
        return formula


def _has_w_line(data: bytes) -> bool:
    # Finding one byte is many times faster than finding a pattern.
    last = data.rfind(b"w")
    return re.compile(rb"\n[ \t]*w[ \t]").search(data, 0, last + 2) is not None
