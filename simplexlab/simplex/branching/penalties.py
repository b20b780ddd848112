"""What it costs to push a variable out of its gap: at the least, and by experience.

Arrays here have two rows: 0 for pushing down and 1 for pushing up.
"""

from __future__ import annotations

import numpy as np

from simplexlab.arithmetic import Vector
from simplexlab.simplex.branching.safe_bounds import times_matrix
from simplexlab.simplex.matrix import Indices
from simplexlab.simplex.state import BasicSolution

_TINY = 1e-11
_STEEPEST = 1e6


def least_slopes(state: BasicSolution, columns: Indices) -> tuple[Vector, Vector]:
    """Driebeek's penalties: the least cost per unit of pushing each of the `columns`.

    A basic variable's slope t is the dual ratio test in its row ρ of B⁻¹A, and the duals π ± tρ
    prove it. Returns the slopes and the rows of B⁻¹; both are 0 for a non-basic variable.
    """
    row_of = np.full(len(state.x), -1)
    row_of[state.basic] = np.arange(len(state.basic))
    inverse_rows = np.zeros((len(columns), len(state.basic)))
    basic = row_of[columns] >= 0
    for k in basic.nonzero()[0]:
        inverse_rows[k] = state.inverse_row(row_of[columns[k]])
    tableau = times_matrix(inverse_rows, state.form.matrix)

    # How far each basic variable falls for a unit of cost spent on moving each non-basic one.
    per_cost = 1 / (abs(state.reduced) + _TINY)
    falls = np.hstack(
        [tableau * (per_cost * state.can_rise), tableau * (-per_cost * state.can_fall)]
    )
    speeds = np.array([falls.max(axis=1), -falls.min(axis=1)])
    return basic / np.maximum(speeds, 1 / _STEEPEST), inverse_rows


class PseudoCosts:
    """The mean rise of the objective per unit of push that each family's branches have shown."""

    def __init__(self, families: int) -> None:
        self._total, self._count = np.zeros((2, 2, families))

    def learn(self, family: int, up: bool, slope: float) -> None:
        self._total[int(up), family] += max(slope, 0)
        self._count[int(up), family] += 1

    def slopes(self, families: Indices) -> Vector:
        """Their means. The mean of all stands in where there is no experience yet."""
        total, count = self._total[:, families], self._count[:, families]
        if count.all():
            return total / count
        usual = self._total.sum() / max(self._count.sum(), 1)
        return np.where(count > 0, total / np.maximum(count, 1), usual)
