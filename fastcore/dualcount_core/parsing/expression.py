# cython: infer_types=True
"""Parses a formula into gates, by operator precedence on explicit stacks.

The caller has turned other spellings of the operators into ASCII.
"""

import re
from typing import Any

import cython
from cython.cimports.dualcount_core.gates.builder import AND, FALSE, ITE, TRUE, XOR, Builder
from cython.cimports.dualcount_core.meter import spend
from cython.cimports.libcpp.vector import vector

from dualcount_core.parsing.faults import Fault, quoted

# Operators, loosest first. OPEN and QUESTION wait for their partners.
OPEN = cython.declare(cython.int, 0)
QUESTION = cython.declare(cython.int, 1)
IMPLIES = cython.declare(cython.int, 2)
IMPLIED = cython.declare(cython.int, 3)
IFF = cython.declare(cython.int, 4)
EQUAL = cython.declare(cython.int, 5)
COLON = cython.declare(cython.int, 6)
EITHER = cython.declare(cython.int, 7)
DIFFER = cython.declare(cython.int, 8)
BOTH = cython.declare(cython.int, 9)
NOT = cython.declare(cython.int, 10)
CLOSE = cython.declare(cython.int, 11)
UNEQUAL = cython.declare(cython.int, 12)
COMMA = cython.declare(cython.int, 13)

SYMBOLS = cython.declare(dict)
SYMBOLS = {
    b"<->": IFF,
    b"<=>": IFF,
    b"->": IMPLIES,
    b"=>": IMPLIES,
    b"<-": IMPLIED,
    b"==": EQUAL,
    b"!=": UNEQUAL,
    b"&&": BOTH,
    b"||": EITHER,
    b"=": EQUAL,
    b"&": BOTH,
    b"|": EITHER,
    b"^": DIFFER,
    b"!": NOT,
    b"~": NOT,
    b"-": NOT,
    b"?": QUESTION,
    b":": COLON,
    b"(": OPEN,
    b")": CLOSE,
    b",": COMMA,
}
WORDS = {b"and": BOTH, b"or": EITHER, b"xor": DIFFER, b"not": NOT}
CONSTANTS = {b"true": TRUE, b"false": FALSE}
# These are names too, unless a bound and a comma follow.
CARDINALITIES = {b"atmost", b"atleast", b"exactly"}
BOUND = rb"\s*\(\s*([0-9]{1,18})\s*,"
# These are names, but after an operand they were probably meant as operators.
LOOKALIKES = {b"implies", b"iff", b"equiv", b"nand", b"nor", b"xnor", b"then", b"else"}

# What a byte can be part of.
BLANK = cython.declare(cython.uchar, 1)
NAME = cython.declare(cython.uchar, 2)
SYMBOL = cython.declare(cython.uchar, 3)
CLASSES = cython.declare(cython.uchar[256])
for byte in range(256):
    if byte >= 128 or chr(byte).isalnum() or chr(byte) in "_.[]$@'":
        CLASSES[byte] = NAME
    elif chr(byte) in " \t\n\r\f\v":
        CLASSES[byte] = BLANK
    else:
        CLASSES[byte] = SYMBOL if any(byte in symbol for symbol in SYMBOLS) else 0

Pending = cython.struct(
    operator=cython.int,
    operands=cython.size_t,  # a run of one associative operator becomes one gate
    line=cython.longlong,
)


def parse_expression(text: bytes, builder: Builder, variable_limit: cython.int, count: Any) -> Any:
    """The formula's signal, the names in order of first appearance, and Faults to warn of.

    `count(builder, signals, low, high)` makes the signal of a cardinality constraint.
    """
    parser: Parser = Parser(builder, variable_limit, count)
    characters: cython.p_const_uchar = text
    end: cython.Py_ssize_t = len(text)
    position: cython.Py_ssize_t = 0
    line: cython.longlong = 1
    while position < end:
        start = position
        kind = CLASSES[characters[position]]
        position += 1
        spend(builder.meter, 2 if kind == BLANK else 40)
        if kind == BLANK:
            line += characters[start] == 10
            continue
        if characters[start] == 45 and characters[position] == 45:  # a comment, "--"
            if characters[position + 1] == 62 and parser.after_operand and parser.line == line:
                raise Fault("'-->' starts a comment; write '->' for an implication", line)
            while position < end and characters[position] != 10:
                position += 1
            continue
        parser.previous_line, parser.line = parser.line, line
        if kind == NAME:
            while CLASSES[characters[position]] == NAME:
                position += 1
            if characters[position] == 45 and CLASSES[characters[position + 1]] == NAME:
                cause = "a name cannot hold '-': write '_', or a space before a negation"
                raise Fault(f"{cause}, in {quoted(text[start : start + 200].split()[0])}", line)
            if 6 <= position - start <= 7 and text[start:position].lower() in CARDINALITIES:
                if bound := re.compile(BOUND).match(text, position):
                    parser.open_cardinality(text[start:position].lower(), int(bound[1]))
                    line += bound[0].count(b"\n")
                    position = bound.end()
                    continue
            parser.take_word(text[start:position])
            continue
        while position < start + 3 and CLASSES[characters[position]] == SYMBOL:
            position += 1
        while position > start and text[start:position] not in SYMBOLS:
            position -= 1
        if position == start:
            raise Fault(f"unexpected character {quoted(text[start : start + 1])}", line)
        parser.take_operator(SYMBOLS[text[start:position]], text[start:position])
    return parser.finish(), parser.names, list(parser.doubts.values())


@cython.final
@cython.cclass
class Parser:
    builder: Builder
    variable_limit: cython.int
    known: dict  # by name: its signal
    names: list
    signals: vector[cython.int]
    operators: vector[Pending]
    after_operand: cython.bint
    line: cython.longlong
    previous_line: cython.longlong  # of the token before
    depth: cython.longlong  # in parentheses
    # Outside parentheses: the first line that only a break joins on; whether AND binds too tightly.
    joined_line: cython.longlong
    has_looser_operator: cython.bint
    doubts: dict  # one of each kind
    count: Any
    cardinalities: list  # the open ones: depth, first operand, and the two bounds

    def __init__(self, builder: Builder, variable_limit: cython.int, count: Any) -> None:
        self.count = count
        self.cardinalities = []
        self.builder = builder
        self.variable_limit = variable_limit
        self.known = {b"0": FALSE, b"1": TRUE}
        self.names = []
        self.doubts = {}
        self.line = 1

    @cython.cfunc
    def take_word(self, word: bytes) -> cython.int:
        signal = self.known.get(word)
        if signal is None:
            if word.lower() in WORDS:
                return self.take_operator(WORDS[word.lower()], word)
            signal = self.known[word] = CONSTANTS.get(word.lower()) or self.new_variable(word)
            if self.after_operand and word.lower() in LOOKALIKES:
                cause = f"{quoted(word)} is no operator; it is counted as a variable"
                self.doubts[word.lower()] = Fault(cause, self.line)
        self.join_on(word)
        self.signals.push_back(signal)
        self.after_operand = True
        return 0

    @cython.cfunc
    def open_cardinality(self, word: bytes, bound: int) -> cython.int:
        self.take_operator(OPEN, word)
        low, high = None if word == b"atmost" else bound, None if word == b"atleast" else bound
        self.cardinalities.append((self.depth, self.signals.size(), low, high))
        return 0

    @cython.cfunc
    def end_argument(self, operator: cython.int) -> cython.int:
        """At a comma or a closing parenthesis."""
        innermost = len(self.cardinalities) - 1
        if innermost < 0 or self.cardinalities[innermost][0] != self.depth:
            if operator == COMMA:
                cause = "unexpected character ','; it belongs in atmost(2, a, b, c) and the like"
                raise Fault(cause, self.line)
            return 0
        self.reduce_above(QUESTION)
        if self.operators.back().operator != OPEN:
            self.refuse_unclosed()
        if operator == CLOSE:
            _, first, low, high = self.cardinalities.pop()
            arguments = [self.signals[index] for index in range(first, self.signals.size())]
            signal: cython.int = self.count(self.builder, arguments, low, high)
            self.signals.resize(first)
            self.signals.push_back(signal)
        return 0

    @cython.cfunc
    def join_on(self, spelling: bytes) -> cython.int:
        """An operand begins. Side by side with another, it makes an AND."""
        if self.after_operand:
            if self.line > self.previous_line and not self.depth and not self.joined_line:
                self.joined_line = self.line
            self.take_operator(BOTH, spelling)
        return 0

    @cython.cfunc
    def new_variable(self, word: bytes) -> cython.int:
        name = word.decode()
        if name[0].isdigit() or name[0] in ".[]'":
            cause = "is neither a name nor one of the constants 0 and 1"
            raise Fault(f"{quoted(word)} {cause}", self.line)
        if not name.isascii():
            for character in name:
                if not (
                    character.isascii() or character.isalnum() or f"a{character}".isidentifier()
                ):
                    raise Fault(f"unexpected character {character!r}", self.line)
        if len(self.names) >= self.variable_limit:
            raise Fault(f"more than the limit of {self.variable_limit:,} variables", self.line)
        self.names.append(name)
        return self.builder.input(len(self.names))

    @cython.cfunc
    def take_operator(self, operator: cython.int, spelling: bytes) -> cython.int:
        if operator == NOT or operator == OPEN:
            self.join_on(spelling)
            self.operators.push_back(Pending(operator, 1, self.line))
            self.depth += operator == OPEN
            return 0
        if not self.after_operand:
            raise Fault(f"expected an operand before {quoted(spelling)}", self.line)
        self.after_operand = operator == CLOSE
        if operator == CLOSE or operator == COMMA:
            self.end_argument(operator)
        if operator == COMMA:
            return 0
        self.has_looser_operator |= not self.depth and operator != BOTH
        self.depth -= operator == CLOSE
        if operator == CLOSE or operator == COLON:
            self.reduce_above(QUESTION)
            partner = OPEN if operator == CLOSE else QUESTION
            if self.operators.empty() or self.operators.back().operator != partner:
                if operator == CLOSE and not self.operators.empty():
                    self.refuse_unclosed()
                raise Fault(f"{quoted(spelling)} has no partner before it", self.line)
            self.operators.pop_back()
            if operator == COLON:
                self.operators.push_back(Pending(COLON, 3, self.line))
            return 0
        if operator == UNEQUAL:
            self.reduce_above(EQUAL)
            self.signals[self.signals.size() - 1] = -self.signals.back()
            operator = EQUAL
        if IMPLIES <= operator <= IFF:
            self.reduce_above(IFF)
            before = OPEN if self.operators.empty() else self.operators.back().operator
            if before >= IMPLIES and before != operator:
                raise Fault("different arrows in a row are ambiguous: add parentheses", self.line)
        else:
            self.reduce_above(COLON if operator == QUESTION else operator)
        if (
            operator != QUESTION
            and not self.operators.empty()
            and self.operators.back().operator == operator
        ):
            self.operators[self.operators.size() - 1].operands += 1
        else:
            self.operators.push_back(Pending(operator, 2, self.line))
        return 0

    @cython.cfunc
    def reduce_above(self, level: cython.int) -> cython.int:
        """Apply the waiting operators that bind more tightly."""
        while not self.operators.empty() and self.operators.back().operator > level:
            count: cython.size_t = self.operators.back().operands
            first: cython.size_t = self.signals.size() - count
            signal = self.apply(self.operators.back().operator, self.signals.data() + first, count)
            self.operators.pop_back()
            self.signals.resize(first)
            self.signals.push_back(signal)
        return 0

    @cython.cfunc
    def apply(
        self, operator: cython.int, operands: cython.p_int, count: cython.size_t
    ) -> cython.int:
        builder = self.builder
        if operator == NOT:
            return -operands[0]
        if operator == BOTH:
            return builder.make(AND, operands, count)
        if operator == COLON:
            return builder.make(ITE, operands, count)
        if operator == DIFFER:
            return builder.make(XOR, operands, count)
        if operator == EQUAL or operator == IFF:
            return builder.make(XOR, operands, count) * (1 if count & 1 else -1)
        # The rest fail on one assignment: a -> b -> c and c <- b <- a on a, b and not c.
        if operator == EITHER:
            for index in range(count):
                operands[index] = -operands[index]
        else:
            conclusion: cython.size_t = count - 1 if operator == IMPLIES else 0
            operands[conclusion] = -operands[conclusion]
        return -builder.make(AND, operands, count)

    @cython.cfunc
    def refuse_unclosed(self) -> cython.int:
        waiting: Pending = self.operators.back()
        cause = "'(' is never closed" if waiting.operator == OPEN else "'?' lacks its ':'"
        raise Fault(cause, waiting.line)

    @cython.cfunc
    def finish(self) -> cython.int:
        if not self.after_operand:
            empty = self.operators.empty()
            cause = "there is no formula" if empty else "the formula ends where an operand belongs"
            raise Fault(cause, self.line)
        self.reduce_above(QUESTION)
        if not self.operators.empty():
            self.refuse_unclosed()
        if self.joined_line and self.has_looser_operator:
            cause = (
                "a line break is an AND between its two neighbours only;"
                " if each line is a constraint, put each in parentheses"
            )
            self.doubts[b"\n"] = Fault(cause, self.joined_line)
        return self.signals[0]
