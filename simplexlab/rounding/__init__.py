"""Box's method, the baselines, the optimum, and the bounds on what rounding costs."""

from simplexlab.rounding.accuracy import AccuracyTable, accuracy_table
from simplexlab.rounding.bounds import Bounds
from simplexlab.rounding.box import BoxMethod
from simplexlab.rounding.box_step import BoxStep
from simplexlab.rounding.claims import Verification, verify_claims
from simplexlab.rounding.complex import BoxMinimum, ComplexMethod
from simplexlab.rounding.counterexamples import Counterexamples, find_counterexamples
from simplexlab.rounding.generator import random_mill
from simplexlab.rounding.problem import SegmentProblem
from simplexlab.rounding.relaxation import Relaxation
from simplexlab.rounding.result import Rounding

__all__ = [
    "AccuracyTable",
    "Bounds",
    "BoxMethod",
    "BoxMinimum",
    "BoxStep",
    "ComplexMethod",
    "Counterexamples",
    "Relaxation",
    "Rounding",
    "SegmentProblem",
    "Verification",
    "accuracy_table",
    "find_counterexamples",
    "random_mill",
    "verify_claims",
]
