"""The one family of exceptions. An infeasible or unbounded model is a status, not an error."""

from __future__ import annotations

import difflib
from collections.abc import Iterable


class SimplexlabError(Exception):
    """The base of every exception that simplexlab raises on purpose."""


class InputError(SimplexlabError, ValueError):
    """A model, file or argument is unusable. The message reads "place: cause"."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    def within(self, outer: str) -> InputError:
        """The same error with a wider place, such as the file's name, put in front."""
        return type(self)(self.cause, ", ".join(filter(None, (outer, self.place))))


class UnknownNameError(InputError, KeyError):
    """A name was looked up that does not exist."""


class PivotError(SimplexlabError):
    """A step asked for by hand would break the method, and was not made."""


class PricingError(SimplexlabError):
    """A column generator raised, returned something unusable, or lost its worker."""


class NumericalError(SimplexlabError, ArithmeticError):
    """Floating point could not settle a question that exact arithmetic can."""


class MissingExtraError(SimplexlabError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class SimplexlabWarning(UserWarning):
    """Something was read or written in one of several possible ways, and the choice matters."""


def unknown_name(kind: str, name: object, known: Iterable[str], place: str = "") -> InputError:
    """The error for a `name` that is not among `known`, with the likeliest correction."""
    names = list(known)
    short = [known for known in names[:5000] if len(known) <= 60]
    if 0 < len(names) == len(short) <= 12:
        hint = f"; choose from {', '.join(names)}"
    elif close := difflib.get_close_matches(str(name)[:80], short, n=1):
        hint = f"; did you mean {close[0]!r}?"
    else:
        hint = ""
    return UnknownNameError(f"there is no {kind} {quoted(name)}{hint}", place)


def missing_extra(feature: str, package: str, extra: str) -> MissingExtraError:
    """The error for a `feature` whose optional `package` is absent."""
    return MissingExtraError(
        f"{feature} needs {package}: run 'pip install {package}', "
        f"or install simplexlab with its '{extra}' extra"
    )


def article(noun: str) -> str:
    """The noun after "a" or "an"."""
    return f"{'an' if noun[0] in 'AEIOaeio' else 'a'} {noun}"


def quoted(value: object) -> str:
    """A user's value as it may appear in a message: quoted, on one line, and short."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):  # an enormous integer, or a bottomless list
        return f"this {type(value).__name__}"
    return text if len(text) <= 60 else f"{text[:45]}…{text[-10:]}"
