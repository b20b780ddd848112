"""Box's complex method: minimise any function over a box, from its values alone."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from simplexlab.arithmetic import FLOAT, Numeric, Vector, to_count, to_fraction
from simplexlab.display import Block, Displayable, Values, count, to_json
from simplexlab.errors import InputError, quoted
from simplexlab.model.checks import check_name, check_order, unique
from simplexlab.rounding.box_step import BoxStep, Trial, Vertex
from simplexlab.stepping import Clock, Method, Progress

_MOST_POINTS = 100_000
_MOST_HALVINGS = 100
_RETREATS = 6
_CONVERGED = "the spread is within the tolerance"
_by_value = attrgetter("value")


@dataclass(frozen=True)
class BoxMinimum(Displayable):
    """The best point that Box's method found. Even when `converged`, it need not be a minimum."""

    x: Values
    objective: float
    reflections: int
    converged: bool
    _ending: str
    arithmetic = "float"

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON has it."""
        keys = ("x", "objective", "reflections", "converged", "arithmetic")
        return dict(to_json({key: getattr(self, key) for key in keys}))

    def _blocks(self) -> Iterator[Block]:
        point = ", ".join(f"{name} = {value:.6g}" for name, value in self.x.items())
        yield f"Best value found, in float arithmetic: f = {self.objective:.8g} at {point}."
        yield f"Box's method made {count(self.reflections, 'reflection')}: {self._ending}."


class ComplexMethod(Method[BoxStep, BoxMinimum]):
    """Box's method on `function`, which takes a point as an array, within the (low, high) `box`.

    The complex has `points` points (P: twice the dimension n, and at least n + 2). The worst is
    reflected through the centroid of the others by the factor `reflection` (α). While it is no
    better, its distance to the centroid is multiplied by `contraction`, up to `max_contractions`
    times; then it retreats toward the best point. The method stops when the spread of the values
    is within `tolerance`, when no trial helps, or after `max_reflections`.

    >>> bowl = ComplexMethod(lambda p: (p[0] - 1) ** 2 + (p[1] + 2) ** 2, [(-5, 5), (-5, 5)])
    >>> [round(value, 3) for value in bowl.solve().x.values()]
    [1.0, -2.0]
    """

    def __init__(
        self,
        function: Callable[[Vector], Numeric],
        box: Sequence[tuple[Numeric, Numeric]],
        *,
        names: Sequence[str] | None = None,
        seed: int = 0,
        points: int | None = None,
        reflection: Numeric = 1.3,
        contraction: Numeric = 0.5,
        max_contractions: int = 4,
        tolerance: Numeric = 1e-10,
        max_reflections: int = 20_000,
    ) -> None:
        if not callable(function):
            raise InputError(f"{quoted(function)} is not a function")
        self.function = function
        self.box = _checked_box(box)
        n = len(self.box)
        self.names = _checked_names(names, n)
        self._low, self._high = np.array(self.box).reshape(n, 2).T
        self._reflection = _between(reflection, "reflection", 0, 1000)
        self._contraction = _between(contraction, "contraction", 0, 1)
        self._max_contractions = _count(max_contractions, "max_contractions", 0, _MOST_HALVINGS)
        self._tolerance = FLOAT.number(not_negative(tolerance, "tolerance"))
        self._max_reflections = to_count(max_reflections, "max_reflections", 1)
        size = max(2 * n, n + 2) if points is None else points
        self._points = self._scatter(_count(size, "points", n + 2, _MOST_POINTS), seeded(seed))
        self._values = np.array([point.value for point in self._points])
        self._total: Vector = np.sum([point.x for point in self._points], axis=0)
        self._centroid = self._points[0]
        self._spread = math.inf
        self._reflections = 0
        self._ending = "" if n else "there is nothing to move"

    def __repr__(self) -> str:
        size = f"{count(len(self._points), 'point')} in {count(len(self.box), 'coordinate')}"
        done = count(self._reflections, "reflection")
        return f"Box's method with {size}: after {done} the best f is {self._best.value:.8g}."

    def step(self) -> BoxStep | None:
        if self._ending:
            return None
        before = tuple(self._points)
        worst, reflected, trials = self._reflect()
        return BoxStep(
            number=self._reflections,
            names=self.names,
            box=self.box,
            points=before,
            worst=worst,
            centroid=self._centroid,
            reflected=tuple(reflected.tolist()),
            trials=tuple(trials),
            accepted=trials[-1].value < worst.value,
            best=self._best,
            spread=self._spread,
            ending=self._ending,
            _function=self.function,
        )

    def solve(
        self, *, time_limit: float | None = None, progress: Progress | None = None
    ) -> BoxMinimum:
        clock = Clock(time_limit, progress)
        while not self._ending and not clock.expired:
            self._reflect()
            clock.report(lambda: f"reflection {self._reflections:,}: f = {self._best.value:.8g}")
        x, value = self._best
        ending = self._ending or "time ran out"
        return BoxMinimum(
            Values(zip(self.names, x)), value, self._reflections, ending == _CONVERGED, ending
        )

    @property
    def _best(self) -> Vertex:
        """The best of the points and the centroid."""
        return min(self._points[int(self._values.argmin())], self._centroid, key=_by_value)

    def _scatter(self, size: int, chance: random.Random) -> list[Vertex]:
        """Points drawn uniformly from the box."""
        draws = (np.array([chance.random() for _ in self.box]) for _ in range(size))
        return [self._evaluate(self._clip(u * self._low + (1 - u) * self._high)) for u in draws]

    def _reflect(self) -> tuple[Vertex, Vector, list[Trial]]:
        """Replace the worst point by the first trial that beats it, and test for the end."""
        index = int(self._values.argmax())
        worst = self._points[index]
        h = np.array(worst.x)
        c = self._clip((self._total - h) / (len(self._points) - 1))
        self._centroid = self._evaluate(c)
        reflected = c + self._reflection * (c - h)
        trials = []
        for move, t in self._moves(self._clip(reflected), c, worst):
            point = self._evaluate(t)
            trials.append(Trial(move, *point))
            if point.value < worst.value:
                self._points[index], self._values[index] = point, point.value
                self._total += t - h
                break
        self._reflections += 1
        self._test_for_end(stalled=self._points[index] is worst)
        return worst, reflected, trials

    def _moves(self, t: Vector, centroid: Vector, worst: Vertex) -> Iterator[tuple[str, Vector]]:
        """The points to try in turn. The paper contracts for ever, which need not end."""
        yield "reflection", t
        for _ in range(self._max_contractions):
            t = centroid + self._contraction * (t - centroid)
            yield "contraction", t
        best = self._best
        if best.value < worst.value:
            goal = np.array(best.x)
            for _ in range(_RETREATS - 1):
                t = goal + self._contraction * (t - goal)
                yield "retreat", t
            yield "retreat", goal

    def _test_for_end(self, stalled: bool) -> None:
        differences = (self._values - self._centroid.value).tolist()
        self._spread = math.hypot(*differences) / math.sqrt(len(differences) - 1)
        if self._spread <= self._tolerance:
            self._ending = _CONVERGED
        elif stalled:
            self._ending = "all points have one value, and no trial beats it"
        elif self._reflections >= self._max_reflections:
            self._ending = "that is the most allowed"

    def _clip(self, x: Vector) -> Vector:
        return np.asarray(np.minimum(np.maximum(x, self._low), self._high))

    def _evaluate(self, x: Vector) -> Vertex:
        point = tuple(x.tolist())
        given = self.function(x.copy())
        try:
            value = float(given)
        except (TypeError, ValueError, OverflowError):
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"its value at {quoted(point)} is not a finite number", "function")
        return Vertex(point, value)


def seeded(seed: int) -> random.Random:
    """A source of chance that gives the same numbers for a seed on every machine."""
    whole = to_fraction(seed, "seed")
    if whole.denominator != 1:
        raise InputError(f"{quoted(seed)} is not a whole number", "seed")
    return random.Random(whole.numerator)


def not_negative(value: Numeric, place: str) -> Numeric:
    """`value` as a Fraction of at least 0."""
    number = to_fraction(value, place)
    if number < 0:
        raise InputError(f"{quoted(value)} is negative", place)
    return number


def _between(value: Numeric, place: str, low: int, high: int) -> float:
    number = to_fraction(value, place)
    if not low < number < high:
        raise InputError(f"{quoted(value)} is not strictly between {low} and {high}", place)
    return float(number)


def _count(value: Numeric, place: str, least: int, most: int) -> int:
    number = to_count(value, place, least)
    if number > most:
        raise InputError(f"{quoted(value)} is more than {most:,}", place)
    return number


def _checked_box(box: Sequence[tuple[Numeric, Numeric]]) -> tuple[tuple[float, float], ...]:
    try:
        pairs = [(low, high) for low, high in box]
    except (TypeError, ValueError):
        raise InputError("expected one (low, high) pair for each coordinate", "box") from None
    exact = [(to_fraction(low, "box"), to_fraction(high, "box")) for low, high in pairs]
    for k, (low, high) in enumerate(exact, 1):
        check_order(low, high, "low high", f"box, coordinate {k}")
    return tuple((FLOAT.number(low), FLOAT.number(high)) for low, high in exact)


def _checked_names(names: Sequence[str] | None, n: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"x{k + 1}" for k in range(n))
    if len(names) != n:
        raise InputError(f"expected {count(n, 'name')}, one for each coordinate", "names")
    for name in names:
        check_name(name, "coordinate")
    return tuple(unique(names, "coordinate"))
