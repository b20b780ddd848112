"""Reduced costs of the right sign, which the dual method needs to start."""

from __future__ import annotations

import numpy as np

from simplexlab.simplex.matrix import Indices
from simplexlab.simplex.state import BasicSolution


def beyond_flipping(state: BasicSolution) -> Indices:
    """The variables that would improve the objective, and have no bound to be moved to."""
    wrong = state.improving()
    return wrong[state.upper[wrong] - state.lower[wrong] == state.arithmetic.infinity]


def set_costs_aside(state: BasicSolution, columns: Indices) -> None:
    """Change the costs of these `columns` so that their reduced costs are 0.

    The dual method then still finds a feasible basis, from which the primal method can finish.
    """
    state.cost = state.cost.copy()
    state.cost[columns] -= state.reduced[columns]
    state.reduced[columns] = state.arithmetic.ratio(0, 1)


def box_in(state: BasicSolution) -> None:
    """Set up the auxiliary problem min cᵀx, A x = 0, with x in a unit box of its open directions.

    All its variables are bounded, so the dual method can start on it. Its optimum is minus the
    least total of reduced costs with a wrong sign, so its optimal basis has none if any has none.
    """
    infinity = state.arithmetic.infinity
    open_below, open_above = state.lower == -infinity, state.upper == infinity
    # A free variable gets a wide box, which soon draws it into the basis, where it belongs.
    size = np.where(open_below & open_above, 1000.0, 1.0)
    state.lower, state.upper = -size * open_below, size * open_above
    state.rhs = np.zeros(len(state.rhs))
    state.place(state.reduced < 0)
