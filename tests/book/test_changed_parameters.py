import re
from pathlib import Path

import pytest

from koon.book.publishing.execution import execute
from koon.book.publishing.pages import shown
from koon.book.publishing.sources import declared_runs

ROOT = Path(__file__).parents[2]
CHANGES = {"rate_scale": "2.5", "component_price": "9000", "target": "0.95", "horizon": "40"}
RUNS = {name: run for name, run in declared_runs(ROOT, CHANGES).items() if "rate_scale" in run}


@pytest.mark.parametrize("name", RUNS)
def test_with_changed_parameters_no_comparison_is_claimed(name):
    cells = execute(ROOT / "notebooks" / f"{name}.ipynb", RUNS[name]).cells
    data = [each for cell in cells for each in shown(cell)]
    text = " ".join(d.get("text/markdown") or d.get("text/html", "") for d in data)
    text = re.sub(r"base64,[^\"]*", "", text)
    assert not re.search(r"replicated|Printed|paper's value|93\.46%|92\.20%", text)
    assert "not compared with the paper" in text
