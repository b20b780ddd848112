"""The bounded knapsack that prices cutting patterns. All of it is in integers, and exact."""

from simplexlab.columns.knapsack.problem import Filling, Item, Knapsack
from simplexlab.columns.knapsack.solve import best_fillings, fillings_above

__all__ = ["Filling", "Item", "Knapsack", "best_fillings", "fillings_above"]
