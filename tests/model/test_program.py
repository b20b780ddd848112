"""Linear programs as data: from arrays, their dual and standard form, and what is refused."""

import pickle

import numpy as np
import pytest

import simplexlab as sl


def test_from_arrays_reads_as_scipy_does():
    lp = sl.LinearProgram.from_arrays(
        np.array([-1, 4]),
        A_ub=[[-3, 1], [1, 2]],
        b_ub=[6, 4],
        A_eq=np.array([[1.0, 1.0]]),
        b_eq=[2],
        bounds=[(None, None), (-3, np.inf)],
    )
    typed = "min -x1 + 4x2; -3x1 + x2 <= 6; x1 + 2x2 <= 4; x1 + x2 = 2; x1 free; x2 >= -3"
    assert lp == sl.parse(typed)


def test_the_dual_is_the_books():
    dual = sl.examples.product_mix().dual()
    typed = "min w = 4y1 + 12y2 + 18y3; x: y1 + 3y3 >= 3; y: 2y2 + 2y3 >= 5"
    assert dual == sl.parse(typed)
    assert list(sl.solve(dual).duals.values()) == [2, 6]


def test_the_standard_form_is_the_books():
    lp = sl.parse("max x + y; x + y <= 4; x - y >= 1; y free").standard_form()
    assert [v.name for v in lp.variables] == ["x", "y_plus", "y_minus", "s1", "s2"]
    assert lp.rows[1].entries == {"x": 1, "y_plus": -1, "y_minus": 1, "s2": -1}
    assert all(row.is_equality for row in lp.rows)


def test_a_printed_model_shows_its_signs():
    assert " ".join(str(sl.examples.product_mix()).split()).endswith("x, y ≥ 0")


def test_a_solved_model_pickles():
    lp = sl.examples.diet()
    sl.solve(lp, arithmetic="sympy").certificate.verify()
    assert pickle.loads(pickle.dumps(lp)) == lp


X = sl.Variable("x")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sl.LinearProgram([X, X]), "'x'"),
        (lambda: sl.LinearProgram([X], [sl.Row("r", {"y": 1})]), "row 'r': there is no variable"),
        (lambda: sl.LinearProgram([X], sense="best"), "choose from min, max"),
        (lambda: sl.Row("r", {"x": 1}, lower=2, upper=1), "row 'r'"),
        (lambda: sl.LinearProgram.from_arrays([1, 2], [[1]], [1]), "A_ub"),
        (lambda: sl.LinearProgram.from_arrays([1], [[1]], [1, 2]), "b_ub"),
        (lambda: sl.LinearProgram.from_arrays([1], [[np.nan]], [1]), "not a finite number"),
        (lambda: sl.parse("max x; x <= 1; x integer").dual(), r"use lp.relax\(\)"),
        (lambda: sl.solve("max x"), r"parse\(\) reads text"),
        (lambda: sl.solve(sl.examples.diet(), time_limit=-1), "time limit"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(sl.InputError, match=message):
        make()
