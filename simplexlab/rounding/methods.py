"""The rounding methods by name. To add one, write a function and give it a line in METHODS."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from simplexlab.display import Values
from simplexlab.errors import InputError, quoted, unknown_name
from simplexlab.model import Segment
from simplexlab.rounding import baselines, search
from simplexlab.rounding.box import BoxMethod
from simplexlab.rounding.outcome import Search
from simplexlab.rounding.result import Rounding, result_of
from simplexlab.stepping import Clock, OnStep

if TYPE_CHECKING:
    from simplexlab.rounding.relaxation import Relaxation

Run = Callable[..., Rounding]
"""run(relaxed, name, *, clock, seed, on_step, **options), on a relaxation with an optimum."""


@dataclass(frozen=True)
class RoundingMethod:
    """How to `run` a method, the `options` that it takes, and its `seconds` if no limit is set."""

    summary: str
    run: Run
    options: tuple[str, ...] = ()
    seconds: float | None = None


def by_column(rule: Callable[[Segment, Fraction, Fraction], Fraction]) -> Run:
    """The method that sends each x*_k to rule(its segment, x*_k, its cost)."""

    def run(relaxed: Relaxation, name: str, **_: Any) -> Rounding:
        columns = zip(relaxed.problem.columns, relaxed._point.values())
        y = Values((c.name, rule(c.segment, x, c.cost) if c.segment else x) for c, x in columns)
        return result_of(relaxed, name, Search(y))

    return run


def by_search(find: Callable[..., Search]) -> Run:
    """The method whose plan is find(relaxed, clock=, seed=, on_step=)."""

    def run(relaxed: Relaxation, name: str, **settings: Any) -> Rounding:
        return result_of(relaxed, name, find(relaxed, **settings))

    return run


def _box(
    relaxed: Relaxation, _: str, *, clock: Clock, on_step: OnStep | None, **options: Any
) -> Rounding:
    return BoxMethod(relaxed, **options)._finish(clock, on_step)


def _endpoints(relaxed: Relaxation, **settings: Any) -> Search:
    """The search for z̃. Its proof is one of z* only if every admissible point is a segment end."""
    found = search.endpoints(relaxed, **settings)
    if all(c.segment.r == c.segment.R for c in relaxed.problem.columns if c.segment):
        return found
    some, verb = ("No", "is") if found.proven else ("A", "may be")
    note = f"{found.note} {some} plan on the segment ends of these columns {verb} cheaper."
    return replace(found, lower_bound=None, proven=False, note=note)


_BOX_OPTIONS = tuple(
    name for name in inspect.signature(BoxMethod).parameters if name not in ("relaxed", "seed")
)

METHODS = {
    "box": RoundingMethod("the paper's method", _box, options=_BOX_OPTIONS),
    "floor": RoundingMethod("the paper's map G of x*", by_column(baselines.floor)),
    "nearest": RoundingMethod("the nearest admissible point", by_column(baselines.nearest)),
    "greedy": RoundingMethod("by each column's cost alone", by_column(baselines.greedy)),
    "endpoints": RoundingMethod("the best plan on segment ends", by_search(_endpoints)),
    "optimal": RoundingMethod("branch and bound, to a proof", by_search(search.optimal)),
    "best": RoundingMethod("the best plan found in the time", by_search(search.best), seconds=10),
}


def named(name: str, options: Iterable[str] = ()) -> RoundingMethod:
    """The method of that name, checked to take the `options`."""
    if not isinstance(name, str) or name not in METHODS:
        raise unknown_name("rounding method", name, METHODS)
    method = METHODS[name]
    for option in options:
        if option in _BOX_OPTIONS and option not in method.options:
            raise InputError(f"{option} is an option of the method 'box', not of {quoted(name)}")
        if option not in method.options:
            raise unknown_name("option", option, method.options, f"method {quoted(name)}")
    return method
