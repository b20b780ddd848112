"""How marks look. Two styles that share a picture differ in more than their colour."""

from __future__ import annotations

from typing import NamedTuple

# Okabe and Ito's colours, which most people with a colour deficiency can tell apart.
BLUE, SKY, GREEN, RED, ORANGE, PURPLE = (
    "#0072b2", "#56b4e9", "#009e73", "#d55e00", "#e69f00", "#cc79a7",
)  # fmt: skip
INK, GREY, PALE, WHITE = "#1a1a1a", "#6b6b6b", "#c8c8c8", "#ffffff"
TINTS = ("#a8d4f2", "#f6d186", "#9bd9c3", "#ecc3da", "#f5efa0", "#f2b896", "#cfc8ee", "#dbe7b4")

DASHED, DOTTED, DASH_DOT = (5.0, 3.0), (1.2, 2.4), (7.0, 2.5, 1.2, 2.5)


class Style(NamedTuple):
    """An outline of some `colour`, `width` and `dash`, and a `fill`. Lengths are in pixels.

    A `marker` is one of matplotlib's "o", "s", "D", "^", "v", "x" and "*", and is `size` across.
    """

    colour: str = INK
    width: float = 1.2
    dash: tuple[float, ...] = ()
    fill: str = ""
    opacity: float = 1.0
    hatched: bool = False
    marker: str = ""
    size: float = 7.0


def solid(marker: str, colour: str, size: float = 7.0) -> Style:
    """A filled marker."""
    return Style(colour, fill=colour, marker=marker, size=size)


def hollow(marker: str, colour: str, size: float = 7.0) -> Style:
    """A marker that is white inside."""
    return Style(colour, 1.5, fill=WHITE, marker=marker, size=size)


GUIDE = Style(GREY, 0.9, DOTTED)
CURVE = Style(BLUE, 2.2)
OMEGA = Style("#5fc4a8", 8.0)
BEST = Style(INK, 0.8, fill=ORANGE, marker="*", size=17)
NOW = Style(RED, 2.0, marker="o", size=16)


def shade(level: int, levels: int) -> str:
    """The colour of one of a landscape's levels: the higher, the darker."""
    share = level / max(levels - 1, 1)
    pairs = zip((253, 253, 250), (132, 158, 184))
    return "#" + "".join(f"{round(low + share * (high - low)):02x}" for low, high in pairs)
