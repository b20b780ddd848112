"""Models as people type them from a textbook."""

from simplexlab.formats.typed.statements import read_typed
from simplexlab.formats.typed.writer import typed_text

__all__ = ["read_typed", "typed_text"]
