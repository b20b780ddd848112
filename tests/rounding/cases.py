"""Three problems worked by hand, and random ones with every awkward feature."""

from fractions import Fraction

import highspy
from hypothesis import assume
from hypothesis import strategies as st

from simplexlab import Segment, SegmentColumn, SegmentProblem, SoftRow
from tests.oracle import new_highs


def worked():
    return SegmentProblem(
        [
            SoftRow("a", min=10, max=11, shortage_cost=12, surplus_cost=2),
            SoftRow("b", min=11, max=12, shortage_cost=9, surplus_cost=1),
        ],
        [
            SegmentColumn("p1", 10, {"a": 2, "b": 1}, (1, 1.1)),
            SegmentColumn("p2", 10, {"a": 1, "b": 3}, (1, 1.1)),
        ],
    )


def bound_fails():
    rows = [SoftRow("a", min="3/2", shortage_cost=2), SoftRow("b", min="5/4", shortage_cost=8)]
    return SegmentProblem(rows, [SegmentColumn("p", 1, {"a": 1, "b": 1}, (1, 1))])


def inside_a_segment():
    return one_column(1.05, (1, 1.1))


def one_column(demand, segment, cost=1, penalty=3):
    """A column whose relaxed amount is `demand`."""
    row = SoftRow("a", min=demand, max=demand, shortage_cost=penalty, surplus_cost=penalty)
    return SegmentProblem([row], [SegmentColumn("p", cost, {"a": 1}, segment)])


def unbounded():
    row = SoftRow("a", max=4, surplus_cost=1)
    return SegmentProblem([row], [SegmentColumn("p", -2, {"a": 1}, (1, 1))])


def _halves(low, high):
    return st.integers(2 * low, 2 * high).map(lambda n: Fraction(n, 2))


@st.composite
def _rows(draw, name):
    low, width = draw(_halves(0, 12)), draw(st.sampled_from([0, 0, Fraction(1, 4), 1, 3]))
    below = {"min": low, "shortage_cost": draw(st.sampled_from([7, 12, 3, 9, 1, 0]))}
    above = {"max": low + width, "surplus_cost": draw(st.sampled_from([2, 1, 5, 0]))}
    return SoftRow(name, **draw(st.sampled_from([below | above] * 4 + [below] * 3 + [above, {}])))


_SEGMENTS = [(1, 1), (1, 1.1), (2, 2.5), (0.9, 0.94), ("1/3", "1/3"), (3, 3), (1, 2), None]


@st.composite
def problems(draw):
    """Small numbers make ties, so degenerate tableaux and unused columns are common."""
    rows = [draw(_rows(name)) for name in "abcd"[: draw(st.integers(1, 4))]]
    columns = []
    for k in range(draw(st.integers(1, 4))):
        entries = {row.name: draw(st.sampled_from([2, 1, 3, 0, 0, 4, -1])) for row in rows}
        cost = draw(st.sampled_from([2, 1, 3, 5, 0, -1]))
        columns.append(SegmentColumn(f"p{k + 1}", cost, entries, draw(st.sampled_from(_SEGMENTS))))
    return SegmentProblem(rows, columns)


@st.composite
def relaxations(draw):
    relaxed = draw(problems()).relax()
    assume(relaxed.status == "optimal")
    return relaxed


@st.composite
def plans(draw, problem):
    """Any admissible y, near the optimum or not."""
    y = {}
    for column in problem.columns:
        low, high = (column.segment or Segment(1, 2)).ends(draw(st.integers(0, 6)))
        y[column.name] = low + (high - low) * Fraction(draw(st.integers(0, 4)), 4)
    return y


def admissible(problem, y):
    return all(y[c.name] in c.segment if c.segment else y[c.name] >= 0 for c in problem.columns)


def highs_optimum(problem, *, ends=False):
    """z*, or z̃ with `ends`, from a mixed-integer model that shares no code with ours."""
    highs = new_highs(mip_rel_gap=0)
    y = {c.name: highs.addVariable(obj=float(c.cost)) for c in problem.columns}
    for column in (c for c in problem.columns if c.segment):
        r, R = float(column.segment.r), float(column.segment.R)
        short, long = highs.addIntegral(ub=1000), highs.addIntegral(ub=1000)
        if ends:
            is_long = highs.addBinary()
            highs.addConstr(long <= 1000 * is_long)
            highs.addConstr(short + 1000 * is_long <= 1000)
            highs.addConstr(y[column.name] - r * short - R * long == 0)
        else:
            highs.addConstr(y[column.name] >= r * short)
            highs.addConstr(y[column.name] <= R * short)
    for row in problem.rows:
        terms = [float(c.entries.get(row.name, 0)) * y[c.name] for c in problem.columns]
        if row.min is not None:
            shortage = highs.addVariable(obj=float(row.shortage_cost))
            highs.addConstr(highs.qsum([*terms, shortage]) >= float(row.min))
        if row.max is not None:
            surplus = highs.addVariable(obj=float(row.surplus_cost))
            highs.addConstr(highs.qsum([*terms, -1 * surplus]) <= float(row.max))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()
