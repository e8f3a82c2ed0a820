"""DIMACS CNF, as the Model Counting Competition writes it and in the older dialects."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from fractions import Fraction

from dualcount_core.parsing.clauses import ClauseScanner
from dualcount_core.parsing.faults import Fault, quoted

from dualcount._budget import Budget
from dualcount._errors import InputWarning
from dualcount._formats.source import decode_name
from dualcount._formats.weights import CACHET, COMPETITION, MINI_C2D, TRACK_2020, WeightTable
from dualcount._formula import VARIABLE_LIMIT, Clauses, Formula
from dualcount._numbers import parse_rational

_TASKS = {b"mc": "mc", b"pmc": "pmc", b"wmc": "wmc", b"pwmc": "pwmc", b"wpmc": "pwmc"}
_INTEGER = re.compile(rb"[+-]?[0-9]{1,18}")
_DUALIZA_PROJECTION = re.compile(rb"c\s+[0-9]+(?:\s*,\s*[0-9]+)*\s*")
_SIZE_REMARK = re.compile(rb"(?:variables|vars|clauses|literals)[,.;:]?$", re.I)
_MISSPELT = re.compile(rb"c\s+p\s+(?:sh|wei|wie|proj|ind)\S*\s+-?[0-9]", re.I)
_NO_LIMIT = 2**62
_MAXSAT = "this is a MaxSAT file, whose clauses have weights; it has no model count"


def read_dimacs(
    data: bytes, name: str, lenient: bool, dialect: str | None, budget: Budget
) -> Formula:
    return _Reader(data, name, lenient, dialect, budget).read()


class _Reader:
    def __init__(
        self, data: bytes, name: str, lenient: bool, dialect: str | None, budget: Budget
    ) -> None:
        self.data = data
        self.name = name
        self.lenient = lenient
        self.dialect = dialect
        self.budget = budget
        self.scanner = ClauseScanner(data, budget.meter())
        self.kind: bytes | None = None
        self.header_line = 0
        self.announced = 0
        self.is_cachet = False
        self.task: str | None = None
        self.task_line = 0
        self.shown: dict[int, int] | None = None  # by variable: its line
        self.weights = WeightTable()
        self.w_lines: list[tuple[list[bytes], int]] = []
        self.names: dict[int, str] = {}
        self.remarks: dict[int, str] = {}  # such as "c 20 variables"
        self.warned: set[str] = set()
        self.multiplier = Fraction(1)
        self.multiplier_line = 0

    def fault(self, cause: str) -> Fault:
        return Fault(cause, self.scanner.line)

    def warn(self, cause: str, line: int) -> None:
        warnings.warn(f"{self.name}:{line}: {cause}", InputWarning, stacklevel=2)

    def read(self) -> Formula:
        while (line := self.scanner.next_directive()) is not None:
            words = line.split()
            if words[0] == b"%":
                break
            if line[:1] in b"cC":
                self.read_comment(line, words)
            elif words[0].lower() == b"p":
                self.read_header(words)
            elif words[0] == b"w":
                self.w_lines.append((words, self.scanner.line))
            elif words[0] == b"vp":
                self.show(words[1:])
            elif words[0] == b"h":
                raise self.fault(_MAXSAT)
            else:
                raise self.fault(f"expected a clause or a comment, found {quoted(line)}")
        if self.kind is None:
            raise self.fault(
                "there is no header 'p cnf VARIABLES CLAUSES' (if this is a formula that starts"
                " with the variable c, put that in parentheses)"
            )
        self.check_clause_count()
        self.scanner.finish()
        return self.formula()

    def read_header(self, words: list[bytes]) -> None:
        if self.kind is not None:
            raise self.fault(f"a second header; the first is in line {self.header_line}")
        kind = b"".join(words[1:2]).lower()
        if kind not in (b"cnf", b"pcnf", b"wcnf", b"pwcnf", b"wpcnf"):
            raise self.fault(f"the format {quoted(kind)} is not supported; it must be cnf")
        numbers = words[2 : words.index(b"c") if b"c" in words else None]
        if len(numbers) not in (2, 3) or not all(number.isdigit() for number in numbers):
            raise self.fault("the header is not 'p cnf VARIABLES CLAUSES'")
        if len(numbers[0]) > 18 or int(numbers[0]) > VARIABLE_LIMIT:
            raise self.fault(f"the header exceeds the limit of {VARIABLE_LIMIT:,} variables")
        if len(numbers[1]) > 18:
            raise self.fault("the header announces more clauses than any file can hold")
        if kind == b"wcnf" and (len(numbers) == 3 or self.looks_like_maxsat()):
            raise self.fault(_MAXSAT)
        self.kind = kind
        self.header_line = self.scanner.line
        self.announced = int(numbers[1])
        self.scanner.variables = int(numbers[0])
        # The generators of Cachet's benchmarks announce an estimate.
        self.is_cachet = kind == b"cnf" and _has_w_line(self.data)
        self.scanner.clause_limit = _NO_LIMIT if self.lenient or self.is_cachet else self.announced

    def looks_like_maxsat(self) -> bool:
        """No literal has a weight, and each clause could start with one."""
        pattern = rb"^[ \t]*(?:w[ \t]|c[ \t]+p[ \t]+weight|-|[0-9]+[ \t]+0\b|0)"
        has_clause = re.search(rb"^[ \t]*[0-9]", self.data, re.M)
        return bool(has_clause) and not re.search(pattern, self.data, re.M)

    def read_comment(self, line: bytes, words: list[bytes]) -> None:
        if words[0] != b"c" or len(words) < 2:
            return
        keyword = words[1]
        if keyword == b"p" and words[2:3] == [b"weight"]:
            self.add_weight(COMPETITION, words[3:], self.scanner.line)
        elif keyword == b"p" and words[2:3] == [b"show"]:
            self.show(words[3:])
        elif _MISSPELT.match(line):
            cause = f"{quoted(b' '.join(words[:3]))} is neither 'c p show' nor 'c p weight'"
            if cause not in self.warned:
                self.warned.add(cause)
                self.warn(f"{cause}; such lines are ignored", self.scanner.line)
        elif keyword == b"ind" and _starts_with_number(words[2:]):
            self.show(words[2:])
        elif keyword == b"t" and len(words) == 3:
            self.read_task(words[2].lower())
        elif keyword == b"weights" and _starts_with_number(words[2:]):
            self.read_weight_list(words[2:])
        elif words[1:4] == [b"MUST", b"MULTIPLY", b"BY"]:
            self.read_multiplier(b"".join(words[4:5]))
        elif self.kind is None and _DUALIZA_PROJECTION.fullmatch(line):
            if self.dialect == "dualiza":
                self.show(line[1:].replace(b",", b" ").split())
            elif b"," in line:
                cause = "this comment is a projection only under --dialect dualiza; it is ignored"
                self.warn(cause, self.scanner.line)
        elif len(words) > 2 and _INTEGER.fullmatch(keyword.removesuffix(b"$")):
            # A comment of numbers alone is data of some other tool.
            if not all(map(_INTEGER.fullmatch, words[2:])):
                table = self.remarks if _SIZE_REMARK.match(words[2]) else self.names
                name = decode_name(line.split(None, 2)[2].strip())
                table.setdefault(int(keyword.removesuffix(b"$")), name)

    def read_task(self, word: bytes) -> None:
        if word.startswith(b"amc"):
            raise self.fault(f"the task {quoted(word)} is not supported")
        if word not in _TASKS:
            self.warn(f"the unknown task {quoted(word)} is ignored", self.scanner.line)
        elif self.task not in (None, _TASKS[word]):
            raise self.fault(f"a second task; the first is in line {self.task_line}")
        else:
            self.task, self.task_line = _TASKS[word], self.scanner.line

    def show(self, words: list[bytes]) -> None:
        if self.shown is None:
            self.shown = {}
        for word in words[:-1] if words[-1:] == [b"0"] else words:
            self.budget.poll()
            if not _INTEGER.fullmatch(word) or int(word) <= 0:
                raise self.fault(f"expected a variable to show, found {quoted(word)}")
            self.shown[int(word)] = self.scanner.line

    def add_weight(self, dialect: str, words: list[bytes], line: int) -> None:
        if len(words) < 2 or words[2:] not in ([], [b"0"]) or not _INTEGER.fullmatch(words[0]):
            raise Fault("a weight line needs a literal, one weight and at most a final 0", line)
        self.weights.add(dialect, int(words[0]), words[1], line)

    def read_weight_list(self, words: list[bytes]) -> None:
        if len(words) % 2:
            raise self.fault("'c weights' needs two weights for each variable")
        for index, word in enumerate(words):
            self.budget.poll()
            literal = (index // 2 + 1) * (-1 if index % 2 else 1)
            self.weights.add(MINI_C2D, literal, word, self.scanner.line)

    def read_multiplier(self, word: bytes) -> None:
        power = re.fullmatch(rb"2(?:\*\*|\^)([0-9]{1,8})", word)
        try:
            if power and int(power[1]) <= VARIABLE_LIMIT:
                self.multiplier *= 1 << int(power[1])
            else:
                self.multiplier *= parse_rational(word.decode("latin-1"))
        except ValueError as error:
            raise self.fault(f"the multiplier {quoted(word)} {error}") from None
        self.multiplier_line = self.scanner.line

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
            self.warn(cause, line)
        elif scanner.in_clause:
            self.warn("the last clause lacks its final 0", line)

    def names_up_to(self, variables: int) -> dict[int, str]:
        """What looks like a remark on the size is a name only if that names every variable."""
        names, remarks = (
            {variable: name for variable, name in table.items() if 1 <= variable <= variables}
            for table in (self.names, self.remarks)
        )
        return remarks | names if names and len(remarks | names) == variables else names

    def formula(self) -> Formula:
        variables: int = self.scanner.variables
        kind = self.kind or b""
        for words, line in self.w_lines:
            self.budget.poll()
            self.add_weight(TRACK_2020 if b"w" in kind else CACHET, words[1:], line)
        for literal, line in (*(self.shown or {}).items(), *self.weights.lines.items()):
            if not 1 <= abs(literal) <= variables:
                raise Fault(f"{literal} is not among the header's {variables} variables", line)
        if self.weights.dialect == MINI_C2D and len(self.weights.given) != 2 * variables:
            raise Fault("'c weights' needs two weights for each variable", self.weights.lines[1])

        projected = self.shown is not None or b"p" in kind
        weighted = self.weights.dialect is not None or b"w" in kind
        implied = "p" * projected + "w" * weighted + "mc"
        task = self.task or implied
        if task != implied:
            self.warn(
                f"the task is {task}, though the other lines describe {implied}", self.task_line
            )
        if "w" not in task and (self.multiplier.denominator != 1 or self.multiplier < 0):
            raise Fault("an unweighted count needs a whole multiplier", self.multiplier_line)
        projection: Sequence[int] | None = None
        if "p" in task:
            projection = (
                range(1, variables + 1) if self.shown is None else tuple(sorted(self.shown))
            )
        return Formula(
            variables,
            Clauses(self.scanner.literals, self.scanner.xors),
            self.names_up_to(variables),
            projection,
            self.weights.complete(variables, self.budget) if "w" in task else None,
            self.multiplier,
        )


def _has_w_line(data: bytes) -> bool:
    # Finding one byte is many times faster than finding a pattern.
    last = data.rfind(b"w")
    return re.compile(rb"\n[ \t]*w[ \t]").search(data, 0, last + 2) is not None


def _starts_with_number(words: list[bytes]) -> bool:
    """Tells a directive from a remark that begins with the same word."""
    return bool(words) and re.match(rb"[-+.]?[0-9]", words[0]) is not None
