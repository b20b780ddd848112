"""The roundings that search: all are branch and bound on the gaps of Ω."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from simplexlab.arithmetic import Numeric, to_fraction
from simplexlab.display import Values, count
from simplexlab.model import Segment
from simplexlab.rounding.outcome import Search
from simplexlab.simplex.branching import solve_mixed
from simplexlab.stepping import Clock, OnStep

if TYPE_CHECKING:
    from simplexlab.rounding.relaxation import Relaxation

Start = Mapping[str, Numeric] | None


def optimal(
    relaxed: Relaxation, *, clock: Clock, seed: int, on_step: OnStep | None, start: Start = None
) -> Search:
    """z*, with most of the work spent on its proof."""
    return _search(relaxed, clock, start, seed=seed, on_step=on_step)


def best(
    relaxed: Relaxation, *, clock: Clock, seed: int, on_step: OnStep | None, start: Start = None
) -> Search:
    """The best plan that the time allows: more of the work goes into moves on the set counts."""
    return _search(relaxed, clock, start, seed=seed, on_step=on_step, effort=2.0)


def endpoints(
    relaxed: Relaxation, *, clock: Clock, seed: int, on_step: OnStep | None, start: Start = None
) -> Search:
    """z̃, the best plan with every y_k at an end of one of its segments."""
    return _search(relaxed, clock, start, seed=seed, on_step=on_step, ends_only=True)


def _search(relaxed: Relaxation, clock: Clock, start: Start, **plan: Any) -> Search:
    """Search from `start` or from the admissible point nearest to x*, whichever costs less.

    The proof is exact in every arithmetic, since that costs a guided search little.
    """
    problem = relaxed.problem
    nearest = _nearest_end if plan.get("ends_only") else Segment.nearest

    def admissible(y: Mapping[str, Numeric]) -> Values:
        pairs = zip(problem.columns, problem.amounts(y).values())
        return Values((c.name, nearest(c.segment, x) if c.segment else x) for c, x in pairs)

    y = min((admissible(y) for y in (start, relaxed._point) if y is not None), key=problem.cost)
    try:
        found = solve_mixed(
            problem.to_program(),
            time_limit=clock.remaining,
            progress=clock.progress,
            start=y,
            **plan,
        )
    except KeyboardInterrupt:  # before the search had begun, or after it had ended
        return Search(y, interrupted=True)
    if found.x:
        y = Values((name, to_fraction(found.x[name])) for name in y)
    note = f"Branch and bound took {count(found.nodes, 'node')}."
    return Search(y, found.bound, found.proven, found.interrupted, note)


def _nearest_end(segment: Segment, x: Fraction) -> Fraction:
    ends = [(x // length + p) * length for length in (segment.r, segment.R) for p in (0, 1)]
    return Fraction(min(ends, key=lambda end: abs(end - x)))
