"""Column generation itself: solve the master, price every block at its duals, add, repeat.

Let π give every listed column a reduced cost of at least 0 and have the dual objective v, and let
d_b ≤ 0 be the least reduced cost in block b. If the columns of b add up to X_b, any solution costs

    z ≥ v + Σ_b d_b X_b

Where X_b ≤ κ_b, this is the Lagrangian bound. Where each column costs at least c_b > 0, Σ c_b X_b
is at most z, which gives Farley's bound z ≥ v / (1 − min_b d_b / c_b).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from simplexlab.arithmetic import Number, Vector
from simplexlab.columns.blocks import Column, Duals, GeneratedBlock, Offer, Prices
from simplexlab.columns.master import Master
from simplexlab.columns.pricing import price_blocks, pricing_error
from simplexlab.columns.step import MasterPivot
from simplexlab.errors import InputError, quoted
from simplexlab.stepping import Clock, OutOfTime, Status

_SMOOTHING = 0.9  # the weight of the best prices so far
_MAGNIFICATION = 2**40
_COLUMNS_PER_ROW = 6
_COLUMNS_ALWAYS_KEPT = 1000


class Round(NamedTuple):
    """What one round found. There is no `objective` while the master is infeasible."""

    objective: Number
    duals: Vector
    offers: Sequence[Offer]
    added: Sequence[Offer]


class Rounds:
    """The rounds of one generation, which has ended once `status` is set.

    Duals jump about from round to round. Given a `centre`, prices that no column at all beats,
    blocks are first priced between the duals and the best prices so far: Wentges's smoothing.
    `spent` is a part of the objective that every solution pays outside the generated columns.
    """

    def __init__(
        self,
        master: Master,
        blocks: Sequence[GeneratedBlock],
        executor: Executor | None = None,
        *,
        centre: Prices | None = None,
        spent: Number = 0,
    ) -> None:
        self.master = master
        self.blocks = blocks
        self.executor = executor
        self.centre = None if master.arithmetic.exact else centre
        self.spent = spent
        self.status: Status | None = None
        self.objective: Number = None
        self.lower_bound: Number = self.centre and self.centre.value
        self._thinned_at = math.inf

    def next(self, clock: Clock, log: list[MasterPivot] | None = None) -> Round | None:
        """One round, with its pivots added to `log`; None if `clock` runs out first."""
        status = self.master.optimise(clock, log)
        if status is Status.LIMIT or clock.expired:
            return None
        self.objective = objective = self.master.objective if status is Status.OPTIMAL else None
        if status is Status.UNBOUNDED:
            self.status = status
            return Round(None, self.master.numbers.zeros(0), (), ())
        if objective is not None and not self.master.arithmetic.exact:
            self._thin_out(objective)
        duals, weight = self.master.duals, int(objective is not None)
        prices = duals.tolist()
        try:
            for offers in self._pricings(duals, objective, clock):
                if added := self.master.add(o for o in offers if self._pays(o, prices, weight)):
                    return Round(objective, duals, offers, added)
        except OutOfTime:
            return None
        self.status, self.lower_bound = status, objective
        return Round(objective, duals, offers, ())

    def _pricings(self, duals: Vector, objective: Number, clock: Clock) -> Iterator[list[Offer]]:
        """Offers at one set of prices after another. If none of them pays, no column does."""
        if objective is None:
            yield self._price(duals, 0, clock)
            # A generator that ignores the cost weight is still heard once π dwarfs its costs.
            yield self._price(duals * _MAGNIFICATION, 0, clock)
            return
        if self.centre is not None:
            mean = _SMOOTHING * self.centre.duals + (1 - _SMOOTHING) * duals
            value = _SMOOTHING * self.centre.value + (1 - _SMOOTHING) * objective
            yield self._price_and_bound(Prices(mean, value), clock)
        yield self._price_and_bound(Prices(duals, objective), clock)

    def _pays(self, offer: Offer, duals: Sequence[Number], cost_weight: int) -> bool:
        """Whether the reduced cost is negative; in floats, by enough for the engine to agree."""
        margin = 2 * self.master.arithmetic.tolerance
        size = max(self.master.unit, abs(offer.cost)) if cost_weight else 1
        limit = -margin * size if margin else 0
        return bool(offer.reduced_cost(duals, cost_weight) < limit)

    def _price(self, vector: Vector, cost_weight: int, clock: Clock) -> list[Offer]:
        master = self.master
        duals = Duals(zip(master.row_index, map(master.arithmetic.number, vector.tolist())))
        duals.cost_weight = cost_weight
        found = price_blocks(self.blocks, duals, self.executor, clock)
        return [self._offer(b, c) for b, columns in zip(self.blocks, found) for c in columns]

    def _offer(self, block: GeneratedBlock, column: Column) -> Offer:
        for row in column.entries:
            if row not in (self.master.row_index if block.rows is None else block.rows):
                raise pricing_error(block, f"made an entry in {quoted(row)}, not one of its rows")
        if block.least_cost is not None and column.cost < block.least_cost:
            raise pricing_error(block, "made a column that costs less than its least_cost")
        try:
            return self.master.offer(block.name, column)
        except InputError as error:
            raise pricing_error(block, f"made an unusable column: {error}") from error

    def _price_and_bound(self, prices: Prices, clock: Clock) -> list[Offer]:
        offers = self._price(prices.duals, 1, clock)
        least = dict.fromkeys((block.name for block in self.blocks), 0 * prices.value)
        duals = prices.duals.tolist()
        for offer in offers:
            least[offer.block] = min(least[offer.block], offer.reduced_cost(duals))
        bound = self._bound(prices.value, least)
        if bound is not None and (self.lower_bound is None or bound > self.lower_bound):
            self.lower_bound = bound
            if self.centre is not None:
                self.centre = prices
        return offers

    def _bound(self, value: Number, least: Mapping[str, Number]) -> Number:
        """The bound in this module's docstring, or None if some block has promised nothing."""
        number, steepest = self.master.numbers.number, 0 * value
        for block in self.blocks:
            if block.at_most is not None:
                value += number(block.at_most) * least[block.name]
            elif block.least_cost is not None:
                steepest = min(steepest, least[block.name] / number(block.least_cost))
            elif least[block.name] < 0:
                return None
        return self.spent + (value - self.spent) / (1 - steepest)

    def _thin_out(self, objective: Number) -> None:
        """Drop the dearest columns of a crowded master, as every pivot pays for all of them.

        This waits for the objective to fall, so it cannot make the rounds cycle.
        """
        master = self.master
        most = max(_COLUMNS_ALWAYS_KEPT, _COLUMNS_PER_ROW * len(master.rows))
        if len(master.columns) - master.listed > most and objective < self._thinned_at:
            self._thinned_at = objective - 1e-7 * master.unit
            wanted = np.arange(len(master.columns)) < master.listed
            wanted[np.argsort(master.reduced_costs, kind="stable")[: most * 2 // 3]] = True
            master.keep(wanted)
