"""What a rounding method hands back, before any bound is worked out."""

from __future__ import annotations

from dataclasses import dataclass

from simplexlab.arithmetic import Number
from simplexlab.display import Values


@dataclass(frozen=True)
class Search:
    """An admissible `y` in Fractions, and what the method learnt on its way there.

    `lower_bound` and `proven` speak of what the method minimises. `interrupted` means Ctrl-C.
    `note` is a sentence for the report on how the method went.
    """

    y: Values
    lower_bound: Number | None = None
    proven: bool = False
    interrupted: bool = False
    note: str = ""
