"""Numbers are read as written, and print however long they are."""

import json
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import sympy

import simplexlab as sl
from simplexlab.arithmetic import EXACT, to_fraction
from simplexlab.display import format_number


@pytest.mark.parametrize(
    "tenth",
    [0.1, "0.1", "1/10", "1e-1", Decimal("0.1"), F(1, 10), np.float64(0.1), np.float32(0.1),
     sympy.Rational(1, 10), sympy.Float("0.1")],
)  # fmt: skip
def test_a_tenth_is_a_tenth(tenth):
    assert to_fraction(tenth) == F(1, 10)
    lp = sl.LinearProgram.from_arrays([1], [[tenth]], [3], sense="max")
    assert sl.solve(lp).objective == 30


@pytest.mark.parametrize(
    "value",
    [float("nan"), float("inf"), "1/0", "1e999999999", "9" * 5000, "two", None, True, 1j,
     sympy.sqrt(2), sympy.Symbol("x")],
    ids=lambda value: repr(value)[:12],
)  # fmt: skip
def test_what_is_no_rational_is_refused_with_its_place(value):
    with pytest.raises(sl.InputError, match=r"^variable 'x': "):
        sl.Variable("x", value)


def test_infinity_among_fractions_never_makes_a_float():
    infinity, huge = EXACT.infinity, F(10**400)
    assert -infinity < -huge < huge < infinity <= infinity
    assert infinity - huge == infinity and huge - infinity == -infinity


def test_a_fraction_of_thousands_of_digits_prints():
    rows = [sl.Row("r0", {"x0": 1}, upper=1)]
    rows += [
        sl.Row(f"r{i}", {f"x{i}": 10**900 + 1, f"x{i - 1}": -(10**900)}, upper=0)
        for i in range(1, 7)
    ]
    variables = [sl.Variable(f"x{i}", int(i == 6)) for i in range(7)]
    solution = sl.solve(sl.LinearProgram(variables, rows, sense="max"))
    assert solution.objective == F(10**900, 10**900 + 1) ** 6
    text = str(solution.objective)
    assert len(text) > 10_000 and text in str(solution)
    assert json.loads(json.dumps(solution.to_dict()))["objective"] == text
    assert format_number(solution.objective) == "≈1"
    assert "≈" in str(solution.tableau) + str(solution.sensitivity()) + str(solution.certificate)


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)


def test_importing_and_solving_load_nothing_heavy():
    code = (
        "import sys, simplexlab as sl; str(sl.Simplex(sl.examples.diet()).step());"
        "print({'sympy', 'matplotlib', 'scipy', 'highspy', 'openpyxl'} & set(sys.modules))"
    )
    assert run_python(code).stdout.strip() == "set()"


def test_exact_answers_are_the_same_without_gmpy2():
    code = (
        "import sys; sys.modules['gmpy2'] = None; import simplexlab as sl;"
        "s = sl.solve(sl.examples.klee_minty(30)); print(s.objective, s.certificate.verify())"
    )
    assert run_python(code).stdout.split() == [str(100**29), "True"]
