"""Good points early, by small searches on the side. They prove nothing, and need not.

The first dives from the root. Each later one frees a few related variables and keeps the others
in the incumbent's intervals: for a mill, it tries all changes to the set counts of a few patterns.
"""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Sequence

from simplexlab.simplex.branching.gaps import Restriction
from simplexlab.simplex.branching.guided import Guide
from simplexlab.simplex.branching.judges import Believer
from simplexlab.simplex.branching.nodes import Node, Outcome
from simplexlab.simplex.branching.penalties import PseudoCosts
from simplexlab.simplex.branching.problem import Problem
from simplexlab.simplex.branching.search import Search
from simplexlab.stepping import Clock, OutOfTime

_NODES = 60
_FIRST_SIZE = 12
_LEAST_SIZE = 4


class Neighbourhoods:
    """Spends about `effort` nodes for each of the main tree's, and fewer as its luck runs out."""

    def __init__(self, problem: Problem, experience: PseudoCosts, seed: int, effort: float) -> None:
        self._problem, self._effort = problem, effort
        self._guide = Guide(problem, experience, Believer(problem))
        self._chance = random.Random(seed)
        self._columns = sorted(set(problem.exact.gaps.columns.tolist()))
        self._rows_of, self._columns_in = _incidence(problem, self._columns)
        self._size = float(_FIRST_SIZE)
        self._credit = 0.0
        self._failures = 0
        self._dived = False

    def take_turn(self, clock: Clock) -> None:
        """Search if it is time to. Called once before each node of the main tree."""
        problem = self._problem
        if not self._dived:
            self._dived = True
            self._search((), _NODES + 2 * len(self._columns), clock, first_only=True)
            return
        self._credit += self._effort * self._luck()
        if self._credit < 0 or not problem.incumbent or len(self._columns) <= _FIRST_SIZE:
            return
        before, free = problem.best, self._related(round(self._size))
        kept = [r for r in problem.confinement(problem.incumbent.x) if r.column not in free]
        search = self._search(kept, _NODES, clock)
        self._credit -= len(search.nodes)
        self._failures = 0 if problem.best < before else self._failures + 1
        # Aim at neighbourhoods that can just be searched to the end.
        self._size *= 0.9 if search.frontier else 1.1
        self._size = min(max(self._size, _LEAST_SIZE), 0.8 * len(self._columns))

    def _luck(self) -> float:
        """1 after a success; it halves each time the failures have covered all variables."""
        return max(0.05, math.pow(0.5, self._failures * self._size / len(self._columns) / 2))

    def _related(self, size: int) -> set[int]:
        """About `size` variables, gathered row by row from a random one."""
        chance = self._chance
        free: dict[int, None] = {}
        rows: list[int] = []
        while len(free) < size:
            row = rows.pop(chance.randrange(len(rows))) if rows else None
            columns = self._columns if row is None else self._columns_in[row]
            for j in chance.sample(columns, min(len(columns), 1 if row is None else size // 2)):
                if j not in free:
                    free[j] = None
                    rows += self._rows_of[j]
        return set(free)

    def _search(
        self, kept: Sequence[Restriction], limit: int, clock: Clock, *, first_only: bool = False
    ) -> Search:
        problem, before = self._problem, self._problem.best
        root = Node(0, own=kept)
        if kept and problem.incumbent:
            root.start = problem.floats.engine(Node(0), problem.incumbent.basis)
        search = Search(problem, [root], "diving", self._guide)
        for _ in range(limit):
            if clock.expired:
                raise OutOfTime
            if search.advance(clock)[1].outcome == Outcome.UNBOUNDED or not search.frontier:
                break
            if first_only and problem.best < before:
                break
        return search


def _incidence(
    problem: Problem, columns: Sequence[int]
) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
    """The rows of each of the `columns`, and those of the columns that are in each row."""
    rows_of = {j: problem.exact.form.matrix.entries(j)[0].tolist() for j in columns}
    columns_in = defaultdict(list)
    for j, rows in rows_of.items():
        for i in rows:
            columns_in[i].append(j)
    return rows_of, columns_in
