"""A linear program from arrays, under SciPy's names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from simplexlab.arithmetic import to_bound, to_fraction
from simplexlab.display import count
from simplexlab.errors import InputError, quoted
from simplexlab.model.program import LinearProgram, Row, Variable, default_row_name


def from_arrays(
    c: Any,
    A_ub: Any,
    b_ub: Any,
    A_eq: Any,
    b_eq: Any,
    bounds: Any,
    sense: str,
    names: Sequence[str] | None,
) -> LinearProgram:
    costs = _vector(c, "c")
    names = [f"x{j + 1}" for j in range(len(costs))] if names is None else _items(names, "names")
    _check_length(names, len(costs), "names", "c")
    variables = [
        Variable(name, cost, lower=lower, upper=upper)
        for name, cost, (lower, upper) in zip(names, costs, _bounds(bounds, len(costs)))
    ]
    rows: list[Row] = []
    for kind, A, b in (("ub", A_ub, b_ub), ("eq", A_eq, b_eq)):
        if (A is None) != (b is None):
            raise InputError(f"A_{kind} and b_{kind} go together")
        if A is None:
            continue
        lines, limits = _matrix(A, f"A_{kind}"), _vector(b, f"b_{kind}")
        _check_length(limits, len(lines), f"b_{kind}", f"A_{kind}")
        for i, (line, limit) in enumerate(zip(lines, limits)):
            _check_length(line, len(costs), f"A_{kind}[{i}]", "c")
            lower = limit if kind == "eq" else None
            name = default_row_name(len(rows))
            rows.append(Row(name, dict(zip(names, line)), lower=lower, upper=limit))
    return LinearProgram(variables, rows, sense=sense)


def _is_sequence(value: Any) -> bool:
    listed = isinstance(value, Iterable) or hasattr(value, "__getitem__")
    return listed and not isinstance(value, str | Mapping) and getattr(value, "ndim", 1) > 0


def _items(values: Any, place: str) -> list[Any]:
    if not _is_sequence(values):
        raise InputError(f"expected a sequence, not {quoted(values)}", place)
    return list(values)


def _vector(values: Any, place: str) -> list[Fraction]:
    return [to_fraction(value, f"{place}[{j}]") for j, value in enumerate(_items(values, place))]


def _matrix(A: Any, place: str) -> list[list[Fraction]]:
    for unpack in ("toarray", "tolist"):  # sparse matrices; numpy's and sympy's
        A = getattr(A, unpack)() if hasattr(A, unpack) else A
    return [_vector(line, f"{place}[{i}]") for i, line in enumerate(_items(A, place))]


def _check_length(values: Sequence[Any], length: int, place: str, other: str) -> None:
    if len(values) != length:
        found = count(len(values), "entry", "entries")
        raise InputError(f"it has {found}, but {other} calls for {length}", place)


def _bounds(bounds: Any, n: int) -> Iterator[tuple[Fraction | None, Fraction | None]]:
    pairs = _items((0, None) if bounds is None else bounds, "bounds")
    if pairs and not _is_sequence(pairs[0]):
        pairs = [pairs]
    pairs = pairs * n if len(pairs) == 1 else pairs
    _check_length(pairs, n, "bounds", "c")
    for j, pair in enumerate(pairs):
        place = f"bounds[{j}]"
        _check_length(_items(pair, place), 2, place, "(lower, upper)")
        yield to_bound(pair[0], -1, place), to_bound(pair[1], +1, place)
