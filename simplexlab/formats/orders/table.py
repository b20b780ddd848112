"""An order list from a table: find the header, pass over what is no order, read the rest."""

from __future__ import annotations

import difflib
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from simplexlab.display import listing
from simplexlab.errors import InputError, quoted
from simplexlab.formats.notices import Notices
from simplexlab.formats.orders.amounts import decimal_mark, readings
from simplexlab.formats.orders.cells import Line, Sheet
from simplexlab.formats.orders.headers import (
    FIELDS,
    HEADER_WITHIN,
    header,
    header_score,
    says_total,
)
from simplexlab.mill import Mill, Order

_QUANTITIES = ("demand", "min", "max")


def read_workbook(sheets: list[Sheet], decimal: str | None, notices: Notices) -> Mill:
    """The orders on the one sheet that has any."""
    lists = [sheet for sheet in sheets if _header_index(sheet) is not None] or sheets[:1]
    if len(lists) != 1:
        names = listing(quoted(sheet.name) for sheet in lists)
        cause = f"the sheets {names} all list orders" if lists else "every sheet is hidden"
        raise InputError(f"{cause}; choose one with --sheet")
    try:
        return read_orders(lists[0], decimal, notices)
    except InputError as error:
        raise error.within(f"sheet {quoted(lists[0].name)}") from None


def read_orders(sheet: Sheet, decimal: str | None, notices: Notices) -> Mill:
    """The orders under the header of `sheet`, with `decimal` as the decimal mark if it is given."""
    index = _header_index(sheet)
    if index is None:
        raise _no_header(sheet)
    return Mill(_OrderTable(sheet, index, notices).orders(decimal))


def _header_index(sheet: Sheet) -> int | None:
    scores = (header_score(line.cells) for line in sheet.lines[:HEADER_WITHIN])
    return next((index for index, score in enumerate(scores) if score), None)


def _no_header(sheet: Sheet) -> InputError:
    for line in sheet.lines[:HEADER_WITHIN]:
        fields = {found.field for cell in line.cells if (found := header(cell))}
        if fields & {"width", "demand"} and sum(map(bool, line.cells)) > 1:
            missing = "demand" if "width" in fields else "width"
            cause = f"there is no {missing} column among {listing(map(quoted, line.cells))}"
            return InputError(cause, sheet.place(line))
    place = sheet.place(sheet.lines[0]) if sheet.lines else ""
    return InputError("an order list needs a header that names its columns: width, demand", place)


class _OrderTable:
    def __init__(self, sheet: Sheet, header_index: int, notices: Notices) -> None:
        self.sheet, self.notices = sheet, notices
        self.head, *self.body = sheet.lines[header_index:]
        self.columns = self._columns()
        self.name_column = self.columns.pop("name", None)

    def _columns(self) -> dict[str, int]:
        """The column of each field. Two with an equal claim to a number are refused."""
        claims = [(found, j) for j, cell in enumerate(self.head.cells) if (found := header(cell))]
        best: dict[str, tuple[int, int]] = {}
        for (field, rank), column in sorted(claims):
            first_rank, first = best.setdefault(field, (rank, column))
            both = f"{quoted(self.head.cells[first])} and {quoted(self.head.cells[column])}"
            if first != column and first_rank == rank and field != "name":
                place = self.sheet.place(self.head, column)
                raise InputError(f"{both} could each be the {field}; rename one", place)
        for cell in self.head.cells:
            close = difflib.get_close_matches(cell.lower()[:80], FIELDS - best.keys(), 1, 0.8)
            if close and not header(cell):
                message = f"the column {quoted(cell)} is left out; is it meant to be {close[0]}?"
                self.notices.add("column", message, self.sheet.place(self.head))
        return {field: column for field, (_, column) in best.items()}

    def orders(self, decimal: str | None) -> list[Order]:
        lines = list(self._order_lines())
        if not lines:
            raise InputError("there are no orders under the header", self.sheet.place(self.head))
        cells = {
            self.sheet.place(line, column): line.cell(column)
            for line in lines
            for column in self.columns.values()
            if line.cell(column)
        }
        for place, text in cells.items():
            _check_number(text, place)
        mark = decimal or decimal_mark(cells, self.sheet.delimiter)
        rows = [self._numbers(line, mark) for line in lines]
        self._check_last_is_no_total(lines[-1], rows)
        return [self._order(*parts) for parts in zip(lines, rows, self._names(lines))]

    def _order_lines(self) -> Iterator[Line]:
        """The lines that are not remarks, repeated headers or labelled totals."""
        for line in self.body:
            numbers = [line.cell(column) for column in self.columns.values()]
            width, place = line.cell(self.columns["width"]), self.sheet.place(line)
            has_width = any(map(str.isdigit, width)) and not says_total(width)
            if line.cells == self.head.cells or line.cells[0].startswith("# "):
                continue
            if not has_width and any(map(says_total, line.cells)):
                self.notices.add("total", "this row of totals is not read as an order", place)
            elif sum(map(bool, line.cells)) == 1 and not any(n[:1].isdigit() for n in numbers):
                text = quoted(next(filter(None, line.cells)))
                self.notices.add("remark", f"{text} is not read as an order", place)
            else:
                self._check_length(line)
                yield line

    def _check_length(self, line: Line) -> None:
        """Refuse "1,380,22" under "width,demand", where a comma has split a number."""
        for column in range(len(self.head.cells), len(line.cells)):
            if line.cells[column] and self.sheet.delimiter in (",", " "):
                cause = "this row has more cells than the header"
                hint = f"a value with {quoted(self.sheet.delimiter)} in it needs quotes"
                raise InputError(f"{cause}; {hint}", self.sheet.place(line, column))

    def _numbers(self, line: Line, mark: str) -> dict[str, Fraction]:
        numbers = {}
        for field, column in self.columns.items():
            if text := line.cell(column):
                if (value := readings(text).get(mark)) is None:
                    cause = f"{quoted(text)} is not a number with the decimal mark {quoted(mark)}"
                    raise InputError(cause, self.sheet.place(line, column))
                numbers[field] = value
        if "width" not in numbers:
            cause = "the width is missing; if this row holds totals, label it Total or remove it"
            raise InputError(cause, self.sheet.place(line, self.columns["width"]))
        if not numbers.keys() & _QUANTITIES:
            column = next(self.columns[field] for field in _QUANTITIES if field in self.columns)
            raise InputError("the quantity is missing", self.sheet.place(line, column))
        return numbers

    def _check_last_is_no_total(self, line: Line, rows: list[dict[str, Fraction]]) -> None:
        """A last row with a width could still be totals: refuse it if two signs say so."""
        *above, last = rows
        sums = {f for f in last if len(above) > 1 and last[f] == sum(r.get(f, 0) for r in above)}
        quantity = next(field for field in _QUANTITIES if field in last)
        labelled = any(map(says_total, line.cells))
        place = self.sheet.place(line, self.columns[quantity])
        if quantity in sums and (labelled or ("width" in sums and len(above) > 2)):
            cause = "this is the sum of the rows above, so the row could be a total or an order"
            raise InputError(f"{cause}; remove it, or move it up if it is an order", place)
        if labelled or (quantity in sums and ("width" in sums or len(above) > 2)):
            self.notices.add(
                "total?", "this row looks like a total, but is read as an order", place
            )

    def _names(self, lines: list[Line]) -> list[str]:
        """The names, told apart by their lines where one customer has several orders."""
        column = self.name_column
        names = ["" if column is None else str(line.cell(column)) for line in lines]
        repeated = [name for name, times in Counter(names).items() if name and times > 1]
        if repeated and column is not None and header(self.head.cells[column]) == ("name", 0):
            line = [line for line, name in zip(lines, names) if name == repeated[0]][1]
            cause = f"two orders are named {quoted(repeated[0])}"
            raise InputError(cause, self.sheet.place(line, column))
        shared = set(repeated)
        return [f"{n} ({self.sheet.place(s)})" if n in shared else n for s, n in zip(lines, names)]

    def _order(self, line: Line, numbers: dict[str, Any], name: str) -> Order:
        try:
            return Order(name=name, **numbers)
        except InputError as error:
            raise error.within(self.sheet.place(line)) from None


def _check_number(text: str, place: str) -> None:
    try:
        if readings(text):
            return
    except InputError as error:
        raise error.within(place) from None
    hint = "; save the file from a spreadsheet, so that formulas have values" * text.startswith("=")
    raise InputError(f"{quoted(text)} is not a number{hint}", place)
