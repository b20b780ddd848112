"""The values of three problems that were worked by hand."""

from fractions import Fraction as F

import pytest
import sympy

import simplexlab as sl
from tests.rounding.cases import bound_fails, inside_a_segment, worked


@pytest.fixture(params=["exact", "sympy", "float"])
def arithmetic(request):
    return request.param


@pytest.fixture
def same(arithmetic):
    """Compares exactly, and checks the type of each number, unless the arithmetic is float."""
    kind = {"exact": F, "sympy": sympy.Rational, "float": float}[arithmetic]

    def check(values, *expected):
        values = list(values)
        assert all(isinstance(value, kind) for value in values)
        if arithmetic == "float":
            assert values == pytest.approx([float(F(e)) for e in expected], abs=1e-9)
        else:
            assert [str(value) for value in values] == [str(e) for e in expected]

    return check


def test_the_relaxation(arithmetic, same):
    relaxed = worked().relax(arithmetic=arithmetic)
    same(
        [*relaxed.x.values(), relaxed.objective, *relaxed.duals.values()], "19/5", "12/5", 62, 4, 2
    )
    assert set(relaxed.tableau.basis) == {"p1", "p2"}


def test_the_slopes(arithmetic, same):
    relaxed = worked().relax(arithmetic=arithmetic)
    same([*relaxed.slopes["p1"], *relaxed.slopes["p2"]], 23, 10, 29, 10)
    same(relaxed.reoptimised_slopes["p1"], 10, "20/3")
    same(relaxed.reoptimised_slopes["p2"], "35/2", 5)


@pytest.mark.parametrize("seed", range(5))
def test_box_is_forced_down(arithmetic, same, seed):
    result = sl.BoxMethod(worked().relax(arithmetic=arithmetic), seed=seed).solve()
    bounds = result.bounds
    same([*result.y.values(), result.objective, result.delta], 3, 2, 92, "15/31")
    same([bounds.lower, bounds.gap, bounds.paper, bounds.certified], 3, 30, 30, 30)
    assert result.sets == {"p1": 3, "p2": 2}
    assert bounds.paper_held
    assert not result.proven
    same([result.lower_bound, result.remaining_gap], 65, 27)


@pytest.mark.parametrize("method", ["optimal", "endpoints", "best"])
def test_the_optimum(arithmetic, same, method):
    result = worked().relax(arithmetic=arithmetic).round(method)
    same([*result.y.values(), result.objective, result.gap], 4, "11/5", "328/5", "18/5")
    same([result.bounds.paper, result.bounds.certified], "39/5", "39/5")


def test_the_papers_bound_can_fail(arithmetic, same):
    relaxed = bound_fails().relax(arithmetic=arithmetic)
    same([*relaxed.x.values(), relaxed.objective, *relaxed.slopes["p"]], "3/2", "3/2", 1, 1)
    result = relaxed.round("box")
    bounds = result.bounds
    same([*result.y.values(), result.objective, relaxed.round("optimal").objective], 1, 4, 2)
    same([bounds.gap, bounds.paper, bounds.certified], "5/2", "1/2", "5/2")
    assert (bounds.paper_held, bounds.passed) == (False, ("b",))
    assert "FAILED" in repr(result)
    assert "Row b passed a limit" in repr(result)


def test_the_optimum_can_lie_inside_a_segment(arithmetic, same):
    relaxed = inside_a_segment().relax(arithmetic=arithmetic)
    optimum, ends, box = map(relaxed.round, ("optimal", "endpoints", "box"))
    same([optimum.objective, ends.objective, box.objective], "21/20", "23/20", "21/20")
    assert optimum.proven
    assert not ends.proven


def test_the_split_of_the_gap():
    bounds = worked().relax().bounds({"p1": 3, "p2": 2})
    assert bounds.split == {"f_a": (12 - 4) * 2, "f_b": (9 - 2) * 2}
    assert bounds.shares == {"p1": F(4, 5) * 23, "p2": F(2, 5) * 29}
    optimum = worked().relax().bounds({"p1": 4, "p2": 2.2})
    assert optimum.split == {"f_b": F(14, 5), "s_a": F(4, 5)}
    assert "shortage in b (14/5) and exceeding the minimum of a (4/5)" in optimum.to_text(200)


def test_the_reoptimised_slopes_give_no_upper_bound():
    relaxed, y = worked().relax(), {"p1": 3, "p2": 2}
    total = sum((relaxed.x[k] - y[k]) * relaxed.reoptimised_slopes[k].down for k in y)
    assert total == 15 < relaxed.bounds(y).gap


def test_the_worst_case():
    # p1 reaches [3, 3.99] and p2 [2, 2.52]; falling is the dearer direction for both.
    assert worked().relax().worst_case() == 30
    # Without a shift, G still takes p from 3/2 down to 1, past row b's minimum.
    assert bound_fails().relax().worst_case(radius=0) == F(5, 2)


def test_the_cost_of_a_shift():
    relaxed = worked().relax()
    held, followed = relaxed.shift_cost("p1"), relaxed.shift_cost("p1", reoptimised=True)
    assert [held(s) for s in (F(-4, 5), 0, F(1, 2), 1, 2)] == [F(92, 5), 0, 5, 12, 27]
    assert [followed(s) for s in (F(-1, 10), 0, F(1, 10))] == [1, 0, F(2, 3)]


def test_bounds_as_sympy_numbers():
    values = worked().relax().bounds({"p1": 4, "p2": "11/5"}).to_sympy()
    fifths = {"gap": 18, "lower": 15, "paper": 39, "certified": 39}
    assert values == {key: sympy.Rational(n, 5) for key, n in fifths.items()}


@pytest.mark.parametrize(
    ("name", "problem"),
    [("worked", worked), ("bound-fails", bound_fails), ("inside-a-segment", inside_a_segment)],
)
def test_the_files_hold_the_same_problems(data, name, problem):
    read = sl.read(data / "segments" / f"{name}.json")
    assert list(read.relax().x.values()) == list(problem().relax().x.values())
    assert read.relax().round().objective == problem().relax().round().objective
