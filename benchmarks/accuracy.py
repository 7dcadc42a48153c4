"""How far the default answers can be trusted, on random plants that were not used to build them."""

import json
from pathlib import Path
from typing import Any

import numpy as np

import koon
from benchmarks.measuring import markdown_table, timed
from koon.book.experiments.random_systems import random_fleet, random_system
from koon.model.system import Stock

SEED = 2016
RECORD = Path(koon.__file__).parent / "book" / "experiments" / "trials.json"
FAMILIES = {"small": 300, "large": 100, "fleet": 48}
PRECISION = 0.01  # of a simulated unavailability, as far as MOST_FAILURES allows
MOST_FAILURES = 2e7


def simulated(system: koon.System, stock: Stock, seed: int) -> tuple[float, float]:
    """The unavailability and its relative standard error. A short run sizes the real one."""

    def run(failures: float, seed: int) -> tuple[float, float]:
        horizon = failures / 20 / (system.loads[0] * system.failure_rate)
        options = {"horizon": horizon, "replications": 20, "seed": seed, "renewal": "stream"}
        result = koon.simulate(system, stock, **options)
        return result.unavailability, result.standard_error / result.unavailability

    _, noise = run(1e6, 2 * seed)
    return run(min(max(1e6 * (noise / PRECISION) ** 2, 4e6), MOST_FAILURES), 2 * seed + 1)


def trial(family: str, number: int) -> dict[str, Any]:
    if family == "fleet":
        system, stock = random_fleet(SEED, number)
        truth, noise = simulated(system, stock, number)
    else:
        system, stock = random_system(SEED, number, family == "large")
        truth, noise = koon.evaluate(system, stock, "exact").unavailability, 0.0
    result, seconds = timed(
        lambda: koon.evaluate(system, stock, "refined" if family == "small" else "auto")
    )
    numbers = {
        "truth": truth,
        "noise": noise,
        "approximate": koon.evaluate(system, stock, "approximate").unavailability,
        "refined": result.unavailability,
        "error": result.error,
        "seconds": seconds,
    }
    shape = {"installed": system.installed, "cold": not system.hot + system.warm}
    return {"family": family, "number": number, "method": result.method, **shape} | {
        name: float(f"{value:.12g}") for name, value in numbers.items()
    }


def methods() -> str:
    koon.evaluate(*random_fleet(0, 0))  # compiles
    trials = [trial(family, n) for family, count in FAMILIES.items() for n in range(count)]
    RECORD.write_text("[\n" + ",\n".join(map(json.dumps, trials)) + "\n]\n", encoding="utf-8")
    rows = []
    for family, count in FAMILIES.items():
        x = {k: np.array([t[k] for t in trials if t["family"] == family]) for k in trials[0]}
        paper, off = (abs(x[method] / x["truth"] - 1) for method in ("approximate", "refined"))
        covered = np.mean(off <= x["error"] + 2 * x["noise"])
        excess = np.median(x["error"] / np.maximum(off, 1e-12))
        rows.append(
            [f"{count} {family}", f"{paper.max():.1%}", f"{off.max():.1%}", f"{covered:.0%}"]
            + [f"{excess:.1f}", f"{np.median(x['noise']):.1%}", f"{x['seconds'].max():.1f}"]
        )
    header = ["Plants", "The paper's, worst", "Refined, worst", "Within `error`"]
    return markdown_table([*header, "`error` over true", "Noise", "Slowest (s)"], rows)


def intervals() -> str:
    """Each plant is simulated for a random length of time, from far too short to ample."""
    rng, outcomes = np.random.default_rng(SEED), []
    for number in range(100):
        system, stock = random_system(SEED, number)
        exact = koon.evaluate(system, stock, "exact")
        failures = system.loads[0] * system.failure_rate
        for seed in range(20):
            runs = int(rng.choice([5, 30, 200]))
            horizon = 10 ** rng.uniform(1.5, 5.3) / failures / runs
            run = koon.simulate(system, stock, horizon=horizon, replications=runs, seed=seed)
            outcomes.append((run.trusted, run.interval[0] <= exact.availability <= run.interval[1]))
    trusted, held = np.array(outcomes).T
    rows = [
        [name, f"{which.sum():,}", f"{held[which].mean():.1%}"]
        for name, which in (("Trusted", trusted), ("Not trusted, and widened", ~trusted))
    ]
    return markdown_table(["95% intervals", "Count", "Hold the exact value"], rows)


def over_time() -> str:
    shelf, times = (3, 2, 2, 2, 1, 1, 1, 0, 0, 0), np.linspace(0, 2, 21)
    cases = [random_system(SEED, number) for number in range(40)]
    worst = []
    for system, stock in cases:
        moments = max(part.lead_time for part in system.parts) * np.geomspace(0.03, 5, 8)
        exact, rough = (
            1 - np.array(koon.point_availability(system, stock, moments, method))
            for method in ("exact", "approximate")
        )
        worst.append(abs(rough - exact).max() / exact.max())
    exact, seconds = timed(lambda: koon.point_availability(koon.case_study(4), shelf, times))
    rough = koon.point_availability(koon.case_study(4), shelf, times, "approximate")
    off = np.abs(np.subtract(rough, exact)).max() / (1 - min(exact))
    rows = [
        ["Exact, at 21 times, for the plan of 4,079,895 states", f"{seconds:.0f} s"],
        ["Error of the approximation on that plan", f"{off:.1%}"],
        [f"Its median error on {len(cases)} small plants", f"{np.median(worst):.1%}"],
        ["Its worst error on them", f"{max(worst):.1%}"],
    ]
    return markdown_table(["Point availability", ""], rows)
