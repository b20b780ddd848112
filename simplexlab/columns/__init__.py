"""The matrix constructor, column generation and knapsack pricing."""

from simplexlab.columns.blocks import Column, Duals
from simplexlab.columns.constructor import MatrixConstructor
from simplexlab.columns.generation import ColumnGeneration
from simplexlab.columns.step import GenerationStep

__all__ = ["Column", "ColumnGeneration", "Duals", "GenerationStep", "MatrixConstructor"]
