"""A linear program as the simplex method works on it.

    min cᵀx    subject to    A x = b,    l ≤ x ≤ u

The columns are the model's variables, then one slack for each row. A row with an upper limit
reads a·x + s = upper, with 0 ≤ s ≤ upper − lower, so the slack of an equation is fixed at 0.
A row with only a lower limit reads a·x − s = lower, with s ≥ 0.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from simplexlab.arithmetic import Arithmetic, Number, Numeric, Vector, get_arithmetic
from simplexlab.model import LinearProgram
from simplexlab.model.transforms import slack_names
from simplexlab.simplex.matrix import Indices, Matrix, indices


@dataclass(frozen=True, eq=False)
class StandardForm:
    """The first `n` columns are the variables and the next `m` the slacks. It never changes."""

    matrix: Matrix
    rhs: Vector
    cost: Vector
    lower: Vector
    upper: Vector
    names: tuple[str, ...]
    n: int

    @staticmethod
    def of(lp: LinearProgram, arithmetic: str | Arithmetic) -> StandardForm:
        """The form of `lp`'s relaxation, with its costs negated if it maximises."""
        numbers = get_arithmetic(arithmetic)
        variables = [variable.relax() for variable in lp.variables]
        costs = numbers.vector([v.cost for v in variables])
        nothing = numbers.zeros(0)
        position = lp._variable_index
        without_rows = StandardForm(
            Matrix(numbers, (0, len(variables)), indices(), indices(), nothing),
            rhs=nothing,
            cost=costs if lp.sense == "min" else -costs,
            lower=_bounds(numbers, [v.lower for v in variables], -1),
            upper=_bounds(numbers, [v.upper for v in variables], +1),
            names=tuple(position),
            n=len(variables),
        )
        return without_rows.with_rows(
            slack_names(lp),
            [dict(zip(map(position.__getitem__, r.entries), r.entries.values())) for r in lp.rows],
            [(row.lower, row.upper) for row in lp.rows],
        )

    @property
    def arithmetic(self) -> Arithmetic:
        return self.matrix.arithmetic

    @property
    def m(self) -> int:
        return len(self.rhs)

    @property
    def slacks(self) -> Indices:
        return np.arange(self.n, self.n + self.m)

    @property
    def artificials(self) -> Indices:
        """The columns after the slacks, which exist only during phase 1."""
        return np.arange(self.n + self.m, len(self.cost))

    def with_rows(
        self,
        names: Sequence[str],
        rows: Sequence[Mapping[int, Numeric]],
        limits: Sequence[tuple[Numeric, Numeric]],
    ) -> StandardForm:
        """The form with lower ≤ Σ row[j]·x_j ≤ upper for each new row; `names` are the slacks'."""
        numbers, old, count = self.arithmetic, self.matrix, len(rows)
        which, columns, values = _triplets(numbers, rows)
        signs = [-1 if upper is None and lower is not None else 1 for lower, upper in limits]
        matrix = Matrix(
            numbers,
            (self.m + count, len(self.cost) + count),
            np.concatenate([old.rows, self.m + which, self.m + np.arange(count)]),
            np.concatenate([old.columns, columns, len(self.cost) + np.arange(count)]),
            np.concatenate([old.values, values, numbers.vector(signs)]),
        )
        slacks = [_slack(numbers, sign, *pair) for sign, pair in zip(signs, limits)]
        table: Vector = np.array(slacks, dtype=numbers.dtype)
        rhs, lower, upper = table.reshape(count, 3).T
        return StandardForm(
            matrix,
            rhs=np.concatenate([self.rhs, rhs]),
            cost=np.concatenate([self.cost, numbers.zeros(count)]),
            lower=np.concatenate([self.lower, lower]),
            upper=np.concatenate([self.upper, upper]),
            names=(*self.names, *names),
            n=self.n,
        )

    def with_columns(
        self,
        names: Sequence[str],
        costs: Sequence[Numeric],
        columns: Sequence[Mapping[int, Numeric]],
        *,
        artificial: bool = False,
    ) -> StandardForm:
        """The form with new variables ≥ 0 after the old ones, or if `artificial` after all."""
        numbers, old, count = self.arithmetic, self.matrix, len(columns)
        at = len(self.cost) if artificial else self.n
        which, rows, values = _triplets(numbers, columns)
        matrix = Matrix(
            numbers,
            (self.m, len(self.cost) + count),
            np.concatenate([old.rows, rows]),
            np.concatenate([old.columns + count * (old.columns >= at), at + which]),
            np.concatenate([old.values, values]),
        )
        return StandardForm(
            matrix,
            self.rhs,
            cost=inserted(self.cost, at, numbers.vector(costs)),
            lower=inserted(self.lower, at, numbers.zeros(count)),
            upper=inserted(self.upper, at, _bounds(numbers, [None] * count, +1)),
            names=(*self.names[:at], *names, *self.names[at:]),
            n=self.n if artificial else self.n + count,
        )

    def with_bounds(self, j: int, lower: Numeric, upper: Numeric) -> StandardForm:
        """The form with lower ≤ x_j ≤ upper; None is no bound."""
        return StandardForm(
            self.matrix,
            self.rhs,
            self.cost,
            _with_entry(self.lower, j, self.arithmetic.bound(lower, -1)),
            _with_entry(self.upper, j, self.arithmetic.bound(upper, +1)),
            self.names,
            self.n,
        )

    def with_limits(self, i: int, lower: Numeric, upper: Numeric) -> StandardForm:
        """The form with new limits on row i; None is no limit."""
        sign = self.matrix.entries(self.n + i)[1][0]
        rhs, least, most = _slack(self.arithmetic, sign, lower, upper)
        return replace(self.with_bounds(self.n + i, least, most), rhs=_with_entry(self.rhs, i, rhs))

    def with_costs(self, costs: Mapping[int, Numeric]) -> StandardForm:
        """The form with new costs for some columns."""
        cost = self.cost.copy()
        cost[indices(costs)] = self.arithmetic.vector(costs.values())
        return replace(self, cost=cost)


def _slack(
    numbers: Arithmetic, sign: Number, lower: Numeric, upper: Numeric
) -> tuple[Number, Number, Number]:
    """b and the bounds on s for which a·x + sign·s = b means lower ≤ a·x ≤ upper."""
    low, high = numbers.bound(lower, -1), numbers.bound(upper, +1)
    preferred = [(upper, high), (lower, low)] if sign > 0 else [(lower, low), (upper, high)]
    b = next((limit for given, limit in preferred if given is not None), numbers.ratio(0, 1))
    return (b, b - high, b - low) if sign > 0 else (b, low - b, high - b)


def _triplets(
    numbers: Arithmetic, vectors: Sequence[Mapping[int, Numeric]]
) -> tuple[Indices, Indices, Vector]:
    """For each non-zero of these sparse vectors: which vector, where in it, and its value."""
    which = np.repeat(np.arange(len(vectors)), indices(map(len, vectors)))
    where = indices([k for vector in vectors for k in vector])
    values = numbers.vector([value for vector in vectors for value in vector.values()])
    used = values.nonzero()[0]
    return which[used], where[used], values[used]


def _bounds(numbers: Arithmetic, values: Sequence[Numeric], side: int) -> Vector:
    bounds: Vector = np.full(len(values), side * numbers.infinity, dtype=numbers.dtype)
    given = [j for j, value in enumerate(values) if value is not None]
    bounds[given] = numbers.vector([values[j] for j in given])
    return bounds


def _with_entry(vector: Vector, j: int, value: Number) -> Vector:
    changed = vector.copy()
    changed[j] = value
    return changed


def inserted(vector: Vector, at: int, values: Vector) -> Vector:
    return np.concatenate([vector[:at], values, vector[at:]])
