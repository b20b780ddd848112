"""Orders and machines in, a cutting plan out."""

from simplexlab.mill.orders import Machine, Mill, Order

__all__ = ["Machine", "Mill", "Order"]
