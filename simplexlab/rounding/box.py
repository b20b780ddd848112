"""The paper's method: Box's complex method on the shifts from x*."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from simplexlab.arithmetic import Numeric, to_fraction
from simplexlab.display import Values, count
from simplexlab.errors import InputError, article
from simplexlab.rounding.bounds import worst_case
from simplexlab.rounding.box_step import BoxStep
from simplexlab.rounding.complex import ComplexMethod
from simplexlab.rounding.outcome import Search
from simplexlab.rounding.result import Rounding, result_of
from simplexlab.rounding.shifts import RADIUS, ShiftProblem, shift_box
from simplexlab.stepping import Clock, Method, OnStep, Progress, Status

if TYPE_CHECKING:
    from simplexlab.rounding.relaxation import Relaxation

_RELATIVE_TOLERANCE = Fraction(1, 10**6)


class BoxMethod(Method[BoxStep, Rounding]):
    """Round a relaxation by minimising f(s) = F(G(x* + s)) over the box |s_k| ≤ λ x*_k.

    `radius` is λ. A `wide` box always reaches the next segment. `map` is "floor" for the paper's G
    or "nearest". `tolerance` is by default a millionth of |z_LP|. The other options are those of
    `ComplexMethod`. The complex lives in floats; the answer is in the relaxation's arithmetic.

    `function` is f, which takes one shift for each of the `names`, within `box`.
    """

    def __init__(
        self,
        relaxed: Relaxation,
        *,
        seed: int = 0,
        radius: Numeric = RADIUS,
        wide: bool = False,
        map: str = "floor",
        points: int | None = None,
        reflection: Numeric = 1.3,
        contraction: Numeric = 0.5,
        max_contractions: int = 4,
        tolerance: Numeric = None,
        max_reflections: int = 20_000,
    ) -> None:
        from simplexlab.rounding.relaxation import Relaxation

        if not isinstance(relaxed, Relaxation):
            kind = article(type(relaxed).__name__)
            raise InputError(f"Box's method starts from problem.relax(), not from {kind}")
        self.relaxed = relaxed
        solved = relaxed.status == Status.OPTIMAL
        x = relaxed._point if solved else relaxed.problem.amounts({})
        self._f = ShiftProblem(relaxed.problem, shift_box(relaxed.problem, x, radius, wide, map))
        if tolerance is None:
            size = abs(relaxed._objective) if solved else 0
            tolerance = _RELATIVE_TOLERANCE * to_fraction(size or self._f.scale)
        self._complex = ComplexMethod(
            self._f,
            self._f.box,
            names=self._f.names,
            seed=seed,
            points=points,
            reflection=reflection,
            contraction=contraction,
            max_contractions=max_contractions,
            tolerance=tolerance,
            max_reflections=max_reflections,
        )
        self.function, self.box, self.names = self._f, self._complex.box, self._complex.names

    def __repr__(self) -> str:
        return repr(self._complex)

    def step(self) -> BoxStep | None:
        step = self._complex.step()
        if step is None:
            return None
        y = self._f.image(step.trials[-1].x)
        # 3 × 0.1 should read 0.3.
        return replace(step, y=Values(zip(step.names, (float(f"{v:.15g}") for v in y.tolist()))))

    def solve(
        self, *, time_limit: float | None = None, progress: Progress | None = None
    ) -> Rounding:
        return self._finish(Clock(time_limit, progress))

    def _finish(self, clock: Clock, on_step: OnStep | None = None) -> Rounding:
        if self.relaxed.status != Status.OPTIMAL:
            return Rounding(self.relaxed, "box", Values())
        try:
            while on_step and not clock.expired and (step := self.step()) is not None:
                on_step(step)
            self._complex.solve(time_limit=clock.remaining, progress=clock.progress)
        except KeyboardInterrupt:
            return self._result(interrupted=True)
        return self._result(interrupted=False)

    def _result(self, interrupted: bool) -> Rounding:
        run = self._complex
        ending = run._ending or ("it was interrupted" if interrupted else "time ran out")
        found = Search(
            self._f.exact_answer(run._best.x, run._tolerance),
            interrupted=interrupted,
            note=f"The search ended after {count(run._reflections, 'reflection')}: {ending}.",
        )
        return result_of(self.relaxed, "box", found, worst_case(self.relaxed, self._f.sides))
