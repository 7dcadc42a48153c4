import math

import pytest

import koon
from koon.book.experiments import accuracy, claims, instances, misprints, printed, variability
from koon.book.experiments.inputs import Inputs

PAPER = Inputs()


@pytest.mark.parametrize("row", range(15))
@pytest.mark.parametrize("table", [accuracy.table_1, accuracy.table_2])
def test_tables_1_and_2_to_the_printed_digit(table, row):
    found = table(PAPER)[row]
    assert found.exact.states == found.printed.size
    assert f"{100 * found.approximate.availability:.2f}" == found.printed.approximate
    if found.printed.exact:
        assert f"{100 * found.exact.availability:.2f}" == found.printed.exact
        assert f"{abs(found.error):.3f}" == found.printed.error


def test_the_two_rows_that_the_authors_could_not_solve():
    last = [table(PAPER)[-1] for table in (accuracy.table_1, accuracy.table_2)]
    assert [f"{100 * row.exact.availability:.6f}" for row in last] == ["94.698387", "85.528199"]
    assert [f"{row.error:.3f}" for row in last] == ["0.110", "0.436"]


def test_table_3():
    rows = accuracy.table_3(PAPER)
    assert len(rows) == 24 and all(printed.rounds_to(row.size, row.printed[0]) for row in rows)


def test_the_case_study_figures():
    assert f"{koon.evaluate(koon.case_study(6), 0).availability:.1%}" == "92.2%"
    assert f"{koon.evaluate(koon.case_study(3), math.inf).availability:.2%}" == "93.46%"
    (part,) = instances.aggregated(koon.case_study()).parts
    assert f"{part.price:.2f}" == "5073.57"  # the paper drops the cents
    assert (f"{1 / part.lead_time:.2f}", f"{1 / part.replacement_time:.1f}") == ("10.43", "245.8")


def test_each_scale_lies_in_its_recovered_interval():
    scales = [*instances.TABLE_1_SCALES.values(), instances.TABLE_2_SCALE]
    for scale, (_, low, high) in zip(scales, accuracy.recovered_scales().values(), strict=True):
        assert low < scale < high < low + 0.003


def test_the_printed_up_set_misses_the_papers_own_table():
    (up_set,) = (slip for slip in misprints.misprints() if slip.where == "Set U, 3.1")
    assert "would be 81.60%" in up_set.evidence


def test_the_failures_are_those_that_the_report_discusses():
    sections = [value for name, value in vars(claims).items() if name.startswith("about_")]
    found = [claim for section in sections for claim in section(PAPER)]
    failed = [claim.where for claim in found if claim.verdict == claims.NOT]
    assert failed == ["Figure 2, 3.1", "3.1", "4", "5.1", "5.2"]


def test_a_verdict_follows_the_numbers():
    wrong = {c.what: c.verdict for c in claims.about_the_case_study(Inputs(rate_scale=0.99))}
    assert wrong["Availability today (%)"] == claims.NOT


def test_changed_inputs_carry_no_printed_values():
    assert not any(row.printed for row in accuracy.table_3(Inputs(rate_scale=2)))
    assert Inputs(seed=1).as_published and not Inputs(replications=5).as_published


def test_figure_7_is_flat_with_no_stock():
    exact = koon.evaluate(koon.case_study(), 0).availability
    for run in variability.line(PAPER, variability.Panel("repair times", 0)):
        assert (run.horizon, run.replications) == (1300, 30)
        assert abs(run.availability - exact) < 4 * run.standard_error
