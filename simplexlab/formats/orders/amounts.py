"""Numbers as spreadsheets spell them: 1380, 1,380, 1.380,5 or 1 380."""

from __future__ import annotations

import re
from fractions import Fraction

from simplexlab.arithmetic import to_fraction
from simplexlab.errors import InputError, quoted
from simplexlab.formats.orders.cells import Stored

MARKS = (".", ",")

_SPELLED = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}([{group} '’])\d{{3}}(?:\1\d{{3}})*|\d*)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_MIXED_FRACTION = re.compile(r"(\d+) (\d+/\d+)", re.ASCII)


def readings(text: str) -> dict[str, Fraction]:
    """The value of a cell under each decimal mark that makes it a number.

    >>> [{mark: str(v) for mark, v in readings(t).items()} for t in ("1,380", "1,38", "12 3/4")]
    [{'.': '1380', ',': '69/50'}, {',': '69/50'}, {'.': '51/4', ',': '51/4'}]
    """
    if isinstance(text, Stored):
        return dict.fromkeys(MARKS, to_fraction(str(text)))
    bare = text.replace("−", "-").removeprefix("'")
    bare = bare[2:-1] if bare.startswith('="') and bare.endswith('"') else bare
    if mixed := _MIXED_FRACTION.fullmatch(bare):
        return dict.fromkeys(MARKS, to_fraction(mixed[1]) + to_fraction(mixed[2]))
    if re.fullmatch(r"\d+/\d+", bare, re.ASCII):
        return dict.fromkeys(MARKS, to_fraction(bare))
    values = {}
    for mark, pattern in _SPELLED.items():
        if re.match(r"[-+]?[.,]?\d", bare) and (match := pattern.fullmatch(bare)):
            digits = bare.replace(match[1], "") if match[1] else bare
            values[mark] = to_fraction(digits.replace(mark, "."))
    return values


def decimal_mark(cells: dict[str, str], delimiter: str) -> str:
    """The one decimal mark that suits all `cells`, which are given by their places.

    A cell such as 1,380 suits both and differs with the choice, so another must settle it.
    """
    witnesses: dict[str, str] = {}
    doubtful = []
    for place, text in cells.items():
        values = readings(text)
        if len(values) == 1:
            witnesses.setdefault(next(iter(values)), place)
        elif len(set(values.values())) == 2:
            doubtful.append(place)
    if len(witnesses) == 2:
        first, second = witnesses.values()
        cause = f"{quoted(cells[second])} has another decimal mark than {quoted(cells[first])}"
        raise InputError(f"{cause} ({first}); use one throughout", second)
    if witnesses or not doubtful:
        return next(iter(witnesses), ".")
    # Where the decimal mark is a comma, spreadsheets put semicolons between the cells.
    if delimiter == "," and not any("," in cells[place] for place in doubtful):
        return "."
    text = cells[doubtful[0]]
    whole, decimal = re.sub("[.,]", "", text), text.replace(",", ".").rstrip("0").rstrip(".")
    mark = "," if "," in text else "."
    raise InputError(
        f"{quoted(text)} could be {whole} or {decimal}, and no other value settles it; "
        f"give --decimal '{'.' if mark == ',' else ','}' for {whole} or --decimal '{mark}' for {decimal}",
        doubtful[0],
    )
