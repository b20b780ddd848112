"""Box's method, the baselines, the optimum, and the bounds on what rounding costs."""

from simplexlab.rounding.bounds import Bounds
from simplexlab.rounding.box import BoxMethod
from simplexlab.rounding.box_step import BoxStep
from simplexlab.rounding.complex import BoxMinimum, ComplexMethod
from simplexlab.rounding.generator import random_mill
from simplexlab.rounding.problem import SegmentProblem
from simplexlab.rounding.relaxation import Relaxation
from simplexlab.rounding.result import Rounding

__all__ = [
    "Bounds",
    "BoxMethod",
    "BoxMinimum",
    "BoxStep",
    "ComplexMethod",
    "Relaxation",
    "Rounding",
    "SegmentProblem",
    "random_mill",
]
