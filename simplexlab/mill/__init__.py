"""Orders and machines in, a cutting plan out."""

from simplexlab.mill.cutting import cut
from simplexlab.mill.orders import Machine, Mill, Order
from simplexlab.mill.plan import CuttingPlan

__all__ = ["CuttingPlan", "Machine", "Mill", "Order", "cut"]
