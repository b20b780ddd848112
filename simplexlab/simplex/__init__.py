"""The revised simplex method: its engine, its tableau, its proofs, and stepping through it."""

from simplexlab.simplex.analysis.piecewise import PiecewiseLinear
from simplexlab.simplex.analysis.ranging import Sensitivity
from simplexlab.simplex.branching import (
    BranchAndBound,
    BranchNode,
    BranchStep,
    BranchTree,
    GomoryCut,
    MixedSolution,
)
from simplexlab.simplex.certificates import (
    Certificate,
    DualCertificate,
    FarkasCertificate,
    RayCertificate,
)
from simplexlab.simplex.solution import Solution
from simplexlab.simplex.solving import solve
from simplexlab.simplex.tableau import Tableau
from simplexlab.simplex.teaching.run import Simplex
from simplexlab.simplex.teaching.step import SimplexStep
from simplexlab.simplex.tuning import Tuning
from simplexlab.simplex.views import View

__all__ = [
    "BranchAndBound",
    "BranchNode",
    "BranchStep",
    "BranchTree",
    "Certificate",
    "DualCertificate",
    "FarkasCertificate",
    "GomoryCut",
    "MixedSolution",
    "PiecewiseLinear",
    "RayCertificate",
    "Sensitivity",
    "Simplex",
    "SimplexStep",
    "Solution",
    "Tableau",
    "Tuning",
    "View",
    "solve",
]
