"""Each public function on a small case. It needs nothing but koon, so a browser can run it too."""

import tempfile
from dataclasses import replace
from pathlib import Path

import koon
from koon.book.experiments.instances import example_plant, table_1_case

PAPER = koon.tiny_plant().replace(installed=3, warm=1)
SEAL, BEARING = PAPER.parts
SHOCKED = PAPER.replace(
    parts=[replace(SEAL, common_cause=0.1), replace(BEARING, start_failure=0.05)], crews=1
)
PLANT = koon.Plant({"a": SHOCKED.replace(crews=None), "b": koon.System([SEAL], 2, 1, hot=1)}, 1)
DOUBTFUL = PAPER.replace(parts=[replace(part, rate_cv=0.3) for part in PAPER.parts])
TIMES = [0.1, 1]


def evaluated(model, stock, method):
    result = koon.evaluate(model, stock, method, progress=True)
    return [result.unavailability, result.outage_frequency, *result.backorders]


def simulated(model, **options):
    run = koon.simulate(model, 1, horizon=30, replications=3, progress=True, **options)
    return repr([run, run.availabilities])  # as text, so that every digit must agree


def planned(plan):
    return [plan.cost, plan.availability, *plan.stock]


def read_back(name):
    with tempfile.TemporaryDirectory() as folder:
        koon.write_parts(path := Path(folder, name), koon.case_study(), 1)
        return repr(koon.read_parts(path).parts)


def fitted(family):
    fit = koon.fit_lifetime([2, 3, 5, 6, 4.5, 1], [True] * 5 + [False], family)
    return [fit.mean, koon.estimate_rate(3, 10).mean]


CASES = {
    "exact": lambda: evaluated(PAPER, 1, "exact"),
    "exact, by sweeps": lambda: evaluated(*table_1_case(5, 5), "exact"),
    "approximate": lambda: evaluated(koon.case_study(), 1, "approximate"),
    "refined": lambda: evaluated(koon.case_study(4), 1, "refined"),
    "auto": lambda: evaluated(koon.case_study(), 0, "auto"),
    "general, exact": lambda: evaluated(PLANT, 1, "exact"),
    "general, refined": lambda: evaluated(example_plant(), 1, "refined"),
    "general, auto": lambda: evaluated(SHOCKED, 1, "auto"),
    "sweep": lambda: [
        r.unavailability for r in koon.sweep([(PAPER, 0), (PLANT, 1)], progress=True)
    ],
    "simulate": lambda: simulated(PAPER, lifetime=koon.Distribution("lognormal", 2)),
    "simulate streams": lambda: simulated(PLANT, renewal="stream", lead_time="deterministic"),
    "simulate wear": lambda: simulated(example_plant(), lead_time=koon.Distribution("gamma", 2)),
    "point availability": lambda: list(koon.point_availability(PAPER, 1, TIMES)),
    "its approximation": lambda: list(koon.point_availability(PAPER, 1, TIMES, "approximate")),
    "reliability": lambda: [x for m in (PAPER, PLANT) for x in koon.reliability(m, 1, TIMES)],
    "time to failure": lambda: [koon.mean_time_to_failure(m, 1) for m in (PAPER, PLANT)],
    "count states": lambda: repr([koon.count_states(m, 9) for m in (koon.case_study(), PLANT)]),
    "prism": lambda: koon.to_prism(PAPER, 1) + koon.to_prism(SHOCKED, 1),
    "fits": lambda: fitted("weibull") + fitted("lognormal"),
    "tables": lambda: read_back("parts.csv") + read_back("parts.xlsx"),
    "optimize": lambda: planned(koon.optimize(PAPER, 0.99, progress=True)),
    "optimize crews": lambda: planned(koon.optimize(SHOCKED, 0.9, installed=3)),
    "optimize a budget": lambda: planned(koon.optimize(PAPER, budget=65_000)),
    "frontier": lambda: [plan.cost for plan in koon.frontier(PAPER, 0.9, 0.97, progress=True)],
    "uncertainty": lambda: [koon.uncertainty(DOUBTFUL, 1, 0.95).mean_availability],
}
