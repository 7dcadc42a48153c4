"""Saying at the start how long a large problem will take. The rates are those of the benchmarks."""

import click

from koon.model.plant import Model
from koon.model.system import Stock

WORTH_SAYING = 20  # seconds


def announce(seconds: float) -> None:
    if seconds >= WORTH_SAYING:
        unit, size = ("hours", 3600) if seconds > 7200 else ("minutes", 60)
        time = "a minute" if seconds < 90 else f"{seconds / size:,.0f} {unit}"
        click.echo(f"This is a large problem: expect about {time}. Ctrl-C stops it.", err=True)


def states(model: Model, stock: Stock) -> float:
    from koon.markov.estimate import estimated_states
    from koon.markov.size import count_states

    return estimated_states(model, stock) if model.features else count_states(model, stock)


def _size(model: Model) -> int:
    return max(group.installed for group in model.members)


def for_evaluation(system: Model, method: str, states: float) -> float:
    if method == "exact":
        return min(states, 3e6) / 1e4 if system.features else states / 3e6
    if system.features:
        return len(system.parts) * (0.01 + 2e-6 * _size(system) ** 2)
    per_part = 3e-10 * _size(system) ** 4 if method == "approximate" else 1e-5 * _size(system)
    return len(system.parts) * (5e-4 + per_part)


def for_search(system: Model, papers: bool = False) -> float:
    """The paper's search buys one spare at a time, and solves each part's whole chain."""
    parts, size = len(system.parts), max(group.required for group in system.members)
    if system.features:
        return len(system.members) * parts * (0.1 + parts / 3000) * (1 + size / 20)
    if papers:
        return 3e-6 * parts**2 * (1 + size / 10) + 20 * parts * 3e-10 * size**4
    return parts * (4e-3 + 1.4e-4 * size)


def for_simulation(system: Model, years: float) -> float:
    failures = system.most_failures * years
    return failures * (1 + _size(system) / 30 + len(system.parts) / 200) / 8e6
