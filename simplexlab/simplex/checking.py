"""The sums and comparisons by which a certificate is verified. They use the model alone."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from simplexlab.arithmetic import FLOAT, Number, Vector, fastest_exact
from simplexlab.display import format_number
from simplexlab.model import LinearProgram, Row, Variable

TOLERANCE = 1e-7
"""A float may miss a limit by this share of (1 + the sizes of the terms that are compared)."""


class Term(NamedTuple):
    """`multiplier` times the `limit` of a row, or of a variable's bound."""

    multiplier: Number
    source: Row | Variable
    limit: Number


class Check:
    """A model's constraints, which are its rows and then its bounds, and the faults found so far.

    The check is exact unless there is a float in `data`.
    """

    def __init__(self, lp: LinearProgram, *data: Mapping[str, Number]) -> None:
        floats = [v for values in data for v in values.values() if isinstance(v, float)]
        self.numbers = FLOAT if floats else fastest_exact()
        self.tolerance = TOLERANCE if floats else 0
        self.faults = [] if all(map(math.isfinite, floats)) else ["a number is not finite"]
        self.arrays = arrays = lp._arrays(self.numbers)
        self._constraints: list[Row | Variable] = [*lp.rows, *lp.relax().variables]
        self._lower = np.concatenate([arrays.row_lower, arrays.lower])
        self._upper = np.concatenate([arrays.row_upper, arrays.upper])
        self._terms: tuple[Vector, Vector, Vector] = ([], [], [])

    @property
    def terms(self) -> list[Term]:
        """The multiples of constraints that were last added up."""
        return [Term(y, self._constraints[k], limit) for y, k, limit in zip(*self._terms)]

    def tighten(self) -> None:
        """Ask more of a direction than of a point, as its errors grow with the distance gone."""
        self.tolerance = self.tolerance and self.tolerance / 100

    def read(self, values: Mapping[str, Number], names: Mapping[str, int]) -> Vector:
        """`values` in the order of `names`; one that is left out is 0."""
        self.faults += [f"the model has no {name}" for name in values.keys() - names.keys()]
        if self.faults:
            return self.numbers.zeros(len(names))
        listed = [values.get(name, 0) for name in names]
        return self.numbers.vector(listed) if self.numbers.exact else np.array(listed, dtype=float)

    def dot(self, a: Vector, b: Vector) -> tuple[Number, Number]:
        """a·b, and the error that it is allowed."""
        sums, errors = self._sums(a, b, np.zeros(len(a), dtype=int), 1)
        return sums[0], errors[0]

    def within_limits(self, x: Vector, *, ray: bool = False) -> None:
        """x keeps every constraint or, as a `ray`, never comes nearer to a limit."""
        row, column, entry = self.arrays.A
        activities, errors = self._sums(entry, x[column], row, len(self.arrays.row_lower))
        values = np.concatenate([activities, x])
        errors = np.concatenate([errors, self._errors(x)]) + self.tolerance
        for side, limits, need in ((-1, self._lower, "at least"), (1, self._upper, "at most")):
            limited = (limits != side * self.numbers.infinity).nonzero()[0]
            limits = limits[limited] * (0 if ray else 1)
            broken = side * (values[limited] - limits) > errors[limited]
            self.faults += [
                f"{self._constraints[k].name} {'changes along the ray by' if ray else 'is'} "
                f"{format_number(values[k])}, not {need} {format_number(limit)}"
                for k, limit in zip(limited[broken], limits[broken])
            ]

    def combine(self, y: Vector, cost: Vector, sign: int) -> tuple[Number, Number]:
        """The limit in sign · cost·x ≤ sign · limit, and the error that it is allowed.

        That inequality is y times the rows, plus what is then left of `cost` times the bounds.
        """
        row, column, entry = self.arrays.A
        covered, errors = self._sums(entry, y[row], column, len(cost))
        multipliers = np.concatenate([y, cost - covered])
        noise = np.concatenate([self._errors(y), errors + self._errors(cost)]) + self.tolerance
        uses_upper = sign * multipliers > 0
        limits = np.where(uses_upper, self._upper, self._lower)
        missing = (limits == self.numbers.infinity) | (limits == -self.numbers.infinity)
        self.faults += [
            f"{self._constraints[k].name} has no {'upper' if uses_upper[k] else 'lower'} limit "
            f"to multiply by {format_number(multipliers[k])}"
            for k in (missing & (abs(multipliers) > noise)).nonzero()[0]
        ]
        # A multiplier that is only rounding error must not draw a huge limit into the sum.
        used = (~missing & (100_000 * abs(multipliers) > noise)).nonzero()[0]
        self._terms = multipliers[used], used, limits[used]
        return self.dot(multipliers[used], limits[used])

    def crossed_bounds(self) -> bool:
        """Whether a lower bound is above its upper bound, which is contradiction enough."""
        for k in (self._lower > self._upper).nonzero()[0]:
            self._terms = [-1, 1], [k, k], [self._lower[k], self._upper[k]]
            return True
        return False

    def _sums(self, a: Vector, b: Vector, group: Vector, size: int) -> tuple[Vector, Vector]:
        """For each group, Σ a_k b_k and the error that it is allowed."""
        used = b.nonzero()[0]
        terms, sums, errors = a[used] * b[used], self.numbers.zeros(size), self.numbers.zeros(size)
        np.add.at(sums, group[used], terms)
        if self.tolerance:
            np.add.at(errors, group[used], self._errors(terms))
        return sums, errors

    def _errors(self, values: Vector) -> Vector:
        return self.tolerance * abs(values) if self.tolerance else self.numbers.zeros(len(values))
