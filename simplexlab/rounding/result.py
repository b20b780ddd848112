"""The answer of every rounding method, and its accuracy report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from simplexlab.arithmetic import Number, to_fraction
from simplexlab.display import Block, Cell, Displayable, Name, Table, Values, count, to_json
from simplexlab.rounding.bounds import Bounds, bounds_at
from simplexlab.rounding.figures import alike, figure, ratio
from simplexlab.rounding.outcome import Search
from simplexlab.stepping import Status

if TYPE_CHECKING:
    from simplexlab.rounding.relaxation import Relaxation


@dataclass(frozen=True)
class Rounding(Displayable):
    """An admissible plan `y` of cost `objective` (ẑ), with its bounds.

    `lower_bound` ≤ z* ≤ `objective`, and the plan is `proven` when it is known to be optimal.
    If the relaxation has no optimum, there is no plan: `y` is empty and the numbers are None.
    """

    relaxed: Relaxation
    method: str
    _amounts: Values
    objective: Number | None = None
    bounds: Bounds | None = None
    lower_bound: Number | None = None
    proven: bool = False
    interrupted: bool = False
    note: str = ""

    @property
    def arithmetic(self) -> str:
        return self.relaxed.arithmetic

    @property
    def status(self) -> Status:
        """Optimal only when proven; "limit" is no failure, but a plan without a proof."""
        if self.bounds is None:
            return self.relaxed.status
        return Status.OPTIMAL if self.proven else Status.LIMIT

    @property
    def y(self) -> Values:
        """The amount of each column."""
        return self.relaxed._numbers(self._amounts)

    @property
    def sets(self) -> Values:
        """The number of sets p = ⌊y / r⌋ of each column that has a segment."""
        columns = zip(self.relaxed.problem.columns, self._amounts.values())
        return Values((c.name, c.segment.sets(y)) for c, y in columns if c.segment)

    @property
    def gap(self) -> Number | None:
        """ẑ − z_LP."""
        return self.bounds and self.bounds.gap

    @property
    def delta(self) -> Number | None:
        """δ = (ẑ − z_LP) / z_LP, or None if z_LP is 0."""
        if self.bounds is None or not self.relaxed._objective:
            return None
        return self.bounds.gap / self.relaxed.objective

    @property
    def remaining_gap(self) -> Number | None:
        """The most by which the plan can miss the optimum: ẑ − `lower_bound`."""
        if self.objective is None or self.lower_bound is None:
            return None
        return self.objective - self.lower_bound

    def to_dict(self) -> dict[str, Any]:
        """The result as `simplexlab round --json` prints it."""
        slopes = self.relaxed.slopes if self.bounds else {}
        keys = "status method arithmetic objective y sets gap delta lower_bound remaining_gap"
        data = {key: getattr(self, key) for key in keys.split()} | {
            "proven": self.proven,
            "interrupted": self.interrupted,
            "note": self.note,
            "relaxed": self.relaxed.to_dict(),
            "slopes": {name: pair._asdict() for name, pair in slopes.items()},
            "bounds": self.bounds and self.bounds.to_dict(),
        }
        return dict(to_json(data))

    def _blocks(self) -> Iterator[Block]:
        if self.bounds is None:
            yield from self.relaxed._blocks()
            return
        how = "The given plan" if self.method == "given" else f"Rounded by {self.method!r}"
        yield f"{how}, in {self.arithmetic} arithmetic. {self.note}".rstrip()
        yield from self._report()
        yield self._verdict()

    def _report(self) -> Iterator[Block]:
        """The accuracy report: each column's shift, then the gap and its bounds."""
        if self.bounds is not None:
            yield from self._figures()
            if unused := sum(not (y or self.relaxed._point[k]) for k, y in self._amounts.items()):
                yield f"Not shown: {count(unused, 'column')} with x* = y = 0."
            yield from self.bounds._remarks()

    def _figures(self) -> Iterator[Table]:
        if self.bounds is not None:
            yield from self._columns(self.bounds)
            yield Table([], list(self._totals(self.bounds)), align="lll")

    def _columns(self, bounds: Bounds) -> Iterator[Table]:
        x, y, sets = self.relaxed.x, self.y, self.sets
        rows = []
        for name, amount in self._amounts.items():
            shift = amount - self.relaxed._point[name]
            if amount or shift:
                slopes = self.relaxed.slopes[name]
                moved = [self.relaxed._number(shift), *slopes, _tangent(slopes.toward(shift))]
                if not shift:
                    moved[-1] = None
                cells = [x[name], y[name], sets.get(name), *moved, bounds.shares[name]]
                rows.append([Name(name), *cells])
        headers = ["column", "x*", "y", "sets", "shift", "slope down", "slope up", "tan α", "share"]
        if rows:
            yield Table(headers, alike(rows))

    def _totals(self, bounds: Bounds) -> Iterator[list[str]]:
        yield ["z_LP", figure(self.relaxed.objective), "the relaxed optimum"]
        yield ["ẑ", figure(self.objective), "the cost of this plan"]
        gap, *limits = bounds._lines()
        yield gap
        if self.delta is None:
            yield ["δ", "undefined", "z_LP is 0, so only the gap itself has a meaning"]
        else:
            yield [
                "δ",
                ratio(self.delta),
                "gap / z_LP" + ", negative as z_LP is" * bool(self.delta < 0),
            ]
        yield from limits

    def _verdict(self) -> str:
        if self.proven:
            return "This plan is proven optimal."
        verdict = "Interrupted. " * self.interrupted + "This plan is admissible, but not proven"
        if not self.remaining_gap:
            return f"{verdict} optimal, though no gap remains that floats can see."
        return (
            f"{verdict} optimal: z* ≥ {figure(self.lower_bound, brief=True)}, "
            f"so a better plan saves at most {figure(self.remaining_gap, brief=True)}, "
            "the remaining gap."
        )


def _tangent(slope: Number) -> Cell:
    """tan α, for a slope of 1 / tan α."""
    return 1 / slope if slope else "∞"


def result_of(
    relaxed: Relaxation, method: str, found: Search, worst_case: Fraction | None = None
) -> Rounding:
    """The result for what a method `found`, whose proof and bound must speak of z*."""
    y = relaxed.problem.amounts(found.y)
    cost = relaxed.problem.cost(y)
    proven = found.proven or relaxed._proves_optimal(cost)
    least = relaxed._objective + relaxed._lower
    if found.lower_bound is not None:
        least = max(least, to_fraction(found.lower_bound))
    return Rounding(
        relaxed,
        method,
        y,
        objective=relaxed._number(cost),
        bounds=bounds_at(relaxed, y, worst_case),
        lower_bound=relaxed._number(cost if proven else min(least, cost)),
        proven=proven,
        interrupted=found.interrupted,
        note=found.note,
    )
