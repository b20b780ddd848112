"""Draw the pictures of the README and the manual again: python docs/images/draw.py"""

import io
from pathlib import Path

from matplotlib import pyplot
from PIL import Image

import simplexlab as sl
from simplexlab import plots


def solved(model):
    run = sl.Simplex(model)
    run.solve()
    return run


def four_orders():
    """Four orders, rounded by Box's method."""
    orders = [sl.Order(45, 25), sl.Order(36, 26), sl.Order(31, 37), sl.Order(14, 28)]
    return sl.cut(orders, width=100, set_length=(0.98, 1.02), shortage_cost=4, method="box")


def two_patterns():
    """The relaxed optimum of two orders and two patterns, with sets from 1 to 1.1 long."""
    rows = [
        sl.SoftRow("a", min=10, max=11, shortage_cost=12, surplus_cost=2),
        sl.SoftRow("b", min=11, max=12, shortage_cost=9, surplus_cost=1),
    ]
    columns = [
        sl.SegmentColumn("p1", 10, {"a": 2, "b": 1}, (1, 1.1)),
        sl.SegmentColumn("p2", 10, {"a": 1, "b": 3}, (1, 1.1)),
    ]
    return sl.SegmentProblem(rows, columns).relax()


WHOLE = "max 8x + 5y; x + y <= 6; 9x + 5y <= 45; x, y integer"

PICTURES = {
    "region": lambda: plots.region(solved(sl.examples.product_mix())),
    "cube": lambda: plots.region(solved(sl.examples.klee_minty(3))),
    "map": lambda: plots.segment_map(sl.Segment(1, 1.2), [2.2, 3.8]),
    "shift-cost": lambda: plots.shift_cost(two_patterns().round("box"), "p1"),
    "reflection": lambda: plots.reflection(sl.BoxMethod(two_patterns(), wide=True).step()),
    "tree": lambda: plots.tree(sl.solve(sl.parse(WHOLE))),
    "plan": lambda: plots.plan(four_orders()),
}


def draw_all(folder):
    for name, picture in PICTURES.items():
        figure, drawn = picture().figure, io.BytesIO()
        figure.savefig(drawn, dpi=120)
        pyplot.close(figure)
        # A palette makes the file a third of the size.
        small = Image.open(drawn).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE)
        small.save(folder / f"{name}.png", optimize=True)


if __name__ == "__main__":
    draw_all(Path(__file__).parent)
