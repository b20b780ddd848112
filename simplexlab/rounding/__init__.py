"""Box's method, the baselines, the optimum, and the bounds on what rounding costs."""

from simplexlab.rounding.problem import SegmentProblem

__all__ = ["SegmentProblem"]
