from dataclasses import replace

import pytest

from simplexlab.rounding.methods import METHODS


@pytest.fixture(autouse=True)
def best_runs_to_its_end(monkeypatch):
    """Its ten seconds would make a proof depend on the machine's speed."""
    monkeypatch.setitem(METHODS, "best", replace(METHODS["best"], seconds=None))
