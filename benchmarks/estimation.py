"""From records to a plan: how often the intervals and the confident plans keep their word."""

import datetime as dt
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import koon
from benchmarks.measuring import markdown_table, timed
from koon.book.experiments.simulated_log import simulated_log
from koon.io.logs.fitting import fit_log
from koon.io.logs.reading import read_log
from koon.model.calendar import HOURS_PER_YEAR

SEED = 2016
JOURNEYS = 60


def coverage() -> str:
    rng, rows = np.random.default_rng(SEED), []
    for family, units, stop in (
        ("weibull", 8, 9.0),
        ("weibull", 70, 0.4),
        ("weibull", 60, 9.0),
        ("lognormal", 15, 1.0),
    ):
        held, failures = [], []
        for _ in range(400 if family == "weibull" else 150):
            lives = rng.weibull(2, units) if family == "weibull" else rng.lognormal(0, 2, units)
            if (lives < stop).sum() >= 3:
                fit = koon.fit_lifetime(np.minimum(lives, stop), lives < stop, family)
                ends = fit.interval("shape"), fit.interval("scale")
                held.append(
                    [low <= true <= high for (low, high), true in zip(ends, (2, 1), strict=True)]
                )
                failures.append(fit.failures)
        shares = (f"{share:.1%}" for share in np.mean(held, axis=0))
        rows.append([f"{family}, {units} units", f"{np.median(failures):.0f}", len(held), *shares])
    return markdown_table(["Records", "Failures", "Fits", "Shape held", "Scale held"], rows)


def plan_from_log(true: koon.System, years: int, seed: int, folder: Path) -> koon.System:
    """The plant as a log of it shows it. The table's own rates play no part."""
    made = simulated_log(true, 1, years, seed)
    (folder / "log.csv").write_text(made.text, encoding="utf-8")
    log = read_log(folder / "log.csv", made.first_day, made.last_day)
    table = koon.PartsTable(tuple(true.parts), (0,) * len(true.parts))
    fitted, _, _ = fit_log(log, made.running_hours / HOURS_PER_YEAR, table, None, None)
    return true.replace(parts=[found.part for found in fitted])


def times_met(confidence: float | None, doubt_lead_times: bool) -> str:
    true, met = koon.case_study(5).replace(parts=koon.case_study().parts[:6]), 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(JOURNEYS):
            seen = plan_from_log(true, 5, seed, Path(folder))
            if not doubt_lead_times:
                seen = seen.replace(parts=[replace(p, lead_time_cv=0) for p in seen.parts])

            plan = koon.optimize(seen, 0.999, confidence=confidence, check=False)
            real = koon.evaluate(true.replace(installed=plan.installed), plan.stock, "refined")
            met += real.availability >= 0.999
    return f"{met} of {JOURNEYS}"


def whole_chain() -> str:
    rows = [
        ["At the mean rates", times_met(None, False)],
        ["With 90% confidence, doubting the rates alone", times_met(0.9, False)],
        ["With 90% confidence, doubting the lead times too", times_met(0.9, True)],
    ]
    return markdown_table(["Plan for 99.9%", "The true plant meets it"], rows)


def speed() -> str:
    plant = koon.case_study()
    plant = plant.replace(
        parts=[replace(p, rate_cv=(15 * p.failure_rate) ** -0.5) for p in plant.parts]
    )
    plan = koon.optimize(plant, 0.999)
    koon.uncertainty(plant, 1)  # loads the libraries
    _, doubting = timed(partial(koon.uncertainty, plan.system, plan.stock, 0.999))
    careful, planning = timed(partial(koon.optimize, plant, 0.999, confidence=0.9))
    rows = [
        ["`uncertainty` on the case study", f"{doubting:.1f}", f"{plan.cost:,.0f}"],
        ["Its plan at 90% confidence", f"{planning:.1f}", f"{careful.cost:,.0f}"],
    ]
    with tempfile.TemporaryDirectory() as folder:
        days = (dt.date(2000, 1, 1) + dt.timedelta(days=i // 14) for i in range(100_000))
        lines = (f"{day:%d/%m/%Y},M{i % 97},P{i * i % 199}" for i, day in enumerate(days))
        (path := Path(folder, "log.csv")).write_text(
            "date,machine,part\n" + "\n".join(lines), "utf-8"
        )
        _, seconds = timed(lambda: fit_log(read_log(path), 97 * 19.6, None, None, None))
    rows.append(["Reading and fitting 100,000 work orders", f"{seconds:.1f}", ""])
    return markdown_table(["Task", "Seconds", "Cost"], rows)
