"""The plans on a list of patterns as one program, in which a firm minimum is a hard limit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from simplexlab.arithmetic import Numeric
from simplexlab.mill.bounds import tightened_rows
from simplexlab.mill.job import Job, Pattern, Runs
from simplexlab.model import LinearProgram, Variable
from simplexlab.rounding.programs import deviations, ranged_row


def plan_program(job: Job, sets: Mapping[Pattern, int | None]) -> LinearProgram:
    """min F(y), where each pattern makes its number of `sets`, or any number if that is None."""
    variables, rows = [], tightened_rows(job)
    entries: dict[str, dict[str, int]] = {row.name: {} for row in rows}
    for k, (pattern, p) in enumerate(sets.items()):
        name, cost, segment = f"y{k}", job.mill.machines[pattern.machine].cost, job.segment(pattern)
        if p is None:
            variables.append(Variable(name, cost, segment=segment))
        else:
            variables.append(Variable(name, cost, lower=p * segment.r, upper=p * segment.R))
        for i, count in pattern.counts:
            entries[rows[i].name][name] = count
    firm = {row.name for row, is_firm in zip(rows, job.firm) if is_firm}
    for deviation in deviations(rows):
        if deviation.entry < 0 or deviation.row not in firm:
            variables.append(Variable(deviation.name, deviation.cost))
            entries[deviation.row][deviation.name] = deviation.entry
    return LinearProgram(variables, [ranged_row(row, entries[row.name]) for row in rows])


def runs_of(patterns: Iterable[Pattern], x: Mapping[str, Numeric]) -> Runs:
    """A point of that program, by pattern."""
    return {pattern: x[f"y{k}"] for k, pattern in enumerate(patterns) if x[f"y{k}"]}
