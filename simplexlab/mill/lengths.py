"""From numbers of sets to runs: how long the sets are, and which rolls are better not cut."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from simplexlab.mill.job import Job, Pattern, Runs
from simplexlab.mill.programs import PlanProgram
from simplexlab.simplex import Tuning, solve
from simplexlab.stepping import Clock, Status


def longest_lengths(job: Job, sets: Mapping[Pattern, int]) -> Runs:
    return {pattern: p * job.segment(pattern).R for pattern, p in sets.items() if p}


def best_lengths(job: Job, sets: Mapping[Pattern, int], clock: Clock) -> Runs:
    """The cheapest runs p·r ≤ y ≤ p·R that meet the firm minimums, or else the longest."""
    longest = longest_lengths(job, sets)
    if job.fixed_lengths or not job.meets_firm_minimums(longest):
        return longest
    program = PlanProgram(job, longest)
    solution = solve(program.with_sets(sets), tuning=Tuning(), time_limit=clock.remaining)
    return program.runs(solution.x) if solution.status is Status.OPTIMAL else longest


def without_excess(job: Job, runs: Runs) -> Runs:
    """`runs`, less the rolls that pass a stated or priced maximum and that no minimum needs.

    Leaving a roll out of some sets of a pattern never raises the cost.
    """
    runs = dict(runs)
    for i, made in enumerate(job.made(runs)):
        order = job.mill.orders[i]
        if order.max is not None or job.rows[i].max is not None:
            while made > order._most and (less := _leave_out(job, runs, i, made)):
                made -= less
    return runs


def _leave_out(job: Job, runs: Runs, i: int, made: Fraction) -> Fraction:
    """Take a roll of order i out of some sets of one pattern, and return the length saved."""
    order = job.mill.orders[i]
    for pattern in sorted((p for p in runs if i in dict(p.counts)), key=runs.__getitem__):
        sets = job.segment(pattern).sets(runs[pattern])
        length = runs[pattern] / sets
        spare, excess = (made - order._least) // length, math.ceil((made - order._most) / length)
        if saved := min(sets, spare, excess) * length:
            fewer = Pattern.of(pattern.machine, Counter(dict(pattern.counts)) - Counter([i]))
            runs[pattern] -= saved
            if not runs[pattern]:
                del runs[pattern]
            if fewer.counts:
                runs[fewer] = runs.get(fewer, 0) + saved
            return saved
    return Fraction(0)
