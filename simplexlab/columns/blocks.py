"""Columns, the blocks that they come in, and the prices that a generator is given."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from simplexlab.arithmetic import Number, Numeric, Vector, to_fraction
from simplexlab.display import Sum, Values, format_number
from simplexlab.model.checks import assign, check_name, sparse_values


@dataclass(frozen=True, repr=False)
class Column:
    """A variable x ≥ 0: its cost, and its entries by row name.

    One without a `name` is given one when it joins the master. `data` is yours, for example the
    path or the pattern that the column stands for.

    >>> Column(1, {"w36": 2, "w14": 2})
    Column(1, {'w36': 2, 'w14': 2})
    """

    cost: Numeric
    entries: Mapping[str, Numeric]
    _: KW_ONLY
    name: str = ""
    data: Any = field(default=None, compare=False)

    def __post_init__(self) -> None:
        place = "column" if self.name == "" else check_name(self.name, "column")
        assign(self, cost=to_fraction(self.cost, place), entries=sparse_values(self.entries, place))

    def __repr__(self) -> str:
        name = f", name={self.name!r}" if self.name else ""
        return f"Column({format_number(self.cost)}, {self.entries!r}{name})"

    def _renamed(self, name: str) -> Column:
        twin = copy.copy(self)
        assign(twin, name=name)
        return twin

    @property
    def _sum(self) -> Sum:
        return Sum([(entry, row) for row, entry in self.entries.items()])


class Duals(Values):
    """The price π_i of each row, by name.

    A generator looks for the column of least  cost_weight · cost − Σ π_i · entry_i.
    `cost_weight` is 1, except while the master is infeasible: then it is 0, and π is the proof
    of infeasibility that a new column has to break.
    """

    cost_weight: int = 1


Generator: TypeAlias = Callable[[Duals], Iterable[Column] | Column | None]


@dataclass(frozen=True)
class ListedBlock:
    """Columns that are known from the start. `symbol` stands for them in the block structure."""

    name: str
    prefix: str
    columns: Sequence[Column]
    symbol: str = ""


@dataclass(frozen=True)
class GeneratedBlock:
    """Columns that `price` makes on demand, with entries in `rows` (or in any, if None).

    In some optimum they add up to `at_most`, and none of them costs less than `least_cost`.
    """

    name: str
    prefix: str
    price: Generator
    rows: frozenset[str] | None = None
    at_most: Fraction | None = None
    least_cost: Fraction | None = None


class Prices(NamedTuple):
    """A π that no listed column beats, with a value that its dual objective reaches."""

    duals: Vector
    value: Number


class Offer(NamedTuple):
    """A column from the generator of `block`, with its cost and entries in the master's numbers."""

    block: str
    column: Column
    cost: Number
    entries: Mapping[int, Number]

    def reduced_cost(self, duals: Sequence[Number], cost_weight: int = 1) -> Number:
        """d = c − π·a."""
        return cost_weight * self.cost - sum(duals[i] * a for i, a in self.entries.items())
