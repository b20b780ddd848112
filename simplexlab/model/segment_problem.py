"""The data of a segment problem: min F(y) over y_k ∈ Ω_k.

F(y) = Σ_k c_k y_k + Σ_i h_i(a_i), where a_i = Σ_k A_ik y_k is the activity of row i and h_i
charges for each unit by which it misses [b_i, B_i].
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction

from simplexlab.arithmetic import Numeric, to_bound, to_fraction
from simplexlab.display import Block, Displayable, Table, Values, count, format_decimal
from simplexlab.errors import InputError, quoted, unknown_name
from simplexlab.model.checks import (
    assign,
    check_name,
    check_order,
    sparse_values,
    tuple_of,
    unique,
)
from simplexlab.model.segment import Segment


@dataclass(frozen=True)
class SoftRow:
    """An order: its activity should lie in [min, max], and pays for each unit outside.

    A limit and its cost (b and cf, or B and cF) are given together or not at all.
    """

    name: str
    _: KW_ONLY
    min: Numeric = None
    max: Numeric = None
    shortage_cost: Numeric = None
    surplus_cost: Numeric = None

    def __post_init__(self) -> None:
        place = check_name(self.name, "row")
        for side, limit_key, cost_key in ((-1, "min", "shortage_cost"), (1, "max", "surplus_cost")):
            limit = to_bound(getattr(self, limit_key), side, f"{place}, {limit_key}")
            cost = getattr(self, cost_key)
            if cost is not None and (cost := to_fraction(cost, f"{place}, {cost_key}")) < 0:
                raise InputError(f"{cost_key} is negative ({format_decimal(cost)})", place)
            if limit is not None and cost is None:
                raise InputError(f"{limit_key} is given without a {cost_key}", place)
            if limit is None and cost:
                raise InputError(f"{cost_key} is given without a {limit_key}", place)
            assign(self, **{limit_key: limit, cost_key: None if limit is None else cost})
        check_order(self.min, self.max, "min max", place)

    def penalty(self, activity: Numeric) -> Fraction:
        """h(a) = cf (b − a)⁺ + cF (a − B)⁺."""
        a = to_fraction(activity)
        if self.min is not None and a < self.min:
            return Fraction(self.shortage_cost * (self.min - a))
        if self.max is not None and a > self.max:
            return Fraction(self.surplus_cost * (a - self.max))
        return Fraction(0)


@dataclass(frozen=True)
class SegmentColumn:
    """A pattern: its cost per unit, its entry in each row, and its Ω (None if continuous)."""

    name: str
    cost: Numeric = 0
    entries: Mapping[str, Numeric] = field(default_factory=dict)
    segment: Segment | None = None

    def __post_init__(self) -> None:
        place = check_name(self.name, "column")
        assign(
            self,
            cost=to_fraction(self.cost, f"{place}, cost"),
            entries=sparse_values(self.entries, place),
            segment=to_segment(self.segment, place),
        )


def to_segment(value: object, place: str) -> Segment | None:
    """A Segment from a Segment, a pair [r, R] or None."""
    if value is None or isinstance(value, Segment):
        return value
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"a segment is a pair [r, R], not {quoted(value)}", place)
    try:
        return Segment(*value)
    except InputError as error:
        raise error.within(place) from None


@dataclass(frozen=True)
class SegmentData(Displayable):
    """The rows and columns of a segment problem, and its objective F."""

    rows: Sequence[SoftRow]
    columns: Sequence[SegmentColumn]

    def __post_init__(self) -> None:
        assign(
            self,
            rows=tuple_of(self.rows, SoftRow, "rows"),
            columns=tuple_of(self.columns, SegmentColumn, "columns"),
        )
        rows = unique((row.name for row in self.rows), "row")
        unique((column.name for column in self.columns), "column")
        for column in self.columns:
            for name in column.entries:
                if name not in rows:
                    raise unknown_name("row", name, rows, f"column {quoted(column.name)}")

    def amounts(self, y: Mapping[str, Numeric]) -> Values:
        """`y` as exact amounts for all columns; a column that it leaves out is at 0."""
        given = sparse_values(y, "y")
        amounts = Values((c.name, given.get(c.name, Fraction(0))) for c in self.columns)
        for name in y:
            if name not in amounts:
                raise unknown_name("column", name, amounts)
        return amounts

    def activities(self, y: Mapping[str, Numeric]) -> Values:
        """a_i = Σ_k A_ik y_k, exactly."""
        activities = Values((row.name, Fraction(0)) for row in self.rows)
        for column, amount in zip(self.columns, self.amounts(y).values()):
            for name, entry in column.entries.items() if amount else ():
                activities[name] += entry * amount
        return activities

    def cost(self, y: Mapping[str, Numeric]) -> Fraction:
        """F(y), exactly, whether or not y is admissible."""
        amounts, activities = self.amounts(y), self.activities(y)
        running = sum(column.cost * amounts[column.name] for column in self.columns)
        return Fraction(running + sum(row.penalty(activities[row.name]) for row in self.rows))

    def _blocks(self) -> Iterator[Block]:
        def decimals(*values: Fraction | None) -> list[str]:
            return ["" if value is None else format_decimal(value) for value in values]

        def entries(column: SegmentColumn) -> str:
            return ", ".join(f"{row}: {format_decimal(a)}" for row, a in column.entries.items())

        size = f"{count(len(self.rows), 'row')} and {count(len(self.columns), 'column')}"
        yield f"A segment problem with {size}."
        yield Table(
            ["row", "min", "max", "shortage cost", "surplus cost"],
            [[r.name, *decimals(r.min, r.max, r.shortage_cost, r.surplus_cost)] for r in self.rows],
        )
        yield Table(
            ["column", "cost", "[r, R]", "entries"],
            [
                [c.name, *decimals(c.cost), str(c.segment or "continuous"), entries(c)]
                for c in self.columns
            ],
            align="lrll",
        )
