"""The statements of a typed model: one objective, rows, and restrictions on variables."""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from simplexlab.errors import InputError
from simplexlab.formats.draft import ZERO, Draft, DraftRow
from simplexlab.formats.limits import MAX_TYPED_CHARACTERS, check_limit
from simplexlab.formats.notices import Notices
from simplexlab.formats.typed.expressions import (
    CONSTANT,
    Expressions,
    Linear,
    difference,
    is_constant,
)
from simplexlab.formats.typed.meaning import (
    EVERY_VARIABLE,
    Constraint,
    Domain,
    Limits,
    Meaning,
    Statement,
)
from simplexlab.formats.typed.tokens import END, RELATIONS, Token, Tokens
from simplexlab.formats.typed.words import (
    AFTER_EXPRESSION,
    CONNECTIVES,
    DOMAINS,
    INFINITY,
    SENSES,
    SETS,
)
from simplexlab.model import LinearProgram, Segment

_BREAKS = ("\n", ";", ",", ".", "s.t.", *CONNECTIVES)
_AFTER_NAME = (*_BREAKS, END, *RELATIONS, *DOMAINS, "∈", "in", "is", "are", "for", "∀", "...")
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


class _Side(NamedTuple):
    """One side of a relation: an expression, perhaps of bare `names`, or ±∞."""

    start: Token
    linear: Linear
    names: list[Token] | None = None
    infinite: int = 0


def read_typed(text: str, notices: Notices) -> LinearProgram:
    """The model that `text` states."""
    check_limit(len(text), MAX_TYPED_CHARACTERS, "characters of typed text")
    return _Reader(text, notices).model()


class _Reader:
    def __init__(self, text: str, notices: Notices) -> None:
        self.tokens = Tokens(text)
        self.expressions = Expressions(self.tokens)
        self.draft = Draft(notices)
        self.statements: list[Statement] = []
        self.has_objective = False
        self.defined_name: Token | None = None  # the z of "max z = …"
        self.numbered_rows = 0
        self.listed: list[Token] = []  # the "x, y" to which a following "and integer" refers

    def model(self) -> LinearProgram:
        tokens = self.tokens
        while not tokens.at(END):
            if separator := tokens.accept(*_BREAKS):
                if separator.kind == "s.t.":
                    tokens.accept(":")
                continue
            self._statement()
            self._end_statement()
        if not self.has_objective:
            first = next((token for token in tokens.all if token.kind != "\n"))
            raise tokens.error("there is no objective, such as 'max 3x + 5y'", first)
        lp = Meaning(self.draft, self.statements, tokens).model()
        if self.defined_name and self.defined_name.text in lp._variable_index:
            name = self.defined_name.text
            cause = f"{name} names the objective and is also used as a variable; rename one"
            raise tokens.error(cause, self.defined_name)
        if not lp.variables:
            raise InputError("the model has no variables")
        return lp

    def _end_statement(self) -> None:
        tokens = self.tokens
        last, comma, after = tokens.peek(-1), tokens.peek(), tokens.peek(1)
        if (
            last.kind == after.kind == "number"
            and last.stop + 1 == after.start
            and comma.kind == ","
        ):
            raise self._comma_in_number()
        if not tokens.at(*_BREAKS, END):
            raise tokens.unexpected("the end of the statement")

    def _comma_in_number(self) -> InputError:
        return self.tokens.error(
            "a number has no commas here: write 1.5 for 1,5 and 1000 for 1,000"
        )

    def _statement(self) -> None:
        tokens = self.tokens
        if tokens.at(*SENSES) and not self._is_row_after_objective():
            self._objective(tokens.take())
        elif tokens.at("end", "bounds") and tokens.at("\n", ";", END, ahead=1):
            tokens.take()
        elif tokens.at(*DOMAINS, "variables") and not self._ahead_has(*RELATIONS):
            self._declaration()
        elif self._ahead_has("->"):
            self._objective(None)
        else:
            self._constraint(self._label())

    def _ahead_has(self, *kinds: str) -> bool:
        """Whether one of these symbols comes before the statement ends."""
        ahead = depth = 0
        while (kind := self.tokens.peek(ahead).kind) not in ("\n", ";", "s.t.", END, *kinds):
            depth += (kind == "(") - (kind == ")")
            if kind == "," and not depth:
                break
            ahead += 1
        return kind in kinds

    def _is_row_after_objective(self) -> bool:
        """Whether a word such as min is here only the name of a row."""
        named = self.has_objective and self.tokens.at(":", ahead=1)
        return named and self._ahead_has("<=", ">=")

    def _label(self) -> str:
        """The name in "wood: …". The number in "2) …" or "(2) …" only counts the rows."""
        tokens = self.tokens
        if (tokens.peek().is_name or tokens.peek().kind == "number") and tokens.at(":", ahead=1):
            label, _ = tokens.take(), tokens.take()
            tokens.accept("\n")
            return label.text
        words = 0
        while tokens.peek(words).kind in ("name", "number"):
            words += 1
        if words and tokens.at(":", ")", ahead=words):
            label_text = " ".join(tokens.take().text for _ in range(words))
            return "" if tokens.take().kind == ")" and label_text.isdigit() else label_text
        shape = [tokens.peek(i).kind for i in range(3)]
        if shape == ["(", "number", ")"] and tokens.peek(2).stop < tokens.peek(3).start:
            if tokens.peek(1).text == str(self.numbered_rows + 1):
                self.numbered_rows += 1
                tokens.position += 3
        return ""

    def _objective(self, sense: Token | None) -> None:
        """ "max z = …", or with no `sense` in front, "z = … → max"."""
        tokens = self.tokens
        if self.has_objective:
            raise tokens.error("a model has one objective, and this is a second", sense)
        self.has_objective = True
        tokens.accept(":")
        tokens.accept("\n")
        name, by_equation = self._objective_name()
        costs = self.expressions.sum()
        if sense is None:
            tokens.expect("->")
            if not (sense := tokens.accept(*SENSES)):
                raise tokens.unexpected("max or min")
        if tokens.at(*RELATIONS):
            raise tokens.error("the objective has no limit; begin the first row on a new line")
        self.draft.sense = SENSES[sense.word]
        self.draft.constant = costs.pop(CONSTANT, ZERO)
        for variable, cost in costs.items():
            self.draft.variable(variable).cost = cost
        if name:
            self.draft.objective_name = name.text
            self.defined_name = name if by_equation and name.text not in costs else None

    def _objective_name(self) -> tuple[Token | None, bool]:
        """The z of "z =", "z(x, y) =" or "z:", and whether an = followed it."""
        tokens, length = self.tokens, 1
        if tokens.at("(", ahead=1):
            length = 2
            while tokens.peek(length).kind in ("name", ",", "..."):
                length += 1
            length += 1
        if not (tokens.peek().is_name and tokens.at("=", ":", ahead=length)):
            return None, False
        name = tokens.peek()
        tokens.position += length
        by_equation = tokens.take().kind == "="
        tokens.accept("\n")
        return name, by_equation

    def _declaration(self) -> None:
        """ "integer x, y", or the "integer" of "x, y >= 0 and integer"."""
        tokens = self.tokens
        word = tokens.peek()
        if self.listed and word.word in DOMAINS and tokens.at(*_BREAKS, END, ahead=1):
            self._domains(self.listed)
            return
        tokens.take()
        tokens.accept(":")
        names = self._names()
        while tokens.peek().is_name and not tokens.at(*CONNECTIVES):
            names += self._names()
        self.statements.append(Domain(names, DOMAINS.get(word.word, "declared")))

    def _names(self) -> list[Token]:
        """A list such as "x, y and w" or "x1, ..., x5"."""
        tokens = self.tokens
        if not tokens.peek().is_name:
            raise tokens.unexpected("a variable")
        names = [tokens.take()]
        while True:
            gap = 0
            while gap < 3 and tokens.at(",", "...", "and", ahead=gap):
                gap += 1
            bare = tokens.peek(gap).is_name and tokens.at(*_AFTER_NAME, ahead=gap + 1)
            if not (gap and bare) or tokens.at(*AFTER_EXPRESSION, ahead=gap):
                return names
            passed = [tokens.take() for _ in range(gap)]
            names += [*[token for token in passed if token.kind == "..."][:1], tokens.take()]

    def _constraint(self, label: str) -> None:
        tokens = self.tokens
        sides, relations = [self._side(may_list=True)], []
        if (names := sides[0].names) and not tokens.at(*RELATIONS) and self._domains(names):
            return
        while relation := tokens.accept(*RELATIONS):
            relations.append(relation)
            sides.append(self._side(may_list=len(sides) == 1 and is_constant(sides[0].linear)))
        if not relations:
            if tokens.peek(-1).kind == tokens.peek(1).kind == "number" and tokens.at(","):
                raise self._comma_in_number()
            if not self.has_objective and not self.statements and tokens.at(*_BREAKS, END):
                raise tokens.error("an objective begins with max or min", sides[0].start)
            raise tokens.unexpected("<=, >= or =")
        self.listed = next((side.names for side in sides if side.names), [])
        if self.listed and relations[-1].kind == "=" and tokens.accept("or"):
            self._zero_or_one([sides[-1].linear.get(CONSTANT), self.expressions.constant()])
        else:
            self._compare(label, sides, relations)
        if self.listed:
            self._domains(self.listed)

    def _side(self, may_list: bool) -> _Side:
        tokens = self.tokens
        start = tokens.peek()
        signed = int(tokens.at("+", "-"))
        if tokens.at(*INFINITY, ahead=signed):
            tokens.position += signed + 1
            return _Side(start, {}, infinite=-1 if start.kind == "-" else 1)
        if start.word == EVERY_VARIABLE and tokens.peek(1).is_name:
            tokens.take()
            if tokens.accept("variables", "vars") or tokens.at(*_AFTER_NAME):
                return _Side(start, {start.text: Fraction(1)}, [start])
            return _Side(start, {start.text: Fraction(1)}, self._names())
        if start.is_name and start.word != "nan" and tokens.at(*_AFTER_NAME, ahead=1):
            names = self._names() if may_list else [tokens.take()]
            return _Side(start, {start.text: Fraction(1)}, names)
        return _Side(start, self.expressions.sum())

    def _compare(self, label: str, sides: list[_Side], relations: list[Token]) -> None:
        """Record "a ≤ b" or a chain "a ≤ b ≤ c"."""
        kinds = [relation.kind for relation in relations]
        if "<=" in kinds and ">=" in kinds:
            raise self.tokens.error("the inequalities of a chain must point one way", relations[-1])
        varying = [i for i, side in enumerate(sides) if not is_constant(side.linear)]
        if len(sides) == 3 and varying in ([], [1]) and "=" not in kinds:
            low, middle, high = sides if kinds[0] == "<=" else sides[::-1]
            self._record(label, middle, [(">=", low), ("<=", high)])
        elif len(sides) > 2 and (label or len(varying) < len(sides) - 1):
            raise self.tokens.error("write these relations as separate rows", relations[-1])
        else:
            for kind, (left, right) in zip(kinds, pairwise(sides)):
                if is_constant(left.linear) and not is_constant(right.linear):
                    self._record(label, right, [(_MIRRORED[kind], left)])
                else:
                    self._record(label, left, [(kind, right)])

    def _record(self, label: str, middle: _Side, others: list[tuple[str, _Side]]) -> None:
        """Record that `middle` stands in each relation to its other side."""
        row = DraftRow(label)
        for kind, other in others:
            if middle.infinite or other.infinite not in (0, {"<=": 1, ">=": -1}.get(kind)):
                raise self.tokens.error("no value can meet this infinite limit", other.start)
            row.entries = difference(middle.linear, other.linear)
            limit = -row.entries.pop(CONSTANT, ZERO)
            if not other.infinite:
                row.lower = row.lower if kind == "<=" else limit
                row.upper = row.upper if kind == ">=" else limit
        names = middle.names or []
        bare = names and all(is_constant(other.linear) for _, other in others)
        listing = len(names) > 1 or middle.start.word == EVERY_VARIABLE
        if bare and (listing or not label):
            certain = len(others) == 2
            self.statements.append(Limits(names, row.lower, row.upper, certain))
        elif len(names) > 1:
            raise self.tokens.error(
                "a list of variables can be compared only to a number", names[0]
            )
        else:
            self.statements.append(Constraint(middle.start, row))

    def _domains(self, names: list[Token]) -> bool:
        """Read what follows `names`, as in "are integer" or "∈ {0, 1}"; say whether any did."""
        tokens, before = self.tokens, self.tokens.position
        self.listed = names
        tokens.accept("is", "are")
        while word := tokens.accept(*DOMAINS):
            self.statements.append(Domain(names, DOMAINS[word.word]))
            if tokens.at("in") and tokens.at("sign", ahead=1):
                tokens.position += 2
        if tokens.accept("∈", "in"):
            self._set(names)
        found = tokens.position > before
        self._quantifier()
        return found

    def _quantifier(self) -> None:
        """Pass over "for all j", which adds nothing to "xj ≥ 0"."""
        tokens = self.tokens
        comma = int(tokens.at(","))
        length = 1 if tokens.at("∀", ahead=comma) else 2
        if length == 1 or (tokens.at("for", ahead=comma) and tokens.at("all", ahead=comma + 1)):
            tokens.position += comma + length
            while tokens.accept("i", "j", "k", ",", "and"):
                pass

    def _set(self, names: list[Token]) -> None:
        tokens = self.tokens
        start = tokens.peek()
        if tokens.accept("segments"):
            ends = self._pair("[", "]")
            try:
                self.statements.append(Domain(names, Segment(*ends)))
            except InputError as error:
                raise tokens.error(error.cause, start) from None
        elif tokens.at("["):
            self.statements.append(Limits(names, *self._pair("[", "]"), certain=True))
        elif tokens.at("{"):
            self._zero_or_one([*self._pair("{", "}")])
        elif start.kind == "name" and re.fullmatch("[RZNB]_?", start.text):
            tokens.take()
            tokens.accept("^")
            kinds = [*SETS[start.text[0]], *["nonnegative"] * bool(tokens.accept("+", "⁺"))]
            self.statements += [Domain(names, kind) for kind in kinds]
        else:
            raise tokens.unexpected("a set: {0, 1}, [a, b], R, Z or N")

    def _pair(self, opening: str, closing: str) -> tuple[Fraction, Fraction]:
        self.tokens.expect(opening)
        first = self.expressions.constant()
        self.tokens.expect(",")
        second = self.expressions.constant()
        self.tokens.expect(closing)
        return first, second

    def _zero_or_one(self, values: list[Fraction | None]) -> None:
        if set(values) != {0, 1}:
            cause = "the only choice of two values that a variable can have is 0 or 1"
            raise self.tokens.error(cause, self.tokens.peek(-1))
        self.statements.append(Domain(self.listed, "binary"))
