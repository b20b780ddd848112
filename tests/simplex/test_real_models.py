"""Netlib and the reported models. The benchmark runs the larger ones too."""

import csv
from fractions import Fraction

import pytest

import simplexlab as sl
from tests.oracle import shuffled

pytestmark = pytest.mark.filterwarnings("ignore::simplexlab.SimplexlabWarning")


def cases(folder, most_rows=None):
    with open(folder / "expected.csv") as file:
        rows = list(csv.DictReader(file))
    small = [r for r in rows if int(r.get("nonzeros", 0)) < 15_000]
    chosen = [r for r in small if not most_rows or int(r["rows"]) <= most_rows]
    assert chosen
    return [(sl.read(folder / row["file"]), row) for row in chosen]


@pytest.mark.parametrize("arithmetic", ["exact", "sympy", "float"])
def test_reported(data, arithmetic):
    for lp, case in cases(data / "reported"):
        for rule in (None, "dantzig", "bland"):
            solution = sl.solve(lp, arithmetic=arithmetic, rule=rule)
            assert solution.status == case["status"] and solution.certificate.verify()
            if case["objective"]:
                assert float(solution.objective) == pytest.approx(float(case["objective"]))


def test_netlib_in_floats_as_given_and_shuffled(data):
    for lp, case in cases(data / "netlib", 450):
        for model in (lp, shuffled(lp, 0)):
            objective = sl.solve(model, arithmetic="float").objective
            assert objective == pytest.approx(float(case["objective"]), rel=1e-9), case["file"]


def test_netlib_exactly(data):
    for lp, case in cases(data / "netlib", 250):
        solution, koch = sl.solve(lp), Fraction(case["objective"])
        assert abs(solution.objective / koch - 1) < Fraction(1, 10**24), case["file"]
        assert solution.certificate.verify() and solution.to_dict()["objective"] in str(solution)


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
def test_infeasible_netlib(data, arithmetic):
    files = sorted((data / "netlib-infeasible").glob("*.mps*"))
    assert files
    for file in files:
        solution = sl.solve(sl.read(file), arithmetic=arithmetic)
        assert solution.status == "infeasible" and solution.certificate.verify(), file.name


def test_a_rule_that_stalls_in_floats_still_ends(data):
    solution = sl.solve(sl.read(data / "netlib/brandy.mps.gz"), rule="bland", arithmetic="float")
    assert solution.objective == pytest.approx(1518.5098964881284)
