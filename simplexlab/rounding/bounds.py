"""Bounds on the gap F(y) − z_LP, and where the gap comes from.

lower ≤ z* − z_LP ≤ gap ≤ certified, and for Box's answers certified ≤ worst case.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from simplexlab.arithmetic import Number, to_fraction, to_sympy
from simplexlab.display import Block, Displayable, Table, Values, listing, to_json
from simplexlab.rounding.figures import figure
from simplexlab.rounding.programs import deviations
from simplexlab.rounding.shifts import Side
from simplexlab.rounding.slopes import Span, held_slopes, widened_slopes

if TYPE_CHECKING:
    from simplexlab.rounding.relaxation import Relaxation

_MOST_CAUSES = 4


@dataclass(frozen=True)
class Bounds(Displayable):
    """What the final tableau says about the `gap` F(y) − z_LP of one admissible y.

    `paper` is Σ Δ_k / tan α_k, the sum of the columns' `shares`. It can fail only if some rows
    `passed` a limit between x* and y; `certified` allows for them, and always holds. No admissible
    point has a gap under `lower`. `worst_case` is given for Box's answers. `split` divides the gap
    among the non-basic variables, as reduced cost × move.
    """

    gap: Number
    lower: Number
    paper: Number
    certified: Number
    worst_case: Number | None
    paper_held: bool
    passed: tuple[str, ...]
    shares: Values
    split: Values
    _causes: Mapping[str, str]

    def to_sympy(self) -> dict[str, Any]:
        """The gap and its bounds as sympy numbers."""
        return {key: to_sympy(value) for key, value in self._numbers.items() if value is not None}

    def to_dict(self) -> dict[str, Any]:
        """The bounds as strict JSON has them."""
        rest = {key: getattr(self, key) for key in ("paper_held", "passed", "shares", "split")}
        return dict(to_json(self._numbers | rest))

    @property
    def _numbers(self) -> dict[str, Number]:
        keys = ("gap", "lower", "paper", "certified", "worst_case")
        return {key: getattr(self, key) for key in keys}

    def _blocks(self) -> Iterator[Block]:
        yield Table([], list(self._lines()), align="lll")
        yield from self._remarks()

    def _lines(self) -> Iterator[list[str]]:
        yield ["gap", figure(self.gap), "ẑ − z_LP"]
        yield ["lower bound", figure(self.lower), "no plan on these columns has a smaller gap"]
        verdict = "held" if self.paper_held else "FAILED: the gap is larger"
        yield ["paper bound", figure(self.paper), f"Σ |shift| / tan α; it {verdict}"]
        yield ["certified bound", figure(self.certified), "always holds"]
        if self.worst_case is not None:
            yield ["worst case", figure(self.worst_case), "known before Box's method began"]

    def _remarks(self) -> Iterator[str]:
        if self.passed:
            rows = f"{'Row' if len(self.passed) == 1 else 'Rows'} {listing(self.passed)}"
            yield f"{rows} passed a limit between x* and y, which the paper bound overlooks."
        if self.split:
            largest = sorted(self.split, key=self.split.__getitem__, reverse=True)
            causes = (f"{self._causes[k]} ({figure(self.split[k], brief=True)})" for k in largest)
            yield f"By reduced cost × move, the gap is owed to {listing(causes, _MOST_CAUSES)}."


def bounds_at(relaxed: Relaxation, y: Values, worst_case: Fraction | None = None) -> Bounds:
    """All bounds for an admissible `y`, given in Fractions."""
    problem, number = relaxed.problem, relaxed._number
    before, after = relaxed._activities, problem.activities(y)
    widened = {
        row.name: widened_slopes(row, before[row.name], relaxed._at_limit(row, after[row.name]))
        for row in problem.rows
    }
    passed = tuple(name for name, span in widened.items() if span != relaxed._spans[name])
    cost = problem.cost(y)
    shares = _shares(relaxed, y, relaxed._spans)
    paper = sum(shares.values(), Fraction(0))
    held = relaxed._excess(cost, relaxed._objective + paper) <= 0
    causes = list(_split(relaxed, y, after))
    return Bounds(
        gap=number(relaxed._excess(cost, relaxed._objective)),
        lower=number(relaxed._lower),
        paper=number(paper),
        certified=number(sum(_shares(relaxed, y, widened).values())),
        worst_case=None if worst_case is None else number(worst_case),
        # With no row passed, a failure in floats can only be their own error.
        paper_held=held or not (passed or relaxed._arithmetic.exact),
        passed=passed,
        shares=relaxed._numbers(shares),
        split=relaxed._numbers({name: amount for name, _, amount in causes}),
        _causes={name: words for name, words, _ in causes},
    )


def _shares(relaxed: Relaxation, y: Values, spans: Mapping[str, Span]) -> dict[str, Fraction]:
    """Δ_k × the held slope in the direction moved, for each column."""
    shares = {}
    for column in relaxed.problem.columns:
        shift = y[column.name] - relaxed._point[column.name]
        shares[column.name] = shift and abs(shift) * held_slopes(column, spans).toward(shift)
    return shares


def worst_case(relaxed: Relaxation, sides: Sequence[Side]) -> Fraction:
    """A limit on the certified bound of every point to which the box of `sides` maps."""
    least, most = dict(relaxed._activities), dict(relaxed._activities)
    for side in sides:
        shifts = [end - side.x for end in side.reach]
        for name, entry in side.column.entries.items():
            least[name] += min(entry * shift for shift in shifts)
            most[name] += max(entry * shift for shift in shifts)
    spans = {
        row.name: widened_slopes(
            row, relaxed._activities[row.name], least[row.name], most[row.name]
        )
        for row in relaxed.problem.rows
    }
    total = Fraction(0)
    for side in sides:
        (low, high), (down, up) = side.reach, held_slopes(side.column, spans)
        total += max((side.x - low) * down, (high - side.x) * up)
    return total


def lower_bound(relaxed: Relaxation) -> Fraction:
    """Driebeek's bound on z* − z_LP: each x*_k in a gap must leave it, down or up."""
    bound = Fraction(0)
    for column in relaxed.problem.columns:
        x = relaxed._point[column.name]
        if gap := column.segment and column.segment.gap(x):
            ways = zip(relaxed._reoptimised(column.name), (x - gap[0], gap[1] - x))
            costs = [to_fraction(slope) * distance for slope, distance in ways if slope is not None]
            bound = max(bound, min(costs, default=bound))
    return bound


def _split(
    relaxed: Relaxation, y: Values, activities: Values
) -> Iterator[tuple[str, str, Fraction]]:
    """Each non-basic variable that owes a part of the gap, what it stands for, and that part."""
    tableau = relaxed.solution.tableau
    reduced, nonbasic, start = tableau.reduced_costs, set(tableau.nonbasic), tableau.values
    for name, words, value in _variables_at(relaxed, y, activities):
        if name in nonbasic:
            move = relaxed._excess(value, to_fraction(start[name]))
            if part := relaxed._excess(to_fraction(reduced[name]), Fraction(0)) * move:
                yield name, words, part


def _variables_at(
    relaxed: Relaxation, y: Values, activities: Values
) -> Iterator[tuple[str, str, Fraction]]:
    """The relaxed problem's variables at y: the columns, the deviations and the slacks."""
    for name, amount in y.items():
        yield name, f"running {name}", amount
    rows, slacks = {row.name: row for row in relaxed.problem.rows}, relaxed.solution.tableau.slacks
    within = dict(activities)
    for name, row, entry, _ in deviations(rows.values(), y):
        limit, word = (rows[row].min, "shortage") if entry > 0 else (rows[row].max, "surplus")
        deviation = max(entry * (limit - activities[row]), Fraction(0))
        within[row] += entry * deviation
        yield name, f"{word} in {row}", deviation
    for row in rows:
        low, high = rows[row].min, rows[row].max
        if low is not None or high is not None:
            slack = within[row] - low if high is None else high - within[row]
            rose = within[row] > relaxed._activities[row]
            words = "exceeding the minimum" if rose else "staying under the maximum"
            yield slacks[row], f"{words} of {row}", slack
