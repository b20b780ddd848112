"""A linear program as a textbook prints it. `simplexlab.parse` reads the text back."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from simplexlab.display import Block, Cell, Names, Sum, Table, count, format_number
from simplexlab.model.program import LinearProgram, Row, Variable, default_row_name

_MOST_ROWS = 60
_MOST_TERMS = 30


def model_blocks(lp: LinearProgram) -> Iterator[Block]:
    """The objective, the rows, and always the sign restrictions, since x ≥ 0 is easily missed."""
    costs = [(v.cost, v.name) for v in lp.variables if v.cost] + [(lp.constant, "")]
    restrictions = list(_restrictions(lp))
    lines: list[list[Cell]] = [[lp.sense, f"{lp.objective_name} =", _sum(costs)]]
    for index, row in enumerate(lp.rows[:_MOST_ROWS]):
        label = "" if row.name == default_row_name(index) else f"{row.name}:"
        lines.append(["" if index else "s.t.", *_row(row, label)])
    lines += [["", *line] for line in restrictions[:_MOST_ROWS]]
    width = max(map(len, lines))
    columns = zip(*(line + [""] * (width - len(line)) for line in lines))
    kept = [
        (column, side) for column, side in zip(columns, "lrllr") if any(c != "" for c in column)
    ]
    yield Table((), list(zip(*(c for c, _ in kept))), align="".join(side for _, side in kept))
    longest = max([len(costs) - 1, *(len(row.entries) for row in lp.rows)])
    if max(len(lp.rows), len(restrictions)) > _MOST_ROWS or longest > _MOST_TERMS:
        size = f"{count(len(lp.rows), 'row')} and {count(len(lp.variables), 'variable')}"
        yield f"This is only a part of the model, which has {size}."


def _sum(terms: list[tuple[Fraction, str]]) -> Sum:
    terms = [term for term in terms if term[0]]
    return Sum(terms if len(terms) <= _MOST_TERMS else [*terms[:_MOST_TERMS], (1, "…")])


def _limits(label: str, middle: Cell, lower: Fraction | None, upper: Fraction | None) -> list[Cell]:
    """The cells: label and lower limit, expression, relation, right-hand side."""
    if upper is None:
        return [label, middle, "≥", "-∞" if lower is None else lower]
    if lower is None or lower == upper:
        return [label, middle, "≤" if lower is None else "=", upper]
    return [f"{label} {format_number(lower)} ≤".lstrip(), middle, "≤", upper]


def _row(row: Row, label: str) -> list[Cell]:
    terms = [(a, name) for name, a in row.entries.items()]
    if len(terms) == 1 and terms[0][0] == 1 and _reads_as_bound(row):
        label = f"{row.name}:"
    return _limits(label, _sum(terms), row.lower, row.upper)


def _reads_as_bound(row: Row) -> bool:
    """Whether this row on one variable, printed with no name, would pass for a sign restriction."""
    return any(limit is not None and limit <= 0 for limit in (row.lower, row.upper))


def _restrictions(lp: LinearProgram) -> Iterator[list[Cell]]:
    groups: dict[tuple[object, ...], list[Variable]] = {}
    for v in lp.variables:
        groups.setdefault((v.lower, v.upper), []).append(v)
    for members in groups.values():
        lower, upper = members[0].lower, members[0].upper
        if lower is None and upper is None:
            yield ["", _names(members), "free"]
        elif (lower, upper) in ((0, None), (None, 0)):
            yield _limits("", _names(members), lower, upper)
        elif lower is None:
            yield ["bound -∞ ≤", _names(members), "≤", upper]
        else:
            yield _limits("bound", _names(members), lower, upper)
    for word in ("integer", "semicontinuous"):
        if members := [v for v in lp.variables if getattr(v, word)]:
            yield ["", _names(members), word]
    for segment in dict.fromkeys(v.segment for v in lp.variables if v.segment):
        members = [v for v in lp.variables if v.segment == segment]
        yield ["", _names(members), f"in segments {segment}"]


def _names(variables: list[Variable]) -> Names:
    names = [variable.name for variable in variables]
    return Names(names if len(names) <= _MOST_TERMS else [*names[:_MOST_TERMS], "…"])
