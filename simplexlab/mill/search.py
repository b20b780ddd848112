"""The search for the best plan over all patterns: dives and branch and bound, in turns.

Dives find plans. Branch and bound works on a list of patterns, so it proves something only when
the list is complete: when it has every pattern whose reduced cost leaves room for a better plan.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from fractions import Fraction

from simplexlab.columns import ColumnGeneration
from simplexlab.errors import NumericalError
from simplexlab.mill.bounds import DualBound, needed_pricers, tightened_rows
from simplexlab.mill.dive import Dive
from simplexlab.mill.incumbent import Incumbent
from simplexlab.mill.job import Pattern
from simplexlab.mill.matrix import declare
from simplexlab.mill.programs import plan_program, runs_of
from simplexlab.simplex.branching import solve_mixed
from simplexlab.stepping import Clock, OnStep, OutOfTime, Status

_FIRST_NODES = 100
_MOST_LISTED = 3000
_FLOAT_GAP = Fraction(1, 10**7)


def search(
    incumbent: Incumbent,
    patterns: Iterable[Pattern],
    *,
    clock: Clock,
    seed: int,
    executor: Executor | None,
    on_step: OnStep | None,
) -> None:
    """Improve `incumbent` and its bound until they meet, or time or the search runs out."""
    incumbent.watch(on_step)
    with suppress(OutOfTime, NumericalError):
        incumbent.polish(clock)
        if not incumbent.proven:
            _Search(incumbent, Dive(incumbent, patterns, clock, executor), clock, seed).run()


class _Search:
    def __init__(self, incumbent: Incumbent, dive: Dive, clock: Clock, seed: int) -> None:
        self._incumbent, self._dive, self._clock, self._seed = incumbent, dive, clock, seed
        self._job = incumbent.job
        self._bound = DualBound.near(self._job, dive.root_duals(), clock)
        self._complete: dict[Fraction, Sequence[Pattern] | None] = {}
        incumbent.raise_bound(self._bound.value)

    def run(self) -> None:
        """Each turn allows the dives one more discrepancy, and the tree twice the nodes."""
        incumbent, more_dives = self._incumbent, True
        for turn in itertools.count():
            more_dives = more_dives and self._dive.search(turn)
            if 0 < incumbent.cost - incumbent.lower_bound < _FLOAT_GAP * incumbent.cost:
                self._bound_exactly()
            if incumbent.proven:
                return
            nodes = max(_FIRST_NODES * 2**turn, self._dive.nodes) if more_dives else math.inf
            self._branch(nodes)
            if incumbent.proven or not more_dives or self._clock.expired:
                return

    def _bound_exactly(self) -> None:
        """Float duals fall short of the relaxed optimum by a hair, which exact ones close."""
        job, clock = self._job, self._clock
        rows, pricers = tightened_rows(job), needed_pricers(job, clock)
        generation = ColumnGeneration(declare(job, rows, self._dive.patterns(), pricers))
        generation._run(clock)
        if generation.status is Status.OPTIMAL:
            self._bound = DualBound.near(job, generation._master.duals.tolist(), clock)
            self._incumbent.raise_bound(self._bound.value, "By exact duals")

    def _branch(self, nodes: float) -> None:
        incumbent, complete = self._incumbent, self._complete_list()
        patterns = self._promising_list() if complete is None else complete
        # No cost lies strictly between the target and the present one.
        cutoff = incumbent.target + incumbent.step / 1000
        result = solve_mixed(
            plan_program(self._job, dict.fromkeys(patterns)),
            cutoff=cutoff,
            node_limit=nodes,
            seed=self._seed,
            time_limit=self._clock.remaining,
            progress=self._report if self._clock.progress else None,
        )
        if result.x:
            incumbent.offer(runs_of(patterns, result.x), "By branch and bound")
        least = cutoff if result.status is Status.INFEASIBLE else result.bound
        if complete is not None and least is not None:
            event = "By branch and bound on every pattern that could pay"
            incumbent.raise_bound(min(least, cutoff), event)
        if result.interrupted:
            raise KeyboardInterrupt

    def _complete_list(self) -> Sequence[Pattern] | None:
        """The patterns that a better plan can do with, or None if there are too many."""
        target, clock = self._incumbent.target, self._clock
        if target not in self._complete:
            self._complete[target] = None
            with suppress(OutOfTime):
                share = clock.within(max(1, clock.elapsed))
                self._complete[target] = self._bound.patterns_within(target, _MOST_LISTED, share)
        return self._complete[target]

    def _promising_list(self) -> list[Pattern]:
        """The best plan's patterns, and the dive's cheapest."""
        cheapest = self._dive.patterns()[: 100 + 4 * len(self._job.rows)]
        return list(dict.fromkeys([*self._incumbent.runs, *cheapest]))

    def _report(self, _: str) -> None:
        self._clock.report(lambda: f"{self._incumbent.progress()}, branching")
