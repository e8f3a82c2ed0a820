"""Pseudo-Boolean constraints in OPB, products of literals included."""

from __future__ import annotations

import re
from array import array
from dataclasses import replace

from dualcount_core.parsing.faults import Fault, quoted

from dualcount._base.budget import Budget
from dualcount._formula.constraints import Constraint, with_constraints
from dualcount._formula.formula import VARIABLE_LIMIT, Clauses, Formula
from dualcount._input.formats.directives import Directives

_VARIABLES = re.compile(rb"#\s*variables?\s*=\s*([0-9]{1,30})")
_CONSTRAINTS = re.compile(rb"#\s*constraints?\s*=\s*([0-9]{1,30})")
_XOR = re.compile(rb"\*\s*xor\s+~?x[0-9]")
_TOKEN = re.compile(rb"[+-]?\s*[0-9]+(?![.\w])|[<>!]?=|[<>;]|(?:min|max|soft)\s*:|[^\s<>=;+-]+|\S")
_INTEGER = re.compile(rb"[+-]?\s*[0-9]{1,1000}")
_LITERAL = re.compile(rb"(~?)x([1-9][0-9]{0,8})")
_RELATIONS = (b">=", b"<=", b"=", b"!=", b">", b"<")
Token = tuple[bytes, int]  # and its line


def read_opb(data: bytes, name: str, lenient: bool, budget: Budget) -> Formula:
    directives = Directives(name, None, budget)
    directives.kind = b"cnf"
    header: tuple[int, int | None, int] | None = None  # variables, constraints and line
    xors = array("i")
    constraints: list[Constraint] = []
    lines: dict[int, int] = {}  # by variable: the first in which it occurs
    statement: list[Token] = []
    for number, line in enumerate(map(bytes.strip, data.split(b"\n")), 1):
        budget.poll()
        if not header and line.startswith(b"*") and (match := _VARIABLES.search(line)):
            announced = _CONSTRAINTS.search(line)
            header = int(match[1]), int(announced[1]) if announced else None, number
        elif _XOR.match(line):
            xors.extend(_parity(line, number, lines))
        elif line.startswith((b"*", b"w ", b"preserved:")):
            directives.take(_as_dimacs(line, number), number)
        else:
            for word in _TOKEN.findall(line):
                statement.append((word, number))
                if word == b";":
                    constraints += _constraints(statement, lines, directives)
                    statement = []
    if statement:
        raise Fault("the last constraint lacks its ';': the file looks truncated", statement[-1][1])
    if not header and not constraints:
        raise Fault("there is no header '* #variable= N #constraint= M', and no constraint", 1)

    lines = {abs(literal): line for literal, line in directives.mentions().items()} | lines
    variables = header[0] if header else max(lines, default=0)
    if variables > VARIABLE_LIMIT:
        raise Fault(f"more than the limit of {VARIABLE_LIMIT:,} variables", 1)
    for variable, number in lines.items():
        if variable > variables:
            raise Fault(f"x{variable} is not among the header's {variables} variables", number)
    if header and header[1] not in (None, len(constraints)):
        cause = f"the header announces {header[1]} constraints but there are {len(constraints)}"
        if not lenient:
            raise Fault(f"{cause} (--lenient counts what is there)", header[2])
        directives.warn(cause, header[2])
    for literal, number in directives.weights.lines.items():
        if -literal not in directives.weights.lines:
            raise Fault(f"give {-literal} a weight too; counters differ on a missing one", number)
    formula = directives.formula(variables, Clauses(array("i"), xors))
    if not header and len(lines) < variables and formula.projection is None:
        directives.warn(f"with no header, the count is over x1 to x{variables}, used or not", 1)
    named = range(1, variables + 1) if variables <= len(data) else lines
    formula = replace(formula, names={v: f"x{v}" for v in named}, vectors={})
    return with_constraints(formula, constraints, budget)


def _as_dimacs(line: bytes, number: int) -> bytes:
    """The counters of these files write their directives with numbers or with names."""
    text = re.sub(rb"^\*\s*(?:c\s+)?", b"", line)
    numbered = re.sub(rb"(~?)x(-?[0-9])", lambda x: b"-" * len(x[1]) + x[2], text.rstrip(b"; "))
    if re.match(rb"(?:p\s+(?:show|weight)|ind)\s+-?[0-9]", numbered):
        return b"c " + numbered
    if numbered.startswith(b"preserved:"):
        return b"c p show " + numbered.removeprefix(b"preserved:")
    if re.match(rb"w\s+-?[0-9]+\s+[-+.0-9]", numbered):
        return b"c p weight" + numbered[1:]
    if not line.startswith(b"*"):
        raise Fault(f"expected 'w LITERAL WEIGHT', found {quoted(line)}", number)
    return b"c " + text


def _parity(line: bytes, number: int, lines: dict[int, int]) -> list[int]:
    """ApproxMC-PB's `* xor x1 x2 0`, as literals of which an odd number are true."""
    *words, parity = line[1:].rstrip(b"; ").split()[1:]
    if parity not in (b"0", b"1"):
        raise Fault("an XOR ends in its parity, 0 or 1", number)
    terms = _terms([(word, number) for word in (b"1", *words)], lines)
    if len(terms) > 1:
        raise Fault("an XOR has literals such as x1, and then its parity", number)
    first, *others = terms[0][1]
    return [first if parity == b"1" else -first, *others, 0]


def _constraints(
    statement: list[Token], lines: dict[int, int], directives: Directives
) -> list[Constraint]:
    """One, or none for an objective."""
    first, line = statement[0]
    if first.startswith((b"soft", b"[")):
        raise Fault("this is WBO, whose soft constraints give no model count", line)
    if first.startswith((b"min", b"max")) and first.endswith(b":"):
        _terms(statement[1:-1], lines)
        directives.warn("the objective is ignored; only the constraints and weights are read", line)
        return []
    if len(statement) < 3 or statement[-3][0] not in _RELATIONS:
        raise Fault("expected a relation such as '>=' and an integer before ';'", statement[-1][1])
    relation = statement[-3][0].decode()
    return [Constraint(_terms(statement[:-3], lines), relation, _integer(*statement[-2]))]


def _terms(tokens: list[Token], lines: dict[int, int]) -> list[tuple[int, list[int]]]:
    terms: list[tuple[int, list[int]]] = []
    for word, line in tokens:
        if terms and (literal := _LITERAL.fullmatch(word)):
            lines.setdefault(int(literal[2]), line)
            terms[-1][1].append(int(literal[2]) * (-1 if literal[1] else 1))
        elif word in _RELATIONS:
            raise Fault(f"{quoted(word)} is out of place; is a ';' missing?", line)
        elif terms and not terms[-1][1]:
            raise Fault(f"expected a literal such as x1 or ~x1, found {quoted(word)}", line)
        else:
            terms.append((_integer(word, line), []))
    if terms and not terms[-1][1]:
        raise Fault("the last coefficient has no literal", tokens[-1][1])
    return terms


def _integer(word: bytes, line: int) -> int:
    if not _INTEGER.fullmatch(word):
        raise Fault(f"expected an integer, found {quoted(word)}", line)
    return int(b"".join(word.split()))
