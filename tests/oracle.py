"""HiGHS as the judge of our answers, and random linear programs to ask it about."""

import random
from dataclasses import replace
from fractions import Fraction

import highspy
import numpy as np

from simplexlab import LinearProgram, Row, Variable

_STATUS = {"Optimal": "optimal", "Infeasible": "infeasible", "Unbounded": "unbounded"}


def _side(values, infinity):
    return np.array([infinity if value is None else float(value) for value in values])


def new_highs(**options):
    """Every instance in a process must ask for the same threads, or it refuses to run."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def load_highs(lp, **options):
    """A HiGHS instance that holds `lp`, without its gaps."""
    lp, highs = lp.relax(), new_highs(**options)
    index = {v.name: j for j, v in enumerate(lp.variables)}
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(lp.variables), len(lp.rows)
    model.col_cost_ = _side([v.cost for v in lp.variables], 0)
    model.col_lower_ = _side([v.lower for v in lp.variables], -np.inf)
    model.col_upper_ = _side([v.upper for v in lp.variables], np.inf)
    model.row_lower_ = _side([row.lower for row in lp.rows], -np.inf)
    model.row_upper_ = _side([row.upper for row in lp.rows], np.inf)
    model.offset_ = float(lp.constant)
    if lp.sense == "max":
        model.sense_ = highspy.ObjSense.kMaximize
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = np.cumsum([0] + [len(row.entries) for row in lp.rows])
    matrix.index_ = [index[name] for row in lp.rows for name in row.entries]
    matrix.value_ = [float(a) for row in lp.rows for a in row.entries.values()]
    highs.passModel(model)
    return highs


def highs_result(highs):
    """The status of a finished run in our words, and its optimum."""
    status = highs.modelStatusToString(highs.getModelStatus())
    return _STATUS.get(status, status), highs.getObjectiveValue() if status == "Optimal" else None


def ask_highs(lp):
    """(status, optimum) of `lp`'s relaxation."""
    highs = load_highs(lp, presolve="off")
    highs.run()
    status, objective = highs_result(highs)
    if status in _STATUS.values():
        return status, objective
    highs = load_highs(lp)
    for j in range(len(lp.variables)):  # "infeasible or unbounded": look for any point at all
        highs.changeColCost(j, 0)
    highs.run()
    return {"optimal": "unbounded", "infeasible": "infeasible"}[highs_result(highs)[0]], None


def random_lp(seed, size=6):
    """A small LP with every kind of row and bound, most often feasible and degenerate."""
    rng = random.Random(seed)
    n, m = rng.randint(1, size), rng.randint(0, size)
    point, variables, rows = {}, [], []
    for j in range(n):
        low, high = sorted(rng.choices(range(-3, 5), k=2))
        lower, upper = rng.choice(
            [(0, None)] * 4 + [(0, abs(high)), (low, high), (low, None), (None, high), (None, None)]
        )
        variables.append(Variable(f"x{j + 1}", rng.randint(-4, 4), lower=lower, upper=upper))
        point[f"x{j + 1}"] = rng.choice([v for v in (lower, upper) if v is not None] or [low])
        point[f"x{j + 1}"] += upper is None and rng.choice([0, 0, 1, 2])
    for i in range(m):
        entries = {
            name: Fraction(rng.randint(-4, 6), rng.choice([1, 1, 1, 2, 3]))
            for name in point
            if rng.random() < 0.7
        }
        if rows and rng.random() < 0.15:  # a redundant row, or one that contradicts its twin
            entries = {name: 2 * a for name, a in rng.choice(rows).entries.items()}
        at = sum(a * point[name] for name, a in entries.items())
        at += rng.randint(-3, 3) if rng.random() < 0.12 else 0
        low, high = at - rng.choice([0, 0, 1, 4]), at + rng.choice([0, 0, 2, 5])
        lower, upper = rng.choice([(None, high)] * 3 + [(low, None)] * 2 + [(at, at), (low, high)])
        rows.append(Row(f"r{i + 1}", entries, lower=lower, upper=upper))
    sense = rng.choice(["min", "max"])
    return LinearProgram(variables, rows, sense=sense, constant=rng.choice([0, 0, 7]))


def shuffled(lp, seed):
    """The same model with its rows and its variables in another order."""
    rng = random.Random(seed)
    rows, variables = (rng.sample(items, len(items)) for items in (lp.rows, lp.variables))
    return replace(lp, rows=rows, variables=variables)
