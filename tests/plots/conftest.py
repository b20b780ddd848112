import json

import pytest


@pytest.fixture
def files(tmp_path, monkeypatch):
    """A working folder with an input for each command."""
    monkeypatch.chdir(tmp_path)
    problem = {
        "rows": [{"name": "a", "min": 10, "shortage_cost": 12}],
        "columns": [{"name": "p", "cost": 10, "entries": {"a": 3}, "segment": [1, 1.1]}],
    }
    for name, text in {
        "mix.txt": "max 3x + 5y; x <= 4; 2y <= 12; 3x + 2y <= 18",
        "whole.txt": "max 8x + 5y; x + y <= 6; 9x + 5y <= 45; x, y integer",
        "orders.csv": "width,demand\n45,9\n36,6\n14,21\n",
        "problem.json": json.dumps(problem),
    }.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path
