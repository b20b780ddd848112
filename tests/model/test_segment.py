"""Ω, the map G and the nearest-point map."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simplexlab import InputError, Segment

amounts = st.fractions(0, 40, max_denominator=60)
segments = st.builds(
    lambda r, extra: Segment(r, r + extra),
    st.fractions(F(1, 10), 4, max_denominator=10),
    st.fractions(0, F(1, 2), max_denominator=20),
)


def in_omega(segment, x):
    """By the definition: some segment holds x."""
    return any(p * segment.r <= x <= p * segment.R for p in range(int(x / segment.r) + 2))


@given(segments, amounts)
def test_lemma_1(segment, x):
    assert in_omega(segment, segment.floor(x))


@given(segments, amounts)
def test_floor_is_the_papers_formula(segment, x):
    inside = math.ceil(x / segment.R) <= math.floor(x / segment.r)
    assert segment.floor(x) == (x if inside else segment.r * math.floor(x / segment.r))
    assert (x in segment) == inside == in_omega(segment, x)


@given(segments, amounts)
def test_no_admissible_point_is_nearer_than_the_nearest(segment, x):
    ends = [end for p in range(int(x / segment.r) + 3) for end in segment.ends(p)]
    distance = 0 if in_omega(segment, x) else min(abs(end - x) for end in ends)
    assert in_omega(segment, segment.nearest(x))
    assert abs(segment.nearest(x) - x) == distance


@given(segments, amounts)
def test_the_sets_make_the_run(segment, x):
    y = segment.floor(x)
    low, high = segment.ends(segment.sets(y))
    assert low <= y <= high


def test_floor_falls_to_the_left_end_and_is_not_monotone():
    omega = Segment(1, 1.1)
    assert (omega.floor(2.2), omega.floor(2.3)) == (F(11, 5), 2)


@pytest.mark.parametrize("p", [0, 1, 3, 7, 29, 57, 1001])
def test_floor_is_right_at_ends_that_floats_miss(p):
    omega, x = Segment(0.1, 0.1), p / 10
    assert (omega.floor(x), omega.sets(x)) == (F(p, 10), p)


def test_nearest_takes_the_upper_point_on_a_tie():
    assert Segment(1, 1).nearest(2.5) == 3


def test_segments_merge():
    omega = Segment(1, 1.25)
    assert omega.merges_from == 4
    assert omega.gap(3.9) == (F(15, 4), 4)
    assert all(F(n, 20) in omega for n in range(80, 200))
    assert Segment(2, 2).merges_from is None


def test_omega_starts_at_zero():
    assert 0 in Segment(5, 6)
    assert -1 not in Segment(1, 1)
    with pytest.raises(InputError, match="negative"):
        Segment(1, 1).floor(-1)


@pytest.mark.parametrize(
    ("r", "R", "message"),
    [
        (2, 1, "r 2 is greater than R 1"),
        (0, 1, "r must be positive"),
        (-1, 1, "r must be positive"),
        (math.nan, 1, "segment r: 'nan' is not a finite number"),
        (1, math.inf, "segment R: 'inf' is not a finite number"),
    ],
)
def test_bad_segments(r, R, message):
    with pytest.raises(InputError, match=message):
        Segment(r, R)
