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

_SMALL = 100  # up to this many rows, skipping zeros saves nothing
_NOISE = 1e-14
_BLOCK = 64  # rows changed at a time: their change stays in the cache


class DenseInverse:
    """B⁻¹ = M − Σ u_k v_kᵀ.

    Each pivot adds one term u vᵀ. They are folded into M in batches, since one product of rank 50
    takes hardly longer than one of rank 1. M is stored transposed, so that its columns are rows.
    """

    def __init__(self, B: Matrix) -> None:
        m = B.shape[0]
        batch = min(16 + m // 20, 100)
        self._transpose = _inverse_transposed(B)
        self._u, self._v = np.empty((2, batch, m))
        self._pending = 0

    def solve(self, a: Vector) -> Vector:
        used = a.nonzero()[0]
        if 3 * len(used) + _SMALL < len(a):
            x = a[used].dot(self._transpose.take(used, axis=0))
        else:
            x = a.dot(self._transpose)
        if k := self._pending:
            x -= self._v[:k].dot(a).dot(self._u[:k])
        return x

    def solve_transposed(self, c: Vector) -> Vector:
        y = self._transpose.dot(c)
        if k := self._pending:
            y -= self._u[:k].dot(c).dot(self._v[:k])
        return y

    def row(self, i: int) -> Vector:
        k = self._pending
        y = self._transpose[:, i] - self._u[:k, i].dot(self._v[:k])
        y[abs(y) < _NOISE] = 0  # so that a sparse row stays sparse
        return y

    def update(self, r: int, column: Vector, inverse_row: Vector) -> None:
        k, pivot = self._pending, column[r]
        np.divide(column, pivot, out=self._u[k])
        self._u[k, r] -= 1 / pivot
        self._v[k] = inverse_row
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
        in_place = 2 * len(touched) + _SMALL > len(self._transpose)
        for start in range(0, len(self._transpose) if in_place else len(touched), _BLOCK):
            span = slice(start, start + _BLOCK)
            block = span if in_place else touched[span]
            self._transpose[block] -= v[:, block].T @ u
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
