"""The matrix constructor, column generation and knapsack pricing."""

from simplexlab.columns.blocks import Column, Duals
from simplexlab.columns.constructor import MatrixConstructor

__all__ = ["Column", "Duals", "MatrixConstructor"]
