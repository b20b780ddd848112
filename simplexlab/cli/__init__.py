"""The command line: arguments in, text out, no mathematics."""

from simplexlab.cli.program import main

__all__ = ["main"]
