"""Proofs of an answer that need only the model and arithmetic. No solver code is used here.

Multiply each row by a number of the right sign, and add. Then add multiples of the variables'
bounds until the left side is the objective: the right side is a limit that no feasible point can
beat. If a point attains it, that point is optimal. If the left side is 0 and the right side
contradicts it, no point is feasible.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from simplexlab.arithmetic import FLOAT, Arithmetic, Number, fastest_exact
from simplexlab.display import Block, Displayable, Name, Sum, Table, count, format_number, listing
from simplexlab.model import LinearProgram, Row, Variable

TOLERANCE = 1e-7
"""A float may miss a limit by this share of (1 + the sizes of the terms that are compared)."""

_MOST_LINES = 30


class _Term(NamedTuple):
    """`multiplier` times the `limit` of a row, or of a variable's bound."""

    multiplier: Number
    source: Row | Variable
    limit: Number


class _Check:
    """One model in one arithmetic, with the faults that have been found."""

    def __init__(self, lp: LinearProgram, *data: Mapping[str, Number]) -> None:
        floats = [v for values in data for v in values.values() if isinstance(v, float)]
        self.lp, self.numbers = lp, FLOAT if floats else fastest_exact()
        self.tolerance = TOLERANCE if floats else 0
        self.faults = [] if all(map(math.isfinite, floats)) else ["a number is not finite"]
        self.entries = [_in(self.numbers, row.entries) for row in lp.rows]
        self.costs = _in(self.numbers, {v.name: v.cost for v in lp.variables})

    def read(self, values: Mapping[str, Number], names: Mapping[str, int]) -> dict[str, Number]:
        """`values` for all of `names`; one that is left out is 0."""
        self.faults += [f"the model has no {name}" for name in values if name not in names]
        zero = self.numbers.ratio(0, 1)
        return dict.fromkeys(names, zero) | ({} if self.faults else _in(self.numbers, values))

    def slack(self, terms: list[Number], floor: float = 1) -> Number:
        """The error that a sum of these terms is allowed."""
        return self.tolerance and self.tolerance * (floor + sum(map(abs, terms)))

    def objective(self, x: Mapping[str, Number]) -> list[Number]:
        return [c * x[name] for name, c in self.costs.items() if c]

    def within_limits(self, x: Mapping[str, Number], *, ray: bool = False) -> None:
        """x keeps every row and bound or, as a `ray`, never comes nearer to one."""
        for variable in self.lp.variables:
            self._within(variable, [x[variable.name]], ray)
        for row, entries in zip(self.lp.rows, self.entries):
            self._within(row, [a * v for name, a in entries.items() if (v := x[name])], ray)

    def _within(self, what: Row | Variable, terms: list[Number], ray: bool) -> None:
        value = sum(terms)
        for side, given in ((-1, what.lower), (1, what.upper)):
            if given is not None:
                limit = self.numbers.number(given) if given and not ray else 0
                if (excess := side * (value - limit)) > 0 and excess > self.slack(terms):
                    moves = "along the ray changes by" if ray else "is"
                    need = f"{'at most' if side > 0 else 'at least'} {format_number(limit)}"
                    self.faults.append(f"{what.name} {moves} {format_number(value)}, not {need}")

    def combine(
        self, y: Mapping[str, Number], costs: Mapping[str, Number], sign: int
    ) -> list[_Term]:
        """Multiples of limits whose sum says sign · costs·x ≤ sign · Σ multiplier · limit."""
        columns = {name: [costs[name]] if costs else [] for name in self.costs}
        terms = []
        for row, entries in zip(self.lp.rows, self.entries):
            if multiplier := y[row.name]:
                terms += self._term(multiplier, row, sign, self.slack([]))
                for name, a in entries.items():
                    columns[name].append(-multiplier * a)
        for variable, column in zip(self.lp.variables, columns.values()):
            if rest := sum(column):
                terms += self._term(rest, variable, sign, self.slack(column))
        return terms

    def _term(
        self, multiplier: Number, of: Row | Variable, sign: int, noise: Number
    ) -> list[_Term]:
        side = "upper" if sign * multiplier > 0 else "lower"
        limit = getattr(of, side)
        # A multiplier that is only rounding error must not draw a huge limit into the sum.
        if abs(multiplier) <= noise and (limit is None or abs(multiplier) <= 1e-5 * noise):
            return []
        if limit is None:
            self.faults.append(
                f"{of.name} has no {side} limit to multiply by {format_number(multiplier)}"
            )
            return []
        return [_Term(multiplier, of, self.numbers.number(limit))]


def _in(numbers: Arithmetic, values: Mapping[str, Number]) -> dict[str, Number]:
    return dict(zip(values, map(numbers.number, values.values())))


@dataclass(frozen=True)
class Certificate(Displayable):
    """A proof of a status of `model`. Printed, it is an argument that can be followed by hand."""

    model: LinearProgram

    def verify(self, model: LinearProgram | None = None) -> bool:
        """Whether the proof holds: exactly, or for floats within a relative 1e-7."""
        return not (self if model is None else replace(self, model=model)).faults()

    def faults(self) -> list[str]:
        """Each reason for which the proof does not hold."""
        return self._argue()[0].faults

    def to_dict(self) -> dict[str, Any]:
        return {name: dict(value) for name, value in vars(self).items() if name != "model"}

    @abstractmethod
    def _argue(self) -> tuple[_Check, list[_Term]]: ...

    @abstractmethod
    def _argument(self, terms: list[_Term]) -> Iterator[Block]: ...

    def _blocks(self) -> Iterator[Block]:
        check, terms = self._argue()
        if check.faults:
            yield f"This proof does not hold: {listing(check.faults, most=4)}."
            return
        yield from self._argument(terms)
        if check.tolerance:
            yield f"The numbers are floats, so all of this holds to within {TOLERANCE:g}."


@dataclass(frozen=True)
class DualCertificate(Certificate):
    """Optimality: a feasible point `x`, and `duals` that show that none is better."""

    x: Mapping[str, Number]
    duals: Mapping[str, Number]

    def _argue(self) -> tuple[_Check, list[_Term]]:
        lp = self.model
        check = _Check(lp, self.x, self.duals)
        x, y = check.read(self.x, lp._variable_index), check.read(self.duals, lp._row_index)
        check.within_limits(x)
        terms = check.combine(y, check.costs, -lp._sign)
        attained, limit = check.objective(x), _total(terms)
        if not check.faults and abs(sum(attained) - limit) > check.slack(attained) / 100:
            gap = format_number(abs(sum(attained) - limit))
            check.faults.append(f"the point and the limit that the duals prove are {gap} apart")
        return check, terms

    def _argument(self, terms: list[_Term]) -> Iterator[Block]:
        lp = self.model
        left = [(v.cost, v.name) for v in lp.variables]
        yield "Every feasible point satisfies these multiples of the constraints, and their sum:"
        yield from _addition(terms, left, -lp._sign)
        value = format_number(_total(terms) + lp.constant)
        yield (
            f"So {lp.objective_name} {'≤' if lp.sense == 'max' else '≥'} {value} at every feasible "
            f"point. The point with {_point(self.x)} is feasible and attains it, so it is optimal."
        )


@dataclass(frozen=True)
class FarkasCertificate(Certificate):
    """Infeasibility: `multipliers` of the rows that add up to a contradiction.

    A positive one multiplies a row's upper limit, and a negative one its lower limit.
    """

    multipliers: Mapping[str, Number]

    def _argue(self) -> tuple[_Check, list[_Term]]:
        check = _Check(self.model, self.multipliers)
        for v in self.model.variables:
            if v.lower is not None and v.upper is not None and v.lower > v.upper:
                return check, [_Term(-1, v, v.lower), _Term(1, v, v.upper)]
        y = check.read(self.multipliers, self.model._row_index)
        if check.tolerance and (size := max(map(abs, y.values()), default=0)):
            y = {name: value / size for name, value in y.items()}
        check.tolerance /= 100
        terms = check.combine(y, {}, 1)
        margin = check.slack([term.multiplier * term.limit for term in terms], floor=0)
        if not check.faults and not _total(terms) < -margin:
            check.faults.append(f"the sum, 0 ≤ {format_number(_total(terms))}, is no contradiction")
        return check, terms

    def _argument(self, terms: list[_Term]) -> Iterator[Block]:
        yield "A feasible point would satisfy these multiples of the constraints, and their sum:"
        yield from _addition(terms, [], 1)
        yield f"But 0 ≤ {format_number(_total(terms))} is false, so no point is feasible."


@dataclass(frozen=True)
class RayCertificate(Certificate):
    """Unboundedness: x + t·ray is feasible for every t ≥ 0, and gets better with t."""

    x: Mapping[str, Number]
    ray: Mapping[str, Number]

    def _argue(self) -> tuple[_Check, list[_Term]]:
        lp = self.model
        check = _Check(lp, self.x, self.ray)
        x, ray = (check.read(values, lp._variable_index) for values in (self.x, self.ray))
        check.within_limits(x)
        check.tolerance /= 100
        check.within_limits(ray, ray=True)
        change = check.objective(ray)
        if not lp._sign * sum(change) < -check.slack(change, floor=0):
            check.faults.append(f"the ray does not improve {lp.objective_name}")
        return check, []

    def _argument(self, terms: list[_Term]) -> Iterator[Block]:
        lp, x, ray = self.model, self.x, self.ray

        def along(entries: Mapping[str, Number]) -> Sum:
            start, rate = (sum(a * v.get(k, 0) for k, a in entries.items()) for v in (x, ray))
            return Sum([(start, ""), (rate, "t")])

        lines = [[Name(v.name), along({v.name: 1}), v.lower, v.upper] for v in lp.variables]
        lines += [[row.name, along(row.entries), row.lower, row.upper] for row in lp.rows]
        yield "For every t ≥ 0, each variable and each row stays within its limits:"
        yield Table(["", "value", "at least", "at most"], lines[:_MOST_LINES])
        yield from _rest(lines)
        start, rate = along({v.name: v.cost for v in lp.variables}).terms
        objective = Sum([(start[0] + lp.constant, ""), rate])
        way = "rises" if lp.sense == "max" else "falls"
        yield f"There {lp.objective_name} = {objective}, which {way} without end."


def _total(terms: list[_Term]) -> Number:
    return sum(term.multiplier * term.limit for term in terms)


def _addition(terms: list[_Term], left: list[tuple[Number, str]], sign: int) -> Iterator[Block]:
    """The multiples of the constraints, one under the other, and their sum."""
    relation, lines = "≤" if sign > 0 else "≥", []
    for y, of, limit in terms:
        entries = of.entries if isinstance(of, Row) else {of.name: 1}
        own = "=" if of.lower == of.upper else "≤" if sign * y > 0 else "≥"
        label = of.name if isinstance(of, Row) else "bound"
        given, times = (_short([(k * a, name) for name, a in entries.items()]) for k in (1, y))
        lines.append([y, "×", label, given, own, limit, "→", times, relation, y * limit])
    total = [*[None] * 6, "sum", _short(left), relation, _total(terms)]
    yield Table(
        (), [*lines[:_MOST_LINES], total], align="rllrlrrrlr", rules=[len(lines[:_MOST_LINES])]
    )
    yield from _rest(lines)


def _short(terms: list[tuple[Number, str]]) -> Sum:
    terms = [term for term in terms if term[0]]
    return Sum(terms if len(terms) <= 7 else [*terms[:6], (1, "…")])


def _rest(lines: list[Any]) -> Iterator[Block]:
    if len(lines) > _MOST_LINES:
        yield f"Not shown: {count(len(lines) - _MOST_LINES, 'more line')}."


def _point(x: Mapping[str, Number]) -> str:
    used = [f"{name} = {format_number(value)}" for name, value in x.items() if value]
    if len(used) > 8:
        return f"{len(used):,} non-zero variables"
    return listing(used + ["the rest 0" if used else "every variable 0"] * (len(used) < len(x)))
