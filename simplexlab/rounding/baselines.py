"""Roundings that take each column on its own, and ignore the rows."""

from __future__ import annotations

from fractions import Fraction

from simplexlab.model import Segment


def floor(segment: Segment, x: Fraction, cost: Fraction) -> Fraction:
    """The paper's G: from a gap to the left end of the segment below."""
    return segment.floor(x)


def nearest(segment: Segment, x: Fraction, cost: Fraction) -> Fraction:
    """Plain rounding: from a gap to its nearer side."""
    return segment.nearest(x)


def greedy(segment: Segment, x: Fraction, cost: Fraction) -> Fraction:
    """From a gap to the side on which the column itself costs less; to the nearer if it is free."""
    gap = segment.gap(x)
    if gap is None or cost == 0:
        return segment.nearest(x)
    return min(gap, key=lambda side: cost * side)
