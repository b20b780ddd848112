"""A segment problem that can be relaxed and rounded."""

from simplexlab.model import SegmentData


class SegmentProblem(SegmentData):
    """min F(y) over y_k ∈ Ω_k."""
