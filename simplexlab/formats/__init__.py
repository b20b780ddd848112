"""Reading and writing files."""

from simplexlab.formats.reading import parse, read

__all__ = ["parse", "read"]
