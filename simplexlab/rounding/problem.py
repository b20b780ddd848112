"""A segment problem that can be relaxed and rounded."""

from simplexlab.model import LinearProgram, SegmentData
from simplexlab.rounding.programs import segment_program


class SegmentProblem(SegmentData):
    """min F(y) over y_k ∈ Ω_k."""

    def to_program(self) -> LinearProgram:
        """The same problem as a program whose variables lie in segments."""
        return segment_program(self)
