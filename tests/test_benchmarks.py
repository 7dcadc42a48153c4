import re

import pytest


def test_each_benchmark_has_its_place_on_the_page():
    pytest.importorskip("simpy")
    from benchmarks.__main__ import PAGE, SECTIONS

    marks = re.findall(r"<!-- (.*) -->", PAGE.read_text(encoding="utf-8"))
    assert sorted(marks[::2]) == sorted(SECTIONS) and set(marks[1::2]) == {"end"}
