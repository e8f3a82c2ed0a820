"""First-order clauses without equality, in the `cnf` form of TPTP."""

from __future__ import annotations

import os
import re
import unicodedata
import warnings
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from dualcount._base.budget import Budget
from dualcount._base.errors import InputError, InputWarning
from dualcount._input.formats.source import as_text, decode_name, read_bytes, source_name

# A name as TPTP spells it and its arity, or a variable's number within its clause.
Symbol = tuple[str, int] | int


class Literal(NamedTuple):
    positive: bool
    atom: list[Symbol]  # in prefix order, so that nothing recurses on a term's depth


Clause = list[Literal]

_WORD = re.compile(r"[a-z][A-Za-z0-9_]*")
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_TOKEN = re.compile(
    rb"""(?P<blank> \s+ | %[^\n]* | /\*.*?\*/ )
       | (?P<word> [a-z]\w* )
       | (?P<variable> [A-Z]\w* )
       | (?P<defined> \$\$?\w+ )
       | (?P<number> [-+]?[0-9]+ (?:[./][0-9]+)? (?:[eE][-+]?[0-9]+)? )
       | (?P<quoted> '(?:[^'\\\0-\x1f]|\\['\\])+' )
       | (?P<object> "(?:[^"\\\0-\x1f]|\\["\\])*" )
       | (?P<sign> /\* | <=> | <~> | => | <= | != | [\x80-\xff]{1,4} | . )""",
    re.S | re.X,
)
_OTHER_FORMS = ("fof", "tff", "tcf", "thf", "tpi")
_ASSERTING_ROLES = (
    *("axiom", "hypothesis", "definition", "assumption", "lemma", "theorem", "corollary"),
    *("negated_conjecture", "plain"),
)
_CONNECTIVES = ("&", "=>", "<=", "<=>", "<~>", "!", "?")
_CLOSERS = {"(": ")", "[": "]"}
_TOKENS_BETWEEN_POLLS = 4096
_DEEPEST_INCLUDE = 50


class _Token(NamedTuple):
    kind: str  # a group of _TOKEN, or "end"
    text: str
    line: int


def read_tptp(path: str, budget: Budget) -> list[Clause]:
    """The clauses of a file; `-` is standard input."""
    named = _Parser(path, budget, (), {}).named_clauses()
    return [clause for _, clause in named if clause is not None]


def _tokens(data: bytes, name: str, budget: Budget) -> Iterator[_Token]:
    line = last_line = 1
    for index, match in enumerate(_TOKEN.finditer(data)):
        if index % _TOKENS_BETWEEN_POLLS == 0:
            budget.poll()
        if match.lastgroup == "blank":
            line += match[0].count(b"\n")
            continue
        kind, text = str(match.lastgroup), decode_name(match[0])
        if text == "/*":
            raise InputError("this comment is never closed", name, line)
        if text in ("'", '"'):
            cause = "a quoted name must hold some text, end on its line, and escape only \\ and"
            raise InputError(f"{cause} {text}", name, line)
        if kind == "quoted" and _WORD.fullmatch(text[1:-1]):
            kind, text = "word", text[1:-1]  # 'a' and a are one symbol
        last_line = line
        yield _Token(kind, unicodedata.normalize("NFC", text), line)
    yield _Token("end", "", last_line)


class _Parser:
    """`including` has the files whose includes led here, and `arities` is shared with them."""

    def __init__(
        self, path: str, budget: Budget, including: tuple[str, ...], arities: dict[str, set[int]]
    ) -> None:
        self._path = path
        self._budget = budget
        self._including = (*including, os.path.realpath(path))
        self._name = source_name(path)
        self._tokens = _tokens(as_text(read_bytes(path, budget), self._name), self._name, budget)
        self._token = next(self._tokens)
        self._variables: dict[str, int] = {}
        self._arities = arities

    def named_clauses(self) -> list[tuple[str, Clause | None]]:
        if self._token.kind == "end" and len(self._including) == 1:
            self._refuse("there are no clauses")
        clauses = []
        while self._token.kind != "end":
            if self._accept("include"):
                clauses += self._included()
                continue
            name = self._heading()
            clauses.append((name, self._disjunction()))
            if self._accept(","):
                self._skip_annotations()
            self._expect(")", "'|' or ')'")
            self._expect(".")
        return clauses

    def _included(self) -> list[tuple[str, Clause | None]]:
        """`('file').` or `('file', [name, ...]).`"""
        self._expect("(")
        file = self._take(("word", "quoted"), "a quoted file name")
        selection: list[str] = []
        if self._accept(",") and not (self._accept("all") or self._accept("*")):
            self._expect("[")
            while not selection or self._accept(","):
                selection.append(self._take(("word", "quoted", "number"), "a clause's name").text)
            self._expect("]", "',' or ']'")
        self._expect(")")
        self._expect(".")
        path = self._find(file)
        if os.path.realpath(path) in self._including or len(self._including) > _DEEPEST_INCLUDE:
            self._refuse(f"{file.text} includes itself, or includes go too deep", file.line)
        clauses = _Parser(path, self._budget, self._including, self._arities).named_clauses()
        for missing in sorted(set(selection).difference(name for name, _ in clauses)):
            self._refuse(f"{file.text} has no clause named {missing}", file.line)
        return [entry for entry in clauses if not selection or entry[0] in selection]

    def _find(self, file: _Token) -> str:
        """Beside this file, under $TPTP, or under the root of the library that this file is in."""
        wanted = re.sub(r"\\(.)", r"\1", file.text[1:-1]) if file.kind == "quoted" else file.text
        beside = os.path.dirname(self._path)
        roots = [os.path.join(beside, *[".."] * steps) for steps in (1, 2)]
        library = [root for root in roots if os.path.isdir(os.path.join(root, "Axioms"))]
        for folder in [beside, *filter(None, [os.environ.get("TPTP")]), *library]:
            if os.path.isfile(os.path.join(folder, wanted)):
                return os.path.join(folder, wanted)
        self._refuse(f"the included {file.text} is neither here nor under $TPTP", file.line)

    def _heading(self) -> str:
        """`cnf(name, role,` gives the name."""
        form = self._token.text
        if form in _OTHER_FORMS:
            self._refuse(f"{form} formulas are not supported, only cnf clauses")
        self._expect("cnf", "a TPTP clause such as cnf(name, axiom, p)")
        self._expect("(")
        name = self._take(("word", "quoted", "number"), "the clause's name").text
        self._expect(",")
        role = self._token.text
        if self._token.kind == "word" and role not in _ASSERTING_ROLES:
            advice = "negate it as negated_conjecture" if role == "conjecture" else "use axiom"
            self._refuse(f"the role {role} is not supported; {advice}")
        self._take(("word",), "a role such as axiom")
        self._expect(",")
        return name

    def _disjunction(self) -> Clause | None:
        """None for a clause that is true and has no symbols."""
        self._variables = {}
        clause: Clause = []
        true = False
        depth = 0
        while True:
            depth += self._opening_brackets()
            positive = not self._accept("~")
            around_atom = self._opening_brackets()
            if self._token.text in ("$true", "$false"):
                true |= (self._advance().text == "$true") == positive
            else:
                clause.append(Literal(positive, self._atom()))
            for _ in range(around_atom):
                self._expect(")", "')' after the negated atom")
            while depth and self._accept(")"):
                depth -= 1
            if not self._accept("|"):
                break
        if depth:
            self._unexpected("'|' or ')'")
        if not true:
            return clause
        # As a tautology, the clause still gives its symbols to the signature.
        return [*clause, Literal(not clause[0].positive, clause[0].atom)] if clause else None

    def _opening_brackets(self) -> int:
        count = 0
        while self._accept("("):
            count += 1
        return count

    def _atom(self) -> list[Symbol]:
        first = self._token
        symbols = self._term()
        # Checked only now, so that X = Y is refused as equality.
        if self._token.text in ("=", "!="):
            self._unexpected("a literal")
        if first.kind not in ("word", "quoted"):
            self._refuse(f"expected a predicate, not the {first.kind} {first.text}", first.line)
        return symbols

    def _term(self) -> list[Symbol]:
        symbols: list[Symbol] = []
        # The terms whose ')' is to come: the place of the symbol, its token, its arguments so far.
        unfinished: list[tuple[int, _Token, int]] = []
        while True:
            token = self._take(("word", "quoted", "variable", "number", "object"), "a name")
            if token.kind == "variable":
                symbols.append(self._variables.setdefault(token.text, len(self._variables)))
            elif token.kind == "number" and not _INTEGER.fullmatch(token.text):
                self._refuse(f"the number {token.text} is not supported; quote it", token.line)
            elif token.kind in ("word", "quoted") and self._accept("("):
                unfinished.append((len(symbols), token, 0))
                symbols.append(0)  # until the arity is known
                continue
            else:
                symbols.append(self._symbol(token, 0))
            while unfinished:
                place, head, arguments = unfinished.pop()
                if self._accept(","):
                    unfinished.append((place, head, arguments + 1))
                    break
                self._expect(")", "',' or ')'")
                symbols[place] = self._symbol(head, arguments + 1)
            else:
                return symbols

    def _symbol(self, token: _Token, arity: int) -> Symbol:
        arities = self._arities.setdefault(token.text, {arity})
        if arity not in arities:
            message = (
                f"{self._name}:{token.line}: {token.text}/{arity} and {token.text}/{min(arities)}"
                " differ in arity, so they are different symbols"
            )
            warnings.warn(message, InputWarning, stacklevel=1)
            arities.add(arity)
        return token.text, arity

    def _skip_annotations(self) -> None:
        closers: list[str] = []
        while closers or self._token.text != ")":
            if self._token.text in _CLOSERS:
                closers.append(_CLOSERS[self._advance().text])
            elif self._token.text in (")", "]", ".", ""):
                self._expect(closers.pop() if closers else ")")
            else:
                self._advance()

    def _advance(self) -> _Token:
        token, self._token = self._token, next(self._tokens)
        return token

    def _accept(self, text: str) -> bool:
        found = self._token.text == text
        if found:
            self._advance()
        return found

    def _expect(self, text: str, wanted: str | None = None) -> None:
        if not self._accept(text):
            self._unexpected(wanted or repr(text))

    def _take(self, kinds: tuple[str, ...], wanted: str) -> _Token:
        if self._token.kind not in kinds:
            self._unexpected(wanted)
        return self._advance()

    def _unexpected(self, wanted: str) -> NoReturn:
        kind, text, _ = self._token
        if text in ("=", "!=", "$equal", "$distinct"):
            self._refuse(f"equality ({text}) is not supported")
        if kind == "defined":
            self._refuse(f"the defined symbol {text} is not supported here")
        if text in _CONNECTIVES:
            self._refuse(f"{text} cannot stand in a cnf clause, which has only | and ~")
        found = "the end of the file" if kind == "end" else repr(text[:40])
        self._refuse(f"expected {wanted} but found {found}")

    def _refuse(self, cause: str, line: int | None = None) -> NoReturn:
        raise InputError(cause, self._name, line or self._token.line)
