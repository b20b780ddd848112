"""The two questions asked of a knapsack: its best fillings, and all of its good ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simplexlab.columns.knapsack.problem import Filling, Knapsack
from simplexlab.columns.knapsack.table import cells, tabulate_fillings
from simplexlab.columns.knapsack.tree import Tree
from simplexlab.stepping import Clock

# The most cells that the table may have, and the most that may be visited; a bit is kept for each.
_TABLE_LIMITS = {int: (2**21, 2**28), object: (2**18, 2**23)}
_COARSE_CELLS = 2**14


def best_fillings(
    knapsack: Knapsack, how_many: int = 1, *, tolerance: int = 0, clock: Clock | None = None
) -> list[Filling]:
    """Up to `how_many` fillings of positive value, best first.

    No filling is worth more than `tolerance` above the first.

    >>> from simplexlab.columns.knapsack import Item
    >>> best_fillings(Knapsack([Item(0, 45, 6, 2), Item(1, 36, 5, 2), Item(2, 14, 2, 3)], 100))
    [Filling(value=14, counts={1: 2, 2: 2})]
    """
    items = [item for item in knapsack.items if item.value > 0]
    knapsack = replace(knapsack, items=items).reduced()
    size, passes = cells(knapsack)
    most_size, most_visits = _TABLE_LIMITS[knapsack.dtype]
    if size <= most_size and size * passes <= most_visits:
        return tabulate_fillings(knapsack, how_many)
    found = tabulate_fillings(_coarsened(knapsack), how_many)
    return _improve(knapsack, found, tolerance, clock or Clock())[:how_many]


def _coarsened(knapsack: Knapsack) -> Knapsack:
    """A small knapsack whose fillings also fit `knapsack`: the widths are rounded up."""
    grid = cells(knapsack)[0] // _COARSE_CELLS + 1
    items = [item._replace(width=-(-item.width // grid)) for item in knapsack.items]
    return Knapsack(items, knapsack.capacity // grid, knapsack.pieces).reduced()


def _improve(
    knapsack: Knapsack, found: list[Filling], tolerance: int, clock: Clock
) -> list[Filling]:
    """`found`, with each better filling that branch and bound meets put in front."""
    tree = Tree(knapsack, floor=found[0].value + tolerance if found else 0)
    ceiling = max(item.value * knapsack.capacity // item.width for item in knapsack.items)
    for nodes in tree.walk(clock, only_best=True):
        best = int(np.argmax(nodes.value))
        if nodes.value[best] > tree.floor:
            found.insert(0, tree.filling(nodes, best))
            tree.floor = found[0].value + tolerance
        if tree.floor >= ceiling:
            break
    return found


def fillings_above(knapsack: Knapsack, floor: int, clock: Clock) -> Iterator[Filling]:
    """Every filling but the empty one that is worth more than `floor`. Values may be negative."""
    knapsack = knapsack.reduced()
    if not knapsack.items:
        return
    tree = Tree(knapsack, floor)
    for nodes in tree.walk(clock, only_best=False):
        if nodes.level == len(tree.items):
            fillings = (tree.filling(nodes, index) for index in range(len(nodes)))
            yield from (filling for filling in fillings if filling.counts)
