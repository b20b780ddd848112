"""Where a command's steps, progress and result go, according to the shared flags."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Mapping
from enum import IntEnum
from typing import Any, Self

from simplexlab.display import Block, Displayable, Document, to_json
from simplexlab.stepping import OnStep, Progress


class Exit(IntEnum):
    ANSWER = 0
    BAD_INPUT = 2
    LIMIT = 3
    INTERRUPTED = 130


class Output:
    """With --json, stdout holds one JSON value and nothing else, so a trace goes to stderr."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._json: bool = getattr(args, "json", False)
        self._trace: bool = getattr(args, "trace", False)
        self._progress_line: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._clear_progress()

    @property
    def on_step(self) -> OnStep | None:
        """The receiver of step records, or None if nobody asked for them."""
        return self._step if self._trace else None

    @property
    def progress(self) -> Progress | None:
        """The receiver of progress lines, or None unless stderr is a terminal and is free."""
        return self._report if sys.stderr.isatty() and not self._trace else None

    def result(self, *parts: Block | Displayable, data: Mapping[str, Any]) -> None:
        """Print the answer: `parts` for people, or `data` with --json."""
        self._clear_progress()
        if self._json:
            print(json.dumps(to_json(data), indent=2, allow_nan=False))
        else:
            print(Document(*parts))

    def _step(self, record: Displayable) -> None:
        print(record, end="\n\n", file=sys.stderr if self._json else sys.stdout)

    def _report(self, line: str) -> None:
        if self._progress_line is None:
            from tqdm import tqdm

            self._progress_line = tqdm(bar_format="[{elapsed}] {desc}", leave=False)
        self._progress_line.set_description_str(line)

    def _clear_progress(self) -> None:
        if self._progress_line is not None:
            self._progress_line.close()
            self._progress_line = None
