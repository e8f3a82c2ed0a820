"""Feature models in UVL, at its Boolean level with group cardinalities."""

from __future__ import annotations

import re
from typing import NamedTuple

from dualcount_core.gates.builder import AND, XOR, Builder
from dualcount_core.gates.export import export
from dualcount_core.parsing.faults import Fault

from dualcount._base.budget import Budget
from dualcount._formula.formula import Formula, Gates
from dualcount._formula.linear import cardinality
from dualcount._input.formats.uvl_lines import Line, Token, split_at_commas, split_lines, take_name

_SECTIONS = ("namespace", "include", "imports", "features", "constraints")
_GROUPS = {"optional": (0, None), "mandatory": (0, None), "or": (1, None), "alternative": (1, 1)}
_RANGE = re.compile(r"\[ ([0-9]{1,9})(?: \.\. ([0-9]{1,9}|\*))? \]")
_BINDING = {"(": 0, "<=>": 1, "=>": 2, "|": 3, "&": 4, "!": 5}
_ARITHMETIC = {"==", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/"}


class Group(NamedTuple):
    parent: int
    is_mandatory: bool
    low: int
    high: int | None
    line: int
    children: list[int]


def read_uvl(data: bytes, budget: Budget) -> Formula:
    sections = _sections(split_lines(data, budget))
    if imports := sections.get("imports"):
        cause = "UVL's imports are not supported; merge the submodels into one file"
        raise Fault(cause, imports[0].number)
    if not sections.get("features"):
        raise Fault("there is no section 'features' with a root feature", 1)
    model = _Model(Builder(budget.meter()))
    model.read_tree(sections["features"])
    model.constraints += [line.tokens for line in sections.get("constraints", [])]
    output = model.signal()
    names = dict(enumerate(model.features, 1))
    return Formula(len(names), Gates(*export(model.builder, output, len(names))), names)


def _sections(lines: list[Line]) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {}
    body: list[Line] | None = None
    for line in lines:
        first = line.words[0]
        if body is not None and line.indent > lines[0].indent:
            body.append(line)
        elif first in sections:
            raise Fault(f"a second section {first!r}", line.number)
        elif first in _SECTIONS and (first == "namespace" or len(line.tokens) == 1):
            sections[first] = []
            body = None if first == "namespace" else sections[first]
        else:
            cause = (
                f"expected a section such as 'features', or an indented line, not {first[:30]!r}"
            )
            raise Fault(cause, line.number)
    return sections


def _beyond_boolean(level: str, line: int) -> Fault:
    return Fault(f"this needs UVL's {level}, and only the Boolean level is supported", line)


class _Model:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.features: dict[str, int] = {}  # by name: its signal
        self.groups: list[Group] = []
        self.constraints: list[list[Token]] = []

    def read_tree(self, lines: list[Line]) -> None:
        """Features and groups alternate on the way down."""
        path: list[tuple[int, int | Group]] = []
        for line in lines:
            sibling = line.indent
            while path and path[-1][0] >= line.indent:
                sibling = path.pop()[0]
            if sibling != line.indent:
                raise Fault("the indentation matches no line above", line.number)
            if not path and self.features:
                raise Fault("a second root feature; a model has one", line.number)
            above = path[-1][1] if path else None
            if isinstance(above, int):
                self.groups.append(_group(above, line))
                path.append((line.indent, self.groups[-1]))
                continue
            feature = self._feature(line)
            if above is not None:
                above.children.append(feature)
            path.append((line.indent, feature))

    def _feature(self, line: Line) -> int:
        words = line.words
        is_typed = len(words) > 1 and words[1] not in ("{", ".", "cardinality")
        if is_typed and words[0] in ("Integer", "Real", "String"):
            raise _beyond_boolean(f"Type level, for a feature of type {words[0]}", line.number)
        if words[0] in _GROUPS or words[0] == "[":
            raise Fault("expected a feature, found a group; check the indentation", line.number)
        name, end = take_name(line.tokens, int(is_typed and words[0] == "Boolean"))
        if words[end : end + 1] == ["cardinality"]:
            raise _beyond_boolean("feature cardinality", line.number)
        if words[end:]:
            self._read_attributes(line.tokens[end:])
        if name in self.features:
            raise Fault(f"the feature {name!r} is declared twice", line.number)
        self.features[name] = self.builder.input(len(self.features) + 1)
        return self.features[name]

    def _read_attributes(self, tokens: list[Token]) -> None:
        """Only those that are constraints bear on the count."""
        if (tokens[0].text, tokens[-1].text) != ("{", "}"):
            cause = f"unexpected {tokens[0].text[:30]!r} after a feature"
            raise Fault(f"{cause}; a name with spaces or signs needs quotes", tokens[0].line)
        for key, *value in split_at_commas(tokens[1:-1]):
            if key.text == "constraint":
                self.constraints.append(value or [key])
            elif key.text == "constraints":
                if not value or (value[0].text, value[-1].text) != ("[", "]"):
                    raise Fault("'constraints' needs a list in square brackets", key.line)
                self.constraints += split_at_commas(value[1:-1])
            elif any(token.text in ("constraint", "constraints") for token in value):
                raise Fault("a constraint within another attribute is not supported", key.line)

    def signal(self) -> int:
        parts = [next(iter(self.features.values()))]
        for parent, is_mandatory, low, high, line, children in self.groups:
            if not children:
                raise Fault("this group has no features", line)
            parts += [self._apply("=>", child, parent) for child in children]
            parts += [self._apply("=>", parent, child) for child in children if is_mandatory]
            # Without its parent a group is empty, so the upper bound needs no condition.
            parts.append(cardinality(self.builder, children, None, high))
            parts.append(self._apply("=>", parent, cardinality(self.builder, children, low, None)))
        return self.builder.gate(AND, parts + [self._constraint(one) for one in self.constraints])

    def _constraint(self, tokens: list[Token]) -> int:
        """By precedence. As in UVL's grammar, `=>` groups to the left."""
        if any(token.text in _ARITHMETIC for token in tokens):
            raise _beyond_boolean("Arithmetic level", tokens[0].line)
        signals: list[int] = []
        operators: list[str] = []

        def reduce_from(binding: int) -> None:
            while operators and _BINDING[operators[-1]] >= binding:
                operator, last = operators.pop(), signals.pop()
                is_binary = operator != "!"
                signals.append(self._apply(operator, signals.pop(), last) if is_binary else -last)

        position, after_operand = 0, False
        while position < len(tokens):
            text, line = tokens[position]
            position += 1
            if not after_operand and text in ("(", "!"):
                operators.append(text)
            elif not after_operand:
                name, position = take_name(tokens, position - 1)
                if name not in self.features:
                    raise Fault(f"the constraint names {name[:60]!r}, which is no feature", line)
                signals.append(self.features[name])
                after_operand = True
            elif text == ")":
                reduce_from(1)
                operators.pop()
            elif text in ("&", "|", "=>", "<=>"):
                reduce_from(_BINDING[text])
                operators.append(text)
                after_operand = False
            else:
                raise Fault(f"expected one of & | => <=>, found {text[:30]!r}", line)
        if not after_operand:
            raise Fault("the constraint ends where a feature belongs", tokens[-1].line)
        reduce_from(1)
        return signals[0]

    def _apply(self, operator: str, first: int, second: int) -> int:
        if operator == "&":
            return self.builder.gate(AND, [first, second])
        if operator == "<=>":
            return -self.builder.gate(XOR, [first, second])
        return -self.builder.gate(AND, [first if operator == "=>" else -first, -second])


def _group(parent: int, line: Line) -> Group:
    text = " ".join(line.words)
    if text in _GROUPS:
        return Group(parent, text == "mandatory", *_GROUPS[text], line.number, [])
    if not (match := _RANGE.fullmatch(text)):
        expected = "mandatory, optional, or, alternative or a range such as [1..2]"
        raise Fault(f"expected {expected}, found {text[:30]!r}", line.number)
    low, high = int(match[1]), None if match[2] == "*" else int(match[2] or match[1])
    if high is not None and low > high:
        raise Fault(f"the range from {low} to {high} is empty", line.number)
    return Group(parent, False, low, high, line.number, [])
