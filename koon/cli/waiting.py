"""Saying at the start how long a large problem will take. The rates are those of the benchmarks."""

import math

import click

from koon.limits import MAX_GENERAL_STATES, MAX_STATES
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.system import Stock

WORTH_SAYING = 20  # seconds


def announce(seconds: float) -> None:
    if seconds >= WORTH_SAYING:
        unit, size = ("hours", 3600) if seconds > 7200 else ("minutes", 60)
        time = "a minute" if seconds < 90 else f"{seconds / size:,.0f} {unit}"
        click.echo(f"This is a large problem: expect about {time}. Ctrl-C stops it.", err=True)


def for_evaluation(system: Model, stock: Stock, method: str, max_states: int | None) -> float:
    """Nothing for what will be refused at once."""
    from koon.markov.estimate import estimated_states
    from koon.methods.chooser import cost

    model = simplified(system)
    limit = max_states or (MAX_GENERAL_STATES if model.features else MAX_STATES)
    if method == "exact" and estimated_states(model, stock) > limit:
        return 0
    return seconds if (seconds := cost(method, model, stock)) < math.inf else 0


def for_search(system: Model, papers: bool = False) -> float:
    """The paper's search buys one spare at a time, and solves each part's whole chain."""
    parts = sum(len(group.parts) for group in system.members)
    size = max(group.required for group in system.members)
    if papers:
        return 3e-6 * parts**2 * (1 + size / 10) + 20 * parts * 3e-10 * size**4
    return len(system.members) * parts * (2e-3 + 1.4e-4 * size)


def for_simulation(system: Model, years: float) -> float:
    from koon.methods.simulated import REPLICATIONS, usual_horizon

    return years / REPLICATIONS / usual_horizon(system)
