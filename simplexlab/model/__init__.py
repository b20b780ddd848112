"""Linear programs, segments Ω and segment problems, as plain data."""

from simplexlab.model.program import LinearProgram, Row, Variable
from simplexlab.model.segment import Segment
from simplexlab.model.segment_problem import SegmentColumn, SegmentData, SoftRow

__all__ = [
    "LinearProgram",
    "Row",
    "Segment",
    "SegmentColumn",
    "SegmentData",
    "SoftRow",
    "Variable",
]
