"""A node as a solver treats it: in floats, with more drawn from each tableau than its optimum.

Floats propose and `SafeBounds` proves. What cannot be proven so is left to exact arithmetic.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from simplexlab.arithmetic import Vector
from simplexlab.simplex.branching import textbook
from simplexlab.simplex.branching.gaps import Restriction, Sides
from simplexlab.simplex.branching.nodes import Branch, Move, Node, Outcome, Verdict
from simplexlab.simplex.branching.penalties import PseudoCosts, least_slopes
from simplexlab.simplex.branching.problem import Problem
from simplexlab.simplex.branching.relaxations import NEAR, Violations
from simplexlab.simplex.branching.safe_bounds import SafeBounds
from simplexlab.simplex.engine import Engine
from simplexlab.simplex.matrix import Indices
from simplexlab.stepping import Clock, Status

_MOST_CANDIDATES = 60
_MOST_ROUNDS = 20
_MARGIN = 1e-9


class Pushes(NamedTuple):
    """For each of the `violations`, down (row 0) and up (row 1): how far, and its least slope."""

    violations: Violations
    distances: Vector
    slopes: Vector
    inverse_rows: Vector


class Guide:
    """Examines nodes in floats. All its objectives are in the units of the scaled form.

    With `prove`, a node is closed or narrowed only by a safe bound. Without, floats are believed.
    """

    def __init__(self, problem: Problem, experience: PseudoCosts, *, prove: bool) -> None:
        self._problem, self._lps, self._experience = problem, problem.floats, experience
        self._unit = self._lps.scaling.cost
        self._safe: SafeBounds | None = None
        if prove:
            self._safe = SafeBounds(self._lps.form, problem.exact.form, self._lps.scaling.columns)
        self._best = self._target = self._cutoff = math.inf

    def examine(self, node: Node, engine: Engine, clock: Clock) -> Verdict | None:
        """Solve, narrow and solve again, until the node closes or must branch; None if in doubt."""
        self._aim()
        move, rounds = node.move, 0
        while True:
            status = self._lps.run(engine, clock, self._cutoff)
            if status == Status.UNBOUNDED:
                return None
            if status == Status.INFEASIBLE:
                return self._infeasible(node, engine)
            z = float(engine.state.objective)
            if move and not rounds:
                rise = min(z, self._cutoff) - move.objective
                self._experience.learn(move.family, node.own[0].up, rise / move.distance)
            if z >= self._cutoff or status == Status.LIMIT or self._ties(z):
                return self._prune(engine, z)
            violations = self._lps.violations(engine)
            if not len(violations.families):
                if self._safe:
                    return None
                return textbook.admit(self._problem, self._lps, engine, clock)
            pushes = self._pushes(engine, violations)
            forced = self._forced(engine, z, pushes) if rounds < _MOST_ROUNDS else []
            if not forced:
                return self._branch(node, engine, z, pushes)
            self._narrow(node, engine, forced)
            rounds += 1

    def _aim(self) -> None:
        """A bound over `_target` closes a node. Pivoting stops at `_cutoff`, safely past it."""
        problem = self._problem
        if problem.best == self._best:
            return
        self._best = problem.best
        if self._safe:
            self._target = math.nextafter(float(problem.best - problem.spacing), math.inf)
            self._target /= self._unit
            self._cutoff = self._target + _MARGIN * (1 + abs(self._target))
            self._safe.look_below(float(problem.best) / self._unit)
        else:
            self._target = self._cutoff = problem.float_target() / self._unit

    def _ties(self, z: float) -> bool:
        """Whether z may equal the incumbent's value, which only exact arithmetic can settle."""
        return bool(self._safe) and z * self._unit >= self._best - _MARGIN * abs(z * self._unit)

    # Closing a node

    def _prune(self, engine: Engine, z: float) -> Verdict | None:
        if self._safe:
            z = float(self._safe.least(engine.state.duals[None], *self._safe.box(engine.form))[0])
        if z < self._target:
            return None
        return self._closed(z, engine)

    def _infeasible(self, node: Node, engine: Engine) -> Verdict | None:
        if self._safe and not (engine.form.lower > engine.form.upper).any():
            assert engine.farkas is not None
            box = self._safe.box(engine.form)
            if not self._safe.least(-engine.farkas[None], *box, costs=False)[0] > 0:
                return None
        if node.implied or (self._safe and self._best < math.inf):  # there may be worse points
            return self._closed(math.inf, engine)
        return Verdict(Outcome.INFEASIBLE, math.inf, engine)

    def _closed(self, z: float, engine: Engine) -> Verdict:
        """A pruned node. Its proof took the incumbent as a ceiling, and shows no more than that."""
        return Verdict(Outcome.PRUNED, min(z * self._unit, self._best), engine)

    # Narrowing it

    def _narrow(self, node: Node, engine: Engine, implied: list[Restriction]) -> None:
        node.implied = (*node.implied, *implied)
        self._lps.restrict(engine, implied)

    def _pushes(self, engine: Engine, violations: Violations) -> Pushes:
        families, x, below, above = violations
        distances = np.array([x - below, above - x])
        if len(families) > _MOST_CANDIDATES:
            scores = _scores(distances * self._experience.slopes(families), distances)
            kept = np.argsort(-scores, kind="stable")[:_MOST_CANDIDATES]
            return self._pushes(engine, Violations(*(field[kept] for field in violations)))
        columns = self._lps.gaps.columns[families]
        return Pushes(violations, distances, *least_slopes(engine.state, columns))

    def _bounds(self, engine: Engine, z: float, pushes: Pushes, up: Indices, k: Indices) -> Vector:
        """The bound on side `up[i]` of the gap of violation `k[i]`, for each i."""
        slopes, distances = pushes.slopes[up, k], pushes.distances[up, k]
        if not self._safe:
            return z + slopes * distances
        slopes = np.minimum(slopes, 2 * (self._cutoff - z) / distances)  # more only adds error
        duals = engine.state.duals + (slopes * (1 - 2 * up))[:, None] * pushes.inverse_rows[k]
        families, _, below, above = pushes.violations
        box = np.repeat(np.array(self._safe.box(engine.form))[:, None], len(k), axis=1)
        new = np.where(up, above[k], below[k])
        box[1 - up, np.arange(len(k)), self._lps.gaps.columns[families[k]]] = new
        return self._safe.least(duals, *box)

    def _forced(self, engine: Engine, z: float, pushes: Pushes) -> list[Restriction]:
        """Where the penalty alone closes one side of a gap, the variable is on the other side."""
        up, k = (pushes.slopes * pushes.distances > self._cutoff - z).nonzero()
        if not len(k):
            return []
        closed = self._bounds(engine, z, pushes, up, k) > self._target
        return [self._sides(pushes, i)[1 - side] for side, i in zip(up[closed], k[closed])]

    def _fixed_by_reduced_costs(self, engine: Engine, z: float) -> list[Restriction]:
        """A non-basic x_j costs |d_j| for each unit it moves, so it can afford only so many."""
        if self._cutoff == math.inf:
            return []
        state, gaps = engine.state, self._lps.gaps
        d = state.reduced[gaps.columns]
        span = (engine.form.upper - engine.form.lower)[gaps.columns]
        families = (abs(d) > (self._cutoff - z) / np.maximum(span, 1e-30) + 1e-7).nonzero()[0]
        if not len(families):
            return []
        columns, d = gaps.columns[families], d[families]
        x = state.x[columns]
        if self._safe:
            duals = state.duals[None]
            box = self._safe.box(engine.form)
            z = float(self._safe.least(duals, *box)[0])
            _, (reduced,), (error,) = self._safe.reduced_costs(duals)
            d = np.sign(d) * np.maximum(np.sign(d) * reduced[columns] - error[columns], 1e-30)
            x = np.where(d > 0, box[0][columns], box[1][columns])
        reach = x + (self._cutoff - z) / d
        reach[~(abs(reach) < 1e9 * abs(gaps.r[families]))] = 0  # too far for floats: in no gap
        below, above = gaps.around(reach, families)
        inside = np.minimum(reach - below, above - reach) > 100 * NEAR * abs(gaps.r[families])
        inside &= (engine.form.lower[columns] < reach) & (reach < engine.form.upper[columns])
        sides = self._problem.float_sides
        return [sides(families[i], below[i], above[i])[int(d[i] < 0)] for i in inside.nonzero()[0]]

    # Branching

    def _branch(self, node: Node, engine: Engine, z: float, pushes: Pushes) -> Verdict | None:
        """Branch where both sides promise to raise the bound most."""
        families, distances = pushes.violations.families, pushes.distances
        rises = distances * (pushes.slopes + self._experience.slopes(families)) / 2
        k = int(_scores(rises, distances).argmax())
        bounds = self._bounds(engine, z, pushes, np.arange(2), np.full(2, k)) * self._unit
        if node.parent is None and bounds.min() == -math.inf:
            return None
        branches = [
            Branch(
                side,
                max(node.bound, float(bounds[up])),
                z * self._unit + float(distances[up, k] * pushes.slopes[up, k]) * self._unit,
                Move(int(families[k]), float(distances[up, k]), z),
            )
            for up, side in enumerate(self._sides(pushes, k))
        ]
        if rises[1, k] <= rises[0, k]:
            branches.reverse()
        if fixed := self._fixed_by_reduced_costs(engine, z):
            self._narrow(node, engine, fixed)
        bound = min(branch.bound for branch in branches)
        return Verdict(Outcome.BRANCHED, bound, engine, branches)

    def _sides(self, pushes: Pushes, k: int) -> Sides:
        families, _, below, above = pushes.violations
        return self._problem.float_sides(int(families[k]), below[k], above[k])


def _scores(rises: Vector, distances: Vector) -> Vector:
    """The product of the two sides' rises. Where nothing rises, the depth in the gap decides."""
    down, up = rises + 1e-7 * distances / distances.sum(axis=0)
    return down * up
