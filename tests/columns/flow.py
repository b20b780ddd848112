"""Multi-commodity flow by paths: a model for the constructor that is not cutting stock."""

import random
from dataclasses import dataclass

from simplexlab import Column, LinearProgram, MatrixConstructor, Row, Variable


@dataclass(frozen=True)
class ShortestPath:
    """The generator of one commodity: Bellman and Ford's method, with the arcs' duals as tolls."""

    commodity: str
    source: int
    sink: int
    arcs: dict

    def __call__(self, duals):
        best = {self.source: (0, [])}
        for _ in self.arcs:
            for arc, (tail, head, cost, _) in self.arcs.items():
                if tail in best:
                    length = best[tail][0] + duals.cost_weight * cost + max(0, -duals[arc])
                    if head not in best or length < best[head][0]:
                        best[head] = (length, [*best[tail][1], arc])
        if self.sink in best:
            path = best[self.sink][1]
            cost = sum(self.arcs[arc][2] for arc in path)
            yield Column(cost, dict.fromkeys([self.commodity, *path], 1), data=path)


def network(seed, nodes=5, density=0.7):
    """By name: arcs (tail, head, cost, capacity), and commodities (source, sink, demand)."""
    rng = random.Random(seed)
    pairs = [(u, v) for u in range(nodes) for v in range(nodes) if u != v]
    arcs = {
        f"a{u}_{v}": (u, v, rng.randint(1, 9), rng.randint(1, 9))
        for u, v in pairs
        if rng.random() < density
    }
    return arcs, {f"k{k}": (*rng.choice(pairs), rng.randint(1, 8)) for k in range(3)}


def path_matrix(arcs, commodities):
    """A master with no column at all."""
    matrix = MatrixConstructor()
    demands = [demand for *_, demand in commodities.values()]
    matrix.add_rows("demands", commodities, lower=demands, upper=demands)
    matrix.add_rows("arcs", arcs, upper=[arc[3] for arc in arcs.values()])
    for name, (source, sink, demand) in commodities.items():
        matrix.add_generator(name, ShortestPath(name, source, sink, arcs), at_most=demand)
    return matrix


def arc_program(arcs, commodities):
    """The same problem with a variable for each commodity on each arc."""
    variables = [Variable(f"{k}{a}", arcs[a][2]) for k in commodities for a in arcs]
    rows = [Row(a, {f"{k}{a}": 1 for k in commodities}, upper=arcs[a][3]) for a in arcs]
    for k, (source, sink, demand) in commodities.items():
        for node in {source, sink, *(end for arc in arcs.values() for end in arc[:2])}:
            net = demand * ((node == source) - (node == sink))
            entries = {f"{k}{a}": (u == node) - (v == node) for a, (u, v, *_) in arcs.items()}
            rows.append(Row(f"{k}n{node}", entries, lower=net, upper=net))
    return LinearProgram(variables, rows)
