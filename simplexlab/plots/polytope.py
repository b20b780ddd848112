"""A polytope in exact numbers, found by cutting a box with one half-space after another.

Each vertex knows the half-spaces that are tight at it. Two vertices span an edge exactly when no
third is tight wherever both are, which holds for flat and degenerate polytopes too.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

Corner: TypeAlias = tuple[Fraction, ...]
Window: TypeAlias = Sequence[tuple[Fraction, Fraction]]


class HalfSpace(NamedTuple):
    """normal · x ≤ limit."""

    normal: Corner
    limit: Fraction

    def excess(self, x: Sequence[Fraction]) -> Fraction:
        return sum((a * value for a, value in zip(self.normal, x)), -self.limit)

    @property
    def opposite(self) -> HalfSpace:
        return HalfSpace(tuple(-a for a in self.normal), -self.limit)


class Polytope:
    """The points of a `window`, one (low, high) for each coordinate, within all the `halves`.

    `tight` has for each vertex the indices of its halves; the window's sides have negative ones.
    """

    def __init__(self, window: Window, halves: Iterable[HalfSpace]) -> None:
        self._dimension = len(window)
        self.tight: dict[Corner, frozenset[int]] = {}
        for sides in itertools.product((0, 1), repeat=len(window)):
            corner = tuple(ends[side] for ends, side in zip(window, sides))
            self.tight[corner] = frozenset(~(2 * k + side) for k, side in enumerate(sides))
        for index, half in enumerate(halves):
            self._cut(index, half)

    def _cut(self, index: int, half: HalfSpace) -> None:
        graded = [(x, tight, half.excess(x)) for x, tight in self.tight.items()]
        kept = {x: tight if e else tight | {index} for x, tight, e in graded if e <= 0}
        inside, outside = [v for v in graded if v[2] < 0], [v for v in graded if v[2] > 0]
        for (u, at_u, below), (v, at_v, above) in itertools.product(inside, outside):
            if self._is_edge(at_u & at_v):
                share = below / (below - above)
                kept[tuple(a + share * (b - a) for a, b in zip(u, v))] = at_u & at_v | {index}
        self.tight = kept

    def _is_edge(self, common: frozenset[int]) -> bool:
        enough = len(common) >= self._dimension - 1
        return enough and sum(common <= tight for tight in self.tight.values()) == 2

    @property
    def vertices(self) -> list[Corner]:
        return list(self.tight)

    @cached_property
    def edges(self) -> list[tuple[Corner, Corner]]:
        pairs = itertools.combinations(self.tight.items(), 2)
        return [(u, v) for (u, at_u), (v, at_v) in pairs if self._is_edge(at_u & at_v)]

    def on_window(self, *vertices: Corner) -> bool:
        """Whether the vertices all lie on one side of the window."""
        return min(frozenset.intersection(*(self.tight[v] for v in vertices)), default=0) < 0

    def face(self, index: int) -> list[Corner]:
        """The vertices at which that half-space is tight, in order round them."""
        return self.outline([x for x, tight in self.tight.items() if index in tight])

    def outline(self, vertices: Collection[Corner]) -> list[Corner]:
        """The vertices of a face of at most two dimensions, in order round it."""
        left = list(vertices)
        ordered = [left.pop()] if left else []
        while left:
            here = self.tight[ordered[-1]]
            ordered.append(next(x for x in left if self._is_edge(here & self.tight[x])))
            left.remove(ordered[-1])
        return ordered


def far_window(halves: Iterable[HalfSpace], dimension: int) -> Window:
    """A box with every vertex of the halves' intersection strictly inside, by Cramer's rule.

    So the intersection is empty if it misses the box, and unbounded if it meets a side of it.
    """
    largest = 1
    for normal, limit in halves:
        scale = math.lcm(*(a.denominator for a in (*normal, limit)))
        largest = max(largest, *(int(abs(a) * scale) for a in (*normal, limit)))
    far = Fraction(1000 * math.factorial(dimension) * largest**dimension)
    return [(-far, far)] * dimension


def section(window: Window, half: HalfSpace) -> list[Corner]:
    """The part of the window on the boundary of `half`: a segment or a polygon, if anything."""
    return Polytope(window, [half]).face(0) if any(half.normal) else []
