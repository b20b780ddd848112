"""A cutting plan: what to run, what that makes of each order, and how good it is."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from simplexlab.arithmetic import Arithmetic, Number
from simplexlab.display import Block, Displayable, to_json
from simplexlab.mill.job import Job, Pattern, Runs
from simplexlab.mill.orders import Mill
from simplexlab.rounding.relaxation import Relaxation
from simplexlab.rounding.result import Rounding
from simplexlab.stepping import Status


@dataclass(frozen=True)
class PlannedPattern:
    """`sets` sets of `set_length` on a `machine` of width `stock`, which make a `run`.

    `cuts` are the rolls' widths, widest first, and `orders` says whose each one is.
    `trim` is the rest of the width, edges included.
    """

    name: str
    machine: str
    stock: Number
    cuts: tuple[Number, ...]
    orders: tuple[str, ...]
    run: Number
    sets: int
    set_length: Number
    trim: Number


@dataclass(frozen=True)
class PlannedOrder:
    """What is `made` of an order for `min` to `max`, and how far it is `short` or `over`."""

    name: str
    width: Number
    min: Number
    max: Number
    made: Number
    short: Number
    over: Number


@dataclass(frozen=True)
class CuttingPlan(Displayable):
    """The `patterns` to run for a `mill`, at the cost `objective`.

    `lower_bound` and `proven` speak of all patterns that fit, generated or not. `rounding` has the
    paper's accuracy report; it is None if time ran out before the relaxed problem was solved.
    """

    mill: Mill
    method: str
    arithmetic: str
    patterns: Sequence[PlannedPattern]
    orders: Sequence[PlannedOrder]
    objective: Number
    lower_bound: Number
    proven: bool
    interrupted: bool
    rounding: Rounding | None
    _missed: bool  # a minimum that had no shortage cost

    @property
    def status(self) -> Status:
        """Optimal only when proven; "limit" when the method ended without a proof."""
        return Status.OPTIMAL if self.proven else Status.LIMIT

    @property
    def relaxed(self) -> Relaxation | None:
        """The relaxation. Its `problem` is the segment problem on the generated patterns."""
        return self.rounding.relaxed if self.rounding else None

    @property
    def remaining_gap(self) -> Number:
        """The most by which the plan can miss the optimum."""
        return self.objective - self.lower_bound

    @property
    def sets(self) -> int:
        """The number of sets in all: classically, of stock rolls."""
        return sum(pattern.sets for pattern in self.patterns)

    @property
    def run(self) -> Number:
        """The length of all runs."""
        return sum((pattern.run for pattern in self.patterns), 0 * self.objective)

    @property
    def trim(self) -> Number:
        """The share of the paper, by area, that is trimmed off."""
        return self._share(sum(pattern.trim * pattern.run for pattern in self.patterns))

    @property
    def waste(self) -> Number:
        """The share of the paper that nobody ordered: the trim, and what is made over."""
        return self.trim + self._share(sum(order.width * order.over for order in self.orders))

    def _share(self, area: Number) -> Number:
        paper = sum(pattern.stock * pattern.run for pattern in self.patterns)
        return area / paper if paper else 0 * self.objective

    def to_dict(self) -> dict[str, Any]:
        """The plan as `simplexlab cut --json` prints it."""
        keys = "status method arithmetic objective lower_bound remaining_gap proven interrupted"
        rounding = self.rounding
        data = {key: getattr(self, key) for key in keys.split()} | {
            "relaxed": {"objective": rounding and rounding.relaxed.objective},
            "delta": rounding and rounding.delta,
            "bounds": rounding and rounding.bounds and rounding.bounds.to_dict(),
            "plan": [vars(pattern) for pattern in self.patterns],
            "orders": [vars(order) for order in self.orders],
            "totals": {key: getattr(self, key) for key in ("sets", "run", "trim", "waste")},
        }
        return dict(to_json(data))

    def _blocks(self) -> Iterator[Block]:
        from simplexlab.mill.report import plan_blocks

        return plan_blocks(self)


def planned_patterns(
    job: Job, runs: Runs, names: Mapping[Pattern, str], arithmetic: Arithmetic
) -> tuple[PlannedPattern, ...]:
    """The lines of the plan, machine by machine and the longest run first."""
    lines, number = [], arithmetic.number
    for pattern in sorted(runs, key=lambda pattern: (pattern.machine, -runs[pattern], pattern)):
        machine, run = job.mill.machines[pattern.machine], runs[pattern]
        rolls = [(job.mill.orders[i], count) for i, count in pattern.counts]
        rolls.sort(key=lambda roll: -roll[0].width)
        sets = job.segment(pattern).sets(run)
        line = PlannedPattern(
            name=names[pattern],
            machine=machine.name,
            stock=number(machine.width),
            cuts=sum(((number(order.width),) * count for order, count in rolls), ()),
            orders=sum(((order.name,) * count for order, count in rolls), ()),
            run=number(run),
            sets=sets,
            set_length=number(run / sets),
            trim=number(machine.width - sum(order.width * count for order, count in rolls)),
        )
        lines.append(line)
    return tuple(lines)


def planned_orders(job: Job, runs: Runs, arithmetic: Arithmetic) -> tuple[PlannedOrder, ...]:
    """What `runs` make of each order."""
    lines = []
    for order, made in zip(job.mill.orders, job.made(runs)):
        short, over = max(order._least - made, Fraction(0)), max(made - order._most, Fraction(0))
        amounts = (order.width, order._least, order._most, made, short, over)
        lines.append(PlannedOrder(order.name, *map(arithmetic.number, amounts)))
    return tuple(lines)
