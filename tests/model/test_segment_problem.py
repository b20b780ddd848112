"""The data of a segment problem, and its objective F."""

from fractions import Fraction as F

import pytest

from simplexlab import InputError, SegmentColumn, SegmentProblem, SoftRow
from tests.rounding.cases import worked


@pytest.mark.parametrize(("activity", "cost"), [(9.5, 6), (10, 0), (10.5, 0), (11, 0), (14, 6)])
def test_a_row_charges_only_outside_its_range(activity, cost):
    assert worked().rows[0].penalty(activity) == cost


def test_a_missing_limit_costs_nothing():
    assert SoftRow("a", min=2, shortage_cost=5).penalty(10**9) == 0
    assert SoftRow("a", max=2, surplus_cost=5).penalty(-(10**9)) == 0


def test_the_objective_is_exact():
    assert worked().activities({"p1": 4, "p2": 2.2}) == {"a": F(51, 5), "b": F(53, 5)}
    assert worked().cost({"p1": 4, "p2": 2.2}) == F(328, 5)
    assert worked().cost({}) == 12 * 10 + 9 * 11


def test_it_prints_its_rows_and_columns():
    text = repr(worked())
    assert "2 rows and 2 columns" in text
    assert "[1, 1.1]  a: 2, b: 1" in text


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: SoftRow("a", min=1), "row 'a': min is given without a shortage_cost"),
        (lambda: SoftRow("a", surplus_cost=1), "row 'a': surplus_cost is given without a max"),
        (lambda: SoftRow("", max=1, surplus_cost=1), "name of a row"),
        (lambda: SegmentColumn("p", segment=3), "column 'p': a segment is a pair"),
        (lambda: SegmentColumn("p", entries=[1]), "column 'p': expected names"),
        (lambda: SegmentProblem([SoftRow("a")] * 2, []), "two rows are named 'a'"),
        (lambda: SegmentProblem([], [SegmentColumn("p")] * 2), "two columns are named 'p'"),
        (lambda: SegmentProblem(["a"], []), "rows: 'a' is not a SoftRow"),
        (lambda: worked().cost({"p9": 1}), "there is no column 'p9'"),
    ],
)
def test_bad_data(build, message):
    with pytest.raises(InputError, match=message):
        build()
