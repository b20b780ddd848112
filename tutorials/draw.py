"""Draw the lessons' pictures into images/, with `simplexlab.plots`."""

from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import simplexlab as sl
from simplexlab import plots

HERE = Path(__file__).parent
WORKSHOP = "max z = 8x + 5y; wood: 2x + y <= 16; hours: x + y <= 10; glass: x <= {panes}"
FEED = "min z = 2x + 3y; x + y >= 4; 3x + y >= 6; x <= 3"
WHOLE = "max z = 7x + 4y; 4x + 2y <= 15; x + y <= 5; x, y integer"


def solved(run):
    run.solve()
    return run


def with_level_lines(lp, *, ax):
    plots.region(lp, ax=ax)
    for z in (20, 40):
        ax.plot([0, z / 8], [z / 5, 0], color="#007a59", linestyle="-.", linewidth=1.2)
        ax.annotate(f"z = {z}", (z / 16, z / 10), (5, 3), textcoords="offset points")


def after_a_cut():
    run = solved(sl.Simplex(sl.parse(WHOLE), relax=True))
    cut = run.gomory_cut("x")
    return sl.solve(sl.parse(WHOLE).with_row(cut.row))


def pictures():
    """By name: what draws the picture, and its subject."""
    workshop = sl.parse(WORKSHOP.format(panes=7))
    relaxed = sl.read(HERE / "two-patterns.json").relax()
    mill = sl.read(HERE / "orders.csv")
    reels = sl.Mill([sl.Order(22, 30), sl.Order(35, 20), sl.Order(42, 12)])
    return {
        "workshop": (with_level_lines, workshop),
        "path": (plots.region, solved(sl.Simplex(workshop))),
        "phase-one": (plots.region, solved(sl.Simplex(sl.parse(FEED)))),
        "degenerate": (plots.region, sl.parse(WORKSHOP.format(panes=8))),
        "value-curve": (plots.curve, sl.solve(workshop).value_curve(limit="wood")),
        "generation": (plots.convergence, sl.ColumnGeneration(reels.to_matrix(width=100))),
        "tree": (plots.tree, sl.solve(sl.parse(WHOLE))),
        "cut": (plots.region, after_a_cut()),
        "map": (plots.segment_map, sl.Segment(1, 1.1), [2.1, 2.5, 2.9]),
        "reflection": (plots.reflection, sl.BoxMethod(relaxed, radius=0.25, seed=0).step()),
        "shift-cost": (plots.shift_cost, relaxed, "p1"),
        "plan": (plots.plan, sl.cut(mill, width=250)),
    }


def draw_all(folder):
    for name, (draw, *subject) in pictures().items():
        path = folder / f"{name}.png"
        figure = Figure(figsize=(6.4, 4.2), layout="constrained")
        draw(*subject, ax=figure.add_subplot())
        figure.savefig(path, dpi=110)
        with Image.open(path) as image:  # a palette makes the file a third of the size
            small = image.convert("RGB").quantize(256, dither=Image.Dither.NONE)
        small.save(path, optimize=True)


if __name__ == "__main__":
    draw_all(HERE / "images")
