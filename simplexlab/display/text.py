"""Blocks as aligned text for a terminal."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator

from simplexlab.display.blocks import Block, Heading, Lines, Table, plain

WIDTH = 100
_GAP = 2


def console_width() -> int:
    """WIDTH, or less on a terminal that is narrower."""
    if sys.stdout is None or not sys.stdout.isatty():
        return WIDTH
    return min(shutil.get_terminal_size((WIDTH, 0)).columns, WIDTH)


def render(blocks: Iterable[Block], width: int = WIDTH) -> str:
    """Sentences follow each other line by line; anything else stands between blank lines."""
    text, after_sentence = "", False
    for block in blocks:
        if text:
            text += "\n" if after_sentence and isinstance(block, str) else "\n\n"
        text += _block(block, width)
        after_sentence = isinstance(block, str)
    return text


def _block(block: Block, width: int) -> str:
    match block:
        case Heading(text):
            return f"{text}\n{'=' * min(len(text), width)}"
        case Lines(lines):
            return "\n".join(lines)
        case Table():
            title = [_block(block.title, width)] if block.title else []
            return "\n".join([*title, "\n\n".join(_panels(block, width))])
    return textwrap.fill(block, width, break_long_words=False, break_on_hyphens=False)


def _panels(table: Table, width: int) -> Iterator[str]:
    """The table, folded into panels of at most `width` that each repeat the first column."""
    from tabulate import tabulate

    align = table.alignment
    cells = [list(map(plain, row)) for row in table.cells]
    if not cells:
        return
    widths = [max(map(len, column)) for column in zip(*cells)]
    rules = [0, *table.rules] if table.headers else table.rules
    for columns in table.panels([size + _GAP for size in widths], width + _GAP):
        # The headers go in as a row, since tabulate would pad them.
        lines = tabulate(
            [[row[j] for j in columns] for row in cells],
            tablefmt="plain",
            colalign=["left" if align[j] == "l" else "right" for j in columns],
            disable_numparse=True,
        ).split("\n")
        rule = (" " * _GAP if table.headers else "-" * _GAP).join("-" * widths[j] for j in columns)
        for index in sorted(set(rules), reverse=True):
            lines.insert(index + bool(table.headers), rule)
        yield "\n".join(line.rstrip() for line in lines)
