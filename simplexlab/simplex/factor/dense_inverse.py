"""B⁻¹ in floats, written out in full.

A sparse LU needs fewer operations, but each would be a Python statement. Here every solve is a
few matrix products, which numpy runs at the speed of the hardware. The price is m² floats.
"""

from __future__ import annotations

import copy
from typing import Self

import numpy as np

from simplexlab.arithmetic import Vector
from simplexlab.simplex.factor.interface import SingularBasis
from simplexlab.simplex.matrix import Matrix

_UPDATE_AT_ONCE = 80  # up to this many rows, putting updates off saves nothing
_BLOCK = 256  # rows changed at a time, so that no second m × m array is needed


class DenseInverse:
    """B⁻¹ = M − Σ u_k v_kᵀ.

    Each pivot adds one term u vᵀ. They are folded into M in batches, since one product of rank 50
    takes hardly longer than one of rank 1. M is stored transposed, so that its columns are rows.
    """

    def __init__(self, B: Matrix) -> None:
        m = B.shape[0]
        batch = 0 if m <= _UPDATE_AT_ONCE else min(16 + m // 20, 100)
        self._transpose = _inverse_transposed(B)
        self._u, self._v = np.empty((2, batch, m))
        self._pending = 0

    def solve(self, a: Vector) -> Vector:
        x: Vector
        used = a.nonzero()[0]
        if 3 * len(used) + _UPDATE_AT_ONCE < len(a):
            x = np.dot(a.take(used), self._transpose.take(used, axis=0))
        else:
            x = np.dot(a, self._transpose)
        if k := self._pending:
            x -= np.dot(np.dot(self._v[:k], a), self._u[:k])
        return x

    def solve_transposed(self, c: Vector) -> Vector:
        y: Vector
        used = c.nonzero()[0]
        if len(used) == 1:
            y = self._transpose[:, used[0]] * c[used[0]]
        else:
            y = np.dot(self._transpose, c)
        if k := self._pending:
            y -= np.dot(np.dot(self._u[:k], c), self._v[:k])
        return y

    def update(self, r: int, column: Vector, inverse_row: Vector) -> None:
        u = column / column[r]
        u[r] -= 1 / column[r]
        if not len(self._u):
            self._transpose -= np.dot(inverse_row[:, None], u[None, :])
            return
        self._u[self._pending], self._v[self._pending] = u, inverse_row
        self._pending += 1
        if self._pending == len(self._u):
            self._fold()

    def squared_row_norms(self) -> Vector:
        """‖row i of B⁻¹‖² for every i."""
        self._fold()
        return np.einsum("ji,ji->i", self._transpose, self._transpose)

    def rescale(self, rows: Vector, columns: Vector) -> None:
        """Turn the inverse of diag(rows) · B · diag(columns) into that of B."""
        self._fold()
        self._transpose *= rows[:, None]
        self._transpose *= columns

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._transpose, twin._u, twin._v = self._transpose.copy(), self._u.copy(), self._v.copy()
        return twin

    def _fold(self) -> None:
        if not self._pending:
            return
        u, v = self._u[: self._pending], self._v[: self._pending]
        touched = np.flatnonzero(v.any(axis=0))
        for start in range(0, len(touched), _BLOCK):
            block = touched[start : start + _BLOCK]
            self._transpose[block] -= np.dot(v[:, block].T, u)
        self._pending = 0


def _inverse_transposed(B: Matrix) -> Vector:
    """(B⁻¹)ᵀ. Columns with one entry, such as slacks, leave only a kernel K to be inverted.

    B = | K  0 |        B⁻¹ = |    K⁻¹       0  |
        | C  D |              | −D⁻¹C K⁻¹   D⁻¹ |
    """
    m = B.shape[0]
    single = np.diff(B.starts) == 1
    d_columns, k_columns = single.nonzero()[0], (~single).nonzero()[0]
    d_rows, d = B.rows[B.starts[d_columns]], B.values[B.starts[d_columns]]
    k_rows = (np.bincount(d_rows, minlength=m) == 0).nonzero()[0]
    if len(k_rows) != len(k_columns):
        raise SingularBasis
    transpose = np.zeros((m, m))
    transpose[d_rows, d_columns] = 1 / d
    if len(k_columns):
        rest = B.select(k_columns).to_array()
        kernel = _checked_inverse(rest[k_rows].T)
        transpose[np.ix_(k_rows, k_columns)] = kernel
        transpose[np.ix_(k_rows, d_columns)] = np.dot(kernel, rest[d_rows].T / -d)
    return transpose


def _checked_inverse(K: Vector) -> Vector:
    """K⁻¹, unless K is singular as far as floats can tell."""
    try:
        inverse = np.linalg.inv(K)
    except np.linalg.LinAlgError:
        raise SingularBasis from None
    probe = np.linspace(1, 2, len(K))
    with np.errstate(all="ignore"):
        if not abs(K @ (inverse @ probe) - probe).max() < 1e-3:
            raise SingularBasis
    return inverse
