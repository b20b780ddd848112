"""The best plan found so far, and how far from the optimum it can be."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from simplexlab.display import format_decimal
from simplexlab.mill.bounds import cost_step, rounded_up
from simplexlab.mill.greedy import Greedy
from simplexlab.mill.job import Job, Pattern, Runs
from simplexlab.mill.lengths import best_lengths, longest_lengths
from simplexlab.stepping import Clock


class Incumbent:
    """It always holds a plan that meets every firm minimum. Its numbers are exact."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.step = cost_step(job)
        self.lower_bound = Fraction(0)
        self._greedy = Greedy(job)
        runs = longest_lengths(job, self._greedy.complete({}))
        self._best = (job.cost(runs), runs)  # one attribute, so that Ctrl-C cannot part the two

    @property
    def cost(self) -> Fraction:
        return self._best[0]

    @property
    def runs(self) -> Runs:
        return self._best[1]

    @property
    def proven(self) -> bool:
        return self.cost <= self.lower_bound

    @property
    def target(self) -> Fraction:
        """A better plan costs at most this."""
        return self.cost - self.step

    def raise_bound(self, bound: Fraction) -> None:
        self.lower_bound = max(self.lower_bound, rounded_up(self.job, bound))

    def offer(self, runs: Runs) -> None:
        """Keep `runs` if they are a better plan."""
        cost = self.job.cost(runs)
        if cost < self.cost and self.job.meets_firm_minimums(runs):
            self._best = (cost, runs)

    def offer_sets(self, sets: Mapping[Pattern, int], clock: Clock) -> None:
        """Offer these numbers of sets at their best lengths, completed if they fall short."""
        completed = self._greedy.complete(sets)
        for candidate in [sets] if completed == sets else [sets, completed]:
            self.offer(best_lengths(self.job, candidate, clock))

    def offer_start(self, sets: Mapping[Pattern, int]) -> None:
        """Offer the greedy plan that starts with `sets`."""
        self.offer(longest_lengths(self.job, self._greedy.complete(sets)))

    def progress(self) -> str:
        return f"best plan {format_decimal(self.cost)}, bound {format_decimal(self.lower_bound)}"
