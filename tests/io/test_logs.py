import datetime as dt
import shlex
from dataclasses import replace

import pytest

import koon
from benchmarks.estimation import plan_from_log
from koon.book.experiments.simulated_log import simulated_log
from koon.io.logs.fitting import fit_log
from koon.io.logs.reading import read_log
from tests.io.test_reading import workbook

LOG = """Work orders
Failure date;Asset;Part;Ordered;Received;Work type
25/01/2021;P1;Seal;25/01/2021;04/02/2021;CM
03/04/2021;P2;seal;03/04/2021;23/04/2021;CM
03/04/2021;P2;SEAL;;;CM
01/06/2021;P1;seal;;;PM
01/07/2021;P1;;;;CM
09/09/2019;P1;bearing;;;CM
Total;;;;;
"""
YEAR = "2021-01-01", "2021-12-31"


@pytest.fixture
def read(tmp_path):
    def read(text, *arguments, **options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_log(tmp_path / "log.csv", *arguments, **options)

    return read


def test_a_small_log_by_hand(read):
    log = read(LOG, *YEAR)
    notes = " ".join(log.notes)
    for words in ("row 5, as duplicates", "row 8, dated outside", "row 6 as failures", "3 April"):
        assert words in notes
    table = koon.PartsTable(
        (koon.Part("seal", 9, 0.1, 1, quantity=2), koon.Part("rotor", 1, 0, 1)), (1, 0)
    )
    (seal, rotor), _, _ = fit_log(log, 2.5, table, None, None)
    assert (seal.part.failure_rate, rotor.part.failure_rate, seal.part.lead_time) == (0.5, 0.2, 1)
    assert fit_log(log, 2.5, table, 0.5, None)[0][1].rate.mean == 4 / 6.5
    (alone,), (line,), _ = fit_log(log, 2.5, None, None, None)
    assert (line["lead_time"], line["replacement_time"]) == (pytest.approx(15), "")
    assert alone.part.lifetime is None


@pytest.mark.parametrize(
    "text",
    [
        "2021-04-03",
        "3 Apr 2021",
        "April 3rd, 2021",
        "03-APR-21",
        "20210403",
        "44289",
        "2021/4/3 0:00",
    ],
)
def test_dates_that_speak_for_themselves(read, text):
    assert read(f'date,machine,part\n"{text}",a,b').failures[0].date == dt.datetime(2021, 4, 3)


def test_an_ambiguous_date_needs_the_file_or_an_option(read, tmp_path):
    text = "date,machine,part\n03/04/2021,a,b\n"
    with pytest.raises(koon.TableError, match="dates='day-first' or dates='month-first'"):
        read(text)
    assert read(text, dates="month-first").failures[0].date.month == 3
    assert read(text + "04/30/2021,a,b").failures[0].date.month == 3
    with pytest.raises(koon.TableError, match="mixes both"):
        read(text + "04/30/2021,a,b\n30/04/2021,a,b")
    workbook(["Tag", "Teil", "date"], ["a", "b", dt.date(2021, 4, 3)]).save(tmp_path / "log.xlsx")
    assert read_log(tmp_path / "log.xlsx", columns={"Teil": "part"}).failures[0].date.month == 4


def test_a_long_log_gives_back_the_true_plant(tmp_path):
    seal, bearing = koon.tiny_plant().parts
    parts = [replace(seal, lifetime=koon.Distribution.weibull(2.5)), bearing]
    true = koon.System(parts, 6, 3, warm=1)
    seen = plan_from_log(true, 100, 1, tmp_path)
    for found, part in zip(seen.parts, parts, strict=True):
        assert abs(found.failure_rate / part.failure_rate - 1) < 3 * found.rate_cv < 0.2
        assert abs(found.lead_time / part.lead_time - 1) < 3 * found.lead_time_cv < 0.25
    assert seen.parts[0].lifetime.weibull_shape == pytest.approx(2.5, rel=0.15)
    assert seen.parts[1].lifetime is None


def test_plans_at_90_percent_mostly_hold_for_the_true_plant(tmp_path):
    true = koon.tiny_plant().scaled(0.3).replace(installed=3)
    met = 0
    for seed in range(10):
        plan = koon.optimize(
            plan_from_log(true, 12, seed, tmp_path), 0.995, confidence=0.9, effort=0
        )
        met += (
            koon.evaluate(true.replace(installed=plan.installed), plan.stock).availability >= 0.995
        )
    assert met >= 8


def test_from_the_example_log_to_a_priced_report(run, tmp_path):
    command = shlex.split(run("example", "--log", "log.csv").stdout.partition("Try: koon ")[2])
    assert (tmp_path / "log.csv").read_text(encoding="utf-8").startswith("Simulated")
    assert "would overwrite" in run(*command, "--output", "log-parts.csv", status=2).stderr
    run(*command)
    assert all(
        part.rate_cv and part.lead_time_cv for part in koon.read_parts(tmp_path / "fitted.csv")
    )
    plant = ["--installed", 4, "--required", 3, "--component-price", 180_000]
    run("report", "fitted.csv", *plant, "--downtime-cost", 2000)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("pays the order back", "The yearly cost", "6,000", "With a chance of 90%"):
        assert words in page


def test_only_real_failures_count(read):
    text = """date,machine,part,order type,status,qty,group
2021-01-05,P1,seal,PM01,closed,1,feed
2021-02-05,P1,seal,Planned corrective,closed,2.5,feed
2021-03-05,P1,seal,PM02,closed,1,feed
2021-04-05,P1,seal,PM01,Cancelled,1,feed
2021-05-05,P1,seal,PM01,closed,-1,feed
2021-06-05,P1,n/a,PM01,closed,1,feed
2021-07-05,B1,seal,PM01,closed,1,booster
"""
    log = read(text, group="feed")
    assert [f.row for f in log.failures if not f.planned] == [2, 3, 4]
    assert "types 'pm01', 'pm02' as failures" in " ".join(log.notes)
    assert [f.row for f in read(text, planned=["PM02"]).failures if not f.planned] == [2, 3, 8]
    with pytest.raises(koon.InputError, match="work types are"):
        read(text, planned=["PM03"])


def test_dates_that_would_stretch_the_exposure(read):
    text = "date,machine,part\n21/03/04,a,b\n22/06/25,a,b\n23/06/21,a,b"
    with pytest.raises(koon.TableError, match="year-first"):
        read(text)
    assert read(text, dates="year-first").start == dt.datetime(2021, 3, 4)
    assert read("date,machine,part\n04/03/21,a,b\n25/06/22,a,b").start == dt.datetime(2021, 3, 4)
    stray = read("date,machine,part\n2002-01-05,a,b\n2021-01-05,a,b\n2022-01-05,a,b")
    assert "row 2 is dated far" in " ".join(stray.notes)


def test_what_a_log_contradicts_is_named(read):
    made = simulated_log(koon.tiny_plant(), 1, 60, 0)
    log = read(made.text, made.first_day, made.last_day)
    worn = replace(koon.tiny_plant().parts[0], lifetime=koon.Distribution.weibull(3))
    table = koon.PartsTable((worn,), (0,))
    fitted, _, notes = fit_log(log, made.running_hours / 8760 / 2, table, None, None)
    assert fitted[0].part.lifetime is None
    assert "rules out" in " ".join(notes) and "hour meters alone" in " ".join(notes)


@pytest.mark.parametrize("names", [("booster", "booster"), ("Feed pumps", "booster")])
def test_another_groups_failures_are_not_taken_for_ours(read, names):
    rows = "".join(f"2021-0{n}-15,M{n},seal,{name}\n" for n, name in enumerate(names, 1))
    text = "date,machine,part,group\n" + rows
    with pytest.raises(koon.InputError, match="log's groups are booster.*{'4': 'ignore'}"):
        read(text, *YEAR, group="feed")
    assert len(read(text, *YEAR, group="feed", columns={"4": "ignore"}).failures) == 2


def test_a_lead_time_with_a_cv_is_pooled_with_the_logs(read):
    # One delivery of 10 days has a cv of 1. The table's 30 days, at 0.5, are worth four.
    text = "date,machine,part,ordered,received\n2021-01-15,P1,seal,2021-01-15,2021-01-25\n"
    table = koon.PartsTable((koon.Part("seal", 9, 0.1, 30 / 365, lead_time_cv=0.5),), (1,))
    (seal,), _, notes = fit_log(read(text, *YEAR), 2.5, table, None, None)
    assert seal.part.lead_time * 365 == pytest.approx((4 * 30 + 10) / 5)
    assert seal.part.lead_time_cv == pytest.approx(5**-0.5, rel=1e-3)
    assert "same log twice" in notes[-2] and "rates were replaced" in notes[-1]
