"""What a mill is asked to make."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from simplexlab.arithmetic import Numeric


@dataclass(frozen=True)
class Order:
    """Rolls of one width: a `demand`, or a `min` and a `max`."""

    width: Numeric
    demand: Numeric = None
    _: KW_ONLY
    name: str = ""
    min: Numeric = None
    max: Numeric = None
    shortage_cost: Numeric = None
    surplus_cost: Numeric = None
    shortest_set: Numeric = None
    longest_set: Numeric = None


@dataclass(frozen=True)
class Machine:
    """A paper machine and its winder."""

    width: Numeric
    _: KW_ONLY
    name: str = ""
    cost: Numeric = 1
    edge_trim: Numeric = 0
    knives: int | None = None


@dataclass(frozen=True)
class Mill:
    """Orders, and the machines that can cut them."""

    orders: Sequence[Order]
    machines: Sequence[Machine] = ()
